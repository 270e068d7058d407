#include "simplex/judge.h"

#include "simplex/build.h"
#include "simplex/distance.h"
#include "simplex/exact_rule.h"
#include "simplex/nullspace.h"
#include "simplex/prove_fractions.h"
#include "simplex/residuals.h"
#include "simplex/search_closed_form.h"
#include "simplex/search_facets.h"

static void note_outside_nodes(sbp_simplex_report *report)
{
    const sbp_cubature *rule = &report->input.op.rule;
    slong count = 0;
    for (slong i = 0; i < rule->count; i++) {
        bool outside = false;
        for (int c = 0; c <= rule->dimension; c++) {
            outside = outside || arb_is_negative(sbp_cubature_row(rule, i) + c);
        }
        if (outside && rule->places[i].node == SBP_NO_NODE && count++ == 0) {
            sbp_put_node(&report->notes, &report->input, i);
        }
    }
    if (count > 1) {
        sbp_buffer_printf(&report->notes, " and %ld more lie outside the element\n", count - 1);
    } else if (count == 1) {
        sbp_buffer_puts(&report->notes, " lies outside the element\n");
    }
}

static void note_double_node(sbp_simplex_report *report)
{
    const sbp_cubature *rule = &report->input.op.rule;
    for (slong i = 0; i < rule->nodes; i++) {
        for (slong j = 0; j < i; j++) {
            if (sbp_rows_coincide(rule, i, j)) {
                sbp_buffer_printf(&report->notes, "the nodes %ld and %ld coincide\n", j + 1, i + 1);
                return;
            }
        }
    }
}

/* Chooses the degree and the family for a rule, and gives it its own facets for diagonal E. That is
 * taken unless it would cost more than one degree. */
static void plan_operator(sbp_simplex_report *report, sbp_cubature *rule,
                          const sbp_simplex_request *request)
{
    const slong highest =
        request->degree > 0 ? request->degree : (report->degrees.quadrature + 1) / 2;
    const bool wanted = request->family == SBP_DIAGONAL_E;
    const slong carried = wanted || request->family == SBP_NO_FAMILY ? sbp_search_facets(rule) : -1;
    const slong least = request->degree > 0 ? highest : (wanted ? 1 : FLINT_MAX(highest - 1, 1));
    report->family = request->family;
    report->degree = highest;
    if (carried / 2 >= least) {
        report->family = SBP_DIAGONAL_E;
        report->degree = FLINT_MIN(highest, carried / 2);
        report->degrees.facet = carried;
        return;
    }
    sbp_cubature_drop_facets(rule);
    if (wanted) {
        report->degree = 0;
        sbp_buffer_printf(
            sbp_simplex_find(report, SBP_SIMPLEX_FACET_QUADRATURE, SBP_STATUS_UNDECIDED),
            "no positive rule of the degree %ld was found on the nodes of each facet", 2 * least);
    } else if (carried >= 0) {
        sbp_buffer_printf(&report->notes,
                          "the nodes on the facets carry a rule of the degree %ld, and diagonal E "
                          "would need %ld\n",
                          carried, 2 * highest);
    }
}

/* If no rule has the measured degrees, one may still have those that the operator needs. */
static void find_rule(sbp_simplex_report *report, const sbp_cubature *given, slong digits)
{
    enum { BITS_OF_A_DIGIT = 4, BITS_OF_A_DEGREE = 8, SPARE_BITS = 64 };
    const sbp_rule_degrees measured = {report->degrees.quadrature, report->degrees.facet};
    const sbp_rule_degrees needed = {2 * report->degree - 1,
                                     FLINT_MIN(2 * report->degree, measured.facets)};
    const slong precision =
        FLINT_MAX(given->precision,
                  SPARE_BITS + BITS_OF_A_DIGIT * FLINT_MAX(digits, SBP_SIMPLEX_PENALTY_DIGITS) +
                      BITS_OF_A_DEGREE * measured.element);
    sbp_find_exact_rule(report, given, measured, precision);
    if (report->proof == SBP_RULE_RESIDUALS && report->degree > 0 &&
        (needed.element < measured.element || needed.facets < measured.facets)) {
        sbp_find_exact_rule(report, given, needed, precision);
        if (report->proof != SBP_RULE_RESIDUALS) {
            sbp_buffer_printf(
                &report->notes,
                "only the degrees that p = %ld needs are proved; the residuals alone suggest %ld",
                report->degree, measured.element);
            sbp_buffer_printf(&report->notes,
                              given->count > given->nodes ? ", and %ld on the facets\n" : "\n",
                              measured.facets);
            report->degrees.quadrature = needed.element;
            report->degrees.facet = needed.facets;
            sbp_buffer_printf(
                sbp_simplex_find(report, SBP_SIMPLEX_QUADRATURE, SBP_STATUS_APPROXIMATE),
                "degree %ld", needed.element);
            if (report->input.has_operator) {
                sbp_buffer_printf(
                    sbp_simplex_find(report, SBP_SIMPLEX_FACET_QUADRATURE, SBP_STATUS_APPROXIMATE),
                    "degree %ld", needed.facets);
            }
        }
    }
}

