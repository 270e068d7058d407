#include "io/expression.h"

#include "io/number.h"
#include "io/text.h"

#include <string.h>

/* docs/reference/limits.md lists them. */
enum { MOST_PARAMETERS = 2000, MOST_BITS_OF_A_SUM = 333000 };

/* Latin and Greek letters, and the underscore. */
static size_t letter_length(const char *c)
{
    const bool greek = (unsigned char)*c == 0xCE || (unsigned char)*c == 0xCF;
    return greek ? 2 : sbp_is_letter(*c) || *c == '_';
}

static size_t name_length(const char *name)
{
    const char *c = name;
    while (letter_length(c) > 0) {
        c += letter_length(c);
        c += strspn(c, "0123456789");
    }
    return (size_t)(c - name);
}

static const char *scan_declaration(sbp_parameters *p, fmpq_t value, const char **cursor)
{
    const char *name = *cursor;
    const size_t length = name_length(name);
    const char *equals = name + length + strspn(name + length, " \t");
    if (length == 0 || *equals != '=') {
        return "expected NAME=VALUE, as in a=1/2; a name is a letter, then letters, digits or _";
    }
    if (sbp_parameters_find(p, name, length) >= 0) {
        return "this parameter is already named";
    }
    if (p->count == MOST_PARAMETERS) {
        return "more than the limit of 2000 parameters";
    }
    *cursor = equals + 1 + strspn(equals + 1, " \t");
    const char *cause = sbp_scan_number(value, NULL, cursor, '.');
    sbp_parameters_add(p, name, length, value);
    return cause != NULL || strchr(",; \t", **cursor) != NULL
               ? cause
               : "a parameter's value is one number, with a space after it";
}

const char *sbp_scan_parameters(sbp_parameters *p, const char **cursor)
{
    fmpq_t value;
    fmpq_init(value);
    const char *cause = NULL;
    while (cause == NULL && **cursor != '\0') {
        cause = scan_declaration(p, value, cursor);
        *cursor += cause == NULL ? strspn(*cursor, ",; \t") : 0;
    }
    fmpq_clear(value);
    return cause;
}

static size_t sign_length(const char *c)
{
    return *c == '+' || *c == '-' ? 1 : strncmp(c, "−", strlen("−")) == 0 ? strlen("−") : 0;
}

bool sbp_continues_expression(const char *text)
{
    const size_t joint = *text == '*' ? 1 : sign_length(text);
    const char *star = text + strcspn(text, "* \t\n");
    return joint > 0 && name_length(*star == '*' ? star + 1 : text + joint) > 0;
}

/* NUMBER, NAME or NUMBER*NAME, with its sign. A number has the parameter -1. */
static const char *scan_term(sbp_term *term, const sbp_parameters *p, const char **cursor,
                             char point)
{
    static const char form[] = "a term is NUMBER, NAME or NUMBER*NAME, as in 1/2-a+3/4*b, with no "
                               "spaces, brackets, or products of names";
    const char *unsigned_part = *cursor + sign_length(*cursor);
    term->parameter = -1;
    if (name_length(unsigned_part) > 0) {
        fmpq_set_si(&term->slope, unsigned_part > *cursor && **cursor != '+' ? -1 : 1, 1);
        *cursor = unsigned_part;
    } else {
        const bool numeric = *unsigned_part != '\0' && strchr(" \t\n(+-*", *unsigned_part) == NULL;
        const char *cause = numeric ? sbp_scan_number(&term->slope, NULL, cursor, point) : form;
        if (cause != NULL || **cursor != '*') {
            /* In 2f and 2.0_a, the letters would pass for the kind of a literal. */
            const bool joined =
                letter_length(*cursor) > 0 || (numeric && letter_length(*cursor - 1) > 0);
            return joined ? form : cause;
        }
        ++*cursor;
    }
    const size_t length = name_length(*cursor);
    term->parameter = sbp_parameters_find(p, *cursor, length);
    if (term->parameter < 0) {
        return length > 0 ? "unknown parameter; the line 'parameters = NAME=VALUE ...' names them"
                          : form;
    }
    *cursor += length;
    return **cursor != '\0' && strchr("*/^(.", **cursor) != NULL ? form : NULL;
}

const char *sbp_scan_expression(fmpq_t value, sbp_parameters *p, const sbp_term *place,
                                const char **cursor, char point)
{
    sbp_term term = *place;
    const char *cause = NULL;
    fmpq_init(&term.slope);
    fmpq_zero(value);
    do {
        cause = scan_term(&term, p, cursor, point);
        if (cause == NULL && term.parameter >= 0) {
            sbp_parameters_add_term(p, &term);
        }
        fmpq_addmul(value, &term.slope, term.parameter >= 0 ? p->values + term.parameter : sbp_one);
        if (cause == NULL && fmpq_height_bits(value) > MOST_BITS_OF_A_SUM) {
            cause = "this sum is past the limit of 100000 digits";
        }
    } while (cause == NULL && sign_length(*cursor) > 0);
    fmpq_clear(&term.slope);
    return cause;
}
