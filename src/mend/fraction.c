#include "mend/fraction.h"

#include "exact/decimal.h"

slong sbp_rounded_digits(const fmpq_t value)
{
    enum { FEWEST = 6 };
    const fmpz primes[] = {2, 5, 10};
    fmpq_t scaled;
    fmpq_init(scaled);
    fmpz *rest = fmpq_numref(scaled);
    const slong twos = fmpz_remove(rest, fmpq_denref(value), primes);
    const slong fives = fmpz_remove(rest, rest, primes + 1);
    slong digits = 0;
    if (fmpz_is_one(rest) && twos + fives > 0) {
        sbp_power_of_ten(scaled, FLINT_MAX(twos, fives));
        fmpq_mul(scaled, scaled, value);
        fmpz_abs(rest, rest);
        digits = fmpz_flog(rest, primes + 2) + 1;
    }
    /* 661/1024 has ten digits, but is shorter as a fraction. */
    const bool long_decimal = digits >= FEWEST && 2 * fives + FEWEST > twos;
    fmpq_clear(scaled);
    return long_decimal ? digits : 0;
}

bool sbp_recover_fraction(fmpq_t value, const fmpq_t error)
{
    enum { ODDS = 2000 };
    fmpq *t = _fmpq_vec_init(3);
    fmpq_sub(t, value, error);
    fmpq_add(t + 1, value, error);
    if (fmpq_sgn(t) * fmpq_sgn(t + 1) > 0) {
        fmpq_simplest_between(t + 2, t, t + 1);
    }
    /* An interval of this width holds a fraction of denominator q with a chance of about q² times
     * the width. */
    fmpq_mul_fmpz(t, error, fmpq_denref(t + 2));
    fmpq_mul_fmpz(t, t, fmpq_denref(t + 2));
    fmpq_mul_si(t, t, ODDS);
    const bool simple = fmpq_cmp(t, sbp_one) <= 0;
    if (simple) {
        fmpq_set(value, t + 2);
    }
    _fmpq_vec_clear(t, 3);
    return simple;
}

void sbp_relative_error_of_digits(fmpq_t error, slong digits)
{
    enum { DOUBLE_DIGITS = 16, DOUBLE_IN_FULL = 19 };
    sbp_power_of_ten(error,
                     1 - (digits <= DOUBLE_IN_FULL ? FLINT_MIN(digits, DOUBLE_DIGITS) : digits));
}
