/* The matrices that the tables define (docs/reference/format.md). */
#include "recheck.h"

const part_info parts[PARTS] = {{"nodes", NULL, 0, NODES, 1, false},
                                {"H", NULL, 0, NORM, 1, false},
                                {"R", NULL, 0, VALUE, 1, false},
                                {"D1", "Q", 1, D1, -1, true},
                                {"D+", "Q+", 1, D_MINUS, -1, true},
                                {"D-", "Q-", 1, D_PLUS, -1, true},
                                {"Db", NULL, 1, DB, -1, false},
                                {"D2", "M", 2, D2, 1, true},
                                {"A", NULL, 0, A, 1, true},
                                {"D3", NULL, 3, D3, -1, true},
                                {"D4", NULL, 4, D4, 1, true},
                                {"Db2", NULL, 2, DB2, 1, false},
                                {"Db3", NULL, 3, DB3, -1, false},
                                {"Hs", NULL, 0, HS, 1, false},
                                {"Rs", NULL, 0, RS, 1, false},
                                {"grad", NULL, 1, GRAD, -1, true},
                                {"div", NULL, 1, DIV, -1, true},
                                {"prolong", NULL, 0, PROLONG, 1, true},
                                {"restrict", NULL, 0, RESTRICT, 1, true}};

/* H X = ± form + Σ factor · leftᵀ right, at the right end less the left. */
static const struct {
    part of, left, right;
    long twice_factor;
} boundary_terms[] = {{D1, VALUE, VALUE, 1}, {D_PLUS, VALUE, VALUE, 1}, {D_MINUS, VALUE, VALUE, 1},
                      {D2, VALUE, DB, 2},    {D3, VALUE, DB2, 2},       {D3, DB, DB, -1},
                      {D4, VALUE, DB3, 2},   {D4, DB, DB2, -2}};

bool states(const certificate *c, part p)
{
    return c->of[p].closure.rows + c->of[p].stencil.columns > 0 || (p == D2 && c->in_blocks);
}

bool is_wide(const certificate *c)
{
    return !c->periodic && !states(c, DB) &&
           (c->family != TABLES || states(c, D1) || states(c, D_PLUS));
}

bool is_claimed(const certificate *c, part p)
{
    return states(c, p) || (p == VALUE && !c->periodic) ||
           ((p == D2 || p == DB) && is_wide(c) && !c->no_second_derivative);
}

static long stencil_radius(const certificate *c)
{
    long radius = c->block_interior.rows - 1;
    for (part p = 0; p < PARTS; p++) {
        const long width = larger(c->of[p].stencil.columns, c->of[p].odd_stencil.columns);
        radius = larger(radius, spacings(c, starts_on_second(p), width / 2));
    }
    return radius;
}

/* Every closure lies within `extent` of its end, and every stencil within `radius` of its row. A
 * product of two matrices is then Toeplitz outside corners of extent + 2 radius. */
long separated_size(const certificate *c)
{
    long extent = larger(c->block_count, 1);
    for (long k = 0; k < PARTS + c->block_count; k++) {
        const matrix table = k < PARTS ? c->of[k].closure : c->blocks[k - PARTS];
        const part p = k < PARTS ? (part)k : D2;
        extent = larger(extent, larger(spacings(c, ends_on_second(p), table.rows),
                                       spacings(c, starts_on_second(p), table.columns)));
    }
    /* A midpoint stands half a node further in than the node of its number. */
    return 2 * (extent + (c->step > 0) + 2 * stencil_radius(c)) + 1;
}

void place(const grid *g, matrix a, matrix table, long row, long column, mpq_srcptr weight,
           bool mirrored)
{
    for (long k = 0; k < table.rows * table.columns && mpq_sgn(weight) != 0; k++) {
        long i = row + k / table.columns;
        long j = column + k % table.columns;
        i = g->c->periodic ? (i + g->n) % g->n : i;
        j = g->c->periodic ? (j + g->n) % g->n : j;
        if (mpq_sgn(table.entries + k) != 0) {
            require(i >= 0 && i < a.rows && j >= 0 && j < a.columns, "the tables fit", g->n);
            add_product(mirrored ? at(a, a.rows - 1 - i, a.columns - 1 - j) : at(a, i, j), weight,
                        table.entries + k);
        }
    }
}

/* The two closures, and between them the stencil or else the identity. */
static matrix expand(const grid *g, part p)
{
    const matrix a = new_matrix(g->n, g->n);
    const matrix one = number(1, 1);
    const matrix left = g->c->of[p].closure;
    const matrix right = g->c->size > 0 ? (matrix){0} : g->c->of[parts[p].mirror].closure;
    const matrix stencil = parts[p].has_stencil ? g->c->of[p].stencil : one;
    require(g->c->size > 0 ? left.rows == g->n : left.rows + right.rows <= g->n, "the tables fit",
            g->n);
    place(g, a, left, 0, 0, one.entries, false);
    place(g, a, right, 0, 0, number(parts[p].mirror_sign, 1).entries, true);
    for (long i = left.rows; i < g->n - right.rows; i++) {
        place(g, a, stencil, i, i - stencil.columns / 2, one.entries, false);
    }
    return a;
}

