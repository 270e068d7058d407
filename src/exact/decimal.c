#include "exact/decimal.h"

void sbp_power_of_ten(fmpq_t result, slong exponent)
{
    const fmpq ten = {10, 1};
    fmpq_pow_si(result, &ten, exponent);
}

static void put_integer(sbp_buffer *out, const fmpz_t value)
{
    char *digits = sbp_allocate((slong)fmpz_sizeinbase(value, 10) + 2, 1);
    sbp_buffer_puts(out, fmpz_get_str(digits, 10, value));
    flint_free(digits);
}

/* mantissa = value / 10^exponent, rounded to an integer. */
static void divide_rounded(fmpz_t mantissa, const fmpq_t value, slong exponent,
                           sbp_rounding rounding)
{
    fmpq_t scaled;
    fmpq_init(scaled);
    sbp_power_of_ten(scaled, -exponent);
    fmpz *top = fmpq_numref(scaled);
    fmpz *bottom = fmpq_denref(scaled);
    fmpz_mul(top, top, fmpq_numref(value));
    fmpz_mul(bottom, bottom, fmpq_denref(value));
    if (rounding == SBP_ROUND_UP) {
        fmpz_cdiv_q(mantissa, top, bottom);
    } else {
        if (rounding == SBP_ROUND_NEAREST) {
            fmpz_mul_2exp(top, top, 1);
            fmpz_add(top, top, bottom);
            fmpz_mul_2exp(bottom, bottom, 1);
        }
        fmpz_fdiv_q(mantissa, top, bottom);
    }
    fmpq_clear(scaled);
}

void sbp_round_to_integer(fmpq_t value, sbp_rounding rounding)
{
    divide_rounded(fmpq_numref(value), value, 0, rounding);
    fmpz_one(fmpq_denref(value));
}

/* Returns the exponent of value ≈ mantissa · 10^exponent. The value is not zero. */
static slong split_decimal(fmpz_t mantissa, const fmpq_t value, slong digits, sbp_rounding rounding)
{
    const sbp_rounding to_zero = fmpq_sgn(value) > 0 ? SBP_ROUND_DOWN : SBP_ROUND_UP;
    slong exponent = (slong)fmpz_sizeinbase(fmpq_numref(value), 10) -
                     (slong)fmpz_sizeinbase(fmpq_denref(value), 10) - digits - 2;
    divide_rounded(mantissa, value, exponent, to_zero);
    fmpz_abs(mantissa, mantissa);
    exponent += fmpz_flog_ui(mantissa, 10) + 1 - digits;
    divide_rounded(mantissa, value, exponent, rounding);
    return exponent;
}

void sbp_round_decimal(fmpq_t result, const fmpq_t value, slong digits, sbp_rounding rounding)
{
    if (fmpq_is_zero(value)) {
        fmpq_zero(result);
        return;
    }
    fmpz_t mantissa;
    fmpz_init(mantissa);
    sbp_power_of_ten(result, split_decimal(mantissa, value, digits, rounding));
    fmpq_mul_fmpz(result, result, mantissa);
    fmpz_clear(mantissa);
}

void sbp_round_up_to_power_of_ten(fmpq_t result, const fmpq_t value)
{
    if (fmpq_is_zero(value)) {
        fmpq_zero(result);
        return;
    }
    fmpz_t mantissa;
    fmpz_init(mantissa);
    const slong exponent = split_decimal(mantissa, value, 1, SBP_ROUND_UP);
    sbp_power_of_ten(result, fmpz_is_one(mantissa) ? exponent : exponent + 1);
    fmpz_clear(mantissa);
}

void sbp_put_fraction(sbp_buffer *out, const fmpq_t value)
{
    put_integer(out, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        sbp_buffer_puts(out, "/");
        put_integer(out, fmpq_denref(value));
    }
}

