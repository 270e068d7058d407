/* docs/proofs/certificates.md shows that the tests here imply each required check. */
#include "recheck.h"

#include <string.h>

/* What is required of a part with a stencil. Its form is `symmetry` times the transpose of its
 * mirror part's; and has the wanted sign, apart from the polynomials of degree below
 * `null_dimension`, which are null vectors. A check without an id does not apply. */
typedef struct {
    const char *accuracy_id, *symmetry_id, *sign_id, *floor;
    long symmetry, null_dimension;
    sign wanted;
} rule;

static const rule rules[PARTS] = {
    [VALUE] = {.accuracy_id = "extrapolation"},
    [D1] = {"d1-accuracy", "sbp-identity", .symmetry = -1},
    [D_PLUS] = {"d1-accuracy", "sbp-identity", "upwind-dissipative", "upwind", .symmetry = -1},
    [D_MINUS] = {.accuracy_id = "d1-accuracy"},
    [DB] = {.accuracy_id = "db-accuracy"},
    [D2] = {"d2-accuracy", "m-symmetric", "m-semidefinite m-nullspace d2-nullspace", "M", 1, 1,
            DEFINITE},
    [A] = {"a-accuracy", NULL, "a-dissipative", .floor = "A"},
    [D3] = {"d3-accuracy", "d3-identity", .symmetry = -1},
    [D4] = {"d4-accuracy", "n-symmetric", "n-semidefinite n-nullspace", "N", 1, 2, DEFINITE},
    [DB2] = {.accuracy_id = "db2-accuracy"},
    [DB3] = {.accuracy_id = "db3-accuracy"},
    [GRAD] = {.accuracy_id = "grad-accuracy", .symmetry_id = "staggered-identity"},
    [DIV] = {.accuracy_id = "div-accuracy"},
    [PROLONG] = {.accuracy_id = "prolong-accuracy", .symmetry_id = "adjoint"},
    [RESTRICT] = {.accuracy_id = "restrict-accuracy"}};

/* The values of factor · x^exponent, as a column. A factor of 0 excuses a negative exponent. */
static matrix monomial(matrix x, long factor, long exponent)
{
    return transpose(product(number(factor, 1), powers(x, factor != 0 ? exponent : 0)));
}

static bool has_diagonal_norm(const grid *g)
{
    return equal(g->H, diagonal(product(g->ones, g->H)));
}

static void prove_sign(grid *g, matrix form, sign wanted, long null_dimension, const char *floor,
                       const char *ids)
{
    const certificate *c = g->c;
    null_dimension = c->periodic && null_dimension > 1 ? 1 : null_dimension;
    for (long k = 0; k < null_dimension; k++) {
        require(is_zero(product(form, monomial(g->x, 1, k))), ids, g->n);
    }
    if (g->from == 0) {
        check(has_sign(leading(form, larger(0, g->n - null_dimension)), wanted), ids, g->n);
        return;
    }
    const floor_evidence *evidence = c->floors + g->floors_used++;
    require(g->floors_used <= c->floor_count && strcmp(evidence->form, floor) == 0,
            "each form has its floor", 0);
    prove_every_size(form, c->periodic, g->from, wanted, null_dimension, *evidence);
    check(true, ids, 0);
}

static void prove_quadrature(const grid *g)
{
    const long p = g->c->of[D1].degree;
    const matrix weights = product(g->ones, g->H);
    for (long k = (has_diagonal_norm(g) ? 2 * p : p) - 1; k >= 0; k--) {
        const matrix integral =
            boundary_product(monomial(g->ends, 1, 0), monomial(g->ends, 1, k + 1));
        check(equal(product(weights, monomial(g->x, k + 1, k)), integral), "quadrature", g->n);
    }
}

/* On u = x^b, and for D2 and Db with λ = x^a. Whatever its degree, D2 must map lines to zero. On a
 * circle, polynomials have a seam, so the middle row stands for all. */
static void prove_accuracy(const grid *g, part p)
{
    const long degree = g->c->of[p].degree;
    const bool varies = (p == D2 || p == DB) && g->c->lambda_kind != CONSTANT_LAMBDA;
    const bool inner = parts[p].has_stencil;
    for (long a = 0; a <= (varies ? degree : 0); a++) {
        const long mark = pool_mark();
        const matrix lambda = powers(g->x, a);
        const matrix rows = inner ? make_views(g, p, lambda).weighted : end_rows(g, p, lambda);
        for (long b = 0; a + b <= degree || (p == D2 && a == 0 && b == 1); b++) {
            long factor = p != A;
            for (long j = 0; j < parts[p].derivative; j++) {
                factor *= j == 0 ? b : a + b - j;
            }
            const matrix exact =
                monomial(inner ? g->x : g->ends, factor, a + b - parts[p].derivative);
            const matrix error = difference(product(rows, monomial(g->x, 1, b)),
                                            inner ? product(g->H, exact) : exact);
            check(is_zero(g->c->periodic ? block(error, g->n / 2, 0, 1, 1) : error),
                  rules[p].accuracy_id, g->n);
        }
        pool_release(mark);
    }
}

