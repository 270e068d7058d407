/* A shift σ is below the eigenvalue if S - σH has a Cholesky factor, and a Rayleigh quotient is
 * above it. Inverse iteration with the factor suggests the next shift; bisection backs it up. */
#include "banded/search_eigenvalue.h"

#include "exact/search_ldl.h"

#include <math.h>

enum { GUARD_BITS = 64, NOISE_BITS = 12 };

typedef struct {
    const sbp_band *S, *H;
    slong size, precision;
    sbp_float_ldl factor;
    arb_ptr x, Hx;
    arb_ptr weights; /* the entries of H, row by row */
    slong weight_count;
    arf_t lower, upper, shift;
    arf_t quotient, step; /* the last Rayleigh quotient, and how far it fell */
    arf_t noise;          /* what round-off leaves of an eigenvalue of zero */
    arf_t term, gap;
} search;

static void for_each_number(search *w, void (*apply)(arf_t))
{
    arf_struct *const all[] = {w->lower, w->upper, w->shift, w->quotient,
                               w->step,  w->noise, w->term,  w->gap};
    for (slong k = 0; k < SBP_COUNT(all); k++) {
        apply(all[k]);
    }
}

static void apply_norm(search *w)
{
    arb_srcptr weights = w->weights;
    for (slong i = 0; i < w->size; i++) {
        const sbp_row *row = w->H->rows + i;
        arb_approx_dot(w->Hx + i, NULL, 0, weights, 1, w->x + row->start, 1, row->length,
                       w->precision);
        weights += row->length;
    }
}

static void round_weights(search *w)
{
    for (slong i = 0; i < w->size; i++) {
        w->weight_count += w->H->rows[i].length;
    }
    w->weights = _arb_vec_init(w->weight_count);
    arb_ptr weight = w->weights;
    for (const sbp_row *row = w->H->rows; row < w->H->rows + w->size; row++) {
        for (slong j = 0; j < row->length; j++) {
            arf_set_fmpq(arb_midref(weight++), row->entries + j, w->precision, ARF_RND_DOWN);
        }
    }
}

static void search_init(search *w, const sbp_band *S, const sbp_band *H, slong precision)
{
    *w = (search){.S = S, .H = H, .size = S->size, .precision = precision};
    w->x = _arb_vec_init(w->size);
    w->Hx = _arb_vec_init(w->size);
    sbp_float_ldl_init(&w->factor, S, H, precision);
    for_each_number(w, arf_init);
    for (slong i = 0; i < w->size; i++) {
        arb_set_d(w->x + i, 1 + sin((double)i * (double)i));
    }
    round_weights(w);
    apply_norm(w);
}

static void search_clear(search *w)
{
    for_each_number(w, arf_clear);
    sbp_float_ldl_clear(&w->factor);
    _arb_vec_clear(w->weights, w->weight_count);
    _arb_vec_clear(w->Hx, w->size);
    _arb_vec_clear(w->x, w->size);
}

/* x · Hx, as they stand. */
static void get_product(arf_t product, const search *w)
{
    arb_t sum;
    arb_init(sum);
    arb_approx_dot(sum, NULL, 0, w->x, 1, w->Hx, 1, w->size, w->precision);
    arf_swap(product, arb_midref(sum));
    arb_clear(sum);
}

/* x ← (S - σH)⁻¹ H x. Sets the quotient, and the step by which it fell. */
static void iterate(search *w)
{
    _arb_vec_set(w->x, w->Hx, w->size);
    sbp_float_ldl_solve(w->x, &w->factor);
    arf_swap(w->step, w->quotient);
    get_product(w->quotient, w);
    apply_norm(w);
    get_product(w->term, w);
    arf_div(w->quotient, w->quotient, w->term, w->precision, ARF_RND_DOWN);
    arf_add(w->quotient, w->quotient, w->shift, w->precision, ARF_RND_DOWN);
    arf_sub(w->step, w->step, w->quotient, w->precision, ARF_RND_DOWN);
    arf_abs(w->step, w->step);
}

/* Moves one end of the bracket to the shift. Returns whether that is the lower. */
static bool try_shift(search *w)
{
    enum { ITERATIONS = 3 };
    arf_neg(w->term, w->shift);
    const bool below = sbp_float_ldl_factor(&w->factor, w->term) == w->size;
    arf_set(below ? w->lower : w->upper, w->shift);
    for (int k = 0; below && k < ITERATIONS; k++) {
        iterate(w);
        arf_min(w->upper, w->upper, w->quotient);
        if (arf_cmp(w->step, w->noise) <= 0) {
            break;
        }
    }
    return below;
}

