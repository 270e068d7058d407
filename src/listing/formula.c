/* The grammar is in docs/reference/paper-tables.md. */
#include "listing/formula.h"

#include "support/limits.h"

#include <string.h>

enum { MOST_STEPS = 1000000, MOST_SYMBOLS = 200000 };

static bool accept(sbp_parser *p, const char *word)
{
    const char *at = sbp_skip_blanks(p->at);
    const bool found = sbp_starts_word(at, word);
    p->at = found ? at + strlen(word) : p->at;
    return found;
}

bool sbp_starts_fraction(const char *at)
{
    static const char *const macros[] = {"\\frac",  "\\dfrac", "\\tfrac",
                                         "\\cfrac", "\\sfrac", "\\nicefrac"};
    bool found = false;
    for (slong k = 0; k < SBP_COUNT(macros); k++) {
        found = found || sbp_starts_word(at, macros[k]);
    }
    return found;
}

static sbp_step *add_step(sbp_parser *p, sbp_step_kind kind, const char *at)
{
    sbp_statements *s = p->s;
    s->steps = sbp_grow(s->steps, s->step_count, sizeof *s->steps);
    s->steps[s->step_count] = (sbp_step){.kind = kind, .at = at, .number = SBP_AMOUNT_ZERO};
    return s->steps + s->step_count++;
}

void sbp_drop_steps(sbp_statements *s, slong first)
{
    while (s->step_count > first) {
        sbp_amount_clear(&s->steps[--s->step_count].number);
    }
}

bool sbp_steps_are_single(const sbp_statements *s, slong first, slong end, sbp_step_kind kind)
{
    return s->steps[first].kind == kind &&
           (end == first + 1 || (end == first + 2 && s->steps[first + 1].kind == SBP_STEP_NEGATE));
}

/* A quotient of two numbers is exact, even as 59.0/96.0, and so are the two sides of ±. */
static void add_exact_step(sbp_parser *p, sbp_step_kind kind, const char *at, slong first,
                           slong second)
{
    sbp_statements *s = p->s;
    if (kind == SBP_STEP_PLUS_MINUS ||
        (sbp_steps_are_single(s, first, second, SBP_STEP_NUMBER) &&
         sbp_steps_are_single(s, second, s->step_count, SBP_STEP_NUMBER))) {
        for (slong k = first; k < s->step_count; k++) {
            s->steps[k].spelling = (sbp_spelling){0};
        }
    }
    add_step(p, kind, at);
}

static bool parse_number(sbp_parser *p)
{
    const char *begin = p->at;
    sbp_step *step = add_step(p, SBP_STEP_NUMBER, begin);
    const char *mark = begin + strspn(begin, "0123456789.");
    if (*mark == 'q' || *mark == 'Q') {
        return sbp_parser_fail(p, mark,
                               "is this q an exponent or an entry? Write e for the one, and *q for "
                               "the other");
    }
    const char *cause =
        sbp_scan_number(sbp_row_slot(&step->number.form, 0), &step->spelling, &p->at, '.');
    /* The point of "1." may be a full stop. */
    step->spelling = step->spelling.places == 0 ? (sbp_spelling){0} : step->spelling;
    p->bytes += sbp_amount_bytes(&step->number);
    return cause == NULL || sbp_parser_fail(p, begin, cause);
}

bool sbp_parse_symbol(sbp_parser *p, const sbp_symbol *symbol)
{
    sbp_statements *s = p->s;
    s->symbols = sbp_grow(s->symbols, s->symbol_count, sizeof *s->symbols);
    s->symbols[s->symbol_count] = *symbol;
    add_step(p, SBP_STEP_SYMBOL, symbol->begin)->symbol = s->symbol_count++;
    p->at = symbol->end;
    return symbol->fault == NULL || sbp_parser_fail(p, symbol->begin, symbol->fault);
}

// NOLINTBEGIN(misc-no-recursion): at most SBP_DEEPEST_BRACKET deep
static bool parse_sum(sbp_parser *p);

static bool parse_bracket(sbp_parser *p)
{
    const char *open = p->at++;
    if (++p->depth > SBP_DEEPEST_BRACKET) {
        return sbp_parser_fail(p, open, "brackets are nested past the limit of 20");
    }
    const bool ok =
        parse_sum(p) && (accept(p, *open == '(' ? ")" : "}") ||
                         sbp_parser_fail(p, sbp_skip_blanks(p->at), "expected a closing bracket"));
    p->depth--;
    return ok;
}

