#include "penalty/corner_values.h"

#include "exact/decimal.h"

enum { VALUE_COUNT = 4, PRECISION = 320, DIGITS_OF_ROUNDED_TABLES = 15 };

static sbp_real *value_at(sbp_corner_values *corner, int index)
{
    sbp_real *const values[VALUE_COUNT] = {corner->q0, &corner->qc, corner->q0 + 1, &corner->q};
    return values[index];
}

void sbp_properties_include(sbp_properties *all, sbp_properties more)
{
    all->asymmetric = all->asymmetric || more.asymmetric;
    all->not_conservative =
        all->not_conservative != NULL ? all->not_conservative : more.not_conservative;
}

void sbp_corner_values_init(sbp_corner_values *corner)
{
    *corner = (sbp_corner_values){.verdict = SBP_VERDICT_UNDECIDED};
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_init(value_at(corner, k));
    }
}

void sbp_corner_values_clear(sbp_corner_values *corner)
{
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_clear(value_at(corner, k));
    }
    sbp_buffer_clear(&corner->reason);
}

void sbp_corner_values_renew(sbp_corner_values *corner)
{
    sbp_corner_values_clear(corner);
    sbp_corner_values_init(corner);
}

/* A bound on the square root of a² + b², which is exact if that is rational. */
static void bound_hypotenuse(fmpq_t bound, const fmpq_t a, const fmpq_t b, sbp_rounding rounding)
{
    if (fmpq_is_zero(a)) {
        fmpq_abs(bound, b);
        return;
    }
    fmpq_mul(bound, a, a);
    fmpq_addmul(bound, b, b);
    if (fmpz_is_square(fmpq_numref(bound)) && fmpz_is_square(fmpq_denref(bound))) {
        fmpz_sqrt(fmpq_numref(bound), fmpq_numref(bound));
        fmpz_sqrt(fmpq_denref(bound), fmpq_denref(bound));
    } else {
        sbp_bound_square_root(bound, PRECISION, rounding);
    }
}

/* One end of the larger eigenvalue of [a b; b c], which is (a + c)/2 + hypot((a - c)/2, b). */
static void bound_eigenvalue(fmpq_t bound, const fmpq_t a, const fmpq_t b, const fmpq_t c,
                             sbp_rounding rounding)
{
    fmpq_t half_gap;
    fmpq_init(half_gap);
    fmpq_sub(half_gap, a, c);
    fmpq_div_2exp(half_gap, half_gap, 1);
    bound_hypotenuse(bound, half_gap, b, rounding);
    fmpq_add(bound, bound, half_gap);
    fmpq_add(bound, bound, c);
    fmpq_clear(half_gap);
}

/* The eigenvalue rises with each q0 and with |qc|. */
void sbp_corner_values_finish(sbp_corner_values *corner)
{
    const sbp_real *q0 = corner->q0;
    sbp_real coupling;
    sbp_real_init(&coupling);
    sbp_real_set(&coupling, &corner->qc);
    sbp_real_abs(&coupling);
    bound_eigenvalue(corner->q.lower, q0[0].lower, coupling.lower, q0[1].lower, SBP_ROUND_DOWN);
    bound_eigenvalue(corner->q.upper, q0[0].upper, coupling.upper, q0[1].upper, SBP_ROUND_UP);
    corner->verdict = SBP_VERDICT_CERTIFIED;
    sbp_real_clear(&coupling);
}

void sbp_corner_values_include(sbp_corner_values *worst, sbp_corner_values *corner)
{
    if (!sbp_corner_values_exists(corner) && worst->reason.length == 0) {
        worst->verdict = corner->verdict;
        sbp_buffer_puts(&worst->reason, sbp_buffer_text(&corner->reason));
    }
    sbp_properties_include(&worst->properties, corner->properties);
    sbp_real_abs(&corner->qc);
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_raise_to(value_at(worst, k), value_at(corner, k));
    }
}

void sbp_corner_values_scale(sbp_corner_values *corner, const fmpq_t factor)
{
    for (int k = 0; k < VALUE_COUNT && !fmpq_is_one(factor); k++) {
        sbp_real *value = value_at(corner, k);
        fmpq_mul(value->lower, value->lower, factor);
        fmpq_mul(value->upper, value->upper, factor);
    }
}

void sbp_corner_values_shorten(sbp_corner_values *corner, slong bits, slong digits)
{
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real *value = value_at(corner, k);
        if ((slong)fmpq_height_bits(value->upper) > bits) {
            sbp_round_decimal(value->lower, value->lower, digits, SBP_ROUND_DOWN);
            sbp_round_decimal(value->upper, value->upper, digits, SBP_ROUND_UP);
        }
    }
}

void sbp_corner_values_mark_approximate(sbp_corner_values *corner)
{
    corner->verdict = SBP_VERDICT_APPROXIMATE;
    for (int k = 0; k < VALUE_COUNT; k++) {
        value_at(corner, k)->approximate = true;
        value_at(corner, k)->digits = DIGITS_OF_ROUNDED_TABLES;
    }
}
