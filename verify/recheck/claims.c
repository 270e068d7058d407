/* docs/certificates.md shows that the tests here imply each required check. */
#include "recheck.h"

/* The values of factor · x^exponent, as a column. A factor of 0 excuses a negative exponent. */
static matrix monomial(matrix x, long factor, long exponent)
{
    return transpose(product(number(factor, 1), powers(x, factor != 0 ? exponent : 0)));
}

static bool has_diagonal_norm(const grid *g)
{
    return equal(g->H, diagonal(product(powers(g->x, 0), g->H)));
}

static void prove_sbp_identity(const grid *g)
{
    require(equal(g->H, transpose(g->H)), "H is symmetric", g->n);
    require(equal(combine(g->Q, number(1, 1), transpose(g->Q)), boundary_product(g->R, g->R)),
            "sbp-identity", g->n);
}

static void prove_first_derivative(const grid *g)
{
    const long p = g->c->degree;
    const matrix weights = product(powers(g->x, 0), g->H);
    const long quadrature_degree = (has_diagonal_norm(g) ? 2 * p : p) - 1;
    require(has_sign(g->H, DEFINITE), "norm-positive", g->n);
    prove_sbp_identity(g);
    for (long k = 0; k <= quadrature_degree; k++) {
        const matrix integral =
            boundary_product(monomial(g->ends, 1, 0), monomial(g->ends, 1, k + 1));
        require(equal(product(weights, monomial(g->x, k + 1, k)), integral), "quadrature", g->n);
    }
    for (long k = 0; k <= p; k++) {
        const matrix u = monomial(g->x, 1, k);
        require(equal(product(g->R, u), monomial(g->ends, 1, k)), "extrapolation", g->n);
        require(equal(product(g->D1, u), monomial(g->x, k, k - 1)), "d1-accuracy", g->n);
    }
}

/* For λ = x^a and u = x^b. Whatever the claim, D2 must map lines to zero for λ = 1. */
static void prove_second_derivative(const grid *g)
{
    const long degree = g->c->d2_degree;
    for (long a = 0; a <= (g->c->lambda_kind == CONSTANT_LAMBDA ? 0 : degree); a++) {
        const long mark = pool_mark();
        const diffusion d = make_diffusion(g, powers(g->x, a));
        for (long b = 0; a + b <= degree || (a == 0 && b == 1); b++) {
            const matrix u = monomial(g->x, 1, b);
            const matrix exact = monomial(g->x, b * (a + b - 1), a + b - 2);
            require(equal(product(d.HD2, u), product(g->H, exact)), "d2-accuracy", g->n);
            require(a + b > degree || equal(product(d.flux, u), monomial(g->ends, b, a + b - 1)),
                    "db-accuracy", g->n);
        }
        pool_release(mark);
    }
}

/* Ms for this λ, after the tests of M that are linear in λ. */
static matrix energy(const grid *g, matrix lambda)
{
    const matrix M = make_diffusion(g, lambda).M;
    require(rows_sum_to_zero(M) && rows_sum_to_zero(transpose(M)), "m-nullspace", g->n);
    require(!has_diagonal_norm(g) || equal(M, transpose(M)), "m-symmetric", g->n);
    return symmetric_part(M);
}

static void prove_blocks(const grid *g)
{
    /* A wide stencil has M = D1ᵀ H Λ D1, whose blocks are squares if H is diagonal. */
    const bool squares = is_wide(g->c) && has_diagonal_norm(g);
    for (long node = 0; node < g->n && !squares; node++) {
        const long mark = pool_mark();
        const matrix unit = new_matrix(1, g->n);
        mpq_set_si(at(unit, 0, node), 1, 1);
        require(has_sign(energy(g, unit), SEMIDEFINITE), "m-semidefinite for every λ", g->n);
        pool_release(mark);
    }
}

static matrix unit_or_nodal_lambda(const grid *g)
{
    return g->c->lambda_kind == NODAL_LAMBDA ? g->c->lambda : powers(g->x, 0);
}

/* A - dᵀd/q, where a constant λ is divided out. */
static matrix pencil(const certificate *c, matrix A, matrix d)
{
    const matrix factor = number(-1, 1);
    mpq_div(factor.entries, factor.entries, c->q.entries);
    return combine(A, c->lambda_kind == NODAL_LAMBDA ? factor : product(factor, c->lambda),
                   product(transpose(d), d));
}

/* With `from` 0, the signs are proved on these n nodes. Else n is the separated size, and they are
 * proved on every size from `from`. */
