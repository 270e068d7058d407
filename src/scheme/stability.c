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

/* Where S maps the constant on one element to zero, adding to that element's first diagonal entry
 * turns the zero eigenvalue positive and leaves the signs of the others. Returns whether it did. */
static bool pin_free_constants(sbp_band *S, const sbp_mesh *mesh)
{
    const slong length = mesh->parts->element.x != NULL ? mesh->nodes : 1;
    sbp_row image = {0};
    bool pinned = false;
    for (slong start = 0; start < S->size; start += mesh->nodes) {
        for (slong i = start; i < start + length; i++) {
            sbp_row_addmul(&image, S->rows + i, sbp_one, 0);
            sbp_row_trim(&image);
        }
        if (sbp_row_is_zero(&image)) {
            fmpq *entry = sbp_band_slot(S, start, start);
            fmpq_add(entry, entry, mesh->parts->corner.q.upper);
            pinned = true;
        }
        sbp_row_clear(&image);
    }
    return pinned;
}

/* A witness for the pinned matrix is one for S too, since pinning only adds to uᵀSu. */
static sbp_sign prove_sign(sbp_row *witness, const sbp_band *S, const sbp_mesh *mesh)
{
    sbp_band pinned = {0};
    sbp_band_set(&pinned, S);
    const bool singular =
        fmpq_sgn(mesh->parts->corner.q.upper) > 0 && pin_free_constants(&pinned, mesh);
    const sbp_sign sign = sbp_band_sign(witness, &pinned);
    sbp_band_clear(&pinned);
    return singular && sign == SBP_SIGN_DEFINITE ? SBP_SIGN_SINGULAR : sign;
}

static bool norm_is_definite(const sbp_band *H)
{
    sbp_band transposed = {0};
    sbp_band_transpose(&transposed, H);
    const bool definite =
        sbp_band_equal(H, &transposed) && sbp_band_sign(NULL, H) == SBP_SIGN_DEFINITE;
    sbp_band_clear(&transposed);
    return definite;
}

/* From an eigenvalue of (S, H) to a rate on the mesh. */
static void make_rate(fmpq_t value, const sbp_mesh *mesh)
{
    fmpq_div(value, value, &mesh->spacing);
    fmpq_div(value, value, &mesh->spacing);
    fmpq_neg(value, value);
}

/* Replaces the proof's witness by the eigenvector in integers, as short as will still grow. */
static void choose_mode(sbp_stability *result, const sbp_row *vector, const sbp_band *S)
{
    const fmpq half = {1, 2};
    sbp_row mode = {0};
    fmpq *t = _fmpq_vec_init(2);
    sbp_row_reserve(&mode, 0, vector->length);
    for (slong digits = 3; fmpq_sgn(t + 1) >= 0 && digits <= 96; digits *= 2) {
        sbp_power_of_ten(t, digits);
        for (slong i = 0; i < vector->length; i++) {
            fmpq_set(t + 1, &half);
            fmpq_addmul(t + 1, t, vector->entries + i);
            fmpz_fdiv_q(fmpq_numref(mode.entries + i), fmpq_numref(t + 1), fmpq_denref(t + 1));
        }
        sbp_band_quadratic_form(t + 1, S, &mode);
    }
    if (fmpq_sgn(t + 1) < 0) {
        sbp_row_set(&result->mode, &mode);
    }
    sbp_row_trim(&result->mode);
    sbp_row_make_primitive(&result->mode);
    _fmpq_vec_clear(t, 2);
    sbp_row_clear(&mode);
}

static void find_rate(sbp_stability *result, const sbp_band *S, const sbp_scheme *scheme,
                      slong precision, const sbp_setup *setup)
{
    enum { FEWEST_BITS = 40, RETRIES = 2 };
    const bool unstable = result->verdict == SBP_UNSTABLE;
    sbp_band H = {0};
    sbp_row vector = {0};
    sbp_scheme_get_norm(&H, scheme);
    slong bits = 0;
    /* A rate that is proved not to be zero is worth more precision. */
    for (int k = 0; bits < FEWEST_BITS && k <= (result->doubt == NULL ? RETRIES : 0); k++) {
        bits = sbp_least_eigenvalue(&result->rate, unstable ? &vector : NULL, S, &H, precision << k,
                                    setup);
    }
    result->digits = FLINT_MIN(bits, precision) * 3 / 10;
    make_rate(&result->rate, scheme->mesh);
    if (unstable) {
        fmpq_t norm;
        fmpq_init(norm);
        choose_mode(result, &vector, S);
        sbp_band_quadratic_form(&result->mode_rate, S, &result->mode);
        sbp_band_quadratic_form(norm, &H, &result->mode);
        fmpq_div(&result->mode_rate, &result->mode_rate, norm);
        make_rate(&result->mode_rate, scheme->mesh);
        fmpq_clear(norm);
    }
    sbp_row_clear(&vector);
    sbp_band_clear(&H);
}

void sbp_stability_init(sbp_stability *result, const sbp_scheme *scheme, slong precision,
                        const sbp_setup *setup)
{
    *result =
        (sbp_stability){.verdict = SBP_STABILITY_UNDECIDED, .rate = {0, 1}, .mode_rate = {0, 1}};
    if (!norm_is_definite(&scheme->mesh->parts->element.H)) {
        result->doubt = "H is not symmetric positive definite, so there is no energy";
        return;
    }
    sbp_band S = {0};
    sbp_report_progress(setup, "proving the sign of the energy", 0, 0);
    get_energy(&S, scheme);
    const sbp_sign sign = prove_sign(&result->mode, &S, scheme->mesh);
    if (sign == SBP_SIGN_UNKNOWN) {
        result->doubt = "the rate is all but zero, and the scheme is too large to decide exactly";
    } else {
        result->verdict = sign == SBP_SIGN_INDEFINITE ? SBP_UNSTABLE : SBP_STABLE;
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
    const bool stable = sbp_sign_is_semidefinite(prove_sign(NULL, &S, scheme->mesh));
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
        !norm_is_definite(&scheme->mesh->parts->element.H)) {
        return false;
    }
    fmpq *unstable = _fmpq_vec_init(2);
    fmpq *middle = unstable + 1;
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
    _fmpq_vec_clear(unstable, 2);
    return found;
}
