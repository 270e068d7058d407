/* The matrices that the tables define (docs/format.md). */
#include "recheck.h"

bool is_wide(const certificate *c)
{
    return c->Db.rows == 0;
}

/* Every closure lies within `extent` of its end, and every stencil within `radius` of its row. A
 * product of two matrices is then Toeplitz outside corners of extent + 2 radius. */
long separated_size(const certificate *c)
{
    const matrix closures[] = {c->nodes, c->H, c->R, c->first, c->Db, c->second};
    long extent = c->block_count;
    for (long k = 0; k < 6 + c->block_count; k++) {
        const matrix table = k < 6 ? closures[k] : c->blocks[k - 6];
        extent = larger(extent, larger(table.rows, table.columns));
    }
    const long radius = larger(larger(c->first_interior.columns, c->second_interior.columns) / 2,
                               c->block_interior.rows - 1);
    return 2 * (extent + 2 * radius) + 1;
}

/* Adds weight · table with its first entry at (row, column), or the mirror image of that. */
static void place(matrix a, matrix table, long row, long column, const mpq_t weight, bool mirrored)
{
    for (long k = 0; k < table.rows * table.columns && mpq_sgn(weight) != 0; k++) {
        const long i = row + k / table.columns;
        const long j = column + k % table.columns;
        if (mpq_sgn(table.entries + k) != 0) {
            require(i >= 0 && i < a.rows && j >= 0 && j < a.columns, "the tables fit", a.columns);
            add_product(mirrored ? at(a, a.rows - 1 - i, a.columns - 1 - j) : at(a, i, j), weight,
                        table.entries + k);
        }
    }
}

/* The closure, its mirror image times `mirror`, and the stencil between. */
static matrix expand(const grid *g, matrix closure, matrix stencil, long mirror)
{
    const matrix a = new_matrix(g->n, g->n);
    const matrix one = number(1, 1);
    const bool whole = g->c->size > 0;
    require(whole ? closure.rows == g->n : 2 * closure.rows <= g->n && stencil.columns % 2 == 1,
            "the tables fit", g->n);
    place(a, closure, 0, 0, one.entries, false);
    place(a, closure, 0, 0, number(whole ? 0 : mirror, 1).entries, true);
    for (long i = closure.rows; i < g->n - closure.rows; i++) {
        place(a, stencil, i, i - stencil.columns / 2, one.entries, false);
    }
    return a;
}

static void place_nodes(grid *g)
{
    const certificate *c = g->c;
    const long n = g->n;
    const long given = c->nodes.columns;
    const long k = larger(given, 1);
    const matrix step = number(1, 1);
    g->x = new_matrix(1, n);
    g->ends = c->size > 0 ? c->interval : new_matrix(1, 2);
    require(c->size > 0 ? given == 0 || given == n : 2 * k <= n, "the nodes fit", n);
    place(g->x, c->nodes, 0, 0, step.entries, false);
    if (c->size == 0) {
        mpq_add(at(g->ends, 0, 1), at(g->x, 0, k - 1), at(g->x, 0, k - 1));
        mpq_add(at(g->ends, 0, 1), at(g->ends, 0, 1), number(n + 1 - 2 * k, 1).entries);
    } else if (given == 0) {
        mpq_set(at(g->x, 0, 0), at(g->ends, 0, 0));
        mpq_sub(step.entries, at(g->ends, 0, 1), at(g->ends, 0, 0));
        mpq_div(step.entries, step.entries, number(n - 1, 1).entries);
    }
    for (long i = k; i < n; i++) {
        if (c->size > 0 || i < n - k) {
            mpq_add(at(g->x, 0, i), at(g->x, 0, i - 1), step.entries);
        } else {
            mpq_sub(at(g->x, 0, i), at(g->ends, 0, 1), at(g->x, 0, n - 1 - i));
        }
    }
    for (long i = 1; i < n; i++) {
        require(mpq_cmp(at(g->x, 0, i - 1), at(g->x, 0, i)) < 0, "the nodes increase", n);
    }
    require(mpq_cmp(at(g->ends, 0, 0), at(g->ends, 0, 1)) < 0, "the interval is not empty", n);
}

grid make_grid(const certificate *c, long n)
{
    const matrix one = number(1, 1);
    grid g = {.c = c, .n = n, .R = new_matrix(2, n)};
    if (n > MOST_ROWS) {
        stop(TOO_LARGE, "%ld nodes are more than a dense matrix may have", n);
    }
    place_nodes(&g);
    const matrix R = c->R.rows > 0 ? c->R : one;
    place(g.R, R, 0, 0, one.entries, false);
    place(g.R, R, 0, 0, number(R.rows == 1, 1).entries, true);
    require(c->H.rows == 1 || c->H.rows == c->H.columns, "the corner of H is square", n);
    g.H = expand(&g, c->H.rows == 1 ? diagonal(c->H) : c->H, one, 1);
    const matrix first = expand(&g, c->first, c->first_interior, -1);
    g.Q = c->first_is_q ? first : product(g.H, first);
    g.D1 = c->first_is_q ? solve(g.H, first) : first;
    return g;
}

