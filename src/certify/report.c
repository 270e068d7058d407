#include "certify/report.h"

#include "exact/decimal.h"

/* Tries the powers of ten just above the worst miss, as long as they can pass for rounding. */
static void find_passing_tolerance(sbp_report *report, const sbp_problem *problem)
{
    enum { COARSEST_EXPONENT = -4, ATTEMPTS = 2 };
    fmpq *tolerance = _fmpq_vec_init(2);
    fmpq *coarsest = tolerance + 1;
    for (int id = 0; id < SBP_IDENTITY_COUNT; id++) {
        const sbp_finding *finding = report->findings + id;
        if (finding->required && finding->status == SBP_STATUS_FAILED) {
            sbp_raise_to(tolerance, &finding->miss);
        }
    }
    sbp_power_of_ten(coarsest, COARSEST_EXPONENT);
    sbp_problem lenient = *problem;
    lenient.tolerance = tolerance;
    sbp_round_up_to_power_of_ten(tolerance, tolerance);
    for (int k = 0; k < ATTEMPTS && fmpq_is_zero(&report->passing_tolerance) &&
                    !fmpq_is_zero(tolerance) && fmpq_cmp(tolerance, coarsest) <= 0;
         k++) {
        sbp_report *again = sbp_check_problem(&lenient);
        if (again->verdict == SBP_VERDICT_APPROXIMATE) {
            fmpq_set(&report->passing_tolerance, tolerance);
        }
        sbp_report_free(again);
        fmpq_mul_si(tolerance, tolerance, 100);
    }
    _fmpq_vec_clear(tolerance, 2);
}

sbp_report *sbp_check(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_problem problem;
    if (!sbp_problem_init(&problem, op, setup, 1, error)) {
        return NULL;
    }
    sbp_report *report = sbp_check_problem(&problem);
    if (report->verdict == SBP_VERDICT_REFUTED) {
        find_passing_tolerance(report, &problem);
    }
    return report;
}

void sbp_report_free(sbp_report *report)
{
    if (report == NULL) {
        return;
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding_clear(report->findings + id);
    }
    fmpq_clear(&report->passing_tolerance);
    flint_free(report);
}

sbp_verdict sbp_report_verdict(const sbp_report *report)
{
    return report->verdict;
}

long sbp_report_failing_nodes(const sbp_report *report)
{
    return report->failing_nodes;
}

const sbp_finding *sbp_report_finding(const sbp_report *report, size_t index)
{
    return index < SBP_CHECK_COUNT ? report->findings + index : NULL;
}
