#include "io/number.h"

#include "exact/decimal.h"
#include "io/text.h"
#include "support/limits.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static const char not_a_number[] = "expected a number, such as -3, 0.25, 1e-3 or 17/48";

static bool accept(const char **cursor, const char *word)
{
    const size_t length = strlen(word);
    const bool found = **cursor == *word && strncmp(*cursor, word, length) == 0;
    *cursor += found ? length : 0;
    return found;
}

static const char *skip_spaces(const char *at)
{
    while (sbp_space_length(at) > 0) {
        at += sbp_space_length(at);
    }
    return at;
}

/* Papers and word processors print a minus as U+2212, as an en dash or as a hyphen. */
static bool accept_negative_sign(const char **cursor)
{
    return !accept(cursor, "+") && (accept(cursor, "-") || accept(cursor, "−") ||
                                    accept(cursor, "–") || accept(cursor, "‐"));
}

/* The "e", "× 10^" or Mathematica's "*^" that starts an exponent. */
static bool accept_exponent_mark(const char **cursor)
{
    const char mark = **cursor;
    /* Julia writes a single as 1.5f-3, and Fortran a quadruple as 1.5q-3. */
    if (mark != '\0' && (strchr("eEdDqQ", mark) != NULL ||
                         (mark == 'f' && ((*cursor)[1] == '-' || sbp_is_digit((*cursor)[1]))))) {
        ++*cursor;
        return true;
    }
    if (accept(cursor, "*^")) {
        return true;
    }
    const char *c = skip_spaces(*cursor);
    if (accept(&c, "\\times") || accept(&c, "\\cdot") || accept(&c, "×") || accept(&c, "*")) {
        c = skip_spaces(c);
        if (accept(&c, "10^")) {
            *cursor = c;
            return true;
        }
    }
    return false;
}

static const char *scan_exponent(slong *exponent, const char **cursor)
{
    const bool braced = accept(cursor, "{");
    const bool negative = accept_negative_sign(cursor);
    if (!sbp_is_digit(**cursor)) {
        return "the exponent has no digits";
    }
    for (*exponent = 0; sbp_is_digit(**cursor); ++*cursor) {
        *exponent = FLINT_MIN(10 * *exponent + (**cursor - '0'), SBP_MAX_EXPONENT + 1);
    }
    if (*exponent > SBP_MAX_EXPONENT) {
        return "the exponent is beyond the limit of 10000";
    }
    *exponent = negative ? -*exponent : *exponent;
    return !braced || accept(cursor, "}") ? NULL : "expected } after the exponent";
}

