#include "banded/growth.h"

#include "banded/prove.h"
#include "banded/search_eigenvalue.h"
#include "exact/decimal.h"
#include "exact/enclosure.h"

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

/* S and H are folded, and so is the eigenvector that `vector` gets unless it is NULL. */
static void estimate_rate(sbp_growth *result, sbp_row *vector, const sbp_band *S, const sbp_band *H,
                          const sbp_band_system *system, const sbp_growth_request *request)
{
    enum { FEWEST_BITS = 40, RETRIES = 2 };
    slong bits = 0;
    /* A rate that is proved not to be zero is worth more precision. */
    for (int k = 0; bits < FEWEST_BITS && k <= (result->not_zero ? RETRIES : 0); k++) {
        bits = sbp_least_eigenvalue(&result->rate, vector, S, H, request->precision << k,
                                    request->setup);
    }
    result->digits = FLINT_MIN(bits, request->precision) * 3 / 10;
    make_rate(&result->rate, system);
    if (result->neutral) {
        result->digits = 0;
        fmpq_zero(&result->rate);
    }
}

static void measure_mode(sbp_growth *result, const sbp_band_system *system)
{
    const sbp_row *u = &result->mode;
    sbp_row Hu = {0};
    fmpq_t energy, most;
    fmpq_init(energy);
    fmpq_init(most);
    sbp_band_combine_rows(&Hu, u, &system->H);
    for (slong i = u->start; i < sbp_row_end(u); i++) {
        fmpq_mul(energy, sbp_row_get(u, i), sbp_row_get(&Hu, i));
        if (fmpq_cmp(energy, most) > 0) {
            fmpq_swap(most, energy);
            result->peak = i;
        }
    }
    sbp_row_dot(energy, u, &Hu);
    sbp_band_quadratic_form(&result->mode_rate, &system->A, u);
    fmpq_div(&result->mode_rate, &result->mode_rate, energy);
    make_rate(&result->mode_rate, system);
    fmpq_clear(most);
    fmpq_clear(energy);
    sbp_row_clear(&Hu);
}

/* Keeps the least of the bounds that are proved. */
static void take_bound(sbp_growth *result, const fmpq_t bound)
{
    if (!result->bounded || fmpq_cmp(bound, &result->bound) < 0) {
        fmpq_set(&result->bound, bound);
    }
    result->bounded = true;
}

/* It spoils S, of which a copy would be large. */
static void bound_near_estimate(sbp_growth *result, sbp_band *S, const sbp_band *H,
                                const fmpq_t scale)
{
    fmpq_t bound, lift;
    fmpq_init(lift);
    fmpq_init(bound);
    sbp_power_of_ten(bound, -FLINT_MIN(result->digits - 1, SBP_BOUND_DIGITS));
    fmpq_mul(bound, bound, &result->rate);
    fmpq_abs(bound, bound);
    fmpq_add(bound, bound, &result->rate);
    sbp_round_decimal(bound, bound, SBP_BOUND_DIGITS, SBP_ROUND_UP);
    fmpq_div(lift, bound, scale);
    sbp_band_addmul(S, H, lift);
    if (sbp_sign_is_semidefinite(sbp_band_sign(NULL, S))) {
        take_bound(result, bound);
    }
    fmpq_clear(bound);
    fmpq_clear(lift);
}

static void refute_wave(sbp_growth *result, const sbp_band *A)
{
    sbp_band skew = {0};
    fmpq_t most, entry;
    fmpq_init(most);
    fmpq_init(entry);
    sbp_band_transpose(&skew, A);
    sbp_band_addmul(&skew, A, sbp_minus_one);
    for (slong i = 0; i < skew.size; i++) {
        for (slong j = skew.rows[i].start; j < sbp_row_end(skew.rows + i); j++) {
            fmpq_abs(entry, sbp_band_get(&skew, i, j));
            if (fmpq_cmp(entry, most) > 0) {
                fmpq_swap(most, entry);
                result->peak = i;
                result->partner = j;
            }
        }
    }
    result->verdict = SBP_VERDICT_REFUTED;
    result->lopsided = true;
    fmpq_clear(entry);
    fmpq_clear(most);
    sbp_band_clear(&skew);
}

