/* Floating point looks for a shift s and a factor L with A - s I ≈ L Lᵀ. Whatever it finds, no
 * eigenvalue is below s - ‖A - s I - L Lᵀ‖, which ball arithmetic bounds. */
#include "simplex/eigenvalue.h"

enum { BITS = SBP_EIGENVALUE_PRECISION };

static bool search_factor(arb_mat_t factor, const arb_mat_t a, const arb_t shift)
{
    for (slong i = 0; i < arb_mat_nrows(a); i++) {
        arb_ptr row = arb_mat_entry(factor, i, 0);
        for (slong j = 0; j <= i; j++) {
            arb_approx_dot(row + j, arb_mat_entry(a, i, j), 1, row, 1, arb_mat_entry(factor, j, 0),
                           1, j, BITS);
            if (j < i) {
                arf_div(arb_midref(row + j), arb_midref(row + j),
                        arb_midref(arb_mat_entry(factor, j, j)), BITS, ARF_RND_NEAR);
            }
        }
        arf_ptr pivot = arb_midref(row + i);
        arf_sub(pivot, pivot, arb_midref(shift), BITS, ARF_RND_NEAR);
        if (arf_sgn(pivot) <= 0) {
            return false;
        }
        arf_sqrt(pivot, pivot, BITS, ARF_RND_NEAR);
    }
    return true;
}

/* Inverse iteration. Lowers `above` to the Rayleigh quotient. */
static void search_vector(arb_mat_t v, arb_t above, const arb_mat_t a, const arb_mat_t factor)
{
    enum { STEPS = 3 };
    const slong n = arb_mat_nrows(a);
    arb_mat_t upper, image, across, form;
    arb_mat_init(upper, n, n);
    arb_mat_init(image, n, 1);
    arb_mat_init(across, 1, n);
    arb_mat_init(form, 1, 1);
    arb_ptr number = arb_mat_entry(form, 0, 0);
    arb_mat_transpose(upper, factor);
    for (int k = 0; k < STEPS; k++) {
        arb_mat_approx_solve_tril(image, factor, v, 0, BITS);
        arb_mat_approx_solve_triu(v, upper, image, 0, BITS);
        arb_mat_frobenius_norm(number, v, BITS);
        arb_mat_scalar_div_arb(v, v, number, BITS);
        arb_mat_get_mid(v, v);
    }
    arb_mat_transpose(across, v);
    arb_mat_approx_mul(image, a, v, BITS);
    arb_mat_approx_mul(form, across, image, BITS);
    arf_min(arb_midref(above), arb_midref(above), arb_midref(number));
    arb_mat_clear(form);
    arb_mat_clear(across);
    arb_mat_clear(image);
    arb_mat_clear(upper);
}

/* Raises the shift, each success by a bolder step toward the Rayleigh quotient. */
static void search_shift(arb_t shift, arb_mat_t factor, arb_mat_t v, const arb_mat_t a,
                         const mag_t noise)
{
    enum { MOST_TRIES = 200, SHARP_BITS = 56, FIRST_BOLDNESS = 3, MOST_BOLDNESS = 32 };
    arb_mat_t other;
    arb_t above, trial;
    mag_t gap, enough;
    arb_mat_init(other, arb_mat_nrows(a), arb_mat_nrows(a));
    arb_init(above);
    arb_init(trial);
    mag_init(gap);
    mag_init(enough);
    arb_pos_inf(above);
    slong boldness = FIRST_BOLDNESS;
    for (int k = 0; k < MOST_TRIES; k++) {
        search_vector(v, above, a, factor);
        arb_sub(trial, above, shift, BITS);
        arb_get_mag(gap, trial);
        arb_get_mag(enough, above);
        mag_mul_2exp_si(enough, enough, -SHARP_BITS);
        mag_add(enough, enough, noise);
        if (mag_cmp(gap, enough) <= 0) {
            break;
        }
        arb_mul_2exp_si(trial, trial, -boldness);
        arb_sub(trial, above, trial, BITS);
        arb_get_mid_arb(trial, trial);
        const bool below = search_factor(other, a, trial);
        arb_swap(below ? shift : above, trial);
        boldness = below ? FLINT_MIN(2 * boldness, MOST_BOLDNESS) : 1;
        if (below) {
            arb_mat_swap(factor, other);
        }
    }
    mag_clear(enough);
    mag_clear(gap);
    arb_clear(trial);
    arb_clear(above);
    arb_mat_clear(other);
}

static void prove_bound(arf_t bound, const arb_mat_t a, const arb_t shift, const arb_mat_t factor)
{
    const slong n = arb_mat_nrows(a);
    arb_mat_t upper, residual;
    arb_t range;
    arb_mat_init(upper, n, n);
    arb_mat_init(residual, n, n);
    arb_init(range);
    arb_mat_transpose(upper, factor);
    arb_mat_mul(residual, factor, upper, BITS);
    arb_mat_sub(residual, residual, a, BITS);
    for (slong i = 0; i < n; i++) {
        arb_add(arb_mat_entry(residual, i, i), arb_mat_entry(residual, i, i), shift, BITS);
    }
    arb_set(range, shift);
    arb_mat_bound_inf_norm(arb_radref(range), residual);
    arb_get_lbound_arf(bound, range, BITS);
    arb_clear(range);
    arb_mat_clear(residual);
    arb_mat_clear(upper);
}

void sbp_bound_least_eigenvalue(arf_t bound, arb_ptr vector, const arb_mat_t a, const arf_t below)
{
    enum { NOISE_BITS = 90, SCATTER = 7919, MODULUS = 1009 };
    const slong n = arb_mat_nrows(a);
    arb_mat_t factor, v;
    arb_t shift;
    mag_t noise;
    arb_mat_init(factor, n, n);
    arb_mat_init(v, n, 1);
    arb_init(shift);
    mag_init(noise);
    for (slong i = 0; i < n; i++) {
        arb_set_si(arb_mat_entry(v, i, 0), (i * i * i * SCATTER + i) % MODULUS - MODULUS / 2);
    }
    arb_mat_bound_inf_norm(noise, a);
    mag_mul_2exp_si(noise, noise, -NOISE_BITS);
    arf_set_mag(arb_midref(shift), noise);
    arf_sub(arb_midref(shift), below, arb_midref(shift), BITS, ARF_RND_FLOOR);
    mag_mul_2exp_si(noise, noise, 1);
    arf_neg_inf(bound);
    if (search_factor(factor, a, shift)) {
        search_shift(shift, factor, v, a, noise);
        prove_bound(bound, a, shift, factor);
    }
    for (slong i = 0; i < n; i++) {
        arb_set(vector + i, arb_mat_entry(v, i, 0));
    }
    mag_clear(noise);
    arb_clear(shift);
    arb_mat_clear(v);
    arb_mat_clear(factor);
}