/* The kind of a literal: Fortran's 17.0_wp and 1.5_8, C's 0.5f and 0.5L. 1_000 has none. */
static void skip_kind(const char **cursor, bool real)
{
    static const char name[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    const char *c = *cursor;
    const size_t length = *c != '\0' && strchr("_fFlL", *c) != NULL ? strspn(c, name) : 0;
    const bool named = *c == '_' && length > 1 && !sbp_is_digit(c[1]);
    const bool numbered = (length == 2 && (c[1] == '4' || c[1] == '8')) ||
                          (length == 3 && (strncmp(c, "_10", 3) == 0 || strncmp(c, "_16", 3) == 0));
    if (named || (real && (*c == '_' ? numbered : length == 1))) {
        *cursor += length;
    }
}

enum { EXPONENT_ROOM = 16 };

/* ±digits · 10^exponent. */
typedef struct {
    bool negative;
    slong count, exponent;
    char digits[SBP_MAX_DIGITS + EXPONENT_ROOM];
} decimal;

static const char *scan_digits(decimal *d, sbp_spelling *spelling, const char **cursor, char point)
{
    d->negative = accept_negative_sign(cursor);
    char *digits = d->digits;
    slong count = 0;
    slong places = -1;
    for (const char *c = *cursor;; *cursor = ++c) {
        if (*c == point && places < 0 && (point == '.' || (count > 0 && sbp_is_digit(c[1])))) {
            places = 0;
        } else if (!sbp_is_digit(*c)) {
            break;
        } else if (count == SBP_MAX_DIGITS) {
            return "the number has more than the limit of 10000 digits";
        } else {
            digits[count++] = *c;
            places += places >= 0;
        }
    }
    digits[count] = '\0';
    /* Mathematica may add the precision, as in 1.5` and 1.5`20. */
    if (places >= 0 && accept(cursor, "`")) {
        *cursor += strspn(*cursor, "`0123456789.");
    }
    slong exponent = 0;
    const bool scientific = count > 0 && accept_exponent_mark(cursor);
    const char *cause = count == 0 ? not_a_number : NULL;
    cause = scientific ? scan_exponent(&exponent, cursor) : cause;
    if (cause != NULL) {
        return cause;
    }
    skip_kind(cursor, scientific || places >= 0);
    if (spelling != NULL) {
        spelling->digits = scientific || places >= 0 ? count - (slong)strspn(digits, "0") : 0;
        spelling->places = scientific ? -1 : places;
    }
    d->count = count;
    d->exponent = exponent - FLINT_MAX(places, 0);
    return NULL;
}

static const char *scan_decimal(fmpq_t value, sbp_spelling *spelling, const char **cursor,
                                char point)
{
    decimal d;
    const char *cause = scan_digits(&d, spelling, cursor, point);
    if (cause != NULL) {
        return cause;
    }
    fmpz_t mantissa;
    fmpz_init(mantissa);
    fmpz_set_str(mantissa, d.digits, 10);
    fmpz_mul_si(mantissa, mantissa, d.negative ? -1 : 1);
    sbp_power_of_ten(value, fmpz_is_zero(mantissa) ? 0 : d.exponent);
    fmpq_mul_fmpz(value, value, mantissa);
    fmpz_clear(mantissa);
    return NULL;
}

bool sbp_scan_double(double *value, bool *rounded, sbp_spelling *spelling, const char **cursor)
{
    decimal d;
    if (scan_digits(&d, spelling, cursor, '.') != NULL) {
        return false;
    }
    *rounded = (d.exponent != 0 || d.count > DBL_DIG) && d.digits[strspn(d.digits, "0")] != '\0';
    if (*rounded) {
        /* Without a point, the locale has no say. */
        snprintf(d.digits + d.count, EXPONENT_ROOM, "e%d", (int)d.exponent);
    }
    *value = *rounded ? strtod(d.digits, NULL) : (double)strtoll(d.digits, NULL, 10);
    *value = d.negative ? -*value : *value;
    return true;
}

/* An argument of \frac: a number in braces, or one digit. */
static const char *scan_argument(fmpq_t value, const char **cursor, char point)
{
    *cursor = skip_spaces(*cursor);
    if (sbp_is_digit(**cursor)) {
        fmpq_set_si(value, *(*cursor)++ - '0', 1);
        return NULL;
    }
    if (!accept(cursor, "{")) {
        return "expected { after \\frac";
    }
    *cursor = skip_spaces(*cursor);
    const char *cause = scan_decimal(value, NULL, cursor, point);
    *cursor = skip_spaces(*cursor);
    return cause != NULL || accept(cursor, "}") ? cause : "expected } in \\frac";
}

size_t sbp_numpy_type_length(const char *text)
{
    const char *c = text;
    if (!accept(&c, "np.") || !(accept(&c, "float") || accept(&c, "int") || accept(&c, "uint"))) {
        return 0;
    }
    c += strspn(c, "0123456789");
    return accept(&c, "(") ? (size_t)(c - text) : 0;
}

const char *sbp_scan_number(fmpq_t value, sbp_spelling *spelling, const char **cursor, char point)
{
    if (sbp_numpy_type_length(*cursor) > 0) {
        *cursor += sbp_numpy_type_length(*cursor);
        const char *fault = scan_decimal(value, spelling, cursor, '.');
        return fault != NULL || accept(cursor, ")") ? fault : not_a_number;
    }
    fmpq_t divisor;
    fmpq_init(divisor);
    fmpq_one(divisor);
    const char *cause = NULL;
    const char *c = *cursor;
    const bool negative = accept_negative_sign(&c);
    c = skip_spaces(c);
    bool quotient = accept(&c, "\\frac") || accept(&c, "\\dfrac") || accept(&c, "\\tfrac");
    if (quotient) {
        *cursor = c;
        cause = scan_argument(value, cursor, point);
        cause = cause != NULL ? cause : scan_argument(divisor, cursor, point);
        fmpq_mul_si(divisor, divisor, negative ? -1 : 1);
    } else {
        cause = scan_decimal(value, spelling, cursor, point);
        c = skip_spaces(*cursor);
        quotient = cause == NULL && strncmp(c, "/)", 2) != 0 &&
                   (accept(&c, "//") || accept(&c, "/") || accept(&c, "⁄"));
        if (quotient) {
            *cursor = skip_spaces(c);
            cause = scan_decimal(divisor, NULL, cursor, point);
        }
    }
    if (cause == NULL && fmpq_is_zero(divisor)) {
        cause = "division by zero";
    } else if (cause == NULL && quotient) {
        fmpq_div(value, value, divisor);
    }
    if (quotient && spelling != NULL) {
        *spelling = (sbp_spelling){0, -1};
    }
    fmpq_clear(divisor);
    return cause;
}

const char *sbp_parse_number(fmpq_t value, const char *string)
{
    string = skip_spaces(string);
    const char *cause = sbp_scan_number(value, NULL, &string, '.');
    return cause == NULL && *skip_spaces(string) != '\0' ? not_a_number : cause;
}

const char *sbp_parse_tolerance(fmpq_t value, const char *string)
{
    const char *cause = sbp_parse_number(value, string);
    if (cause == NULL && (fmpq_sgn(value) < 0 || fmpq_cmp(value, sbp_one) >= 0)) {
        return "a tolerance is at least 0 and less than 1";
    }
    return cause;
}

bool sbp_parse_count(slong *value, const char *string, slong least, slong most)
{
    const size_t digits = strspn(string, "0123456789");
    if (digits == 0 || digits > 18 || string[digits] != '\0') {
        return false;
    }
    const slong count = strtol(string, NULL, 10);
    if (count < least || count > most) {
        return false;
    }
    *value = count;
    return true;
}