/* Nodes that determine the polynomials only through their rounding give an R that magnifies it. */
static bool magnifies_rounding(const sbp_simplex_report *report, slong degree)
{
    mag_t error;
    mag_init(error);
    arb_mat_bound_inf_norm(error, report->op.matrices[SBP_R]);
    mag_mul(error, error, report->input.uncertainty);
    mag_mul_ui(error, error, (ulong)(degree * degree));
    const bool magnifies = mag_cmp_2exp_si(error, 0) >= 0;
    mag_clear(error);
    return magnifies;
}

static bool try_to_build(sbp_simplex_report *report, sbp_family family, slong degree)
{
    const slong facets = family == SBP_DIAGONAL_E ? report->degrees.facet
                                                  : sbp_set_gauss_facets(&report->op.rule, degree);
    sbp_simplex_zero_matrices(&report->op);
    if (!sbp_simplex_complete(&report->op, &report->input.cell, family, degree) ||
        (family != SBP_DIAGONAL_E && magnifies_rounding(report, degree))) {
        return false;
    }
    report->family = family;
    report->degree = report->degrees.d1 = degree;
    report->degrees.facet = facets;
    sbp_buffer_printf(
        sbp_simplex_find(report, SBP_SIMPLEX_FACET_QUADRATURE, SBP_STATUS_APPROXIMATE),
        "degree %ld, on %s", facets,
        family == SBP_DIAGONAL_E ? "the rule's own nodes" : "Gauss nodes");
    for (sbp_simplex_check k = SBP_SIMPLEX_EXTRAPOLATION; k <= SBP_SIMPLEX_ACCURACY; k++) {
        sbp_buffer *detail = sbp_simplex_find(report, k, SBP_STATUS_APPROXIMATE);
        if (k != SBP_SIMPLEX_IDENTITY) {
            sbp_buffer_printf(detail, "degree %ld", degree);
        }
    }
    return true;
}

static bool build_operator(sbp_simplex_report *report, slong claim)
{
    const sbp_family asked = report->family;
    for (slong degree = report->degree; degree >= FLINT_MAX(claim, 1); degree--) {
        if (asked != SBP_NO_FAMILY ? try_to_build(report, asked, degree)
                                   : try_to_build(report, SBP_GAMMA, degree) ||
                                         try_to_build(report, SBP_OMEGA, degree)) {
            return true;
        }
    }
    const slong degree = FLINT_MAX(claim, 1);
    const slong needed = sbp_polynomial_count(report->op.rule.dimension, degree);
    const bool too_few = report->op.rule.nodes < needed;
    sbp_buffer *out = &report->notes;
    if (claim > 0 || asked != SBP_NO_FAMILY) {
        out = sbp_simplex_find(report, SBP_SIMPLEX_ACCURACY,
                               too_few ? SBP_STATUS_FAILED : SBP_STATUS_UNDECIDED);
    }
    if (too_few) {
        sbp_buffer_printf(out, "an operator of the degree %ld needs %ld nodes", degree, needed);
    } else {
        sbp_buffer_printf(out,
                          "no operator was built: the nodes%s do not seem to determine the "
                          "polynomials of the degree %ld",
                          asked == SBP_GAMMA ? " on the facets" : "", degree);
    }
    sbp_buffer_puts(out, out == &report->notes ? "\n" : "");
    report->degree = 0;
    return false;
}

