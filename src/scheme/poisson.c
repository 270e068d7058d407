/* The primal problem is A u = b and the adjoint A ψ = c, where, with the source s and the data g,
 * the right side is h² H s + (TD R_l - D_l)ᵀ g_D + h R_rᵀ g_N. The functional is
 * (c·u - TD ψ_D U_D)/h, and its dual (b·ψ - TD ψ_D U_D)/h. */
#include "scheme/poisson.h"

#include "scheme/lu.h"

enum { WAVE = 30, LAMBDA_WAVE = 3 };
enum { PRIMAL, ADJOINT };
enum { X, COSINE, SINE, LAMBDA, SLOPE, DIRICHLET, NEUMANN = DIRICHLET + 2, SUM = NEUMANN + 2, T };

/* Sets cos 30x, sin 30x, λ and λ' at s[X]. */
static void evaluate(mpfr_ptr s, sbp_poisson_kind kind)
{
    mpfr_mul_si(s + T, s + X, WAVE, MPFR_RNDN);
    mpfr_sin_cos(s + SINE, s + COSINE, s + T, MPFR_RNDN);
    if (kind == SBP_POISSON_CONSTANT) {
        mpfr_set_si(s + LAMBDA, 1, MPFR_RNDN);
        mpfr_set_zero(s + SLOPE, 1);
        return;
    }
    mpfr_mul_si(s + T, s + X, LAMBDA_WAVE, MPFR_RNDN);
    mpfr_sin_cos(s + LAMBDA, s + SLOPE, s + T, MPFR_RNDN);
    mpfr_add_si(s + LAMBDA, s + LAMBDA, 2, MPFR_RNDN);
    mpfr_mul_si(s + SLOPE, s + SLOPE, LAMBDA_WAVE, MPFR_RNDN);
}

static void variable_lambda(fmpq_t value, const fmpq_t x, slong precision)
{
    mpfr_ptr s = sbp_floats_new(T + 1, precision);
    sbp_float_set_fmpq(s + X, x);
    evaluate(s, SBP_POISSON_VARIABLE);
    sbp_float_get_fmpq(value, s + LAMBDA);
    flint_free(s);
}

sbp_mesh_options sbp_poisson_mesh_options(sbp_poisson_kind kind, slong elements, slong precision)
{
    return (sbp_mesh_options){.elements = elements,
                              .precision = precision,
                              .needs_nodes = true,
                              .lambda = kind == SBP_POISSON_VARIABLE ? variable_lambda : NULL};
}

/* U, which is also the adjoint's source, and f = 30 (30 λ cos 30x + λ' sin 30x). */
static void sample(mpfr_ptr U, mpfr_ptr f, mpfr_ptr s, const sbp_mesh *mesh, sbp_poisson_kind kind)
{
    fmpq_t x;
    fmpq_init(x);
    for (slong i = 0; i < mesh->count * mesh->nodes; i++) {
        sbp_mesh_position(x, mesh, i);
        sbp_float_set_fmpq(s + X, x);
        evaluate(s, kind);
        mpfr_set(U + i, s + COSINE, MPFR_RNDN);
        mpfr_mul_si(s + T, s + LAMBDA, WAVE, MPFR_RNDN);
        mpfr_fmma(f + i, s + T, s + COSINE, s + SLOPE, s + SINE, MPFR_RNDN);
        mpfr_mul_si(f + i, f + i, WAVE, MPFR_RNDN);
    }
    fmpq_clear(x);
}

/* U_D = 1, U_N = -30 λ(1) sin 30, ψ_D = (1 - cos 30)/900 and ψ_N = ψ_D - sin(30)/30. The exact
 * functional, 1/2 + sin(60)/120 + ψ_N cos 30, goes to s[SUM]. */
static void set_boundary_data(mpfr_ptr s, sbp_poisson_kind kind)
{
    mpfr_set_si(s + X, 1, MPFR_RNDN);
    evaluate(s, kind);
    mpfr_set_si(s + DIRICHLET + PRIMAL, 1, MPFR_RNDN);
    mpfr_mul(s + NEUMANN + PRIMAL, s + LAMBDA, s + SINE, MPFR_RNDN);
    mpfr_mul_si(s + NEUMANN + PRIMAL, s + NEUMANN + PRIMAL, -WAVE, MPFR_RNDN);
    mpfr_si_sub(s + T, 1, s + COSINE, MPFR_RNDN);
    mpfr_div_si(s + DIRICHLET + ADJOINT, s + T, WAVE * WAVE, MPFR_RNDN);
    mpfr_div_si(s + T, s + SINE, WAVE, MPFR_RNDN);
    mpfr_sub(s + NEUMANN + ADJOINT, s + DIRICHLET + ADJOINT, s + T, MPFR_RNDN);
    mpfr_div_2si(s + T, s + T, 1, MPFR_RNDN);
    mpfr_add(s + T, s + T, s + NEUMANN + ADJOINT, MPFR_RNDN);
    mpfr_mul(s + SUM, s + T, s + COSINE, MPFR_RNDN);
    mpfr_add_d(s + SUM, s + SUM, 0.5, MPFR_RNDN);
}