static void prove_checks(const grid *g, long from)
{
    const certificate *c = g->c;
    prove_first_derivative(g);
    prove_second_derivative(g);
    if (c->lambda_kind == EVERY_LAMBDA) {
        prove_blocks(g);
    }
    const matrix forms[] = {product(transpose(g->Q), g->Q), energy(g, unit_or_nodal_lambda(g))};
    for (int k = 0; k < 2; k++) {
        if (from > 0) {
            prove_every_size(forms[k], from, DEFINITE, true, c->floors[k]);
        } else {
            require(has_sign(leading(forms[k], g->n - 1), DEFINITE),
                    k == 0 ? "d1-nullspace" : "m-semidefinite and m-nullspace", g->n);
        }
    }
}

static void prove_bound(const grid *g, long from)
{
    const certificate *c = g->c;
    const matrix lambda = unit_or_nodal_lambda(g);
    matrix form;
    if (is_wide(c)) {
        /* The claim's matrix is D1ᵀ times this one times D1. */
        prove_sbp_identity(g);
        form = pencil(c, symmetric_part(product(g->H, diagonal(lambda))),
                      product(g->R, diagonal(lambda)));
    } else {
        const diffusion d = make_diffusion(g, lambda);
        form = pencil(c, symmetric_part(d.M), d.flux);
    }
    if (from > 0) {
        prove_every_size(form, from, SEMIDEFINITE, !is_wide(c) && rows_sum_to_zero(form),
                         c->floors[0]);
    } else {
        require(has_sign(form, SEMIDEFINITE), "the bound on q", g->n);
    }
}

/* In the basis 1, x, ..., x^p, D1 is d/dx, R takes the values at -1 and 1, and H holds moments. */
static void prove_gauss(const certificate *c)
{
    const long n = c->size;
    const matrix moments = gauss_moments(c);
    const matrix H = new_matrix(n, n);
    const matrix R = new_matrix(2, n);
    for (long k = 0; k < n * n; k++) {
        mpq_set(H.entries + k, at(moments, 0, k / n + k % n));
        mpq_set_si(R.entries + k % (2 * n), k % (2 * n) < n && k % n % 2 == 1 ? -1 : 1, 1);
    }
    for (long k = 0; k < 2 * c->degree; k++) {
        require(mpq_equal(at(moments, 0, k), number(k % 2 == 0 ? 2 : 0, k + 1).entries) != 0,
                "quadrature", n);
    }
    require(has_sign(H, DEFINITE), "norm-positive", n);
    require(c->claim == CLAIM_CHECKS || has_sign(pencil(c, H, R), SEMIDEFINITE), "the bound on q",
            n);
}

static void prove_size(const certificate *c, long n, long from)
{
    const long mark = pool_mark();
    const grid g = make_grid(c, n);
    (c->claim == CLAIM_CHECKS ? prove_checks : prove_bound)(&g, from);
    pool_release(mark);
}

void prove_claim(const certificate *c)
{
    const long separated = separated_size(c);
    const bool has_floors = c->floors[0].corner.rows > 0;
    require(has_floors || !c->and_larger, "a claim on every size has its floors", 0);
    if (c->family != TABLES) {
        prove_gauss(c);
        return;
    }
    if (!has_floors) {
        prove_size(c, c->first_size, 0);
        return;
    }
    for (long n = c->first_size; n < separated && (c->and_larger || n == c->first_size); n++) {
        prove_size(c, n, 0);
    }
    prove_size(c, separated, larger(c->first_size, separated));
    /* The error of a quadrature is a polynomial in n, of a degree that is at most 2p. */
    for (long n = separated + 1; c->claim == CLAIM_CHECKS && n <= separated + 2 * c->degree; n++) {
        const long mark = pool_mark();
        const grid g = make_grid(c, n);
        prove_first_derivative(&g);
        pool_release(mark);
    }
}

void print_claim(FILE *out, const certificate *c)
{
    const char *const families[] = {"the operator in this certificate",
                                    "the Legendre-Gauss operator",
                                    "the Legendre-Gauss-Lobatto operator"};
    fprintf(out, "verified: for %s (labelled %s), %s stencil,\n  on %s%ld nodes, ",
            families[c->family], c->name, is_wide(c) ? "wide" : "narrow",
            c->and_larger ? "every size from " : "", c->first_size);
    if (c->lambda_kind == CONSTANT_LAMBDA) {
        gmp_fprintf(out, "for λ = %Qd,\n", c->lambda.entries);
    } else {
        fprintf(out, "for %s,\n",
                c->lambda_kind == EVERY_LAMBDA ? "every positive λ" : "the certificate's nodal λ");
    }
    if (c->claim == CLAIM_Q) {
        gmp_fprintf(out, "  (M + Mᵀ)/2 - (d_lᵀd_l + d_rᵀd_r)/q is semidefinite for q = %Qd\n",
                    c->q.entries);
    } else {
        fprintf(out, "  every required check holds, with degree %ld and d2-degree %ld\n", c->degree,
                c->d2_degree);
    }
}
