/* The primal problem is A u = b and the adjoint A ψ = c. With the domain's unit h, the source s and
 * the data g, the right side is h² H s + (TD R_l - D_l)ᵀ g_D + h R_rᵀ g_N. The functional is
 * (c·u - TD ψ_D U_D)/h, and its dual (b·ψ - TD ψ_D U_D)/h. */
#include "scheme/poisson.h"

#include "scheme/lu.h"
#include "scheme/terms.h"

enum { WAVE = 30, LAMBDA_WAVE = 3 };

/* What is known at one point. In its layer, U = amplitude · cos 30x + offset. */
typedef struct {
    sbp_poisson_kind kind;
    mpfr_t x, cosine, sine;
    mpfr_t lambda, slope; /* the factor of λ that varies, and its derivative */
    mpfr_t amplitude, offset;
    mpfr_t F; /* 30 times the least λ of the mesh */
    mpfr_t term;
} point;

/* The primal or the adjoint problem. */
typedef struct {
    mpfr_ptr source, right_side, solution;
    mpfr_t dirichlet, neumann;
} linear_problem;

static void point_init(point *p, sbp_poisson_kind kind, slong precision)
{
    p->kind = kind;
    mpfr_inits2(precision, p->x, p->cosine, p->sine, p->lambda, p->slope, p->amplitude, p->offset,
                p->F, p->term, (mpfr_ptr)NULL);
    mpfr_set_si(p->lambda, 1, MPFR_RNDN);
    mpfr_set_zero(p->slope, 1);
    mpfr_set_zero(p->amplitude, 1);
    mpfr_set_zero(p->offset, 1);
}

static void point_clear(point *p)
{
    mpfr_clears(p->x, p->cosine, p->sine, p->lambda, p->slope, p->amplitude, p->offset, p->F,
                p->term, (mpfr_ptr)NULL);
}

static void move_to(point *p, const fmpq_t x)
{
    sbp_float_set_fmpq(p->x, x);
    mpfr_mul_si(p->term, p->x, WAVE, MPFR_RNDN);
    mpfr_sin_cos(p->sine, p->cosine, p->term, MPFR_RNDN);
    if (p->kind == SBP_POISSON_VARIABLE) {
        mpfr_mul_si(p->term, p->x, LAMBDA_WAVE, MPFR_RNDN);
        mpfr_sin_cos(p->lambda, p->slope, p->term, MPFR_RNDN);
        mpfr_add_si(p->lambda, p->lambda, 2, MPFR_RNDN);
        mpfr_mul_si(p->slope, p->slope, LAMBDA_WAVE, MPFR_RNDN);
    }
}

void sbp_poisson_lambda(fmpq_t value, const fmpq_t x, slong precision)
{
    point p;
    point_init(&p, SBP_POISSON_VARIABLE, precision);
    move_to(&p, x);
    sbp_float_get_fmpq(value, p.lambda);
    point_clear(&p);
}

/* Adds sign · (amplitude · (x + cos 30x · sin(30x)/30)/2 + offset · sin(30x)/30), which is an
 * antiderivative of U cos 30x. */
static void add_antiderivative(mpfr_t sum, point *p, int sign)
{
    mpfr_t integral;
    mpfr_init2(integral, mpfr_get_prec(sum));
    mpfr_div_si(integral, p->sine, WAVE, MPFR_RNDN);
    mpfr_fma(p->term, p->cosine, integral, p->x, MPFR_RNDN);
    mpfr_div_2si(p->term, p->term, 1, MPFR_RNDN);
    mpfr_fmma(p->term, p->amplitude, p->term, p->offset, integral, MPFR_RNDN);
    (sign > 0 ? mpfr_add : mpfr_sub)(sum, sum, p->term, MPFR_RNDN);
    mpfr_clear(integral);
}

/* Ends a layer at a cell's left end, and starts the next, with the amplitude (least λ)/λ. */
static void enter_layer(point *p, mpfr_t functional, const sbp_cell *cell, const fmpq_t least)
{
    fmpq_t amplitude;
    fmpq_init(amplitude);
    fmpq_div(amplitude, least, &cell->source->lambda);
    move_to(p, &cell->left);
    if (cell->start > 0) {
        add_antiderivative(functional, p, 1);
        sbp_float_set_fmpq(p->term, amplitude);
        mpfr_sub(p->term, p->amplitude, p->term, MPFR_RNDN);
        mpfr_fma(p->offset, p->term, p->cosine, p->offset, MPFR_RNDN);
    }
    sbp_float_set_fmpq(p->amplitude, amplitude);
    add_antiderivative(functional, p, -1);
    fmpq_clear(amplitude);
}

