#include "scheme/stability.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "scheme/eigenvalue.h"

static void get_energy(sbp_band *S, const sbp_scheme *scheme)
{
    sbp_band A = {0};
    sbp_scheme_get_matrix(&A, scheme);
    sbp_band_symmetric_part(S, &A);
    sbp_band_trim(S);
    sbp_band_clear(&A);
}

/* Whether S maps the constant on the cells [first, end) to zero. */
static bool frees_constant(const sbp_band *S, const sbp_cell *first, const sbp_cell *end)
{
    sbp_row constant = {0};
    sbp_row image = {0};
    sbp_row_reserve(&constant, first->start, end[-1].start + end[-1].type->element.size);
    for (const sbp_cell *cell = first; cell < end; cell++) {
        sbp_row_addmul(&constant, &cell->type->element.constant, sbp_one, cell->start);
    }
    sbp_band_combine_rows(&image, &constant, S);
    const bool zero = sbp_row_is_zero(&image);
    sbp_row_clear(&image);
    sbp_row_clear(&constant);
    return zero;
}

/* Where S maps the constant on one cell or on all to zero, adding to the first diagonal entry of a
 * cell turns that eigenvalue positive, and leaves the signs of the others. Returns whether it did.
 */
static bool pin_free_constants(sbp_band *pinned, const sbp_band *S, const sbp_domain *domain)
{
    const sbp_cell *const end = domain->cells + domain->count;
    bool all_free = frees_constant(S, domain->cells, end);
    bool any = false;
    sbp_band_set(pinned, S);
    for (const sbp_cell *cell = domain->cells; cell < end; cell++) {
        const bool free_alone = frees_constant(S, cell, cell + 1);
        if (free_alone || all_free) {
            fmpq *entry = sbp_band_slot(pinned, cell->start, cell->start);
            fmpq_add(entry, entry, &cell->stiffness);
            all_free = all_free && free_alone;
            any = true;
        }
    }
    return any;
}

/* A witness for the pinned matrix is one for S too, since pinning only adds to uᵀSu. */
static sbp_sign prove_sign(sbp_row *witness, const sbp_band *S, const sbp_scheme *scheme)
{
    sbp_band pinned = {0};
    const bool singular = pin_free_constants(&pinned, S, scheme->domain);
    sbp_scheme_interleave(&pinned, scheme);
    const sbp_sign sign = sbp_band_sign(witness, &pinned);
    sbp_band_clear(&pinned);
    return singular && sign == SBP_SIGN_DEFINITE ? SBP_SIGN_SINGULAR : sign;
}

/* Replaces the proof's witness by the eigenvector in integers, as short as will still grow. */
static void choose_mode(sbp_stability *result, const sbp_row *vector, const sbp_band *S)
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

/* From an eigenvalue of (S, H) to a rate on the mesh. */
static void make_rate(fmpq_t value, const sbp_scheme *scheme)
{
    sbp_scheme_scale_rate(value, scheme);
    fmpq_neg(value, value);
}

/* S is interleaved here. */
static void find_rate(sbp_stability *result, sbp_band *S, const sbp_scheme *scheme, slong precision,
                      const sbp_setup *setup)
{
    enum { FEWEST_BITS = 40, RETRIES = 2 };
    const bool unstable = result->verdict == SBP_VERDICT_REFUTED;
    sbp_band H = {0};
    sbp_row vector = {0};
    sbp_scheme_get_norm(&H, scheme);
    sbp_scheme_interleave(&H, scheme);
    sbp_scheme_interleave(S, scheme);
    slong bits = 0;
    /* A rate that is proved not to be zero is worth more precision. */
    for (int k = 0; bits < FEWEST_BITS && k <= (result->reason == NULL ? RETRIES : 0); k++) {
        bits = sbp_least_eigenvalue(&result->rate, unstable ? &vector : NULL, S, &H, precision << k,
                                    setup);
    }
    result->digits = FLINT_MIN(bits, precision) * 3 / 10;
    make_rate(&result->rate, scheme);
    if (unstable) {
        fmpq_t norm;
        fmpq_init(norm);
        choose_mode(result, &vector, S);
        sbp_band_quadratic_form(&result->mode_rate, S, &result->mode);
        sbp_band_quadratic_form(norm, &H, &result->mode);
        fmpq_div(&result->mode_rate, &result->mode_rate, norm);
        make_rate(&result->mode_rate, scheme);
        sbp_scheme_deinterleave(&result->mode, scheme);
        sbp_row_make_primitive(&result->mode);
        fmpq_clear(norm);
    }
    sbp_row_clear(&vector);
    sbp_band_clear(&H);
}

void sbp_stability_init(sbp_stability *result, const sbp_scheme *scheme, slong precision,
                        const sbp_setup *setup)
{
    *result =
        (sbp_stability){.verdict = SBP_VERDICT_UNDECIDED, .rate = {0, 1}, .mode_rate = {0, 1}};
    if (!sbp_domain_has_norm(scheme->domain)) {
        result->reason = "H is not symmetric positive definite, so there is no energy";
        return;
    }
    sbp_band S = {0};
    sbp_report_progress(setup, "proving the sign of the energy", 0, 0);
    get_energy(&S, scheme);
    const sbp_sign sign = prove_sign(&result->mode, &S, scheme);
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
        find_rate(result, &S, scheme, precision, setup);
    }
    sbp_band_clear(&S);
}

void sbp_stability_clear(sbp_stability *result)
{
    fmpq_clear(&result->rate);
    fmpq_clear(&result->mode_rate);
    sbp_row_clear(&result->mode);
}

static bool is_stable_at(const fmpq_t scale, const sbp_scheme *scheme, const sbp_setup *setup)
{
    sbp_scheme scaled = *scheme;
    sbp_band S = {0};
    scaled.scale = scale;
    sbp_report_progress(setup, "finding the margin", 0, 0);
    get_energy(&S, &scaled);
    const bool stable = sbp_sign_is_semidefinite(prove_sign(NULL, &S, scheme));
    sbp_band_clear(&S);
    return stable;
}

static bool is_negative(const fmpq *value)
{
    return value != NULL && fmpq_sgn(value) < 0;
}

bool sbp_stability_threshold(fmpq_t threshold, const sbp_scheme *scheme, const sbp_setup *setup)
{
    enum { DIGITS = 6, DECADES = 9, HALVINGS = 64 };
    if (is_negative(scheme->custom[SBP_T1]) || is_negative(scheme->custom[SBP_TD]) ||
        !sbp_domain_has_norm(scheme->domain)) {
        return false;
    }
    fmpq_t unstable;
    fmpq_t middle;
    fmpq_init(unstable);
    fmpq_init(middle);
    fmpq_zero(threshold);
    bool found = is_stable_at(threshold, scheme, setup);
    for (slong k = 0; !found && k <= DECADES; k++) {
        fmpq_set(unstable, threshold);
        sbp_power_of_ten(threshold, k);
        found = is_stable_at(threshold, scheme, setup);
    }
    for (int k = 0; found && k < HALVINGS; k++) {
        fmpq_add(middle, unstable, threshold);
        fmpq_div_2exp(middle, middle, 1);
        sbp_round_decimal(middle, middle, DIGITS, SBP_ROUND_NEAREST);
        if (fmpq_equal(middle, unstable) || fmpq_equal(middle, threshold)) {
            break;
        }
        fmpq_set(is_stable_at(middle, scheme, setup) ? threshold : unstable, middle);
    }
    fmpq_clear(middle);
    fmpq_clear(unstable);
    return found;
}
