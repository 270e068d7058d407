/* A shift σ is below the eigenvalue if S - σH has a Cholesky factor, and a Rayleigh quotient is
 * above it. Inverse iteration with the factor suggests the next shift; bisection backs it up. */
#include "scheme/eigenvalue.h"

#include "scheme/floats.h"

#include <math.h>

enum { GUARD_BITS = 64, NOISE_BITS = 12 };

/* Row i of the factor holds 1 over its pivot, and then the rest of a unit upper triangular row. */
typedef struct {
    const sbp_band *S, *H;
    slong size;
    slong *offset;
    mpfr_ptr factor, x, Hx;
    mpfr_t lower, upper, shift;
    mpfr_t quotient, step; /* the last Rayleigh quotient, and how far it fell */
    mpfr_t noise;          /* what round-off leaves of an eigenvalue of zero */
    mpfr_t term, ratio;
} search;

static slong width(const search *w, slong i)
{
    return w->offset[i + 1] - w->offset[i];
}

static void search_init(search *w, const sbp_band *S, const sbp_band *H, slong precision)
{
    const slong n = S->size;
    *w = (search){.S = S, .H = H, .size = n, .offset = sbp_allocate(n + 1, sizeof(slong))};
    for (slong i = 0, end = 0; i < n; i++) {
        end = FLINT_MAX(end, FLINT_MAX(sbp_row_end(S->rows + i), sbp_row_end(H->rows + i)));
        w->offset[i + 1] = w->offset[i] + end - i;
    }
    w->factor = sbp_floats_new(w->offset[n] + 2 * n, precision);
    w->x = w->factor + w->offset[n];
    w->Hx = w->x + n;
    mpfr_inits2(precision, w->lower, w->upper, w->shift, w->quotient, w->step, w->noise, w->term,
                w->ratio, (mpfr_ptr)NULL);
    mpfr_set_zero(w->lower, 1);
    mpfr_set_zero(w->shift, 1);
    mpfr_set_zero(w->quotient, 1);
    for (slong i = 0; i < n; i++) {
        mpfr_set_d(w->x + i, 1 + sin((double)i * (double)i), MPFR_RNDN);
    }
    sbp_floats_apply(w->Hx, H, w->x);
}

static bool factor_at_shift(search *w)
{
    for (slong i = 0; i < w->size; i++) {
        mpfr_ptr row = w->factor + w->offset[i];
        for (slong k = 0; k < width(w, i); k++) {
            sbp_float_set_fmpq(row + k, sbp_band_get(w->S, i, i + k));
        }
        for (slong j = i; j < sbp_row_end(w->H->rows + i); j++) {
            sbp_float_set_fmpq(w->term, sbp_band_get(w->H, i, j));
            sbp_float_submul(row + j - i, w->term, w->shift, w->term);
        }
    }
    for (slong i = 0; i < w->size; i++) {
        mpfr_ptr row = w->factor + w->offset[i];
        if (mpfr_sgn(row) <= 0) {
            return false;
        }
        mpfr_ui_div(row, 1, row, MPFR_RNDN);
        for (slong k = 1; k < width(w, i); k++) {
            mpfr_mul(w->ratio, row + k, row, MPFR_RNDN);
            for (slong l = k; l < width(w, i) && !mpfr_zero_p(w->ratio); l++) {
                sbp_float_submul(w->factor + w->offset[i + k] + l - k, w->ratio, row + l, w->term);
            }
            mpfr_set(row + k, w->ratio, MPFR_RNDN);
        }
    }
    return true;
}

/* x ← (S - σH)⁻¹ H x, of unit norm. Sets the quotient, and the step by which it fell. */
static void iterate(search *w)
{
    mpfr_ptr x = w->x;
    for (slong i = 0; i < w->size; i++) {
        mpfr_set(x + i, w->Hx + i, MPFR_RNDN);
    }
    for (slong i = 0; i < w->size; i++) {
        for (slong k = 1; k < width(w, i); k++) {
            sbp_float_submul(x + i + k, w->factor + w->offset[i] + k, x + i, w->term);
        }
        mpfr_mul(x + i, x + i, w->factor + w->offset[i], MPFR_RNDN);
    }
    for (slong i = w->size - 1; i >= 0; i--) {
        for (slong k = 1; k < width(w, i); k++) {
            sbp_float_submul(x + i, w->factor + w->offset[i] + k, x + i + k, w->term);
        }
    }
    mpfr_swap(w->step, w->quotient);
    sbp_floats_inner(w->quotient, x, w->Hx, w->size);
    sbp_floats_apply(w->Hx, w->H, x);
    sbp_floats_inner(w->term, x, w->Hx, w->size);
    mpfr_div(w->quotient, w->quotient, w->term, MPFR_RNDN);
    mpfr_add(w->quotient, w->quotient, w->shift, MPFR_RNDN);
    mpfr_sub(w->step, w->step, w->quotient, MPFR_RNDN);
    mpfr_abs(w->step, w->step, MPFR_RNDN);
    mpfr_rec_sqrt(w->term, w->term, MPFR_RNDN);
    for (slong i = 0; i < w->size; i++) {
        mpfr_mul(w->Hx + i, w->Hx + i, w->term, MPFR_RNDN);
    }
}

