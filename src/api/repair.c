#include "search/faults/repair.h"

#include "operator/space.h"
#include "render/result.h"

sbp_result *sbp_run_repair(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    sbp_result *result = sbp_result_new(&sbp_operator_result, op, setup, error);
    if (result == NULL) {
        return NULL;
    }
    const sbp_problem *problem = &result->problem;
    if (problem->nodal != NULL) {
        sbp_error_set_code(error, SBP_ERROR_OPTION,
                           "`lambda`: repair takes a constant, or else serves every λ");
        return sbp_result_abandon(result);
    }
    if (!sbp_has_rational_tests(problem->written, error)) {
        return sbp_result_abandon(result);
    }
    const bool apply_suspects = result->setup->repair.apply_suspects;
    sbp_repair repair;
    sbp_repair_init(&repair, problem, apply_suspects);
    result->verdict = repair.verdict;
    result->made = repair.op;
    repair.op = NULL;
    sbp_buffer_puts(&result->remarks, sbp_buffer_text(&repair.remarks));
    sbp_repair_clear(&repair);
    if (result->made == NULL) {
        const bool every_lambda = sbp_operator_block_count(problem->written) > 0 &&
                                  problem->lambda_kind == SBP_LAMBDA_UNSET;
        sbp_buffer_printf(
            &result->reason, "%s is not repaired%s%s\n", problem->written->name,
            every_lambda ? "; `lambda` 1 repairs it for constant λ alone" : "",
            apply_suspects ? "" : "; `apply-suspects` undoes any fault that 'check' names");
    }
    return result;
}