matrix boundary_product(matrix left, matrix right)
{
    const matrix normals = new_matrix(2, 2);
    mpq_set_si(at(normals, 0, 0), -1, 1);
    mpq_set_si(at(normals, 1, 1), 1, 1);
    return product(transpose(left), product(normals, right));
}

/* The D2 or M that the tables state. Without blocks, λ is 1. */
static matrix second_table(const grid *g, matrix lambda)
{
    const certificate *c = g->c;
    const long count = c->block_count;
    const matrix interior = c->block_interior;
    if (count == 0) {
        return expand(g, c->second, c->second_interior, 1);
    }
    require(c->size > 0
                ? count == g->n
                : 2 * count <= g->n && interior.rows == interior.columns && interior.rows % 2 == 1,
            "the λ blocks fit", g->n);
    const matrix a = new_matrix(g->n, g->n);
    for (long i = 0; i < g->n; i++) {
        if (i < count || i >= g->n - count) {
            place(a, c->blocks[i < count ? i : g->n - 1 - i], 0, 0, at(lambda, 0, i), i >= count);
        } else {
            place(a, interior, i - interior.rows / 2, i - interior.rows / 2, at(lambda, 0, i),
                  false);
        }
    }
    return a;
}

static matrix narrow_flux(const grid *g, matrix weighted_R)
{
    const certificate *c = g->c;
    if (c->size > 2 && c->Db.rows == 2) {
        /* Db is just the derivative at each end, which takes the λ that R gives there. */
        const matrix rows = new_matrix(2, g->n);
        place(rows, c->Db, 0, 0, number(1, 1).entries, false);
        return product(diagonal(product(powers(g->x, 0), transpose(weighted_R))), rows);
    }
    return product(weighted_R, expand(g, c->Db, number(1, 1), -1));
}

diffusion make_diffusion(const grid *g, matrix lambda)
{
    const certificate *c = g->c;
    const matrix weights = diagonal(lambda);
    const matrix weighted_R = product(g->R, weights);
    const bool states_m = !is_wide(c) && c->second_is_m;
    const matrix flux = is_wide(c) ? product(weighted_R, g->D1) : narrow_flux(g, weighted_R);
    const matrix stated = is_wide(c) ? product(g->Q, product(weights, g->D1))
                          : states_m ? second_table(g, lambda)
                                     : product(g->H, second_table(g, lambda));
    const matrix other = combine(boundary_product(g->R, flux), number(-1, 1), stated);
    return (diffusion){states_m ? other : stated, states_m ? stated : other, flux};
}

/* The interpolatory quadrature of x^k for k ≤ 2p: the integral of x^k modulo the node polynomial
 * ω, which is P_(p+1) for Gauss and P_(p+1) - P_(p-1) for Lobatto. */
matrix gauss_moments(const certificate *c)
{
    const long n = c->degree + 1;
    const matrix P = new_matrix(n + 1, n + 1);
    mpq_set_si(at(P, 0, 0), 1, 1);
    for (long k = 0; k < n; k++) {
        const matrix rise = number(2 * k + 1, k + 1);
        const matrix fall = number(-k, k + 1);
        for (long j = 0; j <= k; j++) {
            add_product(at(P, k + 1, j + 1), rise.entries, at(P, k, j));
            add_product(at(P, k + 1, j), fall.entries, at(P, larger(k - 1, 0), j));
        }
    }
    const matrix moments = new_matrix(1, 2 * n - 1);
    const matrix lowering = new_matrix(1, n);
    for (long j = 0; j < n; j++) {
        add_product(at(P, n, j), number(-(c->family == LOBATTO), 1).entries, at(P, n - 2, j));
        mpq_div(at(lowering, 0, j), at(P, n, j), at(P, n, n));
        mpq_neg(at(lowering, 0, j), at(lowering, 0, j));
        mpq_set(at(moments, 0, j), number(j % 2 == 0 ? 2 : 0, j + 1).entries);
    }
    /* On the nodes, x^n is `lowering` applied to the lower powers. */
    for (long k = n; k < 2 * n - 1; k++) {
        for (long j = 0; j < n; j++) {
            add_product(at(moments, 0, k), at(lowering, 0, j), at(moments, 0, k - n + j));
        }
    }
    return moments;
}
