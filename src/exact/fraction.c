#include "exact/fraction.h"

#include <math.h>

bool sbp_is_within(const fmpq_t a, const fmpq_t b, const fmpq_t error)
{
    fmpq_t distance;
    fmpq_init(distance);
    fmpq_sub(distance, a, b);
    fmpq_abs(distance, distance);
    const bool within = fmpq_cmp(distance, error) <= 0;
    fmpq_clear(distance);
    return within;
}

bool sbp_recover_fraction_over(fmpq_t value, const fmpq_t error, const fmpz_t known, slong odds)
{
    fmpq_t low, high, simplest, chance;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_init(simplest);
    fmpq_init(chance);
    fmpq_sub(low, value, error);
    fmpq_add(high, value, error);
    fmpq_mul_fmpz(low, low, known);
    fmpq_mul_fmpz(high, high, known);
    if (fmpq_sgn(low) * fmpq_sgn(high) > 0) {
        fmpq_simplest_between(simplest, low, high);
    }
    /* An interval holds a fraction of denominator q with a chance of about q² times its width. */
    fmpq_sub(chance, high, low);
    fmpq_mul_fmpz(chance, chance, fmpq_denref(simplest));
    fmpq_mul_fmpz(chance, chance, fmpq_denref(simplest));
    const bool found = fmpq_cmp(chance, &(const fmpq){1, odds}) <= 0;
    if (found) {
        fmpq_div_fmpz(value, simplest, known);
    }
    fmpq_clear(chance);
    fmpq_clear(simplest);
    fmpq_clear(high);
    fmpq_clear(low);
    return found;
}

bool sbp_recover_fraction(fmpq_t value, const fmpq_t error)
{
    enum { ODDS = 1000 };
    return sbp_recover_fraction_over(value, error, fmpq_numref(sbp_one), ODDS);
}

double sbp_to_double(const fmpq_t value)
{
    if (fmpq_is_zero(value)) {
        return 0;
    }
    slong above = 0;
    slong below = 0;
    const double numerator = fmpz_get_d_2exp(&above, fmpq_numref(value));
    const double denominator = fmpz_get_d_2exp(&below, fmpq_denref(value));
    return ldexp(numerator / denominator, (int)(above - below));
}

void sbp_from_double(fmpq_t result, double value)
{
    arf_t binary;
    arf_init(binary);
    arf_set_d(binary, isfinite(value) ? value : 0);
    arf_get_fmpq(result, binary);
    arf_clear(binary);
}
