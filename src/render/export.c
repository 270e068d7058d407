#include "render/export.h"

#include "exact/decimal.h"
#include "operator/space.h"
#include "render/describe.h"

const sbp_check_result *sbp_result_to_export(const sbp_page *page)
{
    const sbp_result *result = page->results[0];
    if (page->count > 1) {
        sbp_error_set(page->error, "a file of `export` is for one operator");
        return NULL;
    }
    if (!sbp_is_proved(result->verdict)) {
        sbp_error_set(page->error, "%s is %s, and so is not exported", result->subject->name,
                      sbp_verdict_name(result->verdict));
        return NULL;
    }
    return (const sbp_check_result *)result;
}

static void put_parameters(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_box *box = &result->box;
    for (slong k = 0; k < box->count; k++) {
        sbp_buffer_printf(out, "%s%s = ", k == 0 ? "Parameters: " : ", ",
                          result->base.subject->parameters.names[k]);
        sbp_put_exact(out, box->low + k);
    }
    sbp_buffer_puts(out, box->count > 0 ? ".\n" : "");
}

/* The status of a check for the exact operator. No table is exact on the waves of a circulant, and
 * an identity that is not required was tested only on the rounded numbers. */
static sbp_status exact_status(const sbp_finding *finding, const sbp_operator *op)
{
    const bool on_waves =
        !sbp_has_rational_tests(op, NULL) && finding->check->sort == SBP_CLAIM_ACCURACY;
    const bool as_written = !finding->required && sbp_claims_identity(finding->check);
    return sbp_finding_holds(finding) && !on_waves && !as_written ? SBP_STATUS_PROVED
                                                                  : finding->status;
}

/* A line with those checks of the exported parts that have this status. */
static void put_checks(sbp_buffer *out, const sbp_check_result *result, sbp_status status,
                       const char *opening)
{
    const sbp_operator *op = result->base.problem.op;
    const char *joint = opening;
    for (size_t k = 0; sbp_report_finding(result->report, k) != NULL; k++) {
        const sbp_finding *finding = sbp_report_finding(result->report, k);
        if (exact_status(finding, op) == status && sbp_user_has(op, finding->check->part)) {
            sbp_buffer_printf(out, "%s%s", joint, sbp_finding_id(finding));
            joint = ", ";
        }
    }
    sbp_buffer_puts(out, joint != opening ? ".\n" : "");
}

void sbp_put_export_notes(sbp_buffer *out, const sbp_check_result *result)
{
    const sbp_operator *op = result->base.problem.op;
    sbp_buffer_printf(out, "A summation-by-parts operator, exported by sbpcert %s.\n\n",
                      SBP_VERSION);
    sbp_describe_operator(out, op);
    if (*op->note != '\0') {
        sbp_buffer_printf(out, "Note: %s\n", op->note);
    }
    put_parameters(out, result);
    sbp_buffer_puts(out, "\n");
    sbp_put_check_reason(out, result);
    put_checks(out, result, SBP_STATUS_PROVED, "Proved in exact arithmetic: ");
    put_checks(out, result, SBP_STATUS_APPROXIMATE, "True only to the rounding: ");
    put_checks(out, result, SBP_STATUS_FAILED, "Not required, and not true of it: ");
    put_checks(out, result, SBP_STATUS_UNDECIDED, "Not required, and not decided: ");
    if (result->report->remark.length > 0) {
        sbp_buffer_printf(out, "Note: %s.\n", result->report->remark.data);
    }
}

void sbp_render_export_text(sbp_buffer *out, const sbp_result *base)
{
    if (sbp_is_proved(base->verdict)) {
        sbp_put_export_notes(out, (const sbp_check_result *)base);
    }
}
