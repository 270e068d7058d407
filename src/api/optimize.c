#include "search/design/optimize.h"

#include "certify/check.h"
#include "problem/values.h"
#include "render/design.h"
#include "search/design/sdp.h"

#include <sbpcert/design.h>

static void clear(sbp_result *base)
{
    sbp_optimum_clear(&((sbp_optimize_result *)base)->optimum);
}

static const sbp_result_kind kind = {.size = sizeof(sbp_optimize_result),
                                     .clear = clear,
                                     .json = sbp_optimize_json,
                                     .formats = {{"text", .each = sbp_render_made_operator}}};

static bool read_goal(sbp_goal *goal, sbp_result *base, sbp_error **error)
{
    enum { NODES = 48 };
    const sbp_operator *op = base->subject;
    *goal = (sbp_goal){.coercivity = {1, 2}, .error_weight = {0, 1}, .max_error = {-1, 1}};
    fmpq_set(&goal->coercivity, sbp_number_or(&base->setup->optimize.floor, &goal->coercivity));
    fmpq_set(&goal->error_weight,
             sbp_number_or(&base->setup->optimize.error_weight, &goal->error_weight));
    fmpq_set(&goal->max_error, sbp_number_or(&base->setup->optimize.max_error, &goal->max_error));
    goal->compatible = sbp_operator_has(op, SBP_PART_D1) &&
                       sbp_check_is_asked_for(sbp_checks + SBP_CHECK_COMPATIBLE, base->setup);
    if (!sbp_operator_states(op, SBP_PART_D2) || !sbp_has_boundary_terms(op, SBP_PART_D2)) {
        return SBP_FAIL(
            error, "optimize needs the tables of a D2 with ends, which %s does not have", op->name);
    }
    if (!sbp_operator_has_diagonal_norm(op) || sbp_operator_is_rounded(op)) {
        return SBP_FAIL(error, "optimize needs exact tables and a diagonal norm; %s %s", op->name,
                        sbp_operator_is_rounded(op) ? "is rounded" : "has a block norm");
    }
    if (fmpq_cmp(&goal->coercivity, sbp_one) >= 0) {
        return SBP_BAD_OPTION(error, "`floor` %s: it must be below 1, which u = x attains",
                              base->setup->optimize.floor.text);
    }
    if (!sbp_result_one_size(base, FLINT_MAX(NODES, base->problem.nodes), error)) {
        return false;
    }
    goal->nodes = base->problem.nodes;
    return goal->nodes <= SBP_MAX_OPTIMIZED_NODES ||
           SBP_PAST_LIMIT(error, "`nodes` %ld: past the limit of %d for optimize", goal->nodes,
                          SBP_MAX_OPTIMIZED_NODES);
}

/* The member is certified on every size and for every λ, whatever the size of the element. */
static bool find_optimum(sbp_optimize_result *result, sbp_error **error)
{
    sbp_result *base = &result->base;
    const sbp_setup everywhere = {.check = base->setup->check,
                                  .progress = base->setup->progress,
                                  .progress_context = base->setup->progress_context};
    sbp_members members = {0};
    const bool ready =
        sbp_apply_values(base->subject, base->setup, error) &&
        sbp_members_init(&members, base->subject, &everywhere, error) &&
        (members.scope.nodes <= base->problem.nodes ||
         SBP_BAD_OPTION(error, "`nodes` %ld: at other values, the smallest size is %ld",
                        base->problem.nodes, members.scope.nodes));
    members.scope.verdict_only = true;
    const bool done = ready && sbp_optimize(&result->optimum, &members, error);
    sbp_members_clear(&members);
    return done;
}

sbp_result *sbp_run_optimize(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    if (!sbp_sdp_has_solver()) {
        sbp_error_set_code(error, SBP_ERROR_UNAVAILABLE,
                           "optimize needs the solver DSDP, which this build lacks or cannot load; "
                           "install it (libdsdp-dev, or 'make deps'), and build again");
        return NULL;
    }
    sbp_optimize_result *result = sbp_result_new(&kind, op, setup, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_result *base = &result->base;
    const sbp_optimum *optimum = &result->optimum;
    if (!read_goal(&result->optimum.goal, base, error) || !find_optimum(result, error)) {
        return sbp_result_abandon(base);
    }
    if (optimum->values != NULL) {
        base->verdict = SBP_VERDICT_CERTIFIED;
        base->made = sbp_operator_member(base->subject, optimum->values);
        sbp_name_operator(base->made, setup, "%s-optimized", op->name);
        sbp_operator_set_string(&base->made->note, "");
    } else if (optimum->refutation.length > 0) {
        base->verdict = SBP_VERDICT_REFUTED;
    }
    sbp_describe_optimum(result);
    return base;
}
