/* A shift σ is below the eigenvalue if S - σH has a Cholesky factor, and a Rayleigh quotient is
 * above it. Inverse iteration with the factor suggests the next shift; bisection backs it up. */
#include "scheme/eigenvalue.h"

#include "scheme/floats.h"

#include <math.h>

enum { GUARD_BITS = 64, NOISE_BITS = 12 };
enum { LOWER, UPPER, SHIFT, STEP, NOISE, QUOTIENT, T0, T1, SCALAR_COUNT };

/* Row i of the factor holds its pivot, and then the rest of a unit upper triangular row. */
typedef struct {
    const sbp_band *S, *H;
    slong size;
    slong *offset;
    mpfr_ptr factor, x, Hx, s;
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
    w->factor = sbp_floats_new(w->offset[n] + 2 * n + SCALAR_COUNT, precision);
    w->x = w->factor + w->offset[n];
    w->Hx = w->x + n;
    w->s = w->Hx + n;
    for (slong i = 0; i < n; i++) {
        mpfr_set_d(w->x + i, 1 + sin((double)i * (double)i), MPFR_RNDN);
    }
    sbp_floats_apply(w->Hx, H, w->x);
}

static bool factor_at_shift(search *w)
{
    mpfr_ptr s = w->s;
    for (slong i = 0; i < w->size; i++) {
        mpfr_ptr row = w->factor + w->offset[i];
        for (slong k = 0; k < width(w, i); k++) {
            sbp_float_set_fmpq(row + k, sbp_band_get(w->S, i, i + k));
        }
        for (slong j = i; j < sbp_row_end(w->H->rows + i); j++) {
            sbp_float_set_fmpq(s + T0, sbp_band_get(w->H, i, j));
            sbp_float_submul(row + j - i, s + T0, s + SHIFT, s + T0);
        }
    }
    for (slong i = 0; i < w->size; i++) {
        mpfr_ptr row = w->factor + w->offset[i];
        if (mpfr_sgn(row) <= 0) {
            return false;
        }
        for (slong k = 1; k < width(w, i); k++) {
            mpfr_div(s + T1, row + k, row, MPFR_RNDN);
            for (slong l = k; l < width(w, i) && !mpfr_zero_p(s + T1); l++) {
                sbp_float_submul(w->factor + w->offset[i + k] + l - k, s + T1, row + l, s + T0);
            }
            mpfr_set(row + k, s + T1, MPFR_RNDN);
        }
    }
    return true;
}

/* x ← (S - σH)⁻¹ H x, of unit norm. Sets the quotient, and the step by which it fell. */
static void iterate(search *w)
{
    mpfr_ptr s = w->s;
    mpfr_ptr x = w->x;
    for (slong i = 0; i < w->size; i++) {
        mpfr_set(x + i, w->Hx + i, MPFR_RNDN);
    }
    for (slong i = 0; i < w->size; i++) {
        for (slong k = 1; k < width(w, i); k++) {
            sbp_float_submul(x + i + k, w->factor + w->offset[i] + k, x + i, s + T0);
        }
        mpfr_div(x + i, x + i, w->factor + w->offset[i], MPFR_RNDN);
    }
    for (slong i = w->size - 1; i >= 0; i--) {
        for (slong k = 1; k < width(w, i); k++) {
            sbp_float_submul(x + i, w->factor + w->offset[i] + k, x + i + k, s + T0);
        }
    }
    sbp_floats_inner(s + T1, x, w->Hx, w->size);
    sbp_floats_apply(w->Hx, w->H, x);
    sbp_floats_inner(s + T0, x, w->Hx, w->size);
    mpfr_div(s + T1, s + T1, s + T0, MPFR_RNDN);
    mpfr_add(s + T1, s + T1, s + SHIFT, MPFR_RNDN);
    mpfr_sub(s + STEP, s + QUOTIENT, s + T1, MPFR_RNDN);
    mpfr_abs(s + STEP, s + STEP, MPFR_RNDN);
    mpfr_set(s + QUOTIENT, s + T1, MPFR_RNDN);
    mpfr_rec_sqrt(s + T0, s + T0, MPFR_RNDN);
    for (slong i = 0; i < w->size; i++) {
        mpfr_mul(w->Hx + i, w->Hx + i, s + T0, MPFR_RNDN);
    }
}

/* Moves one end of the bracket to the shift. Returns whether that is the lower. */
static bool try_shift(search *w)
{
    enum { ITERATIONS = 3 };
    mpfr_ptr s = w->s;
    const bool below = factor_at_shift(w);
    mpfr_set(s + (below ? LOWER : UPPER), s + SHIFT, MPFR_RNDN);
    for (int k = 0; below && k < ITERATIONS; k++) {
        iterate(w);
        mpfr_min(s + UPPER, s + UPPER, s + QUOTIENT, MPFR_RNDN);
    }
    return below;
}