/* Sets the verdict, with the proof's own witness. */
static void decide(sbp_growth *result, const sbp_band *S, const sbp_band_system *system,
                   const fmpq_t allowed)
{
    sbp_sign sign = sbp_prove_sign(&result->mode, S, system);
    result->neutral = sign == SBP_SIGN_SINGULAR;
    result->not_zero = sign == SBP_SIGN_DEFINITE || sign == SBP_SIGN_INDEFINITE;
    if (sbp_sign_is_semidefinite(sign)) {
        take_bound(result, sbp_zero);
    }
    /* The sign of the rate may settle it already. */
    if ((fmpq_sgn(allowed) > 0 && !sbp_sign_is_semidefinite(sign)) ||
        (fmpq_sgn(allowed) < 0 && sign != SBP_SIGN_INDEFINITE)) {
        sbp_band eased = {0};
        sbp_band_set(&eased, S);
        sbp_allow_rate(&eased, allowed, system);
        sign = sbp_prove_sign(&result->mode, &eased, system);
        sbp_band_clear(&eased);
    }
    if (sign == SBP_SIGN_INDEFINITE) {
        result->verdict = SBP_VERDICT_REFUTED;
        return;
    }
    sbp_row_clear(&result->mode);
    if (sign != SBP_SIGN_UNKNOWN) {
        result->verdict = SBP_VERDICT_CERTIFIED;
        take_bound(result, allowed);
    } else if (fmpq_is_zero(allowed)) {
        result->reason = "the rate is all but zero, and the scheme is too large to decide exactly";
    } else {
        result->reason =
            "the rate is all but that allowed, and the scheme is too large to decide exactly";
    }
}

void sbp_growth_init(sbp_growth *result, const sbp_band_system *system,
                     const sbp_growth_request *request)
{
    *result = (sbp_growth){
        .verdict = SBP_VERDICT_UNDECIDED, .rate = {0, 1}, .bound = {0, 1}, .mode_rate = {0, 1}};
    if (!sbp_prove_norm(system)) {
        result->reason = "H is not symmetric positive definite, so there is no energy";
        return;
    }
    if (system->wave && !sbp_band_is_symmetric(&system->A)) {
        refute_wave(result, &system->A);
        return;
    }
    sbp_band S = {0};
    sbp_band H = {0};
    sbp_row vector = {0};
    sbp_report_progress(request->setup, "proving the sign of the energy", 0, 0);
    sbp_get_energy_form(&S, system);
    decide(result, &S, system, request->allowed);
    sbp_band_set(&H, &system->H);
    sbp_band_system_fold(&H, system);
    sbp_band_system_fold(&S, system);
    const bool unstable = result->verdict == SBP_VERDICT_REFUTED;
    if (unstable || !result->neutral) {
        estimate_rate(result, unstable ? &vector : NULL, &S, &H, system, request);
    }
    if (request->bound && result->digits > 0) {
        bound_near_estimate(result, &S, &H, &system->scale);
    }
    if (unstable) {
        sbp_get_energy_form(&S, system);
        sbp_allow_rate(&S, request->allowed, system);
        sbp_band_system_fold(&S, system);
        choose_mode(result, &vector, &S);
        sbp_band_system_unfold(&result->mode, system);
        sbp_row_make_primitive(&result->mode);
        measure_mode(result, system);
    }
    sbp_row_clear(&vector);
    sbp_band_clear(&H);
    sbp_band_clear(&S);
}

void sbp_growth_clear(sbp_growth *result)
{
    fmpq_clear(&result->rate);
    fmpq_clear(&result->bound);
    fmpq_clear(&result->mode_rate);
    sbp_row_clear(&result->mode);
}