/* Writes 0.digits · 10^point. */
static void put_digits(sbp_buffer *out, const char *digits, slong count, slong point)
{
    enum { MOST_LEADING_ZEROS = 4, LONGEST_PADDED = 15 };
    if (point < -MOST_LEADING_ZEROS || point > FLINT_MAX(count, LONGEST_PADDED)) {
        sbp_buffer_printf(out, "%c%s%.*se%ld", digits[0], count > 1 ? "." : "", (int)count - 1,
                          digits + 1, point - 1);
        return;
    }
    for (slong i = FLINT_MIN(point - 1, 0); i < FLINT_MAX(count, point); i++) {
        sbp_buffer_puts(out, i == point ? "." : "");
        sbp_buffer_append(out, i >= 0 && i < count ? digits + i : "0", 1);
    }
}

void sbp_put_decimal(sbp_buffer *out, const fmpq_t value, slong digits, sbp_rounding rounding)
{
    if (fmpq_is_zero(value)) {
        sbp_buffer_puts(out, "0");
        return;
    }
    sbp_buffer text = {0};
    fmpz_t mantissa;
    fmpz_init(mantissa);
    const slong exponent = split_decimal(mantissa, value, digits, rounding);
    fmpz_abs(mantissa, mantissa);
    put_integer(&text, mantissa);
    slong count = (slong)text.length;
    while (count > 1 && text.data[count - 1] == '0') {
        count--;
    }
    sbp_buffer_puts(out, fmpq_sgn(value) < 0 ? "-" : "");
    put_digits(out, text.data, count, (slong)text.length + exponent);
    fmpz_clear(mantissa);
    sbp_buffer_clear(&text);
}

void sbp_put_exact(sbp_buffer *out, const fmpq_t value)
{
    enum { FEWEST_SAVED = 4 };
    sbp_buffer fraction = {0};
    sbp_buffer decimal = {0};
    fmpq_t rounded;
    fmpq_init(rounded);
    sbp_put_fraction(&fraction, value);
    const slong digits = (slong)fraction.length;
    sbp_round_decimal(rounded, value, digits, SBP_ROUND_NEAREST);
    if (fmpq_equal(rounded, value)) {
        sbp_put_decimal(&decimal, value, digits, SBP_ROUND_NEAREST);
    }
    const bool shorter = decimal.length > 0 && decimal.length + FEWEST_SAVED <= fraction.length;
    sbp_buffer_puts(out, sbp_buffer_text(shorter ? &decimal : &fraction));
    fmpq_clear(rounded);
    sbp_buffer_clear(&decimal);
    sbp_buffer_clear(&fraction);
}

void sbp_put_brief(sbp_buffer *out, const fmpq_t value)
{
    enum { LONGEST = 24, DIGITS = 6 };
    sbp_buffer exact = {0};
    sbp_put_exact(&exact, value);
    if (exact.length <= LONGEST) {
        sbp_buffer_puts(out, sbp_buffer_text(&exact));
    } else {
        sbp_buffer_puts(out, "about ");
        sbp_put_decimal(out, value, DIGITS, SBP_ROUND_NEAREST);
    }
    sbp_buffer_clear(&exact);
}

void sbp_put_vector(sbp_buffer *out, const sbp_row *vector, slong size)
{
    enum { LONGEST_RUN = 5 };
    sbp_buffer_puts(out, "(");
    for (slong i = 0, end = 0; i < size; i = end) {
        const fmpq *entry = sbp_row_get(vector, i);
        while (end < size && fmpq_equal(sbp_row_get(vector, end), entry)) {
            end = end >= sbp_row_end(vector) ? size : end + 1;
        }
        const slong run = end - i;
        for (slong k = 0; k < (run > LONGEST_RUN ? 1 : run); k++) {
            sbp_buffer_puts(out, i + k > 0 ? ", " : "");
            sbp_put_exact(out, entry);
        }
        if (run > LONGEST_RUN) {
            sbp_buffer_printf(out, " [%ld times]", run);
        }
    }
    sbp_buffer_puts(out, ")");
}