/* The largest ratio of an entry of S to the diagonal of H; 1 if S is zero. */
static void get_scale(mpfr_t scale, const search *w)
{
    mpfr_ptr s = w->s;
    mpfr_set_zero(scale, 1);
    for (slong i = 0; i < w->size; i++) {
        const sbp_row *row = w->S->rows + i;
        sbp_float_set_fmpq(s + T1, sbp_band_get(w->H, i, i));
        for (slong j = 0; j < row->length; j++) {
            sbp_float_set_fmpq(s + T0, row->entries + j);
            mpfr_abs(s + T0, s + T0, MPFR_RNDN);
            mpfr_div(s + T0, s + T0, s + T1, MPFR_RNDN);
            mpfr_max(scale, scale, s + T0, MPFR_RNDN);
        }
    }
    if (mpfr_zero_p(scale)) {
        mpfr_set_si(scale, 1, MPFR_RNDN);
    }
}

static bool find_bracket(search *w, slong precision)
{
    enum { ATTEMPTS = 64 };
    mpfr_ptr s = w->s;
    get_scale(s + NOISE, w);
    mpfr_set_inf(s + UPPER, 1);
    bool found = try_shift(w);
    for (slong k = 0; !found && k < ATTEMPTS; k++) {
        mpfr_mul_2si(s + SHIFT, s + NOISE, 4 * k - 8, MPFR_RNDN);
        mpfr_neg(s + SHIFT, s + SHIFT, MPFR_RNDN);
        found = try_shift(w);
    }
    mpfr_mul_2si(s + NOISE, s + NOISE, NOISE_BITS - precision, MPFR_RNDN);
    return found;
}

/* Returns whether the bracket is still too wide, and then sets the next shift. */
static bool choose_shift(search *w, slong bits, bool trust_iteration)
{
    mpfr_ptr s = w->s;
    mpfr_ptr goal = s + T0;
    mpfr_ptr gap = s + T1;
    mpfr_abs(goal, s + UPPER, MPFR_RNDN);
    mpfr_mul_2si(goal, goal, -bits - 1, MPFR_RNDN);
    mpfr_max(goal, goal, s + NOISE, MPFR_RNDN);
    mpfr_sub(gap, s + UPPER, s + LOWER, MPFR_RNDN);
    mpfr_div_2si(gap, gap, 1, MPFR_RNDN);
    if (!mpfr_greater_p(gap, goal)) {
        return false;
    }
    if (trust_iteration) {
        mpfr_mul_2si(s + STEP, s + STEP, 3, MPFR_RNDN);
        mpfr_max(goal, goal, s + STEP, MPFR_RNDN);
        mpfr_min(gap, gap, goal, MPFR_RNDN);
    }
    mpfr_sub(s + SHIFT, s + UPPER, gap, MPFR_RNDN);
    return true;
}

static void get_vector(sbp_row *vector, const search *w)
{
    mpfr_srcptr largest = w->x;
    for (slong i = 0; i < w->size; i++) {
        largest = mpfr_cmpabs(w->x + i, largest) > 0 ? w->x + i : largest;
    }
    sbp_row_clear(vector);
    sbp_row_reserve(vector, 0, w->size);
    for (slong i = 0; i < w->size; i++) {
        mpfr_div(w->s + T0, w->x + i, largest, MPFR_RNDN);
        /* A mode that dies away would make fractions of any length. */
        mpfr_add_si(w->s + T0, w->s + T0, 2, MPFR_RNDN);
        mpfr_sub_si(w->s + T0, w->s + T0, 2, MPFR_RNDN);
        sbp_float_get_fmpq(vector->entries + i, w->s + T0);
    }
}

slong sbp_least_eigenvalue(fmpq_t value, sbp_row *vector, const sbp_band *S, const sbp_band *H,
                           slong bits, const sbp_setup *setup)
{
    search w;
    search_init(&w, S, H, bits + GUARD_BITS);
    mpfr_ptr s = w.s;
    const bool found = find_bracket(&w, bits + GUARD_BITS);
    slong round = 0;
    for (bool below = true; found && choose_shift(&w, bits, below);) {
        sbp_report_progress(setup, "finding the growth rate", ++round, 0);
        below = try_shift(&w);
    }
    sbp_float_get_fmpq(value, s + UPPER);
    if (vector != NULL) {
        get_vector(vector, &w);
    }
    const slong known = found && mpfr_regular_p(s + UPPER)
                            ? mpfr_get_exp(s + UPPER) - mpfr_get_exp(s + NOISE) - 3
                            : 0;
    flint_free(w.factor);
    flint_free(w.offset);
    return FLINT_MAX(0, FLINT_MIN(bits, known));
}
