#include "render/export.h"

#include "api/check.h"
#include "render/appendix.h"
#include "render/module.h"

static const sbp_result_kind kind = {.size = sizeof(sbp_check_result),
                                     .clear = sbp_check_result_clear,
                                     .json = sbp_check_json,
                                     .formats = {
                                         {"text", .each = sbp_render_export_text},
                                         {"latex", .all = sbp_render_appendix},
                                         {SBP_LANGUAGES, .all = sbp_render_module},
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

/* Checks the operator with one option changed. Returns 0 if it is then proved; else the least size
 * that fails, or -1 if there is none. */
static slong try_option(const sbp_result *result, const sbp_operator *op, const char *name,
                        const char *value)
{
    sbp_setup *setup = sbp_setup_copy(result->setup);
    sbp_report *report =
        sbp_setup_set(setup, name, value, NULL) ? sbp_check(op, setup, NULL) : NULL;
    const slong failing = report != NULL && report->failing_nodes > 0 ? report->failing_nodes : -1;
    const bool proved = report != NULL && sbp_is_proved(report->verdict) && !report->residuals_only;
    sbp_report_free(report);
    sbp_setup_free(setup);
    return proved ? 0 : failing;
}

static slong try_sizes_from(const sbp_result *result, const sbp_operator *op, slong nodes)
{
    sbp_buffer value = {0};
    sbp_buffer_printf(&value, "%ld+", nodes);
    const slong failing = try_option(result, op, "nodes", value.data);
    sbp_buffer_clear(&value);
    return failing;
}

/* The size from which an operator is proved that fails only while its two ends meet; or 0. */
static slong find_safe_size(const sbp_check_result *result, const sbp_operator *op)
{
    const slong separated = sbp_operator_separated_size(result->base.problem.op);
    slong failing = result->report->failing_nodes;
    if (!result->base.problem.and_larger || failing == 0 || failing >= separated ||
        try_sizes_from(&result->base, op, separated) != 0) {
        return 0;
    }
    slong safe = 0;
    while (failing > 0) {
        safe = failing + 1;
        failing = try_sizes_from(&result->base, op, safe);
    }
    return failing == 0 ? safe : separated;
}

/* What is sound of a faulty operator is never written unasked, but its option is named. */
static void put_what_is_sound(sbp_buffer *out, const sbp_check_result *result,
                              const sbp_operator *op)
{
    const sbp_result *base = &result->base;
    const sbp_report *report = result->report;
    const slong safe = find_safe_size(result, op);
    const slong end = report->open_nodes > 0 && (report->failing_nodes == 0 ||
                                                 report->open_nodes < report->failing_nodes)
                          ? report->open_nodes
                          : report->failing_nodes;
    if (safe > 0) {
        sbp_buffer_printf(out, "; `nodes` %ld+ exports it for the sizes on which it is proved",
                          safe);
    } else if (sbp_problem_leaves_lambda_open(&base->problem) &&
               try_option(base, op, "lambda", "1") == 0) {
        sbp_buffer_puts(out, "; `lambda` 1 exports it for constant λ, for which it is proved");
    } else if (end > base->problem.nodes && !sbp_report_breaks_an_identity(report)) {
        sbp_buffer_printf(out, "; `nodes` N exports it for one size from %ld to %ld",
                          base->problem.nodes, end - 1);
    } else if (!sbp_operator_is_wide(base->subject) && try_option(base, op, "wide", "yes") == 0) {
        sbp_buffer_puts(out, "; `wide` exports its D1, which is proved, with D2 = D1 Λ D1");
    }
}

sbp_result *sbp_run_export(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    setup = sbp_setup_or_default(setup);
    if (!asks_for_one_operator(op, setup, error) || !sbp_has_module_name(setup, error)) {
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
    if (!sbp_is_proved(base->verdict)) {
        sbp_buffer_printf(&base->reason, "%s is not exported", op->name);
        put_what_is_sound(&base->reason, result, op);
        sbp_buffer_puts(&base->reason, "\n");
    }
    return base;
}