/* Looks for the fractions behind R and the Q, and says in `exact` which checks they pass. They are
 * kept if that is all three. */
static bool find_fractions(sbp_simplex_report *report, const sbp_simplex *balls, bool *exact)
{
    const sbp_cubature *rule = &report->op.rule;
    const sbp_cell *cell = &report->input.cell;
    sbp_simplex_fractions *fractions = &report->fractions;
    bool found =
        report->proof == SBP_RULE_RATIONAL && fmpq_mat_nrows(fractions->table) == rule->count;
    for (int k = 0; found && k < SBP_SIMPLEX_MATRICES; k++) {
        found = sbp_search_fractions(fractions->matrices[k], balls->matrices[k]);
    }
    exact[SBP_SIMPLEX_EXTRAPOLATION] =
        found && sbp_fractions_are_accurate(fractions, rule, cell, SBP_R, report->degree);
    exact[SBP_SIMPLEX_IDENTITY] = exact[SBP_SIMPLEX_ACCURACY] = found;
    for (int axis = 0; found && axis < cell->dimension; axis++) {
        exact[SBP_SIMPLEX_IDENTITY] &= sbp_fractions_sum_by_parts(fractions, rule, cell, axis);
        exact[SBP_SIMPLEX_ACCURACY] &=
            sbp_fractions_are_accurate(fractions, rule, cell, axis, report->degree);
    }
    found = exact[SBP_SIMPLEX_EXTRAPOLATION] && exact[SBP_SIMPLEX_IDENTITY] &&
            exact[SBP_SIMPLEX_ACCURACY];
    for (int k = 0; !found && k < SBP_SIMPLEX_MATRICES; k++) {
        fmpq_mat_clear(fractions->matrices[k]);
        fmpq_mat_init(fractions->matrices[k], 0, 0);
    }
    return found;
}

/* The user's R and Q: as fractions, or else corrected. A Gamma operator keeps its zeros if it can.
 */
static bool take_operator(sbp_simplex_report *report, bool rational)
{
    sbp_simplex *op = &report->op;
    for (sbp_family family = report->family; family <= SBP_OMEGA; family++) {
        sbp_simplex_zero_matrices(op);
        for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
            if (rational) {
                arb_mat_set_fmpq_mat(op->matrices[k], report->fractions.matrices[k],
                                     op->rule.precision);
            } else {
                arb_mat_get_mid(op->matrices[k], report->input.op.matrices[k]);
            }
        }
        if (rational || sbp_simplex_complete(op, &report->input.cell, family, report->degree)) {
            return true;
        }
    }
    sbp_buffer_puts(sbp_simplex_find(report, SBP_SIMPLEX_ACCURACY, SBP_STATUS_UNDECIDED),
                    "the nodes do not seem to determine the polynomials of this degree");
    return false;
}

static bool is_doubles_of_fractions(const fmpq_t distance)
{
    return fmpq_cmp(distance, &(const fmpq){1, WORD(100000000000000)}) <= 0;
}

/* Marks in `exact` the checks that hold for the user's own numbers, or the fractions behind them.
 */
static void judge_operator(sbp_simplex_report *report, slong claim, bool *exact)
{
    const sbp_simplex_input *input = &report->input;
    bool rational = false;
    if (input->has_operator) {
        rational = find_fractions(report, &input->op, exact);
        report->has_operator =
            !sbp_simplex_has_failed(report, SBP_SIMPLEX_CHECKS) && take_operator(report, rational);
    } else if (report->degree > 0 && !sbp_simplex_has_failed(report, SBP_SIMPLEX_CHECKS)) {
        report->has_operator = build_operator(report, claim);
        rational = report->has_operator && find_fractions(report, &report->op, exact);
    }
    report->has_distance =
        report->proof > SBP_RULE_RESIDUALS && (report->has_operator || !input->has_operator);
    sbp_simplex_get_distance(&report->distance, report,
                             input->has_operator && report->has_operator);
    const bool near =
        report->proof == SBP_RULE_RATIONAL && is_doubles_of_fractions(&report->distance);
    for (sbp_simplex_check k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        const bool of_matrices = k >= SBP_SIMPLEX_EXTRAPOLATION && input->has_operator;
        const bool as_written = exact[k] && mag_is_zero(input->uncertainty);
        exact[k] = near && (!of_matrices || (rational && report->has_operator) || as_written);
    }
    if (!report->has_operator) {
        return;
    }
    /* Facets of its own make a rule an SBP operator's. Any other is no worse for what is built on
     * it. */
    report->findings[SBP_SIMPLEX_NULLSPACE].optional =
        !input->has_operator && report->family != SBP_DIAGONAL_E;
    sbp_check_simplex_nullspace(report);
    const bool exact_trace = rational && report->family == SBP_DIAGONAL_E;
    report->has_penalties =
        sbp_simplex_penalties_init(&report->penalties, &report->op, &input->cell,
                                   exact_trace ? report->fractions.table : NULL);
}