/* The largest ratio of an entry of S to the diagonal of H; 1 if S is zero. */
static void get_scale(arf_t scale, search *w)
{
    fmpq_t largest;
    fmpq_init(largest);
    arf_zero(scale);
    for (slong i = 0; i < w->size; i++) {
        sbp_band_largest(largest, &(const sbp_band){1, w->S->rows + i});
        fmpq_div(largest, largest, sbp_band_get(w->H, i, i));
        arf_set_fmpq(w->term, largest, w->precision, ARF_RND_DOWN);
        arf_max(scale, scale, w->term);
    }
    fmpq_clear(largest);
    if (arf_is_zero(scale)) {
        arf_one(scale);
    }
}

static bool find_bracket(search *w)
{
    enum { ATTEMPTS = 64, FIRST_EXPONENT = -8, EXPONENT_STEP = 4 };
    arf_t scale;
    arf_init(scale);
    get_scale(scale, w);
    arf_mul_2exp_si(w->noise, scale, NOISE_BITS - w->precision);
    arf_pos_inf(w->upper);
    arf_pos_inf(w->quotient);
    bool found = try_shift(w);
    for (slong k = 0; !found && k < ATTEMPTS; k++) {
        arf_mul_2exp_si(w->shift, scale, FIRST_EXPONENT + EXPONENT_STEP * k);
        arf_neg(w->shift, w->shift);
        found = try_shift(w);
    }
    arf_clear(scale);
    return found;
}

/* Returns whether the bracket is still too wide, and then sets the next shift. */
static bool choose_shift(search *w, slong bits, bool trust_iteration)
{
    arf_struct *goal = w->term;
    arf_abs(goal, w->upper);
    arf_mul_2exp_si(goal, goal, -bits - 1);
    arf_max(goal, goal, w->noise);
    arf_sub(w->gap, w->upper, w->lower, w->precision, ARF_RND_DOWN);
    arf_mul_2exp_si(w->gap, w->gap, -1);
    if (arf_cmp(w->gap, goal) <= 0) {
        return false;
    }
    if (trust_iteration) {
        arf_mul_2exp_si(w->step, w->step, 3);
        arf_max(goal, goal, w->step);
        arf_min(w->gap, w->gap, goal);
    }
    arf_sub(w->shift, w->upper, w->gap, w->precision, ARF_RND_DOWN);
    return true;
}

static void get_vector(sbp_row *vector, search *w)
{
    arf_t largest;
    arf_init(largest);
    sbp_largest_midpoint(largest, w->x, w->size);
    sbp_row_clear(vector);
    sbp_row_reserve(vector, 0, w->size);
    for (slong i = 0; i < w->size; i++) {
        arf_div(w->term, arb_midref(w->x + i), largest, w->precision, ARF_RND_NEAR);
        /* A mode that dies away would make fractions of any length. */
        arf_add_si(w->term, w->term, 2, w->precision, ARF_RND_NEAR);
        arf_sub_si(w->term, w->term, 2, w->precision, ARF_RND_NEAR);
        arf_get_fmpq(vector->entries + i, w->term);
    }
    arf_clear(largest);
}

slong sbp_least_eigenvalue(fmpq_t value, sbp_row *vector, const sbp_band *S, const sbp_band *H,
                           slong bits, const sbp_setup *setup)
{
    search w;
    search_init(&w, S, H, bits + GUARD_BITS);
    const bool found = find_bracket(&w);
    slong round = 0;
    for (bool below = true; found && choose_shift(&w, bits, below);) {
        sbp_report_progress(setup, "finding the growth rate", ++round, 0);
        below = try_shift(&w);
    }
    arf_get_fmpq(value, w.upper);
    if (vector != NULL) {
        get_vector(vector, &w);
    }
    const slong known = found && !arf_is_zero(w.upper) ? arf_abs_bound_lt_2exp_si(w.upper) -
                                                             arf_abs_bound_lt_2exp_si(w.noise) - 3
                                                       : 0;
    search_clear(&w);
    return FLINT_MAX(0, FLINT_MIN(bits, known));
}
