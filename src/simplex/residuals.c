#include "simplex/residuals.h"

#include "exact/decimal.h"
#include "simplex/degree.h"
#include "simplex/orbits.h"
#include "simplex/search_suspects.h"

/* Fails the check if a weight is not positive as written. */
static bool has_positive_weights(sbp_simplex_report *report, sbp_simplex_check check, sbp_run rows)
{
    const sbp_simplex_input *input = &report->input;
    for (slong i = rows.first; i < rows.end; i++) {
        const fmpq *weight =
            fmpq_mat_entry(input->written.table, rows.first + sbp_simplex_file_row(input, i),
                           fmpq_mat_ncols(input->written.table) - 1);
        if (fmpq_sgn(weight) <= 0) {
            sbp_buffer *detail = sbp_simplex_find(report, check, SBP_STATUS_FAILED);
            sbp_put_node(detail, input, i);
            sbp_buffer_puts(detail, " has the weight ");
            sbp_put_brief(detail, weight);
            return false;
        }
    }
    return true;
}

/* Fails the check if a node is off its facet, or has coordinates that are not barycentric. */
static bool has_nodes_in_place(sbp_simplex_report *report, sbp_simplex_check check, sbp_run rows)
{
    const sbp_cubature *rule = &report->input.op.rule;
    arb_t miss;
    arb_init(miss);
    bool in_place = true;
    for (slong i = rows.first; in_place && i < rows.end; i++) {
        arb_srcptr point = sbp_cubature_row(rule, i);
        const int facet = rule->places[i].facet;
        const bool off = facet != SBP_NO_FACET && arb_is_nonzero(point + facet);
        arb_set_si(miss, -1);
        for (int c = 0; c <= rule->dimension; c++) {
            arb_add(miss, miss, point + c, rule->precision);
        }
        in_place = !off && arb_contains_zero(miss);
        if (!in_place) {
            sbp_buffer *detail = sbp_simplex_find(report, check, SBP_STATUS_FAILED);
            sbp_put_node(detail, &report->input, i);
            sbp_buffer_puts(detail, off ? " is off its facet, by the barycentric coordinate "
                                        : " has barycentric coordinates whose sum misses 1 by ");
            sbp_put_middle(detail, off ? point + facet : miss, 3);
        }
    }
    arb_clear(miss);
    return in_place;
}

/* A rule misses the degree after its own by about 1. One that comes near may have a fault. */
static void note_likely_cause(sbp_simplex_report *report, int facet, double miss, slong degree)
{
    if (report->suspect_count > 0 ||
        sbp_simplex_has_failed(report, facet == SBP_NO_FACET ? SBP_SIMPLEX_QUADRATURE
                                                             : SBP_SIMPLEX_FACET_QUADRATURE)) {
        return;
    }
    if (miss < 1e-6) {
        sbp_buffer_printf(
            &report->notes,
            "the degree %ld is missed by less than 1e-6: if the numbers are no better "
            "than that, give a larger tolerance\n",
            degree);
    } else if (degree <= 1 && report->input.cell.kind != SBP_CELL_GIVEN && facet == SBP_NO_FACET) {
        sbp_buffer_puts(&report->notes, "if the element is another one, give its vertices\n");
    }
}

/* One wrong orbit leaves a symmetric rule the degree 1, so that degree too is looked into. */
static void check_rule(sbp_simplex_report *report, sbp_simplex_check check, sbp_run rows,
                       slong measured, slong needed)
{
    const sbp_cubature *rule = &report->input.op.rule;
    const bool in_place = has_nodes_in_place(report, check, rows);
    const bool fails = !in_place || measured < needed;
    const slong corrected = (fails || measured == 1) && report->suspect_count == 0
                                ? sbp_search_suspects(report, rows)
                                : -1;
    if (corrected >= 0) {
        sbp_buffer_printf(&report->notes, "with the suspects mended, the %s the degree %ld\n",
                          rows.first == 0 ? "rule has" : "facets have", corrected);
    }
    int facet = rule->places[rows.first].facet;
    while (sbp_rule_degree(rule, facet) > measured) {
        facet++;
    }
    sbp_buffer witness = {0};
    note_likely_cause(report, facet,
                      sbp_put_miss(&witness, rule, facet, measured + 1, &report->input.cell),
                      measured + 1);
    if (in_place) {
        sbp_buffer *detail =
            sbp_simplex_find(report, check, fails ? SBP_STATUS_FAILED : SBP_STATUS_APPROXIMATE);
        if (fails && facet != SBP_NO_FACET) {
            sbp_buffer_printf(detail, "on facet %d, ", facet + 1);
        }
        if (fails) {
            sbp_buffer_printf(detail, "the degree %ld is needed, but %s", needed, witness.data);
        } else {
            sbp_buffer_printf(detail, "degree %ld", measured);
        }
    }
    sbp_buffer_clear(&witness);
}