/* Of \frac: in braces, or one digit. */
static bool parse_argument(sbp_parser *p)
{
    p->at = sbp_skip_blanks(p->at);
    if (sbp_is_digit(*p->at)) {
        sbp_amount_add_number(&add_step(p, SBP_STEP_NUMBER, p->at)->number,
                              &(const fmpq){*p->at - '0', 1});
        p->at++;
        return true;
    }
    return *p->at == '{' ? parse_bracket(p) : sbp_parser_fail(p, p->at, "expected { after \\frac");
}

static bool parse_operand(sbp_parser *p)
{
    const char *at = p->at = sbp_skip_gap(p->at);
    sbp_symbol symbol;
    if (p->s->step_count > MOST_STEPS || p->s->symbol_count > MOST_SYMBOLS ||
        p->bytes > SBP_MAX_NUMBER_BYTES) {
        return sbp_parser_fail(p, at,
                               "the table is past the limit of 200000 names or 256 MiB of numbers");
    }
    if (sbp_starts_number(at)) {
        return parse_number(p);
    }
    if (sbp_starts_fraction(at)) {
        const slong first = p->s->step_count;
        p->at = strstr(at, "frac") + strlen("frac");
        bool ok = parse_argument(p);
        const slong second = p->s->step_count;
        if (ok && (ok = parse_argument(p))) {
            add_exact_step(p, SBP_STEP_DIVIDE, at, first, second);
        }
        return ok;
    }
    if (sbp_scan_symbol(&symbol, at, p->declared)) {
        return sbp_parse_symbol(p, &symbol);
    }
    if (*at == '(' || *at == '{') {
        return parse_bracket(p);
    }
    return sbp_parser_fail(
        p, at,
        *at == '[' ? "a table gives one entry at a time; whole rows go under a [section] "
                     "of an operator file"
                   : "expected a number, such as -3, 0.25, 17/48 or \\frac{17}{48}");
}

static bool parse_factor(sbp_parser *p)
{
    const char *sign = sbp_skip_gap(p->at);
    p->at = sign + sbp_sign_length(sign);
    const bool negative = p->at > sign && *sign != '+';
    const bool ok = parse_operand(p);
    if (ok && negative) {
        add_step(p, SBP_STEP_NEGATE, sign);
    }
    return ok;
}

/* As in 2a or \frac{1}{2} x_1. After a space, a name with "=" starts the next equation. */
static bool continues_with_name(const sbp_parser *p)
{
    const char *next = sbp_skip_blanks(p->at);
    sbp_symbol symbol;
    const bool after_name =
        p->s->symbol_count > 0 && p->s->symbols[p->s->symbol_count - 1].end == p->at;
    return !after_name && (*next == '(' ? next == p->at
                                        : sbp_scan_symbol(&symbol, next, p->declared) &&
                                              (next == p->at || *sbp_skip_gap(symbol.end) != '='));
}

static bool parse_product(sbp_parser *p)
{
    const slong first = p->s->step_count;
    bool ok = parse_factor(p);
    while (ok) {
        const char *at = sbp_skip_blanks(p->at);
        const slong second = p->s->step_count;
        if (*at == SBP_DIVIDED_BY) {
            p->at = at + 1;
            ok = parse_factor(p);
            if (ok && sbp_steps_are_single(p->s, second, p->s->step_count, SBP_STEP_NUMBER) &&
                memchr(at, '^', (size_t)(p->at - at)) != NULL) {
                return sbp_parser_fail(p, at,
                                       "does the power of ten belong to the divisor? Use brackets");
            }
            if (ok) {
                add_exact_step(p, SBP_STEP_DIVIDE, at, first, second);
            }
        } else if (accept(p, "*") || accept(p, "\\cdot") || accept(p, "\\times") ||
                   accept(p, "×") || accept(p, "·") || continues_with_name(p)) {
            ok = parse_factor(p);
            add_step(p, SBP_STEP_MULTIPLY, at);
        } else {
            break;
        }
    }
    return ok;
}

static bool parse_sum(sbp_parser *p)
{
    bool ok = parse_product(p);
    while (ok && sbp_sign_length(sbp_skip_blanks(p->at)) > 0) {
        const char *sign = sbp_skip_blanks(p->at);
        p->at = sign + sbp_sign_length(sign);
        ok = parse_product(p);
        if (*sign != '+') {
            add_step(p, SBP_STEP_NEGATE, sign);
        }
        add_step(p, SBP_STEP_ADD, sign);
    }
    return ok;
}
// NOLINTEND(misc-no-recursion)

bool sbp_parse_formula(sbp_parser *p)
{
    const slong first = p->s->step_count;
    bool ok = parse_sum(p);
    const char *at = p->at;
    const slong second = p->s->step_count;
    if (ok && (accept(p, "\\pm") || accept(p, "±")) && (ok = parse_product(p))) {
        add_exact_step(p, SBP_STEP_PLUS_MINUS, at, first, second);
    }
    return ok;
}
