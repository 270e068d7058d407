#include "penalty/curvilinear.h"

#include "certify/check.h"

sbp_curvilinear sbp_curvilinear_for(const sbp_problem *problem, const sbp_penalties *penalties)
{
    const sbp_end_weight *weight = &penalties->end_weight;
    sbp_curvilinear c = {.compatible = SBP_STATUS_SKIPPED,
                         .theta_H = sbp_penalties_constant(penalties, SBP_CONSTANT_THETA_H),
                         .theta_R = sbp_penalties_constant(penalties, SBP_CONSTANT_THETA_R)};
    if (sbp_penalties_corner(penalties) == NULL) {
        return c;
    }
    const bool chosen[SBP_CHECK_COUNT] = {[SBP_CHECK_NORM_POSITIVE] = true,
                                          [SBP_CHECK_SBP_IDENTITY] = true,
                                          [SBP_CHECK_COMPATIBLE] = true};
    sbp_finding findings[SBP_CHECK_COUNT];
    sbp_problem every_lambda = *problem;
    every_lambda.setup = NULL;
    every_lambda.lambda_kind = SBP_LAMBDA_UNSET;
    every_lambda.lambda = sbp_one;
    every_lambda.nodal = NULL;
    sbp_run_chosen_checks(findings, &every_lambda, chosen);
    c.compatible = findings[SBP_CHECK_COMPATIBLE].status;
    c.ends_overlap = problem->nodes < 2 * penalties->local.nodes;
    c.proved = c.theta_H != NULL && weight->is_nodal && sbp_operator_is_variable(problem->op) &&
               (c.theta_R != NULL || weight->flux_of_d1);
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        c.proved = c.proved && (!chosen[id] || findings[id].status == SBP_STATUS_PROVED);
        sbp_finding_clear(findings + id);
    }
    return c;
}
