#include "render/export.h"

#include "api/check.h"

static const sbp_result_kind kind = {.size = sizeof(sbp_check_result),
                                     .clear = sbp_check_result_clear,
                                     .json = sbp_check_json,
                                     .formats = {
                                         {"text", .each = sbp_render_export_text},
                                     }};

static bool asks_for_one_operator(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    if (sbp_lambda_kind_of(&setup->lambda) != SBP_LAMBDA_UNSET &&
        (setup->lambda.varies || !fmpq_is_one(sbp_lambda_factor(&setup->lambda)))) {
        return SBP_BAD_OPTION(error, "`lambda`: the exported code takes λ when it runs; `lambda` 1 "
                                     "exports the operator for constant λ alone");
    }
    sbp_box box;
    const bool one = sbp_box_init(&box, op, setup, error) &&
                     (sbp_box_is_point(&box) ||
                      SBP_BAD_OPTION(error, "`set`: export takes one value of each parameter"));
    sbp_box_clear(&box);
    return one;
}

sbp_result *sbp_run_export(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    if (!asks_for_one_operator(op, sbp_setup_or_default(setup), error)) {
        return NULL;
    }
    sbp_result *base = sbp_run_check_as(&kind, op, setup, error);
    if (base == NULL) {
        return NULL;
    }
    const sbp_check_result *result = (const sbp_check_result *)base;
    if (base->verdict == SBP_VERDICT_APPROXIMATE && result->report->residuals_only) {
        base->verdict = result->report->verdict = SBP_VERDICT_UNDECIDED;
        sbp_put_check_reason(&base->reason, result);
    }
    if (base->reason.length > 0) {
        sbp_buffer_printf(&base->reason, "%s is not exported\n", op->name);
    }
    return base;
}
