#include "simplex/prove_fractions.h"

/* A product of powers at a point, or its derivative by one coordinate. */
static void evaluate(fmpq_t value, const fmpq *point, const sbp_exponents *exponents, int by)
{
    fmpq_t power;
    fmpq_init(power);
    fmpq_set_si(value, by == SBP_NO_DERIVATIVE ? 1 : exponents->of[by], 1);
    for (int c = 0; c < SBP_MAX_VERTICES; c++) {
        if (exponents->of[c] > (c == by)) {
            fmpq_pow_si(power, point + c, exponents->of[c] - (c == by));
            fmpq_mul(value, value, power);
        }
    }
    fmpq_clear(power);
}

static void get_weighted_slope(fmpq_t slope, const fmpq *point, const sbp_exponents *exponents,
                               const sbp_cell *cell, int axis)
{
    fmpq_t partial;
    fmpq_init(partial);
    fmpq_zero(slope);
    for (int c = 1; c <= cell->dimension; c++) {
        evaluate(partial, point, exponents, c);
        fmpq_addmul(slope, partial, fmpq_mat_entry(cell->inverse, axis, c));
    }
    fmpq_mul(slope, slope, point + cell->dimension + 1);
    fmpq_mul(slope, slope, cell->measure);
    fmpq_clear(partial);
}

bool sbp_fractions_are_accurate(const sbp_simplex_fractions *op, const sbp_cubature *rule,
                                const sbp_cell *cell, int matrix, slong degree)
{
    const slong rows = fmpq_mat_nrows(op->matrices[matrix]);
    sbp_basis basis;
    fmpq_mat_t v, image;
    fmpq_t target;
    sbp_basis_init(&basis, SBP_POWERS, cell->dimension, SBP_NO_FACET, 0, degree);
    fmpq_mat_init(v, rule->nodes, basis.count);
    fmpq_mat_init(image, rows, basis.count);
    fmpq_init(target);
    for (slong i = 0; i < rule->nodes; i++) {
        for (slong m = 0; m < basis.count; m++) {
            evaluate(fmpq_mat_entry(v, i, m), fmpq_mat_entry(op->table, i, 0), basis.exponents + m,
                     SBP_NO_DERIVATIVE);
        }
    }
    fmpq_mat_mul(image, op->matrices[matrix], v);
    bool exact = true;
    for (slong i = 0; i < rows; i++) {
        for (slong m = 0; exact && m < basis.count; m++) {
            if (matrix == SBP_R) {
                evaluate(target, fmpq_mat_entry(op->table, rule->nodes + i, 0), basis.exponents + m,
                         SBP_NO_DERIVATIVE);
            } else {
                get_weighted_slope(target, fmpq_mat_entry(op->table, i, 0), basis.exponents + m,
                                   cell, matrix);
            }
            exact = fmpq_equal(target, fmpq_mat_entry(image, i, m)) != 0;
        }
    }
    fmpq_clear(target);
    fmpq_mat_clear(image);
    fmpq_mat_clear(v);
    sbp_basis_clear(&basis);
    return exact;
}

bool sbp_fractions_sum_by_parts(const sbp_simplex_fractions *op, const sbp_cubature *rule,
                                const sbp_cell *cell, int axis)
{
    const slong n = rule->nodes;
    fmpq_mat_t weighted, e, sum;
    fmpq_t factor;
    fmpq_mat_init(weighted, n, rule->count - n);
    fmpq_mat_init(e, n, n);
    fmpq_mat_init(sum, n, n);
    fmpq_init(factor);
    for (slong i = n; i < rule->count; i++) {
        sbp_cell_normal(factor, cell, rule->places[i].facet, axis);
        fmpq_mul(factor, factor, fmpq_mat_entry(op->table, i, cell->dimension + 1));
        for (slong j = 0; j < n; j++) {
            fmpq_mul(fmpq_mat_entry(weighted, j, i - n),
                     fmpq_mat_entry(op->matrices[SBP_R], i - n, j), factor);
        }
    }
    fmpq_mat_mul(e, weighted, op->matrices[SBP_R]);
    fmpq_mat_transpose(sum, op->matrices[axis]);
    fmpq_mat_add(sum, sum, op->matrices[axis]);
    const bool equal = fmpq_mat_equal(sum, e) != 0;
    fmpq_clear(factor);
    fmpq_mat_clear(sum);
    fmpq_mat_clear(e);
    fmpq_mat_clear(weighted);
    return equal;
}

bool sbp_fractions_have_null_vector(sbp_row *u, const sbp_simplex_fractions *op, int dimension)
{
    const slong n = fmpq_mat_nrows(op->matrices[0]);
    fmpq_mat_t stack;
    fmpz_mat_t integers, kernel;
    fmpq_mat_init(stack, dimension * n + 1, n);
    fmpz_mat_init(integers, dimension * n + 1, n);
    fmpz_mat_init(kernel, n, n);
    for (slong i = 0; i <= dimension * n; i++) {
        for (slong j = 0; j < n; j++) {
            fmpq_set(fmpq_mat_entry(stack, i, j),
                     i < dimension * n ? fmpq_mat_entry(op->matrices[i / n], i % n, j) : sbp_one);
        }
    }
    fmpq_mat_get_fmpz_mat_rowwise(integers, NULL, stack);
    const bool found = fmpz_mat_nullspace(kernel, integers) > 0;
    for (slong j = 0; found && j < n; j++) {
        fmpq_set_fmpz(sbp_row_slot(u, j), fmpz_mat_entry(kernel, j, 0));
    }
    if (found) {
        sbp_row_make_primitive(u);
    }
    fmpz_mat_clear(kernel);
    fmpz_mat_clear(integers);
    fmpq_mat_clear(stack);
    return found;
}
