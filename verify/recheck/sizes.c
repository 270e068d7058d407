/* The matrices T + C + J C' J of every size, for a Toeplitz band T, corners C and C', and the
 * reversal J. docs/proofs/every-size.md proves each step. */
#include "recheck.h"

#include <stdlib.h>

typedef struct {
    matrix symbol; /* T's entries from the diagonal outwards */
    matrix corners[2];
    long offset; /* on n nodes, the matrix has n + offset rows */
} toeplitz;

/* One past the last row that is not zero, among the first `limit`. */
static long used_rows(matrix a, long limit)
{
    long k = limit * a.columns;
    while (k > 0 && mpq_sgn(a.entries + k - 1) == 0) {
        k--;
    }
    return (k + a.columns - 1) / a.columns;
}

/* The half bandwidth, or 1. */
static long width(matrix symbol)
{
    return larger(1, used_rows(transpose(symbol), symbol.columns) - 1);
}

/* The Toeplitz matrix that begins with this row: symmetric, or else upper triangular. */
static matrix band(matrix row, long size, bool symmetric)
{
    const matrix a = new_matrix(size, size);
    for (long k = 0; k < size * size; k++) {
        const long j = k % size - k / size;
        if ((j >= 0 || symmetric) && labs(j) < row.columns) {
            mpq_set(a.entries + k, row.entries + labs(j));
        }
    }
    return a;
}

/* T + C alone. */
static matrix half_line(matrix symbol, matrix corner, long size)
{
    require(size >= corner.rows && size <= MOST_ROWS, "the corner fits", size);
    return combine(band(symbol, size, true), number(1, 1), leading(corner, size));
}

static matrix assemble(toeplitz f, long nodes)
{
    const matrix left = half_line(f.symbol, f.corners[0], nodes + f.offset);
    return combine(left, number(1, 1), reversed(leading(f.corners[1], left.rows)));
}

/* Eliminates the first unknown of T + C. Returns the sign of its pivot, which must be positive, or
 * zero with all its row. */
static sign step(matrix *corner, matrix symbol)
{
    const long size = larger(corner->rows - 1, width(symbol));
    const matrix first =
        combine(block(symbol, 0, 0, 1, size + 1), number(1, 1), block(*corner, 0, 0, 1, size + 1));
    const matrix rest = block(first, 0, 1, 1, size);
    *corner = block(*corner, 1, 1, size, size);
    if (is_zero(first)) {
        return SEMIDEFINITE;
    }
    require(mpq_sgn(first.entries) > 0, "elimination meets no negative pivot", 0);
    *corner = difference(*corner, product(transpose(rest), solve(leading(first, 1), rest)));
    return DEFINITE;
}

/* If the symbol is g(z) g(1/z) times another, changes to the unknowns v = g * u and returns true.
 */
static bool deflate(toeplitz *f, matrix g)
{
    const long d = g.columns - 1;
    const long length = f->symbol.columns;
    const matrix last = block(g, 0, d, 1, 1);
    require(mpq_cmp_si(g.entries, 1, 1) == 0 && equal(reversed(g), product(last, g)),
            "a factor begins with 1, and reads the same backwards", 0);
    /* Long division from the outer entries inwards, and then the product again. */
    const matrix G = band(g, length + d, false);
    const matrix outer = transpose(product(last, block(f->symbol, 0, d, 1, G.rows)));
    const matrix quotient = block(transpose(solve(G, solve(G, outer))), 0, 0, 1, length);
    const matrix again =
        product(product(block(g, 0, 0, 1, G.rows), band(quotient, G.rows, true)), transpose(G));
    if (is_zero(f->symbol) || !equal(again, block(f->symbol, 0, 0, 1, G.rows))) {
        return false;
    }
    const matrix U = band(g, f->corners->rows, false);
    for (int end = 0; end < 2; end++) {
        f->corners[end] = solve(U, transpose(solve(U, f->corners[end])));
    }
    f->symbol = quotient;
    f->offset += d;
    return true;
}