/* The symmetric part of a form, after the tests that are linear in it. */
static matrix tested_form(const grid *g, part p, matrix form)
{
    const rule *r = rules + p;
    if (r->symmetry_id != NULL && (p != D2 || has_diagonal_norm(g))) {
        const matrix other =
            parts[p].mirror == p ? form : make_views(g, parts[p].mirror, g->ones).form;
        check(is_zero(combine(form, number(-r->symmetry, 1), transpose(other))), r->symmetry_id,
              g->n);
    }
    if (p == D2 || p == A) {
        const bool sums_vanish =
            is_zero(product(g->ones, form)) && is_zero(product(g->ones, transpose(form)));
        (p == A ? check : require)(sums_vanish, p == A ? "a-conservative" : "m-nullspace", g->n);
    }
    return symmetric_part(form);
}

static void prove_blocks(const grid *g)
{
    /* A wide stencil has M = D1ᵀ H Λ D1, whose blocks are squares if H is diagonal. */
    const bool squares = is_wide(g->c) && has_diagonal_norm(g);
    for (long node = 0; node < g->n && !squares; node++) {
        const long mark = pool_mark();
        const matrix unit = new_matrix(1, g->n);
        mpq_set_si(at(unit, 0, node), 1, 1);
        require(has_sign(tested_form(g, D2, make_views(g, D2, unit).form), SEMIDEFINITE),
                "m-semidefinite for every λ", g->n);
        pool_release(mark);
    }
}

static void prove_forms(grid *g, part p)
{
    const rule *r = rules + p;
    const views v = make_views(g, p, g->lambda);
    if (parts[p].derivative == 1 && !g->c->periodic) {
        prove_sign(g, product(transpose(v.weighted), v.weighted), DEFINITE, 1, parts[p].other_name,
                   "d1-nullspace");
    }
    if (p == D2 && g->c->lambda_kind == EVERY_LAMBDA) {
        prove_blocks(g);
    }
    const matrix form = tested_form(g, p, v.form);
    if (r->sign_id != NULL) {
        prove_sign(g, form, r->wanted, r->null_dimension, r->floor, r->sign_id);
    }
}

static void prove_map_accuracy(const grid *g, part p, matrix map, matrix from, matrix to)
{
    const long d = parts[p].derivative;
    for (long b = 0; b <= g->c->of[p].degree; b++) {
        check(equal(product(map, monomial(from, 1, b)), monomial(to, d == 1 ? b : 1, b - d)),
              rules[p].accuracy_id, g->n);
    }
}

/* The map `p` to the second grid, and the one that follows it in the table, which leads back. */
static void prove_pair(grid *g, part p)
{
    const matrix forth = expand_map(g, p);
    const matrix back = expand_map(g, p + 1);
    const matrix weighted = product(g->Hs, forth);
    const matrix other = product(g->H, back);
    prove_map_accuracy(g, p, forth, g->x, g->xs);
    prove_map_accuracy(g, p + 1, back, g->xs, g->x);
    check(equal(transpose(weighted),
                p == GRAD ? difference(boundary_product(g->R, g->Rs), other) : other),
          rules[p].symmetry_id, g->n);
    if (p == GRAD) {
        prove_sign(g, product(transpose(weighted), weighted), DEFINITE, 1, "grad",
                   "grad-nullspace");
    }
}

static void prove_second_grid(grid *g)
{
    check(has_sign(g->Hs, DEFINITE), "norm-positive", g->n);
    if (states(g->c, RS) || states(g->c, GRAD)) {
        check(equal(product(g->Rs, monomial(g->xs, 1, 0)), monomial(g->ends, 1, 0)), "rs-accuracy",
              g->n);
    }
    for (part p = GRAD; p < PARTS; p += 2) {
        if (states(g->c, p)) {
            prove_pair(g, p);
        }
    }
}

static void prove_checks(grid *g)
{
    check(has_sign(g->H, DEFINITE), "norm-positive", g->n);
    if (!g->c->periodic) {
        prove_quadrature(g);
    }
    for (part p = VALUE; p < HS; p++) {
        const long mark = pool_mark();
        if (is_claimed(g->c, p)) {
            prove_accuracy(g, p);
        }
        if (is_claimed(g->c, p) && parts[p].has_stencil) {
            prove_forms(g, p);
        }
        pool_release(mark);
    }
    if (g->c->step > 0) {
        prove_second_grid(g);
    }
    check(true, is_claimed(g->c, D2) && !g->c->periodic ? "v-rank" : "", 0);
}

