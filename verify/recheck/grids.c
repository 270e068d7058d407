/* The second grid, and the maps to and from it (docs/reference/format.md). */
#include "recheck.h"

bool starts_on_second(part p)
{
    return p >= HS && p != GRAD && p != PROLONG;
}

bool ends_on_second(part p)
{
    return p >= HS && p != DIV && p != RESTRICT;
}

long spacings(const certificate *c, bool second, long count)
{
    return second ? (count * c->step + 1) / 2 : count;
}

/* In half spacings from the first node of the first grid. */
static long position(const certificate *c, bool second, long node)
{
    return second ? c->offset + c->step * node : 2 * node;
}

/* No table may be missing, and none may go unused. */
bool has_one_second_grid(const certificate *c)
{
    bool fits = (c->step > 0) == (states(c, GRAD) || states(c, PROLONG)) &&
                states(c, HS) == (c->step > 0) && (!states(c, RS) || c->step > 0) &&
                (c->step == 0 || !c->periodic) &&
                c->of[HS].closure.rows == c->of[HS].closure.columns &&
                c->of[HS].stencil.rows + c->of[RS].stencil.rows == 0 &&
                states(c, GRAD) == states(c, DIV) && states(c, PROLONG) == states(c, RESTRICT);
    for (part p = GRAD; p < PARTS; p++) {
        const tables *t = c->of + p;
        const bool repeats = states(c, p) && c->size == 0;
        fits = fits && (t->closure.rows > 0) == states(c, p) && (t->degree >= 0) == states(c, p) &&
               (t->stencil.rows > 0) == repeats &&
               (t->odd_stencil.rows > 0) == (repeats && c->step == 1 && ends_on_second(p));
    }
    return fits;
}

/* The two closures, and between them the stencils, each centred on the node of its row. */
matrix expand_map(const grid *g, part p)
{
    const certificate *c = g->c;
    const tables *t = c->of + p;
    const long rows = ends_on_second(p) ? g->xs.columns : g->n;
    const matrix a = new_matrix(rows, starts_on_second(p) ? g->xs.columns : g->n);
    const matrix one = number(1, 1);
    const matrix spacing = number(c->step, 2);
    const long depth = t->closure.rows;
    require(c->size > 0 ? depth == rows : 2 * depth <= rows, "the tables fit", g->n);
    place(g, a, t->closure, 0, 0, one.entries, false);
    place(g, a, t->closure, 0, 0, number(c->size > 0 ? 0 : parts[p].mirror_sign, 1).entries, true);
    for (long i = depth; i < rows - depth; i++) {
        const matrix stencil = p == HS                                 ? spacing
                               : t->odd_stencil.rows > 0 && i % 2 == 1 ? t->odd_stencil
                                                                       : t->stencil;
        const long origin = position(c, starts_on_second(p), 0);
        const long step = position(c, starts_on_second(p), 1) - origin;
        const long twice_the_start =
            2 * (position(c, ends_on_second(p), i) - origin) / step - (stencil.columns - 1);
        require(twice_the_start % 2 == 0, "each stencil is centred", g->n);
        place(g, a, stencil, i, twice_the_start / 2, one.entries, false);
    }
    return a;
}

void place_second_grid(grid *g)
{
    const certificate *c = g->c;
    const long last = 2 * (g->n - 1);
    const matrix one = number(1, 1);
    g->xs = new_matrix(1, (last - 2 * c->offset) / c->step + 1);
    for (long j = 0; j < g->xs.columns; j++) {
        const long past = larger(0, position(c, true, j));
        const long half = past < last ? past : last;
        mpq_add(at(g->xs, 0, j), at(g->x, 0, half / 2), at(g->x, 0, (half + 1) / 2));
        mpq_div_2exp(at(g->xs, 0, j), at(g->xs, 0, j), 1);
    }
    g->Hs = expand_map(g, HS);
    const matrix table = states(c, RS) ? c->of[RS].closure : one;
    require(table.rows == 1 || (table.rows == 2 && c->size > 0), "each end has its row", g->n);
    g->Rs = new_matrix(2, g->xs.columns);
    place(g, g->Rs, table, 0, 0, one.entries, false);
    place(g, g->Rs, table, 0, 0, number(table.rows == 1, 1).entries, true);
}
