#include "simplex/cell.h"

bool sbp_cell_init(sbp_cell *cell, int dimension, sbp_cell_kind kind, const fmpq_mat_t vertices)
{
    cell->dimension = dimension;
    cell->kind = kind;
    fmpq_mat_init(cell->vertex_rows, dimension + 1, dimension + 1);
    fmpq_mat_init(cell->inverse, dimension + 1, dimension + 1);
    fmpq_init(cell->measure);
    for (int k = 0; k <= dimension; k++) {
        for (int i = 0; i < dimension; i++) {
            fmpq *entry = fmpq_mat_entry(cell->vertex_rows, k, i);
            if (kind == SBP_CELL_GIVEN) {
                fmpq_set(entry, fmpq_mat_entry(vertices, k, i));
            } else {
                fmpq_set_si(entry, k == i + 1 ? 1 : -(kind == SBP_CELL_BIUNIT), 1);
            }
        }
        fmpq_one(fmpq_mat_entry(cell->vertex_rows, k, dimension));
    }
    fmpq_mat_det(cell->measure, cell->vertex_rows);
    fmpq_abs(cell->measure, cell->measure);
    fmpq_div_fmpz(cell->measure, cell->measure, &(const fmpz){dimension == 2 ? 2 : 6});
    return fmpq_mat_inv(cell->inverse, cell->vertex_rows) != 0;
}

void sbp_cell_clear(sbp_cell *cell)
{
    fmpq_mat_clear(cell->vertex_rows);
    fmpq_mat_clear(cell->inverse);
    fmpq_clear(cell->measure);
    *cell = (sbp_cell){0};
}

void sbp_cell_normal(fmpq_t normal, const sbp_cell *cell, int facet, int axis)
{
    fmpq_mul(normal, cell->measure, fmpq_mat_entry(cell->inverse, axis, facet));
    fmpq_mul_si(normal, normal, -cell->dimension);
}

static void get_squared_measure(fmpq_t square, const sbp_cell *cell, int facet)
{
    if (facet == SBP_NO_FACET) {
        fmpq_mul(square, cell->measure, cell->measure);
        return;
    }
    fmpq_t normal;
    fmpq_init(normal);
    fmpq_zero(square);
    for (int axis = 0; axis < cell->dimension; axis++) {
        sbp_cell_normal(normal, cell, facet, axis);
        fmpq_addmul(square, normal, normal);
    }
    fmpq_clear(normal);
}

void sbp_cell_measure(arb_t measure, const sbp_cell *cell, int facet, slong precision)
{
    fmpq_t square;
    fmpq_init(square);
    get_squared_measure(square, cell, facet);
    arb_set_fmpq(measure, square, precision);
    arb_sqrt(measure, measure, precision);
    fmpq_clear(square);
}

int sbp_units_width(sbp_units units, int dimension)
{
    return dimension + (units.barycentric ? 2 : 1);
}

static bool sums_to_one(sbp_units units, int facet)
{
    return facet == SBP_NO_FACET ? units.h_sums_to_one : units.b_sums_to_one;
}

static void add_multiple(arb_t sum, const arb_t ball, const fmpq_t factor, slong precision)
{
    arb_t term;
    arb_init(term);
    arb_set_fmpq(term, factor, precision);
    arb_addmul(sum, term, ball, precision);
    arb_clear(term);
}

void sbp_cell_normalize(arb_ptr row, arb_srcptr user, const sbp_cell *cell, sbp_units units,
                        int facet, slong precision)
{
    const int d = cell->dimension;
    for (int k = 0; k <= d; k++) {
        if (units.barycentric) {
            arb_set(row + k, user + k);
            continue;
        }
        arb_set_fmpq(row + k, fmpq_mat_entry(cell->inverse, d, k), precision);
        for (int i = 0; i < d; i++) {
            add_multiple(row + k, user + i, fmpq_mat_entry(cell->inverse, i, k), precision);
        }
    }
    arb_one(row + d + 1);
    if (!sums_to_one(units, facet)) {
        sbp_cell_measure(row + d + 1, cell, facet, precision);
    }
    arb_div(row + d + 1, user + sbp_units_width(units, d) - 1, row + d + 1, precision);
}

bool sbp_cell_normalize_exactly(fmpq *row, const fmpq *user, const sbp_cell *cell, sbp_units units,
                                int facet)
{
    const int d = cell->dimension;
    for (int k = 0; k <= d; k++) {
        fmpq_set(row + k, units.barycentric ? user + k : fmpq_mat_entry(cell->inverse, d, k));
        for (int i = 0; !units.barycentric && i < d; i++) {
            fmpq_addmul(row + k, user + i, fmpq_mat_entry(cell->inverse, i, k));
        }
    }
    fmpq *weight = row + d + 1;
    fmpq_one(weight);
    if (!sums_to_one(units, facet)) {
        get_squared_measure(weight, cell, facet);
    }
    if (!fmpz_is_square(fmpq_numref(weight)) || !fmpz_is_square(fmpq_denref(weight))) {
        return false;
    }
    fmpz_sqrt(fmpq_numref(weight), fmpq_numref(weight));
    fmpz_sqrt(fmpq_denref(weight), fmpq_denref(weight));
    fmpq_div(weight, user + sbp_units_width(units, d) - 1, weight);
    return true;
}

void sbp_cell_get_table(arb_mat_t table, const sbp_cell *cell, sbp_units units,
                        const sbp_cubature *rule)
{
    const int d = cell->dimension;
    const int last = sbp_units_width(units, d) - 1;
    arb_mat_init(table, rule->count, last + 1);
    for (slong row = 0; row < rule->count; row++) {
        arb_srcptr point = sbp_cubature_row(rule, row);
        arb_ptr user = arb_mat_entry(table, row, 0);
        _arb_vec_set(user, point, units.barycentric ? d + 1 : 0);
        for (int i = 0; !units.barycentric && i < d; i++) {
            for (int k = 0; k <= d; k++) {
                add_multiple(user + i, point + k, fmpq_mat_entry(cell->vertex_rows, k, i),
                             rule->precision);
            }
        }
        arb_one(user + last);
        if (!sums_to_one(units, rule->places[row].facet)) {
            sbp_cell_measure(user + last, cell, rule->places[row].facet, rule->precision);
        }
        arb_mul(user + last, user + last, point + d + 1, rule->precision);
    }
}
