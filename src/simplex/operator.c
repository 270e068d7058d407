#include "simplex/operator.h"

void sbp_simplex_clear(sbp_simplex *op)
{
    sbp_cubature_clear(&op->rule);
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        arb_mat_clear(op->matrices[k]);
    }
    *op = (sbp_simplex){0};
}

void sbp_simplex_fractions_clear(sbp_simplex_fractions *fractions)
{
    fmpq_mat_clear(fractions->table);
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        fmpq_mat_clear(fractions->matrices[k]);
    }
    *fractions = (sbp_simplex_fractions){0};
}

void sbp_simplex_zero_matrices(sbp_simplex *op)
{
    const slong n = op->rule.nodes;
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        const slong rows = k == SBP_R ? op->rule.count - n : (k < op->rule.dimension ? n : 0);
        arb_mat_clear(op->matrices[k]);
        arb_mat_init(op->matrices[k], rows, n);
    }
}

void sbp_simplex_get_boundary(arb_mat_t e, const sbp_simplex *op, const sbp_cell *cell, int axis)
{
    const sbp_cubature *rule = &op->rule;
    const slong n = rule->nodes;
    arb_mat_t weighted;
    arb_t factor;
    fmpq_t normal;
    arb_init(factor);
    fmpq_init(normal);
    arb_mat_init(weighted, n, rule->count - n);
    for (slong i = n; i < rule->count; i++) {
        sbp_cell_normal(normal, cell, rule->places[i].facet, axis);
        arb_set_fmpq(factor, normal, rule->precision);
        arb_mul(factor, factor, sbp_cubature_weight(rule, i), rule->precision);
        for (slong j = 0; j < n; j++) {
            arb_mul(arb_mat_entry(weighted, j, i - n), arb_mat_entry(op->matrices[SBP_R], i - n, j),
                    factor, rule->precision);
        }
    }
    arb_mat_init(e, n, n);
    arb_mat_mul(e, weighted, op->matrices[SBP_R], rule->precision);
    arb_mat_clear(weighted);
    fmpq_clear(normal);
    arb_clear(factor);
}

void sbp_simplex_get_target(arb_mat_t target, const sbp_cubature *rule, const sbp_cell *cell,
                            const sbp_basis *basis, int matrix)
{
    if (matrix == SBP_R) {
        sbp_basis_evaluate(target, basis, rule, sbp_boundary_rows(rule), SBP_NO_DERIVATIVE);
        return;
    }
    arb_t factor;
    fmpq_t slope;
    arb_init(factor);
    fmpq_init(slope);
    arb_mat_init(target, rule->nodes, basis->count);
    for (int c = 1; c <= rule->dimension; c++) {
        arb_mat_t partial;
        sbp_basis_evaluate(partial, basis, rule, sbp_element_rows(rule), c);
        fmpq_mul(slope, cell->measure, fmpq_mat_entry(cell->inverse, matrix, c));
        arb_set_fmpq(factor, slope, rule->precision);
        arb_mat_scalar_addmul_arb(target, partial, factor, rule->precision);
        arb_mat_clear(partial);
    }
    for (slong i = 0; i < rule->nodes; i++) {
        arb_ptr row = arb_mat_entry(target, i, 0);
        _arb_vec_scalar_mul(row, row, basis->count, sbp_cubature_weight(rule, i), rule->precision);
    }
    fmpq_clear(slope);
    arb_clear(factor);
}