/* Moves one end of the bracket to the shift. Returns whether that is the lower. */
static bool try_shift(search *w)
{
    enum { ITERATIONS = 3 };
    const bool below = factor_at_shift(w);
    mpfr_set(below ? w->lower : w->upper, w->shift, MPFR_RNDN);
    for (int k = 0; below && k < ITERATIONS; k++) {
        iterate(w);
        mpfr_min(w->upper, w->upper, w->quotient, MPFR_RNDN);
    }
    return below;
}

/* The largest ratio of an entry of S to the diagonal of H; 1 if S is zero. */
static void get_scale(mpfr_t scale, search *w)
{
    fmpq_t largest;
    fmpq_init(largest);
    mpfr_set_zero(scale, 1);
    for (slong i = 0; i < w->size; i++) {
        sbp_band_largest(largest, &(const sbp_band){1, w->S->rows + i});
        fmpq_div(largest, largest, sbp_band_get(w->H, i, i));
        sbp_float_set_fmpq(w->term, largest);
        mpfr_max(scale, scale, w->term, MPFR_RNDN);
    }
    fmpq_clear(largest);
    if (mpfr_zero_p(scale)) {
        mpfr_set_si(scale, 1, MPFR_RNDN);
    }
}

static bool find_bracket(search *w, slong precision)
{
    enum { ATTEMPTS = 64, FIRST_EXPONENT = -8, EXPONENT_STEP = 4 };
    get_scale(w->noise, w);
    mpfr_set_inf(w->upper, 1);
    bool found = try_shift(w);
    for (slong k = 0; !found && k < ATTEMPTS; k++) {
        mpfr_mul_2si(w->shift, w->noise, FIRST_EXPONENT + EXPONENT_STEP * k, MPFR_RNDN);
        mpfr_neg(w->shift, w->shift, MPFR_RNDN);
        found = try_shift(w);
    }
    mpfr_mul_2si(w->noise, w->noise, NOISE_BITS - precision, MPFR_RNDN);
    return found;
}

/* Returns whether the bracket is still too wide, and then sets the next shift. */
static bool choose_shift(search *w, slong bits, bool trust_iteration)
{
    mpfr_ptr goal = w->term;
    mpfr_ptr gap = w->ratio;
    mpfr_abs(goal, w->upper, MPFR_RNDN);
    mpfr_mul_2si(goal, goal, -bits - 1, MPFR_RNDN);
    mpfr_max(goal, goal, w->noise, MPFR_RNDN);
    mpfr_sub(gap, w->upper, w->lower, MPFR_RNDN);
    mpfr_div_2si(gap, gap, 1, MPFR_RNDN);
    if (!mpfr_greater_p(gap, goal)) {
        return false;
    }
    if (trust_iteration) {
        mpfr_mul_2si(w->step, w->step, 3, MPFR_RNDN);
        mpfr_max(goal, goal, w->step, MPFR_RNDN);
        mpfr_min(gap, gap, goal, MPFR_RNDN);
    }
    mpfr_sub(w->shift, w->upper, gap, MPFR_RNDN);
    return true;
}

static void get_vector(sbp_row *vector, search *w)
{
    mpfr_srcptr largest = w->x;
    for (slong i = 0; i < w->size; i++) {
        largest = mpfr_cmpabs(w->x + i, largest) > 0 ? w->x + i : largest;
    }
    sbp_row_clear(vector);
    sbp_row_reserve(vector, 0, w->size);
    for (slong i = 0; i < w->size; i++) {
        mpfr_div(w->term, w->x + i, largest, MPFR_RNDN);
        /* A mode that dies away would make fractions of any length. */
        mpfr_add_si(w->term, w->term, 2, MPFR_RNDN);
        mpfr_sub_si(w->term, w->term, 2, MPFR_RNDN);
        sbp_float_get_fmpq(vector->entries + i, w->term);
    }
}

slong sbp_least_eigenvalue(fmpq_t value, sbp_row *vector, const sbp_band *S, const sbp_band *H,
                           slong bits, const sbp_setup *setup)
{
    search w;
    search_init(&w, S, H, bits + GUARD_BITS);
    const bool found = find_bracket(&w, bits + GUARD_BITS);
    slong round = 0;
    for (bool below = true; found && choose_shift(&w, bits, below);) {
        sbp_report_progress(setup, "finding the growth rate", ++round, 0);
        below = try_shift(&w);
    }
    sbp_float_get_fmpq(value, w.upper);
    if (vector != NULL) {
        get_vector(vector, &w);
    }
    const slong known =
        found && mpfr_regular_p(w.upper) ? mpfr_get_exp(w.upper) - mpfr_get_exp(w.noise) - 3 : 0;
    mpfr_clears(w.lower, w.upper, w.shift, w.quotient, w.step, w.noise, w.term, w.ratio,
                (mpfr_ptr)NULL);
    flint_free(w.factor);
    flint_free(w.offset);
    return FLINT_MAX(0, FLINT_MIN(bits, known));
}