/* At the right end: U_N = -F λ sin 30x, ψ_D = (1 - cos 30x)/900 and ψ_N = ψ_D - sin(30x)/30. */
static void leave_domain(point *p, mpfr_t functional, linear_problem *primal,
                         linear_problem *adjoint)
{
    mpfr_mul(primal->neumann, p->F, p->lambda, MPFR_RNDN);
    mpfr_mul(primal->neumann, primal->neumann, p->sine, MPFR_RNDN);
    mpfr_neg(primal->neumann, primal->neumann, MPFR_RNDN);
    mpfr_si_sub(p->term, 1, p->cosine, MPFR_RNDN);
    mpfr_div_si(adjoint->dirichlet, p->term, WAVE * WAVE, MPFR_RNDN);
    mpfr_div_si(p->term, p->sine, WAVE, MPFR_RNDN);
    mpfr_sub(adjoint->neumann, adjoint->dirichlet, p->term, MPFR_RNDN);
    add_antiderivative(functional, p, 1);
    mpfr_fma(p->term, p->amplitude, p->cosine, p->offset, MPFR_RNDN);
    mpfr_fma(functional, p->term, adjoint->neumann, functional, MPFR_RNDN);
}

static const fmpq *least_lambda(const sbp_mesh *mesh)
{
    const fmpq *least = &mesh->elements->lambda;
    for (slong k = 1; k < mesh->count; k++) {
        least = fmpq_cmp(&mesh->elements[k].lambda, least) < 0 ? &mesh->elements[k].lambda : least;
    }
    return least;
}

/* Sets U, the exact functional, and the sources and data of both problems. The flux is
 * -F λ sin 30x, and so f = F (30 λ cos 30x + λ' sin 30x). */
static void sample(mpfr_ptr U, mpfr_t functional, linear_problem *primal, linear_problem *adjoint,
                   const sbp_domain *domain, point *p)
{
    const fmpq *least = least_lambda(domain->mesh);
    fmpq_t x;
    fmpq_init(x);
    fmpq_div(x, least, &domain->cells->source->lambda);
    sbp_float_set_fmpq(primal->dirichlet, x);
    sbp_float_set_fmpq(p->F, least);
    mpfr_mul_si(p->F, p->F, WAVE, MPFR_RNDN);
    mpfr_set_zero(functional, 1);
    for (const sbp_cell *cell = domain->cells; cell < domain->cells + domain->count; cell++) {
        if (cell->start == 0 || !fmpq_equal(&cell->source->lambda, &cell[-1].source->lambda)) {
            enter_layer(p, functional, cell, least);
        }
        for (slong i = cell->start; i < cell->start + cell->type->element.size; i++) {
            sbp_domain_position(x, domain, cell, i - cell->start);
            move_to(p, x);
            mpfr_fma(U + i, p->amplitude, p->cosine, p->offset, MPFR_RNDN);
            mpfr_set(adjoint->source + i, p->cosine, MPFR_RNDN);
            mpfr_mul_si(p->term, p->lambda, WAVE, MPFR_RNDN);
            mpfr_fmma(p->term, p->term, p->cosine, p->slope, p->sine, MPFR_RNDN);
            mpfr_mul(primal->source + i, p->term, p->F, MPFR_RNDN);
        }
    }
    move_to(p, &domain->right);
    leave_domain(p, functional, primal, adjoint);
    fmpq_clear(x);
}

/* The solution takes the place of the source. */
static void problem_init(linear_problem *problem, slong size, slong precision)
{
    problem->source = sbp_floats_new(size, precision);
    problem->solution = problem->source;
    problem->right_side = sbp_floats_new(size, precision);
    mpfr_inits2(precision, problem->dirichlet, problem->neumann, (mpfr_ptr)NULL);
}