static void place_nodes(grid *g)
{
    const certificate *c = g->c;
    const long n = g->n;
    const long given = c->of[NODES].closure.columns;
    const long k = larger(given, 1);
    const matrix step = number(1, 1);
    g->x = new_matrix(1, n);
    g->ends = c->size > 0 ? c->interval : new_matrix(1, 2);
    require(c->size > 0 ? given == 0 || given == n : 2 * k <= n, "the nodes fit", n);
    place(g, g->x, c->of[NODES].closure, 0, 0, step.entries, false);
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

matrix end_rows(const grid *g, part p, matrix lambda)
{
    const matrix rows = new_matrix(2, g->n);
    const matrix one = number(1, 1);
    const matrix table = p == VALUE && !states(g->c, p) ? one : g->c->of[p].closure;
    if (g->c->periodic) {
        return rows;
    }
    if (p == DB && (g->c->size <= 2 || table.rows != 2)) {
        return product(product(g->R, diagonal(lambda)), is_wide(g->c) ? g->D1 : expand(g, p));
    }
    require(table.rows == 1 || (table.rows == 2 && g->c->size > 0), "each end has its row", g->n);
    place(g, rows, table, 0, 0, one.entries, false);
    place(g, rows, table, 0, 0, number(table.rows == 1 ? parts[p].mirror_sign : 0, 1).entries,
          true);
    /* A Db that is just the derivative at each end takes the λ that R gives there. */
    return p == DB ? product(diagonal(product(lambda, transpose(g->R))), rows) : rows;
}

grid make_grid(const certificate *c, long n)
{
    grid g = {.c = c, .n = n};
    if (n > MOST_ROWS) {
        stop(TOO_LARGE, "%ld nodes are more than a dense matrix may have", n);
    }
    require(!c->periodic || n > 2 * stencil_radius(c), "the stencils fit", n);
    place_nodes(&g);
    g.ones = powers(g.x, 0);
    g.lambda = c->lambda_kind == NODAL_LAMBDA ? c->lambda : g.ones;
    g.R = end_rows(&g, VALUE, g.ones);
    g.H = expand(&g, NORM);
    if (c->step > 0) {
        place_second_grid(&g);
    }
    if (is_wide(c)) {
        /* The D1 of an upwind pair is its mean. */
        const matrix one = make_views(&g, states(c, D1) ? D1 : D_PLUS, g.ones).weighted;
        const matrix other = states(c, D1) ? one : make_views(&g, D_MINUS, g.ones).weighted;
        g.Q = combine(one, number(1, 2), difference(other, one));
        g.D1 = solve(g.H, g.Q);
    }
    return g;
}

matrix boundary_product(matrix left, matrix right)
{
    const matrix normals = new_matrix(2, 2);
    mpq_set_si(at(normals, 0, 0), -1, 1);
    mpq_set_si(at(normals, 1, 1), 1, 1);
    return product(transpose(left), product(normals, right));
}

/* The D2 or M that the λ blocks state. */
static matrix sum_of_blocks(const grid *g, matrix lambda)
{
    const certificate *c = g->c;
    const long count = c->block_count;
    const matrix interior = c->block_interior;
    require(c->size > 0 ? count == g->n : 2 * count <= g->n, "the λ blocks fit", g->n);
    const matrix a = new_matrix(g->n, g->n);
    for (long i = 0; i < g->n; i++) {
        if (i < count || i >= g->n - count) {
            place(g, a, c->blocks[i < count ? i : g->n - 1 - i], 0, 0, at(lambda, 0, i),
                  i >= count);
        } else {
            place(g, a, interior, i - interior.rows / 2, i - interior.rows / 2, at(lambda, 0, i),
                  false);
        }
    }
    return a;
}

views make_views(const grid *g, part p, matrix lambda)
{
    const certificate *c = g->c;
    matrix terms = new_matrix(g->n, g->n);
    lambda = p == D2 ? lambda : g->ones;
    for (size_t k = 0; k < sizeof boundary_terms / sizeof *boundary_terms; k++) {
        if (boundary_terms[k].of == p) {
            terms = combine(terms, number(boundary_terms[k].twice_factor, 2),
                            boundary_product(end_rows(g, boundary_terms[k].left, lambda),
                                             end_rows(g, boundary_terms[k].right, lambda)));
        }
    }
    const bool wide = p == D2 && is_wide(c);
    const matrix stated = wide ? product(g->Q, product(diagonal(lambda), g->D1))
                          : p == D2 && c->in_blocks ? sum_of_blocks(g, lambda)
                                                    : expand(g, p);
    if (p == D2 && c->of[p].under_other_name) {
        return (views){difference(terms, stated), stated};
    }
    const matrix weighted = wide || c->of[p].under_other_name ? stated : product(g->H, stated);
    return (views){weighted, p == D4 ? difference(weighted, terms) : difference(terms, weighted)};
}

/* The interpolatory quadrature of x^k for k ≤ 2p: the integral of x^k modulo the node polynomial
 * ω, which is P_(p+1) for Gauss and P_(p+1) - P_(p-1) for Lobatto. */
matrix gauss_moments(const certificate *c)
{
    const long n = c->size;
    /* x P_k = (k P_(k-1) + (k + 1) P_(k+1))/(2k + 1), and only P_0 has an integral, which is 2. */
    const matrix times_x = new_matrix(n, n);
    for (long k = 0; k < n; k++) {
        const long down = k == n - 1 && c->family == LOBATTO ? 2 * k + 1 : k;
        mpq_set(at(times_x, k, larger(k - 1, 0)), number(down, 2 * k + 1).entries);
        if (k < n - 1) {
            mpq_set(at(times_x, k, k + 1), number(k + 1, 2 * k + 1).entries);
        }
    }
    const matrix moments = new_matrix(1, 2 * n - 1);
    matrix power = block(number(2, 1), 0, 0, 1, n);
    for (long k = 0; k < moments.columns; k++, power = product(power, times_x)) {
        mpq_set(moments.entries + k, power.entries);
    }
    return moments;
}
