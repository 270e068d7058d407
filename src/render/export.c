#include "render/export.h"

#include "exact/decimal.h"
#include "render/describe.h"

static bool is_proved(const sbp_result *result)
{
    return result->verdict == SBP_VERDICT_CERTIFIED || result->verdict == SBP_VERDICT_APPROXIMATE;
}

const sbp_check_result *sbp_result_to_export(const sbp_page *page)
{
    const sbp_result *result = page->results[0];
    if (page->count > 1) {
        sbp_error_set(page->error, "a file of `export` is for one operator");
        return NULL;
    }
    if (!is_proved(result)) {
        sbp_error_set(page->error, "%s is %s, and so is not exported", result->subject->name,
                      sbp_verdict_name(result->verdict));
        return NULL;
    }
    return (const sbp_check_result *)result;
}

bool sbp_is_exported(const sbp_operator *op, sbp_part part)
{
    return sbp_operator_has(op, part) && !(op->no_second_derivative && sbp_is_wide_part(op, part));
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

/* A line with the checks of the exported parts that hold, or with those that have one status. */
static void put_checks(sbp_buffer *out, const sbp_check_result *result, sbp_status status,
                       const char *opening)
{
    const char *joint = opening;
    for (size_t k = 0; sbp_report_finding(result->report, k) != NULL; k++) {
        const sbp_finding *finding = sbp_report_finding(result->report, k);
        if ((sbp_finding_holds(finding) ? SBP_STATUS_PROVED : finding->status) == status &&
            sbp_is_exported(result->base.problem.op, finding->check->part)) {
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
    put_checks(out, result, SBP_STATUS_FAILED, "Not required, and not true of it: ");
    put_checks(out, result, SBP_STATUS_UNDECIDED, "Not required, and not decided: ");
}

void sbp_render_export_text(sbp_buffer *out, const sbp_result *base)
{
    if (is_proved(base)) {
        sbp_put_export_notes(out, (const sbp_check_result *)base);
    }
}
