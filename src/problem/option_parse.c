#include "problem/option_parse.h"

#include "io/matrix_read.h"
#include "problem/choices.h"
#include "support/limits.h"

#include <string.h>
#include <unistd.h>

static bool refuse_for(const char *cause, const char *name, const char *text, sbp_error **error)
{
    return cause == NULL || SBP_BAD_OPTION(error, "`%s` %s: %s", name, text, cause);
}

const char *sbp_parse_factor(fmpq_t value, const char *text)
{
    const char *cause = sbp_parse_number(value, text);
    return cause == NULL && fmpq_sgn(value) < 0 ? "it cannot be negative" : cause;
}

bool sbp_parse_nodes(sbp_nodes *nodes, const char *text, sbp_error **error)
{
    const size_t length = strlen(text);
    *nodes = (sbp_nodes){.given = true, .and_larger = length > 0 && text[length - 1] == '+'};
    sbp_buffer digits = {0};
    sbp_buffer_append(&digits, text, length - (nodes->and_larger ? 1 : 0));
    const bool valid = sbp_parse_count(&nodes->count, digits.data, 1, SBP_MAX_NODES);
    sbp_buffer_clear(&digits);
    return valid ||
           SBP_BAD_OPTION(error, "`nodes` %s: expected N or N+, with N a whole number from 1 to %d",
                          text, SBP_MAX_NODES);
}

static bool finish_nodal_lambda(sbp_lambda *lambda)
{
    const sbp_row *values = &lambda->values;
    for (slong i = 1; !lambda->varies && i < values->length; i++) {
        lambda->varies = !fmpq_equal(values->entries + i, values->entries);
    }
    fmpq_set(&lambda->constant, values->entries);
    return true;
}

/* A stream cannot be read again for its hash, and FILE:NAME is no whole file. */
static void note_provenance(sbp_lambda *lambda, const char *path)
{
    sbp_buffer bytes = {0};
    lambda->path = sbp_copy_string(path);
    lambda->provenance.kind = sbp_provenance_of_path(path);
    if (lambda->provenance.kind == SBP_FROM_FILE && sbp_read_bytes(&bytes, path, NULL)) {
        lambda->provenance.hash = sbp_sha256(bytes.data, bytes.length);
    }
    sbp_buffer_clear(&bytes);
}

bool sbp_parse_lambda(sbp_lambda *lambda, const char *text, sbp_error **error)
{
    *lambda = (sbp_lambda){.given = true, .constant = {0, 1}};
    const char *cause = sbp_parse_number(&lambda->constant, text);
    if (cause == NULL) {
        return fmpq_sgn(&lambda->constant) >= 0 ||
               refuse_for("λ must be positive", "lambda", text, error);
    }
    if (strcmp(text, "-") != 0 && strchr(text, ':') == NULL && access(text, F_OK) != 0) {
        return SBP_BAD_OPTION(error, "`lambda` %s: no such file, and not a number (%s)", text,
                              cause);
    }
    note_provenance(lambda, text);
    return sbp_read_lambda(&lambda->values, text, error) && finish_nodal_lambda(lambda);
}

bool sbp_lambda_from_matrix(sbp_lambda *lambda, const sbp_matrix *matrix, sbp_error **error)
{
    *lambda = (sbp_lambda){.given = true, .constant = {0, 1}};
    sbp_row *values = &lambda->values;
    bool ok = matrix->count == 1 || matrix->columns == 1 ||
              SBP_FAIL(error, "`lambda`: expected one row or one column, not %ld by %ld",
                       matrix->count, matrix->columns);
    sbp_row_reserve(values, 0, ok ? matrix->count * matrix->columns : 0);
    for (slong k = 0; ok && k < values->length; k++) {
        fmpq_set(values->entries + k,
                 sbp_row_get(matrix->rows + k / matrix->columns, k % matrix->columns));
        ok = fmpq_sgn(values->entries + k) > 0 ||
             SBP_FAIL(error, "`lambda`: value %ld is not positive, as λ must be", k + 1);
    }
    return ok && finish_nodal_lambda(lambda);
}

/* Reads the numbers on either side of `between`. Returns NULL, or why they are none. */
static const char *parse_pair(fmpq_t first, fmpq_t second, const char *text, const char *between)
{
    sbp_buffer before = {0};
    sbp_buffer_append(&before, text, (size_t)(between - text));
    const char *cause = sbp_parse_number(first, before.data);
    sbp_buffer_clear(&before);
    return cause != NULL ? cause : sbp_parse_number(second, between + 1);
}

static const char *parse_ends(sbp_ends *interval, const char *text)
{
    *interval = (sbp_ends){true, {{0, 1}, {0, 1}}};
    fmpq *ends = interval->ends;
    const char *space = strchr(text, ' ');
    const char *cause = space != NULL ? parse_pair(ends, ends + 1, text, space)
                                      : "expected two numbers, with a space between them";
    return cause == NULL && fmpq_cmp(ends, ends + 1) >= 0
               ? "the left end must be below the right end"
               : cause;
}

static bool parse_word(slong *place, const char *name, const char *word, const char *choices,
                       sbp_error **error)
{
    *place = choices != NULL ? sbp_find_choice(name, word, choices, error) : 0;
    return *place >= 0;
}

static sbp_item *add_item(sbp_list *list)
{
    list->items = sbp_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count] = (sbp_item){.low = {0, 1}, .high = {0, 1}};
    return list->items + list->count++;
}

