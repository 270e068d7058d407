#include "simplex/search_newton.h"

void sbp_newton_init(sbp_newton *newton, sbp_moments *moments)
{
    newton->moments = moments;
    newton->mobility = sbp_allocate(moments->orbits.unknowns, sizeof *newton->mobility);
    sbp_orbits_get(newton->z, &moments->orbits, &moments->rule);
    arb_mat_init(newton->inverse, moments->orbits.unknowns, moments->count);
}

void sbp_newton_clear(sbp_newton *newton)
{
    flint_free(newton->mobility);
    arb_mat_clear(newton->z);
    arb_mat_clear(newton->inverse);
}

/* D Jᵀ (J D Jᵀ + μ I)⁻¹, for the mobilities D. The tiny μ lets J have any shape and rank. */
void sbp_newton_invert(sbp_newton *newton)
{
    const slong precision = sbp_moments_jacobian_precision(newton->moments);
    const slong equations = newton->moments->count;
    arb_mat_t residuals, jacobian, moved, gram;
    arb_t factor;
    arb_init(factor);
    sbp_moments_evaluate(residuals, jacobian, newton->moments, newton->z);
    arb_mat_init(moved, equations, arb_mat_nrows(newton->z));
    arb_mat_init(gram, equations, equations);
    for (slong j = 0; j < arb_mat_nrows(newton->z); j++) {
        arb_set_d(factor, newton->mobility[j]);
        for (slong e = 0; e < equations; e++) {
            arb_set_round(arb_mat_entry(jacobian, e, j), arb_mat_entry(jacobian, e, j), precision);
            arb_mul(arb_mat_entry(moved, e, j), arb_mat_entry(jacobian, e, j), factor, precision);
        }
    }
    arb_mat_transpose(newton->inverse, moved);
    arb_mat_approx_mul(gram, jacobian, newton->inverse, precision);
    arb_one(factor);
    arb_mul_2exp_si(factor, factor, -2 * precision / 3);
    for (slong e = 0; e < equations; e++) {
        arb_add(arb_mat_entry(gram, e, e), arb_mat_entry(gram, e, e), factor, precision);
    }
    if (!arb_mat_approx_solve(jacobian, gram, moved, precision)) {
        arb_mat_zero(jacobian);
    }
    arb_mat_transpose(newton->inverse, jacobian);
    arb_mat_get_mid(newton->inverse, newton->inverse);
    arb_mat_clear(gram);
    arb_mat_clear(moved);
    arb_mat_clear(jacobian);
    arb_mat_clear(residuals);
    arb_clear(factor);
}

void sbp_newton_get_step(arb_mat_t step, sbp_newton *newton)
{
    arb_mat_t residuals;
    sbp_moments_evaluate(residuals, NULL, newton->moments, newton->z);
    arb_mat_init(step, arb_mat_nrows(newton->z), 1);
    arb_mat_approx_mul(step, newton->inverse, residuals, newton->moments->rule.precision);
    arb_mat_clear(residuals);
}

/* Returns log2 of the size of the step, which is not taken unless that is below `limit`. */
static double take_step(sbp_newton *newton, double limit)
{
    const slong precision = newton->moments->rule.precision;
    arb_mat_t step;
    mag_t size;
    mag_init(size);
    sbp_newton_get_step(step, newton);
    arb_mat_bound_inf_norm(size, step);
    const double bits =
        mag_cmp_2exp_si(size, -precision) < 0 ? (double)-precision : mag_get_d_log2_approx(size);
    if (bits < limit) {
        arb_mat_sub(newton->z, newton->z, step, precision);
        arb_mat_get_mid(newton->z, newton->z);
    }
    arb_mat_clear(step);
    mag_clear(size);
    return bits;
}

bool sbp_newton_polish(sbp_newton *newton)
{
    enum { LARGEST_STEP_BITS = 4, LEAST_GAIN_BITS = 8 };
    double limit = LARGEST_STEP_BITS;
    double bits = take_step(newton, limit);
    while (bits < limit) {
        limit = bits - LEAST_GAIN_BITS;
        bits = take_step(newton, limit);
    }
    return 2 * bits < (double)-newton->moments->rule.precision;
}

bool sbp_newton_solve(sbp_newton *newton)
{
    /* Large systems get fewer tries, as each costs the cube of their size. */
    enum { MOST_TRIES = 10, LARGE = 150, TRIES_IF_LARGE = 3 };
    const int tries = newton->moments->count > LARGE ? TRIES_IF_LARGE : MOST_TRIES;
    bool settled = false;
    for (int k = 0; !settled && k < tries; k++) {
        sbp_newton_invert(newton);
        settled = sbp_newton_polish(newton);
    }
    return settled;
}