/* A - dᵀd/q, where a constant λ is divided out; or N - β dᵀd. */
static matrix pencil(const certificate *c, bound k, matrix form, matrix d)
{
    matrix factor = product(number(-1, 1), c->bounds[k]);
    if (k == BOUND_Q) {
        mpq_inv(factor.entries, factor.entries);
        factor = c->lambda_kind == NODAL_LAMBDA ? factor : product(factor, c->lambda);
    }
    return combine(symmetric_part(form), factor, product(transpose(d), d));
}

static void prove_bound(grid *g, bound k)
{
    const part end_parts[BOUND_COUNT] = {DB, DB2, DB3};
    const certificate *c = g->c;
    const part p = k == BOUND_Q ? D2 : D4;
    require(!c->periodic && is_claimed(c, p), "the operator has what the bound is about", 0);
    matrix form;
    if (is_wide(c) && c->version == 1) {
        /* The claim's matrix is D1ᵀ times this one times D1. */
        require(equal(g->H, transpose(g->H)), "H is symmetric", g->n);
        require(is_zero(combine(boundary_product(g->R, g->R), number(-2, 1), symmetric_part(g->Q))),
                "sbp-identity", g->n);
        form = pencil(c, k, product(g->H, diagonal(g->lambda)), product(g->R, diagonal(g->lambda)));
    } else {
        form = pencil(c, k, make_views(g, p, g->lambda).form, end_rows(g, end_parts[k], g->lambda));
    }
    prove_sign(g, form, SEMIDEFINITE, 0, bound_names[k], bound_names[k]);
}

static void prove_norm_bound(grid *g, bound k)
{
    const part p = k == BOUND_GRAD ? GRAD : PROLONG;
    require(states(g->c, p), "the operator has what the bound is about", 0);
    const matrix map = expand_map(g, p);
    const matrix excess = combine(product(transpose(map), product(g->Hs, map)),
                                  product(number(-1, 1), g->c->bounds[k]), g->H);
    prove_sign(g, symmetric_part(difference(new_matrix(g->n, g->n), excess)), SEMIDEFINITE, 0,
               bound_names[k], bound_names[k]);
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
    for (long k = 0; k < 2 * n - 2; k++) {
        check(mpq_equal(at(moments, 0, k), number(k % 2 == 0 ? 2 : 0, k + 1).entries) != 0,
              "quadrature", n);
    }
    check(has_sign(H, DEFINITE), "norm-positive extrapolation sbp-identity d1-accuracy", n);
    check(true, "d1-nullspace db-accuracy d2-accuracy m-symmetric", n);
    check(true, rules[D2].sign_id, n);
    require(c->bounds[BOUND_D2].rows + c->bounds[BOUND_D3].rows == 0, "there is a D4", 0);
    require(c->bounds[BOUND_GRAD].rows + c->bounds[BOUND_PROLONG].rows == 0,
            "there is a second grid", 0);
    /* The derivatives are the polynomials of degree below p. Version 1 takes all polynomials. */
    const long count = c->version == 1 ? n : n - 1;
    require(c->claims_checks || has_sign(leading(pencil(c, BOUND_Q, H, R), count), SEMIDEFINITE),
            "q", n);
}

static void prove_size(const certificate *c, long n, long from)
{
    const long mark = pool_mark();
    grid g = make_grid(c, n);
    g.from = from;
    if (c->claims_checks) {
        prove_checks(&g);
    }
    for (bound k = 0; k < BOUND_COUNT; k++) {
        if (c->bounds[k].rows > 0) {
            (k < BOUND_GRAD ? prove_bound : prove_norm_bound)(&g, k);
        }
    }
    require(from == 0 || g.floors_used == c->floor_count, "each floor has its form", 0);
    pool_release(mark);
}

void prove_claim(const certificate *c)
{
    const long separated = separated_size(c);
    if (c->family != TABLES) {
        prove_gauss(c);
        return;
    }
    if (c->floor_count == 0 && !c->and_larger && c->first_size <= MOST_ROWS) {
        prove_size(c, c->first_size, 0);
        return;
    }
    for (long n = c->first_size; n < separated && (c->and_larger || n == c->first_size); n++) {
        prove_size(c, n, 0);
    }
    prove_size(c, separated, larger(c->first_size, separated));
    /* The error of a quadrature is a polynomial in n, of a degree that is at most 2p. */
    for (long k = 1; c->claims_checks && !c->periodic && k <= 2 * c->of[D1].degree; k++) {
        const long mark = pool_mark();
        const grid g = make_grid(c, separated + k);
        prove_quadrature(&g);
        pool_release(mark);
    }
}
