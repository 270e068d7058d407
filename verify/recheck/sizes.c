/* The matrices T + C + J C J of every size, for a Toeplitz band T, a corner C and the reversal J.
 * docs/every-size.md proves each step. */
#include "recheck.h"

#include <stdlib.h>

typedef struct {
    matrix symbol; /* T's entries from the diagonal outwards, and a last 0 */
    matrix corner;
    long offset; /* on n nodes, the matrix has n + offset rows */
} family_of_forms;

static mpq_srcptr symbol_at(matrix symbol, long k)
{
    return at(symbol, 0, k < symbol.columns ? k : symbol.columns - 1);
}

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

static matrix assemble(matrix symbol, matrix corner, long size, bool both_ends)
{
    require(size >= corner.rows && size <= MOST_ROWS, "the corner fits", size);
    const matrix a = leading(corner, size);
    for (long i = 0; i < size; i++) {
        for (long j = 0; j < size; j++) {
            mpq_add(at(a, i, j), at(a, i, j), symbol_at(symbol, labs(i - j)));
            if (both_ends && size - i <= corner.rows && size - j <= corner.rows) {
                mpq_add(at(a, i, j), at(a, i, j), at(corner, size - 1 - i, size - 1 - j));
            }
        }
    }
    return a;
}

static family_of_forms extract(matrix a)
{
    const long middle = a.rows / 2;
    family_of_forms f = {.symbol = new_matrix(1, middle + 2)};
    for (long k = 0; k <= middle; k++) {
        mpq_set(at(f.symbol, 0, k), at(a, middle, middle + k));
    }
    const matrix rest = combine(a, number(-1, 1), assemble(f.symbol, (matrix){0}, a.rows, true));
    f.corner = leading(rest, used_rows(rest, middle));
    require(equal(a, transpose(a)) && equal(a, assemble(f.symbol, f.corner, a.rows, true)),
            "the form is a band with two corners", a.rows);
    return f;
}

/* Eliminates the first unknown and the last. Their pivot must be positive, or, if that is
 * `allowed`, zero with all its row; else the result is false. */
static bool step(family_of_forms *f, sign allowed)
{
    const long size = larger(f->corner.rows - 1, width(f->symbol));
    const matrix padded = leading(f->corner, size + 1);
    const matrix first = assemble(f->symbol, padded, size + 1, false);
    const bool positive = mpq_sgn(first.entries) > 0;
    mpq_ptr factor = number(0, 1).entries;
    f->corner = new_matrix(size, size);
    f->offset -= 2;
    for (long i = 1; i <= size; i++) {
        if (positive) {
            mpq_div(factor, at(first, 0, i), first.entries);
            mpq_neg(factor, factor);
        }
        for (long j = 1; j <= size; j++) {
            mpq_set(at(f->corner, i - 1, j - 1), at(padded, i, j));
            add_product(at(f->corner, i - 1, j - 1), factor, at(first, 0, j));
        }
    }
    return positive || (allowed == SEMIDEFINITE && used_rows(first, 1) == 0);
}

/* If the symbol is (2 - root · z - root / z) times another, changes to the unknowns
 * v_i = u_i - root · u_(i-1), of which there is one more, and returns true. */
static bool deflate(family_of_forms *f, long root)
{
    const long length = f->symbol.columns;
    const matrix quotient = new_matrix(1, length);
    const matrix recomputed = new_matrix(1, length);
    mpq_srcptr factors[] = {number(2 * root, 1).entries, number(-root, 1).entries,
                            number(-1, 1).entries, number(2, 1).entries};
    for (long k = length - 1; k >= 1; k--) {
        add_product(at(quotient, 0, k - 1), factors[0], symbol_at(quotient, k));
        add_product(at(quotient, 0, k - 1), factors[1], symbol_at(f->symbol, k));
        add_product(at(quotient, 0, k - 1), factors[2], symbol_at(quotient, k + 1));
    }
    for (long k = 0; k < length; k++) {
        add_product(at(recomputed, 0, k), factors[3], symbol_at(quotient, k));
        add_product(at(recomputed, 0, k), factors[1], symbol_at(quotient, k + 1));
        add_product(at(recomputed, 0, k), factors[1], symbol_at(quotient, labs(k - 1)));
    }
    if (!equal(recomputed, f->symbol)) {
        return false;
    }
    const matrix undo = new_matrix(f->corner.rows, f->corner.rows);
    for (long i = 0; i < undo.rows; i++) {
        for (long j = 0; j <= i; j++) {
            mpq_set_si(at(undo, i, j), (i - j) % 2 == 0 ? 1 : root, 1);
        }
    }
    *f = (family_of_forms){quotient, product(transpose(undo), product(f->corner, undo)),
                           f->offset + 1};
    return true;
}

static bool is_above(matrix corner, matrix floor)
{
    return corner.rows == floor.rows &&
           has_sign(combine(corner, number(-1, 1), floor), SEMIDEFINITE);
}

static bool holds_on(family_of_forms f, long nodes, sign wanted)
{
    const long mark = pool_mark();
    const bool holds = has_sign(assemble(f.symbol, f.corner, nodes + f.offset, true), wanted);
    pool_release(mark);
    return holds;
}

/* Then every corner above the floor gives matrices of the wanted sign, from its own size up. */
static void prove_floor(matrix symbol, matrix floor, sign wanted)
{
    family_of_forms f = {symbol, floor, 0};
    require(floor.rows == width(symbol) && holds_on(f, floor.rows, wanted) &&
                holds_on(f, floor.rows + 1, wanted) && step(&f, wanted) &&
                is_above(f.corner, floor),
            "the floor is a floor", 0);
}

void prove_every_size(matrix a, long first, sign wanted, bool modulo_constants,
                      floor_evidence floor)
{
    family_of_forms f = extract(a);
    if (modulo_constants) {
        /* The unknowns become u_1, the differences and -u_n; the first and last then drop out. */
        require(rows_sum_to_zero(a) && deflate(&f, 1) && step(&f, SEMIDEFINITE),
                "the form is one of differences", 0);
    }
    const family_of_forms undeflated = f;
    while (used_rows(f.symbol, 1) > 0 && (deflate(&f, 1) || deflate(&f, -1))) {
    }
    const long b = width(f.symbol);
    prove_floor(f.symbol, floor.corner, wanted);
    require(first + f.offset >= larger(b, f.corner.rows), "the corner fits", first);
    for (long steps = 0; !is_above(f.corner, floor.corner); steps++) {
        /* The sizes that are too small for another step are settled as they stand. */
        for (; first + f.offset < larger(b + 2, f.corner.rows + 1); first++) {
            require(holds_on(f, first, wanted) || holds_on(undeflated, first, wanted),
                    "the form has its sign", first);
        }
        require(steps < floor.steps && step(&f, wanted), "elimination reaches the floor", 0);
    }
}