/* What R and the Q make of the polynomials, less what they should. */
typedef struct {
    sbp_basis basis;
    slong most;
    arb_mat_t v, misses[SBP_SIMPLEX_MATRICES];
} accuracy;

static void accuracy_init(accuracy *a, const sbp_simplex_input *input)
{
    const sbp_cubature *rule = &input->op.rule;
    *a = (accuracy){.most = sbp_degree_within(rule->dimension, rule->nodes) + 1};
    sbp_basis_init(&a->basis, SBP_CHEBYSHEV, rule->dimension, SBP_NO_FACET, 0, a->most);
    sbp_basis_evaluate(a->v, &a->basis, rule, sbp_element_rows(rule), SBP_NO_DERIVATIVE);
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        const slong rows = arb_mat_nrows(input->op.matrices[k]);
        if (rows > 0) {
            arb_mat_t target;
            sbp_simplex_get_target(target, rule, &input->cell, &a->basis, k);
            arb_mat_init(a->misses[k], rows, a->basis.count);
            arb_mat_mul(a->misses[k], input->op.matrices[k], a->v, rule->precision);
            arb_mat_sub(a->misses[k], a->misses[k], target, rule->precision);
            arb_mat_clear(target);
        }
    }
}

static void accuracy_clear(accuracy *a)
{
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        arb_mat_clear(a->misses[k]);
    }
    arb_mat_clear(a->v);
    sbp_basis_clear(&a->basis);
}

static slong first_miss(const accuracy *a, int matrix, slong row)
{
    slong m = 0;
    while (m < a->basis.count && arb_contains_zero(arb_mat_entry(a->misses[matrix], row, m))) {
        m++;
    }
    return m;
}

static slong row_degree(const accuracy *a, int matrix, slong row)
{
    const slong m = first_miss(a, matrix, row);
    return m < a->basis.count ? sbp_basis_degree(&a->basis, m) - 1 : a->most;
}

/* The highest degree that this proportion of the rows of the Q have, in percent. */
static slong degree_of_rows(const accuracy *a, const sbp_cubature *rule, slong percent)
{
    const slong rows = rule->dimension * rule->nodes;
    for (slong degree = a->most; degree >= 0; degree--) {
        slong reach = 0;
        for (slong i = 0; i < rows; i++) {
            reach += row_degree(a, (int)(i / rule->nodes), i % rule->nodes) >= degree;
        }
        if (100 * reach >= percent * rows) {
            return degree;
        }
    }
    return -1;
}

/* One wrong entry makes the misses of its row a multiple of a row of V. */
static void search_wrong_entry(sbp_simplex_report *report, const accuracy *a, int matrix, slong row)
{
    const sbp_simplex *op = &report->input.op;
    const slong count =
        sbp_polynomial_count(op->rule.dimension, FLINT_MIN(report->degree, a->most));
    arb_srcptr misses = arb_mat_entry(a->misses[matrix], row, 0);
    arb_t value;
    arb_init(value);
    slong column = 0;
    slong candidates = 0;
    for (slong j = 0; j < op->rule.nodes; j++) {
        bool fits = true;
        for (slong m = 1; fits && m < count; m++) {
            arb_mul(value, misses, arb_mat_entry(a->v, j, m), op->rule.precision);
            fits = arb_overlaps(value, misses + m);
        }
        column = fits ? j : column;
        candidates += fits;
    }
    if (candidates == 1) {
        arb_sub(value, arb_mat_entry(op->matrices[matrix], row, column), misses,
                op->rule.precision);
        sbp_simplex_suspect_entry(report, matrix, row, column, value);
    }
    arb_clear(value);
}

static void check_accuracy(sbp_simplex_report *report, sbp_simplex_check check, const accuracy *a,
                           int first, int end)
{
    const sbp_simplex_input *input = &report->input;
    const bool first_fault = !sbp_simplex_has_failed(
        report, check == SBP_SIMPLEX_ACCURACY ? SBP_SIMPLEX_IDENTITY : check);
    sbp_buffer *detail = &report->findings[check].detail;
    slong wrong = 0;
    for (int k = first; k < end; k++) {
        for (slong i = 0; i < arb_mat_nrows(a->misses[k]); i++) {
            if (row_degree(a, k, i) >= FLINT_MIN(report->degree, a->most)) {
                continue;
            }
            if (first_fault) {
                search_wrong_entry(report, a, k, i);
            }
            if (wrong++ == 0) {
                const slong row = k == SBP_R ? input->op.rule.nodes + i : i;
                sbp_simplex_find(report, check, SBP_STATUS_FAILED);
                sbp_buffer_printf(detail, "row %ld of %s is off by ",
                                  sbp_simplex_file_row(input, row) + 1, sbp_simplex_file_name(k));
                sbp_put_middle(detail, arb_mat_entry(a->misses[k], i, first_miss(a, k, i)), 3);
                sbp_buffer_puts(detail, " on the polynomial ");
                sbp_put_polynomial(detail, &a->basis, first_miss(a, k, i), &input->cell);
            }
        }
    }
    if (wrong > 1) {
        sbp_buffer_printf(detail, "; %ld rows miss the degree %ld", wrong, report->degree);
    } else if (wrong == 0 && report->degree <= a->most) {
        sbp_buffer_printf(sbp_simplex_find(report, check, SBP_STATUS_APPROXIMATE), "degree %ld",
                          report->degree);
    }
}

