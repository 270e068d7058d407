#include "simplex/distance.h"

#include "exact/decimal.h"

/* The largest entry of one table, and its largest change. */
typedef struct {
    fmpq_t largest, change;
} extremes;

static void add_entry(extremes *e, const fmpq_t written, const arb_t exact, slong precision)
{
    arb_t change;
    fmpq_t bound;
    arb_init(change);
    fmpq_init(bound);
    sbp_raise_to(e->largest, written);
    if (exact != NULL) {
        arb_set_fmpq(change, written, precision);
        arb_sub(change, change, exact, precision);
        arb_get_abs_ubound_arf(arb_midref(change), change, MAG_BITS);
        arf_get_fmpq(bound, arb_midref(change));
        sbp_raise_to(e->change, bound);
    }
    fmpq_clear(bound);
    arb_clear(change);
}

/* x, H, xf and B. A row that is exactly as written has no change. */
static void add_table(extremes *tables, const sbp_simplex_report *report)
{
    const sbp_simplex_input *input = &report->input;
    const sbp_cubature *given = &input->op.rule;
    const int width = sbp_cubature_width(given);
    fmpq *normal = _fmpq_vec_init(width);
    arb_mat_t exact;
    sbp_cell_get_table(exact, &input->cell, input->units, &report->op.rule);
    for (slong i = 0; i < given->count; i++) {
        const bool on_facet = i >= given->nodes;
        const fmpq *written =
            fmpq_mat_entry(input->written.table,
                           (on_facet ? given->nodes : 0) + sbp_simplex_file_row(input, i), 0);
        bool same = report->proof == SBP_RULE_RATIONAL &&
                    sbp_cell_normalize_exactly(normal, written, &input->cell, input->units,
                                               given->places[i].facet);
        for (int c = 0; same && c < width; c++) {
            same = fmpq_equal(normal + c, fmpq_mat_entry(report->fractions.table, i, c));
        }
        for (slong j = 0; j < arb_mat_ncols(exact); j++) {
            add_entry(tables + SBP_FILE_X + 2L * on_facet + (j + 1 == arb_mat_ncols(exact)),
                      written + j, same ? NULL : arb_mat_entry(exact, i, j),
                      report->op.rule.precision);
        }
    }
    arb_mat_clear(exact);
    _fmpq_vec_clear(normal, width);
}

static void add_matrix(extremes *e, const sbp_simplex_report *report, int k)
{
    const sbp_simplex_input *input = &report->input;
    const slong n = input->op.rule.nodes;
    const fmpq_mat_struct *fractions = report->fractions.matrices[k];
    for (slong i = 0; i < fmpq_mat_nrows(input->written.matrices[k]); i++) {
        const slong row = k == SBP_R ? sbp_simplex_file_row(input, n + i) : i;
        for (slong j = 0; j < n; j++) {
            const fmpq *written = fmpq_mat_entry(input->written.matrices[k], row, j);
            const bool same = fmpq_mat_nrows(fractions) > 0 &&
                              fmpq_equal(written, fmpq_mat_entry(fractions, i, j));
            add_entry(e, written, same ? NULL : arb_mat_entry(report->op.matrices[k], i, j),
                      report->op.rule.precision);
        }
    }
}

void sbp_simplex_get_distance(fmpq_t distance, const sbp_simplex_report *report, bool with_matrices)
{
    enum { DIGITS = 2 };
    extremes tables[SBP_FILE_RULE];
    for (int k = 0; k < SBP_FILE_RULE; k++) {
        fmpq_init(tables[k].largest);
        fmpq_init(tables[k].change);
    }
    add_table(tables, report);
    for (int k = 0; with_matrices && k < SBP_SIMPLEX_MATRICES; k++) {
        add_matrix(tables + k, report, k);
    }
    fmpq_zero(distance);
    for (extremes *e = tables; e < tables + SBP_FILE_RULE; e++) {
        if (!fmpq_is_zero(e->largest)) {
            fmpq_div(e->change, e->change, e->largest);
        }
        sbp_raise_to(distance, e->change);
        fmpq_clear(e->largest);
        fmpq_clear(e->change);
    }
    sbp_round_decimal(distance, distance, DIGITS, SBP_ROUND_UP);
}