/* By 1 - z as often as that goes; and, for `all`, by 1 + z likewise and by the factor. */
static void deflate_fully(toeplitz *f, matrix factor, bool all)
{
    for (long root = 1; root >= (all ? -1 : 1); root -= 2) {
        const matrix g = powers(new_matrix(1, 2), 0);
        mpq_set_si(g.entries + 1, -root, 1);
        while (deflate(f, g)) {
        }
    }
    require(factor.columns == 0 || (all && deflate(f, factor)), "the factor divides the symbol", 0);
}

static bool is_above(matrix corner, matrix floor, sign by)
{
    return corner.rows == floor.rows && has_sign(difference(corner, floor), by);
}

/* On the vectors that are zero on the last `pinned` nodes. */
static bool holds_on(toeplitz f, long nodes, long pinned, sign wanted)
{
    const long mark = pool_mark();
    const bool holds = has_sign(leading(assemble(f, nodes), nodes + f.offset - pinned), wanted);
    pool_release(mark);
    return holds;
}

/* Then all corners above the floor give matrices of the wanted sign, from its own size up. If a
 * step rises by a definite matrix, the symbol is positive. */
static void prove_floor(matrix symbol, matrix floor, sign wanted, sign rise)
{
    const toeplitz f = {symbol, {floor, floor}, 0};
    matrix next = floor;
    require(floor.rows == width(symbol) && holds_on(f, floor.rows, 0, wanted) &&
                holds_on(f, floor.rows + 1, 0, wanted) && step(&next, symbol) >= wanted &&
                is_above(next, floor, rise),
            "the floor is a floor", 0);
}

void prove_every_size(matrix a, bool periodic, long first, sign wanted, long null_dimension,
                      floor_evidence floor)
{
    const long middle = a.rows / 2;
    toeplitz f = {.symbol = block(a, middle, middle, 1, middle + 1)};
    if (periodic) {
        deflate_fully(&f, floor.factor, wanted == SEMIDEFINITE);
        prove_floor(f.symbol, floor.corner, wanted, wanted);
        return;
    }
    const matrix rest = difference(a, assemble(f, a.rows));
    const long c = larger(used_rows(rest, middle), used_rows(reversed(rest), middle));
    f.corners[0] = leading(rest, c);
    f.corners[1] = leading(reversed(rest), c);
    require(equal(a, transpose(a)) && equal(a, assemble(f, a.rows)),
            "the form is a band with two corners", a.rows);
    const toeplitz original = f;
    deflate_fully(&f, floor.factor, true);
    const long most_steps = floor.steps + f.offset;
    const long b = width(f.symbol);
    prove_floor(f.symbol, floor.corner, wanted, SEMIDEFINITE);
    require(first + f.offset >= larger(b, c), "the corner fits", first);
    long zero_pivots[2] = {0, 0};
    for (long steps = 0; !is_above(f.corners[0], floor.corner, SEMIDEFINITE) ||
                         !is_above(f.corners[1], floor.corner, SEMIDEFINITE);
         steps++, f.offset -= 2) {
        /* The sizes that are too small for another step are tested as they stand. */
        for (; first + f.offset < larger(b + 2, f.corners->rows + 1); first++) {
            require(holds_on(f, first, 0, wanted) ||
                        holds_on(original, first, null_dimension, wanted),
                    "the form has its sign", first);
        }
        require(steps < most_steps, "elimination reaches the floor", 0);
        for (int end = 0; end < 2; end++) {
            const sign pivot = step(f.corners + end, f.symbol);
            require(pivot >= wanted || steps < c, "zero pivots lie in the corners", 0);
            zero_pivots[end] += pivot < wanted;
        }
    }
    for (int end = 0; end < 2; end++) {
        require(zero_pivots[end] == 0 ||
                    has_sign(half_line(original.symbol, original.corners[end], c), DEFINITE),
                "no null vector lies in one corner", 0);
    }
    require(zero_pivots[0] <= null_dimension || zero_pivots[1] <= null_dimension,
            "only polynomials are null vectors", 0);
}