static void check_identity(sbp_simplex_report *report)
{
    const sbp_simplex *op = &report->input.op;
    const slong precision = op->rule.precision;
    sbp_buffer *detail = sbp_simplex_find(report, SBP_SIMPLEX_IDENTITY, SBP_STATUS_APPROXIMATE);
    slong wrong = 0;
    for (int axis = 0; axis < op->rule.dimension; axis++) {
        arb_mat_t e;
        sbp_simplex_get_boundary(e, op, &report->input.cell, axis);
        for (slong i = 0; i < op->rule.nodes; i++) {
            for (slong j = i; j < op->rule.nodes; j++) {
                arb_ptr miss = arb_mat_entry(e, i, j);
                arb_sub(miss, arb_mat_entry(op->matrices[axis], i, j), miss, precision);
                arb_add(miss, arb_mat_entry(op->matrices[axis], j, i), miss, precision);
                if (arb_is_nonzero(miss) && wrong++ == 0) {
                    const char *name = sbp_simplex_file_name(axis);
                    sbp_simplex_find(report, SBP_SIMPLEX_IDENTITY, SBP_STATUS_FAILED);
                    sbp_buffer_printf(detail, "entry (%ld, %ld) of %s + %sᵀ - E is ", i + 1, j + 1,
                                      name, name);
                    sbp_put_middle(detail, miss, 3);
                }
            }
        }
        arb_mat_clear(e);
    }
    if (wrong > 1) {
        sbp_buffer_printf(detail, "; %ld entries on and above the diagonals are not 0", wrong);
    }
}

/* One wrong entry would lower the degree and so hide itself. Without a claim, p is what most rows
 * have, as far as the rules allow. */
static void check_operator(sbp_simplex_report *report, slong claim)
{
    const sbp_cubature *rule = &report->input.op.rule;
    accuracy a;
    accuracy_init(&a, &report->input);
    report->degrees.facet = sbp_least_degree(rule, sbp_boundary_rows(rule));
    report->degrees.d1 = degree_of_rows(&a, rule, 100);
    const slong allowed =
        FLINT_MIN((report->degrees.quadrature + 1) / 2, report->degrees.facet / 2);
    const slong most_rows = degree_of_rows(&a, rule, 51);
    const slong measured = FLINT_MAX(report->degrees.d1, FLINT_MIN(most_rows, allowed));
    const slong p = report->degree = claim > 0 ? claim : FLINT_MAX(measured, 1);

    check_rule(report, SBP_SIMPLEX_QUADRATURE, sbp_element_rows(rule), report->degrees.quadrature,
               2 * p - 1);
    check_rule(report, SBP_SIMPLEX_FACET_QUADRATURE, sbp_boundary_rows(rule), report->degrees.facet,
               2 * p);
    has_positive_weights(report, SBP_SIMPLEX_FACET_QUADRATURE, sbp_boundary_rows(rule));
    check_accuracy(report, SBP_SIMPLEX_EXTRAPOLATION, &a, SBP_R, SBP_R + 1);
    check_identity(report);
    check_accuracy(report, SBP_SIMPLEX_ACCURACY, &a, 0, rule->dimension);
    accuracy_clear(&a);
}

void sbp_check_residuals(sbp_simplex_report *report, slong claim)
{
    const sbp_cubature *rule = &report->input.op.rule;
    const sbp_run nodes = sbp_element_rows(rule);
    report->degrees.quadrature = sbp_rule_degree(rule, SBP_NO_FACET);
    report->symmetries = sbp_count_symmetries(rule, nodes);
    if (has_positive_weights(report, SBP_SIMPLEX_NORM_POSITIVE, nodes)) {
        sbp_simplex_find(report, SBP_SIMPLEX_NORM_POSITIVE, SBP_STATUS_PROVED);
    }
    if (report->input.has_operator) {
        check_operator(report, claim);
    } else {
        check_rule(report, SBP_SIMPLEX_QUADRATURE, nodes, report->degrees.quadrature,
                   2 * FLINT_MAX(claim, 1) - 1);
    }
}
