#include "exact/real.h"

#include "exact/decimal.h"

#include <float.h>

enum { DEFAULT_DIGITS = 30 };

void sbp_real_init(sbp_real *real)
{
    fmpq_init(real->lower);
    fmpq_init(real->upper);
    real->approximate = false;
    real->digits = DEFAULT_DIGITS;
}

void sbp_real_clear(sbp_real *real)
{
    fmpq_clear(real->lower);
    fmpq_clear(real->upper);
}

void sbp_real_set(sbp_real *real, const sbp_real *source)
{
    fmpq_set(real->lower, source->lower);
    fmpq_set(real->upper, source->upper);
    real->approximate = source->approximate;
    real->digits = source->digits;
}

void sbp_real_set_fmpq(sbp_real *real, const fmpq_t value)
{
    fmpq_set(real->lower, value);
    fmpq_set(real->upper, value);
}

void sbp_real_set_arb(sbp_real *real, const arb_t ball)
{
    enum { FEWEST_BITS = 128, GUARD_BITS = 8 };
    const slong precision = FLINT_MAX(arb_bits(ball), FEWEST_BITS) + GUARD_BITS;
    arf_t end;
    arf_init(end);
    arb_get_lbound_arf(end, ball, precision);
    arf_get_fmpq(real->lower, end);
    arb_get_ubound_arf(end, ball, precision);
    arf_get_fmpq(real->upper, end);
    arf_clear(end);
}

static bool is_point(const sbp_real *real)
{
    return fmpq_equal(real->lower, real->upper) != 0;
}

void sbp_real_get_fmpq(fmpq_t value, const sbp_real *real, sbp_rounding rounding)
{
    if (rounding == SBP_ROUND_NEAREST && !is_point(real)) {
        fmpq_add(value, real->lower, real->upper);
        fmpq_div_2exp(value, value, 1);
    } else {
        fmpq_set(value, rounding == SBP_ROUND_DOWN ? real->lower : real->upper);
    }
}

static void inherit_inexactness(sbp_real *real, const sbp_real *source)
{
    real->approximate = real->approximate || source->approximate;
    real->digits = FLINT_MIN(real->digits, source->digits);
}

void sbp_real_addmul(sbp_real *real, const sbp_real *source, const fmpq_t factor)
{
    if (fmpq_is_zero(factor)) {
        return;
    }
    /* Exact values run to millions of bits, where a second gcd is worth saving. */
    const bool points = is_point(real) && is_point(source);
    fmpq_addmul(real->lower, source->lower, factor);
    if (points) {
        fmpq_set(real->upper, real->lower);
    } else {
        fmpq_addmul(real->upper, source->upper, factor);
    }
    inherit_inexactness(real, source);
}

void sbp_real_raise_to(sbp_real *real, const sbp_real *source)
{
    sbp_raise_to_signed(real->lower, source->lower);
    sbp_raise_to_signed(real->upper, source->upper);
    inherit_inexactness(real, source);
}

void sbp_real_abs(sbp_real *real)
{
    if (fmpq_sgn(real->upper) <= 0) {
        fmpq_swap(real->lower, real->upper);
        fmpq_neg(real->lower, real->lower);
        fmpq_neg(real->upper, real->upper);
    } else if (fmpq_sgn(real->lower) < 0) {
        sbp_raise_to(real->upper, real->lower);
        fmpq_zero(real->lower);
    }
}

void sbp_real_invert(sbp_real *real, const sbp_real *source)
{
    fmpq_inv(real->lower, source->upper);
    fmpq_inv(real->upper, source->lower);
    inherit_inexactness(real, source);
}

void sbp_bound_square_root(fmpq_t value, slong precision, sbp_rounding rounding)
{
    sbp_real root;
    arb_t ball;
    sbp_real_init(&root);
    arb_init(ball);
    arb_set_fmpq(ball, value, precision);
    arb_sqrt(ball, ball, precision);
    sbp_real_set_arb(&root, ball);
    sbp_real_get_fmpq(value, &root, rounding);
    arb_clear(ball);
    sbp_real_clear(&root);
}

bool sbp_real_is_exact(const sbp_real *real)
{
    return !real->approximate && is_point(real);
}

void sbp_real_get_mpq(mpq_t value, const sbp_real *real, sbp_rounding rounding)
{
    fmpq_t end;
    fmpq_init(end);
    sbp_real_get_fmpq(end, real, rounding);
    fmpq_get_mpq(value, end);
    fmpq_clear(end);
}

double sbp_real_get_double(const sbp_real *real, sbp_rounding rounding)
{
    const mpfr_rnd_t modes[] = {
        [SBP_ROUND_DOWN] = MPFR_RNDD, [SBP_ROUND_UP] = MPFR_RNDU, [SBP_ROUND_NEAREST] = MPFR_RNDN};
    mpq_t end;
    mpfr_t rounded;
    mpq_init(end);
    mpfr_init2(rounded, DBL_MANT_DIG);
    sbp_real_get_mpq(end, real, rounding);
    mpfr_set_q(rounded, end, modes[rounding]);
    const double result = mpfr_get_d(rounded, modes[rounding]);
    mpfr_clear(rounded);
    mpq_clear(end);
    return result;
}

char *sbp_real_get_decimal(const sbp_real *real, int digits, sbp_rounding rounding)
{
    sbp_buffer text = {0};
    fmpq_t end;
    fmpq_init(end);
    sbp_real_get_fmpq(end, real, rounding);
    sbp_put_decimal(&text, end, FLINT_MAX(digits, 1), rounding);
    fmpq_clear(end);
    return sbp_buffer_release(&text);
}

char *sbp_real_get_text(const sbp_real *real, sbp_rounding rounding)
{
    if (!sbp_real_is_exact(real)) {
        return sbp_real_get_decimal(real, real->digits, rounding);
    }
    sbp_buffer text = {0};
    sbp_put_fraction(&text, real->lower);
    return sbp_buffer_release(&text);
}