static void problem_clear(linear_problem *problem)
{
    mpfr_clears(problem->dirichlet, problem->neumann, (mpfr_ptr)NULL);
    flint_free(problem->right_side);
    flint_free(problem->source);
}

/* `weights` is h² H. */
static void solve(linear_problem *problem, const sbp_lu *lu, const sbp_scheme *scheme,
                  const sbp_band *weights, const fmpq_t TD)
{
    const sbp_domain *domain = scheme->domain;
    sbp_traces ends;
    sbp_row *left = ends.rows + SBP_VALUE_V;
    sbp_row *right = ends.rows + SBP_VALUE_K;
    sbp_traces_init(&ends, domain->cells + domain->count - 1, domain->cells);
    sbp_floats_apply(problem->right_side, weights, problem->source);
    sbp_row_scale(left, TD);
    sbp_row_addmul(left, ends.rows + SBP_FLUX_V, sbp_minus_one, 0);
    sbp_floats_add_row(problem->right_side, left, problem->dirichlet);
    sbp_row_scale(right, &domain->unit);
    sbp_floats_add_row(problem->right_side, right, problem->neumann);
    for (slong i = 0; i < lu->size; i++) {
        mpfr_set(problem->solution + i, problem->right_side + i, MPFR_RNDN);
    }
    sbp_lu_solve(problem->solution, lu);
    sbp_traces_clear(&ends);
}

static void store_magnitude(fmpq_t result, const mpfr_t value)
{
    sbp_float_get_fmpq(result, value);
    fmpq_abs(result, result);
}

static void measure(fmpq *errors, const sbp_lu *lu, const sbp_scheme *scheme, sbp_poisson_kind kind,
                    slong precision)
{
    const slong n = lu->size;
    mpfr_ptr U = sbp_floats_new(n, precision);
    mpfr_t exact, discrete, unit, error;
    linear_problem primal;
    linear_problem adjoint;
    point p;
    sbp_band weights = {0};
    fmpq_t TD;
    mpfr_inits2(precision, exact, discrete, unit, error, (mpfr_ptr)NULL);
    problem_init(&primal, n, precision);
    problem_init(&adjoint, n, precision);
    point_init(&p, kind, precision);
    fmpq_init(TD);
    sbp_scheme_get_dirichlet(TD, scheme, SBP_LEFT);
    sbp_scheme_get_norm(&weights, scheme);
    sbp_band_scale(&weights, &scheme->domain->unit);
    sbp_band_scale(&weights, &scheme->domain->unit);
    sbp_float_set_fmpq(unit, &scheme->domain->unit);
    sample(U, exact, &primal, &adjoint, scheme->domain, &p);
    solve(&primal, lu, scheme, &weights, TD);
    solve(&adjoint, lu, scheme, &weights, TD);

    sbp_floats_inner(discrete, adjoint.right_side, primal.solution, n);
    sbp_floats_inner(error, primal.right_side, adjoint.solution, n);
    mpfr_sub(error, error, discrete, MPFR_RNDN);
    mpfr_div(error, error, unit, MPFR_RNDN);
    store_magnitude(errors + SBP_ERROR_GAP, error);

    sbp_float_set_fmpq(error, TD);
    mpfr_mul(error, error, primal.dirichlet, MPFR_RNDN);
    sbp_float_submul(discrete, error, adjoint.dirichlet, error);
    mpfr_div(discrete, discrete, unit, MPFR_RNDN);
    mpfr_sub(error, discrete, exact, MPFR_RNDN);
    store_magnitude(errors + SBP_ERROR_FUNCTIONAL, error);

    for (slong i = 0; i < n; i++) {
        mpfr_sub(U + i, U + i, primal.solution + i, MPFR_RNDN);
    }
    sbp_floats_apply(primal.right_side, &weights, U);
    sbp_floats_inner(error, U, primal.right_side, n);
    mpfr_div(error, error, unit, MPFR_RNDN);
    mpfr_sqrt(error, error, MPFR_RNDN);
    store_magnitude(errors + SBP_ERROR_SOLUTION, error);

    fmpq_clear(TD);
    sbp_band_clear(&weights);
    point_clear(&p);
    problem_clear(&adjoint);
    problem_clear(&primal);
    mpfr_clears(exact, discrete, unit, error, (mpfr_ptr)NULL);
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
