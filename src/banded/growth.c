#include "banded/growth.h"

#include "banded/prove.h"
#include "banded/search_eigenvalue.h"
#include "exact/decimal.h"

/* Replaces the proof's witness by the eigenvector in integers, as short as will still grow. */
static void choose_mode(sbp_growth *result, const sbp_row *vector, const sbp_band *S)
{
    enum { FEWEST_DIGITS = 3, MOST_DIGITS = 96 };
    sbp_row mode = {0};
    fmpq_t scale;
    fmpq_init(scale);
    bool grows = false;
    for (slong digits = FEWEST_DIGITS; !grows && digits <= MOST_DIGITS; digits *= 2) {
        sbp_power_of_ten(scale, digits);
        sbp_row_set(&mode, vector);
        sbp_row_scale(&mode, scale);
        for (slong i = 0; i < mode.length; i++) {
            sbp_round_to_integer(mode.entries + i, SBP_ROUND_NEAREST);
        }
        grows = sbp_band_is_negative_on(S, &mode);
    }
    if (grows) {
        sbp_row_set(&result->mode, &mode);
    }
    fmpq_clear(scale);
    sbp_row_clear(&mode);
}

/* From an eigenvalue of (S, H) to the user's rate. */
static void make_rate(fmpq_t value, const sbp_band_system *system)
{
    fmpq_mul(value, value, &system->scale);
    fmpq_neg(value, value);
}

/* S is folded here. */
static void find_rate(sbp_growth *result, sbp_band *S, const sbp_band_system *system,
                      slong precision, const sbp_setup *setup)
{
    enum { FEWEST_BITS = 40, RETRIES = 2 };
    const bool unstable = result->verdict == SBP_VERDICT_REFUTED;
    sbp_band H = {0};
    sbp_row vector = {0};
    sbp_band_set(&H, &system->H);
    sbp_band_system_fold(&H, system);
    sbp_band_system_fold(S, system);
    slong bits = 0;
    /* A rate that is proved not to be zero is worth more precision. */
    for (int k = 0; bits < FEWEST_BITS && k <= (result->reason == NULL ? RETRIES : 0); k++) {
        bits = sbp_least_eigenvalue(&result->rate, unstable ? &vector : NULL, S, &H, precision << k,
                                    setup);
    }
    result->digits = FLINT_MIN(bits, precision) * 3 / 10;
    make_rate(&result->rate, system);
    if (unstable) {
        fmpq_t norm;
        fmpq_init(norm);
        choose_mode(result, &vector, S);
        sbp_band_quadratic_form(&result->mode_rate, S, &result->mode);
        sbp_band_quadratic_form(norm, &H, &result->mode);
        fmpq_div(&result->mode_rate, &result->mode_rate, norm);
        make_rate(&result->mode_rate, system);
        sbp_band_system_unfold(&result->mode, system);
        sbp_row_make_primitive(&result->mode);
        fmpq_clear(norm);
    }
    sbp_row_clear(&vector);
    sbp_band_clear(&H);
}

void sbp_growth_init(sbp_growth *result, const sbp_band_system *system, slong precision,
                     const sbp_setup *setup)
{
    *result = (sbp_growth){.verdict = SBP_VERDICT_UNDECIDED, .rate = {0, 1}, .mode_rate = {0, 1}};
    if (!sbp_prove_norm(system)) {
        result->reason = "H is not symmetric positive definite, so there is no energy";
        return;
    }
    sbp_band S = {0};
    sbp_report_progress(setup, "proving the sign of the energy", 0, 0);
    sbp_get_energy_form(&S, system);
    const sbp_sign sign = sbp_prove_sign(&result->mode, &S, system);
    if (sign == SBP_SIGN_UNKNOWN) {
        result->reason = "the rate is all but zero, and the scheme is too large to decide exactly";
    } else {
        result->verdict = sign == SBP_SIGN_INDEFINITE ? SBP_VERDICT_REFUTED : SBP_VERDICT_CERTIFIED;
    }
    result->neutral = sign == SBP_SIGN_SINGULAR;
    if (sign != SBP_SIGN_INDEFINITE) {
        sbp_row_clear(&result->mode);
    }
    if (!result->neutral) {
        find_rate(result, &S, system, precision, setup);
    }
    sbp_band_clear(&S);
}

void sbp_growth_clear(sbp_growth *result)
{
    fmpq_clear(&result->rate);
    fmpq_clear(&result->mode_rate);
    sbp_row_clear(&result->mode);
}
