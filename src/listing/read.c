/* The values of a table's equations. One may use a name that a later one defines, so they are gone
 * through until all are known. */
#include "listing/read.h"

#include "exact/decimal.h"
#include "listing/decimals.h"
#include "listing/parse.h"
#include "listing/places.h"
#include "support/limits.h"

#include <string.h>

enum { MOST_PASSES = 50, MOST_NAMES = 2000, MOST_BYTES_OF_A_VALUE = 1 << 17 };

/* A name that is no entry. */
typedef struct {
    const char *key;
    sbp_amount amount;
    slong line; /* of its value; 0 while it has none */
    bool used;
} constant;

typedef struct {
    sbp_statements s;
    sbp_listing *l;
    constant *constants;
    slong constant_count, declared, bytes;
    bool *done; /* of each statement */
} reader;

static bool read_keys(reader *r)
{
    sbp_listing *l = r->l;
    const sbp_plain_text *source = &r->s.source;
    for (slong k = 0; k < source->key_count; k++) {
        const sbp_span *key = source->keys + k;
        if (sbp_skip_word(key->begin, SBP_LISTING_COMPLETE) == key->end) {
            l->complete = true;
        } else if (!sbp_read_key(l->op, &l->keys, l->text, *key, l->error)) {
            return false;
        }
    }
    l->complete = l->complete || l->op->size > 0;
    r->declared = l->op->parameters.count;
    return true;
}

/* Makes room for every name. That of a constant becomes the `row` of its symbols. */
static bool list_names(reader *r)
{
    sbp_listing *l = r->l;
    for (sbp_symbol *symbol = r->s.symbols; symbol < r->s.symbols + r->s.symbol_count; symbol++) {
        if (symbol->is_entry) {
            continue;
        }
        while (symbol->row < r->constant_count &&
               strcmp(r->constants[symbol->row].key, symbol->key) != 0) {
            symbol->row++;
        }
        if (symbol->row == MOST_NAMES) {
            return SBP_FAIL_AT_SYMBOL(l->error, &r->s, symbol,
                                      "more than the limit of 2000 parameters");
        }
        if (symbol->row == r->constant_count) {
            r->constants = sbp_grow(r->constants, r->constant_count, sizeof *r->constants);
            r->constants[r->constant_count++] = (constant){symbol->key, SBP_AMOUNT_ZERO, 0, false};
        }
    }
    for (const sbp_statement *e = r->s.list; e < r->s.list + r->s.count; e++) {
        const sbp_symbol *target = r->s.symbols + e->target;
        if (target->is_entry) {
            sbp_listing_add(l, target->section, target->row, target->column);
        }
    }
    sbp_listing_sort(l);
    slong kept = 0;
    for (slong k = 0; k < l->count; k++) {
        const sbp_listed *e = l->entries + k;
        const sbp_listed *last = l->entries + FLINT_MAX(kept - 1, 0);
        if (kept == 0 || e->section != last->section || e->row != last->row ||
            e->column != last->column) {
            l->entries[kept++] = *e;
        }
    }
    l->count = l->sorted = kept;
    return true;
}

static bool is_wanted(const reader *r, const sbp_statement *e)
{
    const sbp_symbol *target = r->s.symbols + e->target;
    const slong parameter =
        sbp_parameters_find(&r->l->op->parameters, target->key, strlen(target->key));
    return target->is_entry || r->constants[target->row].used ||
           (parameter >= 0 && parameter < r->declared);
}

/* A constant is used if an entry depends on it, perhaps through others. */
static bool check_use(reader *r)
{
    bool grew = true;
    for (int pass = 0; grew && pass < MOST_PASSES; pass++) {
        grew = false;
        slong next = 0;
        for (const sbp_statement *e = r->s.list; e < r->s.list + r->s.count; e++) {
            const slong end = is_wanted(r, e) ? e->end : 0;
            for (next = FLINT_MAX(next, e->first); next < end; next++) {
                const sbp_symbol *used = r->s.symbols + r->s.steps[next].symbol;
                if (r->s.steps[next].kind == SBP_STEP_SYMBOL && !used->is_entry) {
                    grew = grew || !r->constants[used->row].used;
                    r->constants[used->row].used = true;
                }
            }
        }
    }
    for (slong k = 0; k < r->s.count; k++) {
        const sbp_statement *e = r->s.list + k;
        r->done[k] = !is_wanted(r, e);
        if (r->done[k] && (!e->in_sentence || r->s.symbols[e->target].index_count == 2)) {
            return SBP_FAIL_AT_SYMBOL(r->l->error, &r->s, r->s.symbols + e->target,
                                      "this is no entry, such as h_1, q_{1,2}, d_{1,2}, m_{1,2}, "
                                      "s_1 or x_1, and no entry uses it; rename it, or put %% "
                                      "before it");
        }
    }
    return true;
}