static void conclude(sbp_simplex_report *report, const bool *exact)
{
    int counts[SBP_STATUS_SKIPPED + 1] = {0};
    for (sbp_simplex_check k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        sbp_simplex_finding *finding = report->findings + k;
        if (finding->status == SBP_STATUS_APPROXIMATE && exact[k]) {
            finding->status = SBP_STATUS_PROVED;
        }
        /* Without an operator, what was never asked is skipped. */
        if (finding->status == SBP_STATUS_UNDECIDED && finding->detail.length == 0 &&
            !report->has_operator) {
            finding->status = SBP_STATUS_SKIPPED;
        }
        counts[finding->status] += !finding->optional;
    }
    report->verdict = counts[SBP_STATUS_FAILED] > 0        ? SBP_VERDICT_REFUTED
                      : counts[SBP_STATUS_UNDECIDED] > 0   ? SBP_VERDICT_UNDECIDED
                      : counts[SBP_STATUS_APPROXIMATE] > 0 ? SBP_VERDICT_APPROXIMATE
                                                           : SBP_VERDICT_CERTIFIED;
    if (!report->has_distance) {
        fmpq_zero(&report->distance);
        report->has_distance =
            report->verdict == SBP_VERDICT_REFUTED && mag_is_zero(report->input.uncertainty);
    }
}

static bool judge(sbp_simplex_report *report, const sbp_simplex_request *request, sbp_error **error)
{
    if (!sbp_simplex_input_init(&report->input, request, error)) {
        return false;
    }
    fmpq_init(&report->distance);
    fmpq_init(&report->neumann_second);
    for (sbp_simplex_check k = 0; k < SBP_SIMPLEX_CHECKS; k++) {
        sbp_simplex_find(report, k, SBP_STATUS_UNDECIDED);
    }
    report->degrees.facet = report->degrees.d1 = SBP_NOT_MEASURED;
    report->family = report->input.family;
    note_outside_nodes(report);
    note_double_node(report);
    sbp_check_residuals(report, request->degree);
    bool exact[SBP_SIMPLEX_CHECKS] = {false};
    if (report->findings[SBP_SIMPLEX_QUADRATURE].status != SBP_STATUS_FAILED &&
        report->findings[SBP_SIMPLEX_FACET_QUADRATURE].status != SBP_STATUS_FAILED) {
        sbp_cubature given = {0};
        sbp_cubature_set(&given, &report->input.op.rule);
        if (!report->input.has_operator && !sbp_simplex_has_failed(report, SBP_SIMPLEX_CHECKS)) {
            plan_operator(report, &given, request);
        }
        find_rule(report, &given, request->digits);
        sbp_cubature_clear(&given);
        judge_operator(report, request->degree, exact);
    }
    conclude(report, exact);
    return true;
}

/* The tolerance 0 still lets doubles stand for fractions. All else it takes as written. */
bool sbp_judge_simplex(sbp_simplex_report *report, const sbp_simplex_request *request,
                       sbp_error **error)
{
    if (request->tolerance == NULL || !fmpq_is_zero(request->tolerance)) {
        return judge(report, request, error);
    }
    sbp_simplex_request lenient = *request;
    lenient.tolerance = NULL;
    const bool read = judge(report, &lenient, error);
    if (!read || report->verdict == SBP_VERDICT_CERTIFIED) {
        return read;
    }
    sbp_simplex_request strict = *request;
    strict.degree = request->degree > 0 ? request->degree : report->degree;
    sbp_simplex_report_clear(report);
    return judge(report, &strict, error);
}
