#include "penalty/local.h"

#include "exact/ldl.h"
#include "operator/matrices.h"

/* d (A + shift · I)⁺ dᵀ, if that matrix is semidefinite and d is in its range. */
static bool inverse_form(fmpq_t value, const sbp_band *A, const sbp_row *d, const fmpq_t shift)
{
    sbp_band shifted = {0};
    sbp_ldl ldl;
    fmpq *forms = _fmpq_vec_init(3);
    slong end = A->size;
    while (end > sbp_row_end(d) && sbp_row_is_zero(A->rows + end - 1)) {
        end--;
    }
    sbp_band_window(&shifted, A, 0, end);
    sbp_band_add_diagonal(&shifted, shift);
    sbp_ldl_init(&ldl, &shifted);
    const bool exists =
        sbp_sign_is_semidefinite(ldl.sign) && sbp_ldl_inverse_forms(forms, &ldl, d, d);
    fmpq_set(value, forms);
    _fmpq_vec_clear(forms, 3);
    sbp_ldl_clear(&ldl);
    sbp_band_clear(&shifted);
    return exists && !fmpq_is_zero(value);
}

static int agreeing_digits(const fmpq_t value, const fmpq_t change)
{
    enum { MOST = 15 };
    fmpq_t scaled;
    fmpq_init(scaled);
    fmpq_abs(scaled, change);
    int digits = 0;
    for (; digits < MOST && fmpq_cmp(scaled, value) <= 0; digits++) {
        fmpq_mul_si(scaled, scaled, 10);
    }
    fmpq_clear(scaled);
    return digits;
}

/* A rounded matrix has no exact range, so it is shifted by its tolerance. The constant counts if
 * doubling the shift leaves it as it is, to the digits that are printed. */
static bool find_theta(sbp_real *theta, const sbp_band *M, const sbp_row *d, const fmpq_t tolerance)
{
    enum { AGREEING_BITS = 20 };
    sbp_band A = {0};
    fmpq *values = _fmpq_vec_init(3);
    fmpq *shift = values + 2;
    sbp_band_symmetric_part(&A, M);
    sbp_band_height(shift, &A);
    fmpq_mul(shift, shift, tolerance);
    bool exists = inverse_form(values, &A, d, shift);
    if (!fmpq_is_zero(tolerance)) {
        fmpq_mul_2exp(shift, shift, 1);
        exists = exists && inverse_form(values + 1, &A, d, shift);
        fmpq_sub(values + 1, values, values + 1);
        fmpq_mul_2exp(shift, values + 1, AGREEING_BITS);
        exists = exists && fmpq_cmp(shift, values) <= 0;
        theta->digits = agreeing_digits(values, values + 1);
        /* Back to no shift, and as far again for safety. */
        fmpq_mul_2exp(values + 1, values + 1, 1);
        fmpq_add(values, values, values + 1);
        theta->approximate = true;
    }
    if (exists) {
        fmpq_inv(values, values);
        sbp_real_set_fmpq(theta, values);
    }
    _fmpq_vec_clear(values, 3);
    sbp_band_clear(&A);
    return exists;
}

static void try_nodes(sbp_local_constants *local, const sbp_matrices *m, slong nodes,
                      const fmpq_t tolerance)
{
    sbp_row lambda = {0};
    sbp_row slope = {0};
    sbp_row d = {0};
    sbp_band wide = {0};
    sbp_diffusion diffusion;
    for (slong i = 0; i < nodes; i++) {
        fmpq_one(sbp_row_slot(&lambda, i));
    }
    sbp_diffusion_init(&diffusion, m, &lambda);
    sbp_matrices_get_flux(&d, m, NULL, SBP_LEFT);
    local->exists[SBP_THETA_M] =
        find_theta(local->theta + SBP_THETA_M, &diffusion.M, &d, tolerance);
    sbp_matrices_get_wide_energy(&wide, m, &lambda);
    sbp_band_addmul(&diffusion.M, &wide, sbp_minus_one);
    sbp_band_combine_rows(&slope, m->R + SBP_LEFT, &m->D1);
    sbp_row_addmul(&d, &slope, sbp_minus_one, 0);
    local->exists[SBP_THETA_R] =
        local->exists[SBP_THETA_M] &&
        find_theta(local->theta + SBP_THETA_R, &diffusion.M, &d, tolerance);
    local->nodes = local->exists[SBP_THETA_M] ? nodes : 0;
    sbp_diffusion_clear(&diffusion);
    sbp_band_clear(&wide);
    sbp_row_clear(&d);
    sbp_row_clear(&slope);
    sbp_row_clear(&lambda);
}

/* Returns 0 if there is no θ_M. */
static slong choose_nodes(sbp_local_constants *local, const sbp_matrices *m, const fmpq_t tolerance)
{
    const fmpq share = {9, 10};
    const slong most = FLINT_MIN(m->size / 2, sbp_operator_depth(m->op) + 4);
    fmpq_t enough;
    fmpq_init(enough);
    try_nodes(local, m, most, tolerance);
    const bool has_r = local->exists[SBP_THETA_R];
    slong chosen = local->nodes;
    fmpq_mul(enough, local->theta[SBP_THETA_M].lower, &share);
    for (slong l = sbp_row_end(m->R); l < chosen; l++) {
        try_nodes(local, m, l, tolerance);
        if (local->nodes > 0 && fmpq_cmp(local->theta[SBP_THETA_M].lower, enough) >= 0 &&
            (local->exists[SBP_THETA_R] || !has_r)) {
            chosen = l;
        }
    }
    fmpq_clear(enough);
    return chosen;
}

void sbp_local_constants_init(sbp_local_constants *local, const sbp_problem *problem, slong nodes)
{
    const sbp_operator *op = problem->op;
    *local = (sbp_local_constants){0};
    sbp_real_init(local->theta + SBP_THETA_M);
    sbp_real_init(local->theta + SBP_THETA_R);
    if (sbp_operator_block_count(op) == 0) {
        return;
    }
    sbp_matrices m;
    sbp_matrices_init(&m, op,
                      op->size > 0 ? op->size : sbp_operator_separated_size(op) + 2 * nodes);
    nodes = nodes > 0 ? FLINT_MIN(nodes, m.size) : choose_nodes(local, &m, problem->tolerance);
    if (nodes > 0) {
        try_nodes(local, &m, nodes, problem->tolerance);
    }
    sbp_matrices_clear(&m);
}

void sbp_local_constants_clear(sbp_local_constants *local)
{
    sbp_real_clear(local->theta + SBP_THETA_M);
    sbp_real_clear(local->theta + SBP_THETA_R);
}