static const char *parse_numbers(sbp_list *list, const char *text)
{
    const char *cause = NULL;
    sbp_spelling unused;
    do {
        text += strspn(text, ", ");
        sbp_item *item = add_item(list);
        cause = sbp_scan_number(&item->low, &unused, &text, '.');
        fmpq_set(&item->high, &item->low);
        if (cause == NULL && strchr(", ", *text) == NULL) {
            cause = "expected numbers with commas between them";
        }
    } while (cause == NULL && text[strspn(text, ", ")] != '\0');
    return cause;
}

static const char *parse_item_value(sbp_item *item, bool may_be_range)
{
    const char *colon = may_be_range ? strchr(item->text, ':') : NULL;
    if (colon == NULL) {
        const char *cause = sbp_parse_number(&item->low, item->text);
        fmpq_set(&item->high, &item->low);
        return cause;
    }
    const char *cause = parse_pair(&item->low, &item->high, item->text, colon);
    return cause == NULL && fmpq_cmp(&item->low, &item->high) > 0
               ? "in LOW:HIGH, the lower value comes first"
               : cause;
}

static bool parse_assignment(sbp_item *item, const char *name, const sbp_option_syntax *syntax,
                             const char *text, sbp_error **error)
{
    const bool range = syntax->items == SBP_ITEMS_RANGES;
    const char *start = text + strspn(text, " ");
    const char *end = strchr(start, '=');
    if (end == NULL) {
        return refuse_for(range ? "expected NAME=VALUE, or NAME=LOW:HIGH"
                                : "expected NAME=VALUE, such as borrowing=0.25",
                          name, text, error);
    }
    item->text = sbp_copy_string(end + 1);
    while (end > start && end[-1] == ' ') {
        end--;
    }
    sbp_buffer word = {0};
    sbp_buffer_append(&word, start, (size_t)(end - start));
    item->name = sbp_buffer_release(&word);
    return parse_word(&item->whole, name, item->name, syntax->choices, error) &&
           refuse_for(parse_item_value(item, range), name, range ? item->name : text, error);
}

static bool parse_list(sbp_list *list, const char *name, const sbp_option_syntax *syntax,
                       const char *text, sbp_error **error)
{
    *list = (sbp_list){.given = true, .text = sbp_copy_string(text)};
    if (syntax->items == SBP_ITEMS_NUMBERS) {
        return refuse_for(parse_numbers(list, text), name, text, error);
    }
    sbp_buffer word = {0};
    bool valid = true;
    while (valid && sbp_next_item(&word, &text)) {
        sbp_item *item = add_item(list);
        if (syntax->items == SBP_ITEMS_WORDS) {
            item->name = sbp_copy_string(word.data);
            valid = parse_word(&item->whole, name, word.data, syntax->choices, error);
        } else if (syntax->items != SBP_ITEMS_COUNTS) {
            valid = parse_assignment(item, name, syntax, word.data, error);
        } else if (!sbp_parse_count(&item->whole, word.data, syntax->least, syntax->most)) {
            item->whole = 0;
        }
    }
    sbp_buffer_clear(&word);
    return valid;
}

static bool parse_count(sbp_count *count, const char *name, const sbp_option_syntax *syntax,
                        const char *text, sbp_error **error)
{
    count->given = true;
    if (syntax->choices != NULL) {
        return parse_word(&count->value, name, text, syntax->choices, error);
    }
    return sbp_parse_count(&count->value, text, syntax->least, syntax->most) ||
           SBP_BAD_OPTION(error, "`%s` %s: expected a whole number from %ld to %ld", name, text,
                          syntax->least, syntax->most);
}

static const char *parse_number(sbp_number *number, const sbp_option_syntax *syntax,
                                const char *text)
{
    *number = (sbp_number){true, {0, 1}, sbp_copy_string(text)};
    return (syntax->number != NULL ? syntax->number : sbp_parse_number)(&number->value, text);
}

static bool parse_rounding(sbp_stated_rounding *rounding, const char *text, sbp_error **error)
{
    rounding->given = true;
    return sbp_parse_precision(&rounding->value, text) ||
           SBP_BAD_OPTION(error, "`rounding`: expected exact, single, double, or a format such as "
                                 "%%.4f, %%.6g or %%.3e");
}

bool sbp_parse_value(void *value, sbp_option_type type, const char *name,
                     const sbp_option_syntax *syntax, const char *text, sbp_error **error)
{
    switch (type) {
    case SBP_TYPE_SWITCH:
        *(bool *)value = sbp_is_word(text, "yes");
        return sbp_find_choice(name, text, "yes,no", error) >= 0;
    case SBP_TYPE_TEXT:
        *(char **)value = sbp_copy_string(text);
        return !syntax->is_name ||
               (strchr(text, '#') == NULL && text[strspn(text, " \t")] != '\0') ||
               SBP_BAD_OPTION(
                   error, "`%s`: a name is not blank, and has no #, which starts a comment", name);
    case SBP_TYPE_COUNT:
        return parse_count(value, name, syntax, text, error);
    case SBP_TYPE_NUMBER:
        return refuse_for(parse_number(value, syntax, text), name, text, error);
    case SBP_TYPE_ENDS:
        return refuse_for(parse_ends(value, text), name, text, error);
    case SBP_TYPE_INPUT:
        *(sbp_input *)value = (sbp_input){.given = true, .path = sbp_copy_string(text)};
        return true;
    case SBP_TYPE_LIST:
        return parse_list(value, name, syntax, text, error);
    case SBP_TYPE_ROUNDING:
        return parse_rounding(value, text, error);
    case SBP_TYPE_NODES:
        return sbp_parse_nodes(value, text, error);
    case SBP_TYPE_LAMBDA:
        return sbp_parse_lambda(value, text, error);
    }
    return false;
}
