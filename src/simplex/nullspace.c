#include "simplex/nullspace.h"

#include "exact/decimal.h"
#include "exact/fraction.h"
#include "simplex/prove_fractions.h"

/* The mode as short decimals, with a largest entry of 1. Returns the node of that one. */
static slong round_mode(sbp_row *u, arb_srcptr mode, slong n)
{
    enum { PLACES = 15 };
    slong peak = 0;
    for (slong i = 0; i < n; i++) {
        peak = arf_cmpabs(arb_midref(mode + i), arb_midref(mode + peak)) > 0 ? i : peak;
    }
    fmpq_t unit;
    fmpq_init(unit);
    sbp_power_of_ten(unit, -PLACES);
    for (slong i = 0; i < n; i++) {
        fmpq *entry = sbp_row_slot(u, i);
        sbp_from_double(entry, sbp_middle(mode + i) / sbp_middle(mode + peak));
        fmpq_div(entry, entry, unit);
        sbp_round_to_integer(entry, SBP_ROUND_NEAREST);
        fmpq_mul(entry, entry, unit);
    }
    fmpq_clear(unit);
    return peak;
}

/* A Q that was built is given the uncertainty of its rule. */
static bool is_null_to_the_rounding(const sbp_simplex_report *report, arb_srcptr mode)
{
    const sbp_simplex_input *input = &report->input;
    const sbp_simplex *op = input->has_operator ? &input->op : &report->op;
    const slong n = op->rule.nodes;
    arb_t sum;
    mag_t allowed, size;
    arb_init(sum);
    mag_init(allowed);
    mag_init(size);
    bool null = !mag_is_zero(input->uncertainty);
    for (slong row = 0; null && row < op->rule.dimension * n; row++) {
        arb_srcptr entries = arb_mat_entry(op->matrices[row / n], row % n, 0);
        arb_dot(sum, NULL, 0, entries, 1, mode, 1, n, op->rule.precision);
        if (!input->has_operator) {
            _arb_vec_get_mag(allowed, entries, n);
            _arb_vec_get_mag(size, mode, n);
            mag_mul(allowed, allowed, size);
            mag_addmul(arb_radref(sum), allowed, input->uncertainty);
        }
        null = arb_contains_zero(sum) != 0;
    }
    mag_clear(size);
    mag_clear(allowed);
    arb_clear(sum);
    return null;
}

static void fail(sbp_simplex_report *report, const char *how, const sbp_row *u)
{
    sbp_buffer *detail = sbp_simplex_find(report, SBP_SIMPLEX_NULLSPACE, SBP_STATUS_FAILED);
    sbp_buffer_printf(
        detail, "%s a spurious mode: its gradient is 0%s for u = ",
        report->input.has_operator ? "the operator has" : "the operator that is built has", how);
    sbp_put_vector(detail, u, report->op.rule.nodes);
}

/* The Laplacian has π² on the unit triangle, and about 14.44 on the unit tetrahedron. */
static void note_spurious_mode(sbp_simplex_report *report, slong peak)
{
    const bool triangle = report->op.rule.dimension == 2;
    if (4 * sbp_to_double(&report->neumann_second) < (triangle ? 9.87 : 14.44)) {
        sbp_buffer_printf(
            &report->notes,
            "a spurious mode, largest at node %ld, hardly diffuses: neumann_second is ", peak + 1);
        sbp_put_decimal(&report->notes, &report->neumann_second, 2, SBP_ROUND_NEAREST);
        sbp_buffer_printf(&report->notes, ", and should be near %s\n", triangle ? "π²" : "14.44");
    }
}

void sbp_check_simplex_nullspace(sbp_simplex_report *report)
{
    const slong n = report->op.rule.nodes;
    arb_ptr mode = _arb_vec_init(n);
    sbp_row rounded = {0};
    sbp_row exact = {0};
    sbp_bound_neumann_second(&report->neumann_second, mode, &report->op, &report->input.cell);
    const slong peak = round_mode(&rounded, mode, n);
    const bool positive = fmpq_sgn(&report->neumann_second) > 0;
    const bool rational = fmpq_mat_nrows(report->fractions.matrices[0]) > 0;
    if (!positive && rational &&
        sbp_fractions_have_null_vector(&exact, &report->fractions, report->op.rule.dimension)) {
        fail(report, "", &exact);
    } else if (is_null_to_the_rounding(report, mode)) {
        fail(report, ", to the rounding,", &rounded);
    } else if (positive || rational) {
        sbp_simplex_find(report, SBP_SIMPLEX_NULLSPACE, SBP_STATUS_APPROXIMATE);
        note_spurious_mode(report, peak);
    } else {
        sbp_buffer_puts(sbp_simplex_find(report, SBP_SIMPLEX_NULLSPACE, SBP_STATUS_UNDECIDED),
                        "a spurious mode has no gradient, or too little to tell");
    }
    sbp_row_clear(&exact);
    sbp_row_clear(&rounded);
    _arb_vec_clear(mode, n);
}