static void add_boundary_data(mpfr_ptr side, const sbp_scheme *scheme, const fmpq_t TD,
                              const mpfr_t dirichlet, const mpfr_t neumann)
{
    const sbp_mesh *mesh = scheme->mesh;
    sbp_row R = {0};
    sbp_row D = {0};
    sbp_scheme_get_trace(&R, &D, mesh, 0, SBP_LEFT);
    sbp_row_scale(&R, TD);
    sbp_row_addmul(&R, &D, sbp_minus_one, 0);
    sbp_floats_add_row(side, &R, dirichlet);
    sbp_scheme_get_trace(&R, &D, mesh, mesh->count - 1, SBP_RIGHT);
    sbp_row_scale(&R, &mesh->spacing);
    sbp_floats_add_row(side, &R, neumann);
    sbp_row_clear(&D);
    sbp_row_clear(&R);
}

/* result = |value / h|. */
static void store_error(fmpq_t result, const mpfr_t value, const sbp_mesh *mesh)
{
    sbp_float_get_fmpq(result, value);
    fmpq_div(result, result, &mesh->spacing);
    fmpq_abs(result, result);
}

static void measure(fmpq *errors, const sbp_lu *lu, const sbp_scheme *scheme, sbp_poisson_kind kind,
                    slong precision)
{
    const sbp_mesh *mesh = scheme->mesh;
    const slong n = lu->size;
    mpfr_ptr U = sbp_floats_new(5 * n + T + 1, precision);
    mpfr_ptr const sides[] = {U + n, U + 2 * n};
    mpfr_ptr const solutions[] = {U + 3 * n, U + 4 * n};
    mpfr_ptr s = U + 5 * n;
    sbp_band weights = {0};
    fmpq *TD = _fmpq_vec_init(2);
    sbp_scheme_coefficient(TD, scheme, SBP_TD, SBP_LEFT);
    sbp_scheme_get_norm(&weights, scheme);
    fmpq_mul(TD + 1, &mesh->spacing, &mesh->spacing);
    sbp_band_scale(&weights, TD + 1);
    sample(U, solutions[PRIMAL], s, mesh, kind);
    set_boundary_data(s, kind);
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        sbp_floats_apply(sides[k], &weights, k == PRIMAL ? solutions[PRIMAL] : U);
        add_boundary_data(sides[k], scheme, TD, s + DIRICHLET + k, s + NEUMANN + k);
        for (slong i = 0; i < n; i++) {
            mpfr_set(solutions[k] + i, sides[k] + i, MPFR_RNDN);
        }
        sbp_lu_solve(solutions[k], lu);
    }
    sbp_floats_inner(s + X, sides[ADJOINT], solutions[PRIMAL], n);
    sbp_floats_inner(s + T, sides[PRIMAL], solutions[ADJOINT], n);
    mpfr_sub(s + T, s + T, s + X, MPFR_RNDN);
    store_error(errors + SBP_ERROR_GAP, s + T, mesh);
    sbp_float_set_fmpq(s + T, TD);
    sbp_float_submul(s + X, s + T, s + DIRICHLET + ADJOINT, s + T);
    sbp_float_set_fmpq(s + T, &mesh->spacing);
    sbp_float_submul(s + X, s + T, s + SUM, s + T);
    store_error(errors + SBP_ERROR_FUNCTIONAL, s + X, mesh);
    for (slong i = 0; i < n; i++) {
        mpfr_sub(U + i, U + i, solutions[PRIMAL] + i, MPFR_RNDN);
    }
    sbp_floats_apply(sides[PRIMAL], &weights, U);
    sbp_floats_inner(s + X, U, sides[PRIMAL], n);
    sbp_float_set_fmpq(s + T, &mesh->spacing);
    mpfr_mul(s + X, s + X, s + T, MPFR_RNDN);
    mpfr_sqrt(s + X, s + X, MPFR_RNDN);
    store_error(errors + SBP_ERROR_SOLUTION, s + X, mesh);
    _fmpq_vec_clear(TD, 2);
    sbp_band_clear(&weights);
    flint_free(U);
}

bool sbp_poisson_solve(fmpq errors[SBP_ERROR_KINDS], const sbp_scheme *scheme,
                       sbp_poisson_kind kind, slong precision)
{
    sbp_band A = {0};
    sbp_lu lu;
    sbp_scheme_get_matrix(&A, scheme);
    const bool regular = sbp_lu_init(&lu, &A, precision);
    sbp_band_clear(&A);
    if (regular) {
        measure(errors, &lu, scheme, kind, precision);
    }
    sbp_lu_clear(&lu);
    return regular;
}
