#include "certify/report.h"

#include "certify/check.h"
#include "exact/decimal.h"
#include "rounding/rounding.h"

const sbp_finding *sbp_report_first_failure(const sbp_report *report)
{
    return sbp_find_required(report->findings, SBP_STATUS_FAILED);
}

bool sbp_is_broken_identity(const sbp_finding *finding)
{
    return finding->required && finding->status == SBP_STATUS_FAILED &&
           sbp_claims_identity(finding->check);
}

bool sbp_report_breaks_an_identity(const sbp_report *report)
{
    bool broken = false;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        broken = broken || sbp_is_broken_identity(report->findings + id);
    }
    return broken;
}

static void put_measurements(sbp_buffer *out, const sbp_finding *finding,
                             const sbp_problem *problem)
{
    if (finding->degree == WORD_MAX) {
        sbp_buffer_puts(out, "every degree");
    } else if (finding->degree != SBP_NO_DEGREE) {
        sbp_buffer_printf(out, "degree %ld (claimed %ld)", finding->degree, finding->claimed);
    } else if (finding->nullity >= 0 && problem->and_larger) {
        sbp_buffer_printf(out, "rank n - %ld", finding->nullity);
    } else if (finding->nullity >= 0) {
        sbp_buffer_printf(out, "rank %ld, or n - %ld", problem->nodes - finding->nullity,
                          finding->nullity);
    }
    if (finding->status == SBP_STATUS_APPROXIMATE && !fmpq_is_zero(&finding->miss) &&
        sbp_claims_identity(finding->check)) {
        sbp_buffer_puts(out, out->length > 0 ? ", worst residual " : "worst residual ");
        sbp_put_decimal(out, &finding->miss, 2, SBP_ROUND_UP);
    }
}

static void complete_detail(sbp_finding *finding, const sbp_problem *problem)
{
    sbp_buffer text = {0};
    put_measurements(&text, finding, problem);
    const char *joint = text.length > 0 ? "; " : "";
    if (problem->and_larger && finding->status == SBP_STATUS_FAILED) {
        sbp_buffer_printf(&text, "%son %ld nodes", joint, finding->nodes);
        joint = ": ";
    } else if (finding->status == SBP_STATUS_UNDECIDED && finding->nodes > problem->nodes) {
        sbp_buffer_printf(&text, "%sholds on %ld to %ld nodes, open from %ld", joint,
                          problem->nodes, finding->nodes - 1, finding->nodes);
        joint = ": ";
    }
    if (finding->detail.length > 0) {
        sbp_buffer_printf(&text, "%s%s", joint, finding->detail.data);
    }
    sbp_buffer_clear(&finding->detail);
    finding->detail = text;
}

void sbp_report_draw_verdict(sbp_report *report, const sbp_problem *problem, bool approximate)
{
    for (sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        /* A check that the user insists on cannot pass by being skipped. */
        if (f->status == SBP_STATUS_SKIPPED && sbp_check_is_asked_for(f->check, problem->setup)) {
            f->status = SBP_STATUS_UNDECIDED;
            f->nodes = problem->nodes;
        }
        complete_detail(f, problem);
    }
    const sbp_finding *failure = sbp_find_required(report->findings, SBP_STATUS_FAILED);
    const sbp_finding *open = sbp_find_required(report->findings, SBP_STATUS_UNDECIDED);
    approximate =
        approximate || sbp_find_required(report->findings, SBP_STATUS_APPROXIMATE) != NULL;
    report->open_nodes = open != NULL ? open->nodes : 0;
    report->failing_nodes = failure != NULL ? failure->nodes : 0;
    report->verdict = failure != NULL ? SBP_VERDICT_REFUTED
                      : open != NULL  ? SBP_VERDICT_UNDECIDED
                      : approximate   ? SBP_VERDICT_APPROXIMATE
                                      : SBP_VERDICT_CERTIFIED;
}

/* `import` has dropped the numbers that the tables stand for, so their distance is the witness. */
static void account_for_distance(sbp_finding *findings, const sbp_problem *problem)
{
    const fmpq *distance = problem->written->distance;
    const bool imported = fmpq_cmp(distance, sbp_certified_distance) > 0;
    const bool too_far = imported && sbp_setup_or_default(problem->setup)->tolerance.given &&
                         fmpq_cmp(distance, problem->written->tolerance) > 0;
    for (sbp_finding *f = findings; f < findings + SBP_CHECK_COUNT; f++) {
        if (imported && f->status == SBP_STATUS_PROVED) {
            f->status = SBP_STATUS_APPROXIMATE;
        }
    }
    for (sbp_finding *f = findings; too_far && f < findings + SBP_CHECK_COUNT &&
                                    sbp_find_required(findings, SBP_STATUS_FAILED) == NULL;
         f++) {
        if (f->required && sbp_finding_holds(f)) {
            sbp_finding_set(f, SBP_STATUS_FAILED,
                            "the imported matrices differ from these tables by up to ");
            sbp_put_decimal(&f->detail, distance, 2, SBP_ROUND_UP);
            sbp_buffer_puts(&f->detail, ", which is more than the tolerance");
        }
    }
}

void sbp_report_conclude(sbp_report *report, const sbp_problem *problem)
{
    account_for_distance(report->findings, problem);
    sbp_report_draw_verdict(report, problem, problem->approximate || report->residuals_only);
}

sbp_report *sbp_report_new(void)
{
    sbp_report *report = sbp_allocate(1, sizeof *report);
    fmpq_init(&report->lambda_ratio);
    fmpq_init(&report->passing_tolerance);
    return report;
}

bool sbp_requires_only_checks(const sbp_setup *setup, sbp_error **error)
{
    const sbp_list *asked = &sbp_setup_or_default(setup)->check.require;
    sbp_buffer ids = {0};
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_buffer_printf(&ids, "%s%s", id > 0 ? "," : "", sbp_checks[id].id);
    }
    bool known = true;
    for (slong k = 0; known && k < asked->count; k++) {
        known = sbp_find_choice("require", asked->items[k].name, ids.data, error) >= 0;
    }
    sbp_buffer_clear(&ids);
    return known;
}

void sbp_report_free(sbp_report *report)
{
    if (report == NULL) {
        return;
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding_clear(report->findings + id);
    }
    fmpq_clear(&report->lambda_ratio);
    fmpq_clear(&report->passing_tolerance);
    sbp_buffer_clear(&report->remark);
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
    for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        if (f->listed && index-- == 0) {
            return f;
        }
    }
    return NULL;
}