/* Where the value of a symbol is kept, with the line that gave it; or NULL. */
static sbp_amount *find_value(slong **line, const reader *r, const sbp_symbol *symbol)
{
    if (!symbol->is_entry) {
        *line = &r->constants[symbol->row].line;
        return &r->constants[symbol->row].amount;
    }
    sbp_listed *entry = sbp_listing_find(r->l, symbol->section, symbol->row, symbol->column);
    *line = entry != NULL ? &entry->line : NULL;
    return entry != NULL ? &entry->amount : NULL;
}

static const sbp_symbol *find_unknown(const reader *r, const sbp_statement *e)
{
    for (const sbp_step *step = r->s.steps + e->first; step < r->s.steps + e->end; step++) {
        slong *line = NULL;
        const sbp_symbol *symbol = r->s.symbols + step->symbol;
        if (step->kind == SBP_STEP_SYMBOL && (find_value(&line, r, symbol) == NULL || *line == 0)) {
            return symbol;
        }
    }
    return NULL;
}

static const char *take_step(sbp_amount *result, const reader *r, const sbp_step *step,
                             const sbp_amount *operands)
{
    slong *line = NULL;
    switch (step->kind) {
    case SBP_STEP_NUMBER:
        sbp_amount_addmul(result, &step->number, sbp_one);
        break;
    case SBP_STEP_SYMBOL:
        sbp_amount_addmul(result, find_value(&line, r, r->s.symbols + step->symbol), sbp_one);
        break;
    case SBP_STEP_NEGATE:
        sbp_amount_addmul(result, operands, sbp_minus_one);
        break;
    case SBP_STEP_ADD:
        sbp_amount_addmul(result, operands, sbp_one);
        sbp_amount_addmul(result, operands + 1, sbp_one);
        break;
    case SBP_STEP_MULTIPLY:
        return sbp_amount_add_product(result, operands, operands + 1);
    case SBP_STEP_DIVIDE:
        return sbp_amount_add_quotient(result, operands, operands + 1);
    case SBP_STEP_PLUS_MINUS:
        fmpq_abs(&result->rounding, sbp_row_get(&operands[1].form, 0));
        sbp_amount_addmul(result, operands, sbp_one);
        return sbp_row_end(&operands[1].form) > 1 ? "the rounding after ± is a number" : NULL;
    }
    return NULL;
}

static bool evaluate(sbp_amount *value, reader *r, const sbp_statement *e)
{
    /* A bracket waits on a sum, a product and a numerator at most. */
    sbp_amount stack[3 * (SBP_DEEPEST_BRACKET + 2)] = {0};
    slong height = 0;
    bool ok = true;
    for (const sbp_step *step = r->s.steps + e->first; ok && step < r->s.steps + e->end; step++) {
        const slong operands = (step->kind >= SBP_STEP_NEGATE) + (step->kind > SBP_STEP_NEGATE);
        sbp_amount result = SBP_AMOUNT_ZERO;
        const char *cause = take_step(&result, r, step, stack + height - operands);
        for (slong k = 0; k < operands; k++) {
            sbp_amount_clear(stack + --height);
        }
        stack[height++] = result;
        const slong bytes = sbp_amount_bytes(&result);
        r->bytes += bytes;
        if (bytes > MOST_BYTES_OF_A_VALUE || r->bytes > SBP_MAX_NUMBER_BYTES) {
            cause = "the numbers are past the limit of 128 KiB for a value, or 256 MiB in all";
        }
        ok =
            cause == NULL || SBP_FAIL_AT_PLAIN(r->l->error, &r->s, step->at, step->at, "%s", cause);
    }
    while (height > 0) {
        sbp_amount_addmul(value, stack + --height, e->negated ? sbp_minus_one : sbp_one);
        sbp_amount_clear(stack + height);
    }
    return ok;
}

