#include "banded/radius.h"

#include "banded/prove.h"
#include "banded/search_eigenvalue.h"
#include "exact/decimal.h"
#include "exact/real.h"

enum { ESTIMATE_BITS = 28, MARGIN_BITS = 26, ROOT_BITS = 64, DIGITS = 9 };

/* A t ≥ 0, just large enough, with S + t H ⪰ 0. */
static bool find_lift(fmpq_t t, const sbp_band *S, const sbp_band *H)
{
    fmpq_t margin;
    fmpq_init(margin);
    sbp_least_eigenvalue(t, NULL, S, H, ESTIMATE_BITS, NULL);
    fmpq_neg(t, fmpq_sgn(t) < 0 ? t : sbp_zero);
    fmpq_div_2exp(margin, t, MARGIN_BITS);
    fmpq_add(t, t, margin);
    sbp_round_decimal(t, t, DIGITS, SBP_ROUND_UP);
    fmpq_clear(margin);
    return sbp_prove_lift(t, S, H);
}

static bool bound_symmetric(fmpq_t bound, const sbp_band *A, const sbp_band *H)
{
    sbp_band negated = {0};
    sbp_band_set(&negated, A);
    sbp_band_scale(&negated, sbp_minus_one);
    /* An unstable scheme may have its largest eigenvalue on the other side. */
    const bool proved = find_lift(bound, &negated, H) &&
                        (sbp_prove_lift(bound, A, H) ||
                         (find_lift(bound, A, H) && sbp_prove_lift(bound, &negated, H)));
    sbp_band_clear(&negated);
    return proved;
}

/* t² H - AᵀH⁻¹A ⪰ 0 says that H⁻¹A has at most the norm t. */
static bool bound_norm(fmpq_t bound, const sbp_band *A, const sbp_band *H)
{
    sbp_band inverse = {0};
    sbp_band scaled = {0};
    sbp_band square = {0};
    sbp_band_invert_blocks(&inverse, H);
    sbp_band_scale(&inverse, sbp_minus_one);
    sbp_band_mul(&scaled, &inverse, A);
    sbp_band_mul_transposed(&square, A, &scaled);
    sbp_band_clear(&scaled);
    sbp_band_clear(&inverse);
    const bool proved = find_lift(bound, &square, H);
    sbp_bound_square_root(bound, ROOT_BITS, SBP_ROUND_UP);
    sbp_round_decimal(bound, bound, DIGITS, SBP_ROUND_UP);
    sbp_band_clear(&square);
    return proved;
}

bool sbp_prove_radius(fmpq_t bound, const sbp_band_system *system)
{
    sbp_band A = {0};
    sbp_band H = {0};
    sbp_band_set(&A, &system->A);
    sbp_band_set(&H, &system->H);
    sbp_band_system_fold(&A, system);
    sbp_band_system_fold(&H, system);
    const bool proved = sbp_prove_norm(system) &&
                        (sbp_band_is_symmetric(&A) ? bound_symmetric : bound_norm)(bound, &A, &H);
    fmpq_mul(bound, bound, &system->scale);
    sbp_round_decimal(bound, bound, DIGITS, SBP_ROUND_UP);
    sbp_band_clear(&H);
    sbp_band_clear(&A);
    return proved;
}