/* A constant that is given as a number becomes a free parameter with that value. */
static void make_parameter(sbp_amount *value, sbp_parameters *p, const char *key)
{
    if (sbp_row_end(&value->form) > 1 || !fmpq_is_zero(&value->rounding)) {
        return;
    }
    if (sbp_parameters_find(p, key, strlen(key)) < 0) {
        sbp_parameters_add(p, key, strlen(key), sbp_zero);
    }
    const slong k = sbp_parameters_find(p, key, strlen(key));
    fmpq_set(p->values + k, sbp_row_get(&value->form, 0));
    sbp_amount_clear(value);
    fmpq_one(sbp_row_slot(&value->form, k + 1));
}

static bool assign(reader *r, const sbp_statement *e)
{
    const sbp_symbol *target = r->s.symbols + e->target;
    slong *line = NULL;
    sbp_amount *kept = find_value(&line, r, target);
    sbp_amount value = SBP_AMOUNT_ZERO;
    bool ok = kept != NULL && evaluate(&value, r, e);
    if (ok && *line == 0) {
        if (!target->is_entry) {
            make_parameter(&value, &r->l->op->parameters, target->key);
        }
        sbp_amount_addmul(kept, &value, sbp_one);
        *line = e->line;
    } else if (ok && !(target->is_entry && sbp_amounts_agree(kept, &value))) {
        ok = SBP_FAIL_AT_SYMBOL(r->l->error, &r->s, target,
                                "line %ld gives this %s value; which is meant? A file holds one "
                                "operator",
                                *line, target->is_entry ? "another" : "a");
    }
    sbp_amount_clear(&value);
    return ok;
}

static bool assign_all(reader *r)
{
    const sbp_symbol *unknown = NULL;
    bool progress = true;
    for (int pass = 0; progress && pass < MOST_PASSES; pass++) {
        unknown = NULL;
        progress = false;
        for (slong k = 0; k < r->s.count; k++) {
            const sbp_symbol *missing = r->done[k] ? NULL : find_unknown(r, r->s.list + k);
            unknown = unknown != NULL ? unknown : missing;
            if (!r->done[k] && missing == NULL) {
                r->done[k] = progress = true;
                if (!assign(r, r->s.list + k)) {
                    return false;
                }
            }
        }
    }
    return unknown == NULL ||
           SBP_FAIL_AT_SYMBOL(r->l->error, &r->s, unknown,
                              "the table gives this no value; if it is a free parameter, add a "
                              "line such as %s = 0",
                              unknown->key);
}

static void put_remarks(sbp_buffer *out, const reader *r)
{
    const slong *lines = r->s.text_lines;
    const slong count = r->s.text_line_count;
    for (slong k = 0; k < count; k++) {
        const bool follows = k > 0 && lines[k - 1] + 1 == lines[k];
        if (!follows || k + 1 == count || lines[k] + 1 != lines[k + 1]) {
            const char *start = count > 1 ? "the words on lines " : "the words on line ";
            sbp_buffer_printf(out, "%s%ld", k == 0 ? start : follows ? " to " : ", ", lines[k]);
        }
    }
    sbp_buffer_puts(out, count > 0 ? " are passed over as text\n" : "");
    const sbp_parameters *p = &r->l->op->parameters;
    for (slong k = 0; k < p->count; k++) {
        sbp_buffer_printf(out, "%s%s = ", k == 0 ? "free parameters: " : ", ", p->names[k]);
        sbp_put_brief(out, p->values + k);
    }
    sbp_buffer_puts(out, p->count > 0 ? "\n" : "");
}

bool sbp_listing_read(sbp_listing *l, const sbp_precision *precision)
{
    reader r = {.l = l};
    bool ok = sbp_plain_text_init(&r.s.source, l->text, l->error) && read_keys(&r) &&
              sbp_parse_statements(&r.s, &l->op->parameters, l->error) &&
              sbp_find_places(&r.s, l) && list_names(&r);
    r.done = sbp_allocate(r.s.count, sizeof *r.done);
    if (ok && precision != NULL) {
        fmpq_zero(l->op->tolerance);
    }
    if (ok && fmpq_is_zero(l->op->tolerance)) {
        sbp_round_decimals(&r.s, precision, l->remarks);
    }
    ok = ok && check_use(&r) && assign_all(&r);
    put_remarks(l->remarks, &r);
    for (slong k = 0; k < r.constant_count; k++) {
        sbp_amount_clear(&r.constants[k].amount);
    }
    flint_free(r.constants);
    flint_free(r.done);
    sbp_statements_clear(&r.s);
    return ok;
}
