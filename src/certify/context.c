#include "certify/context.h"

void sbp_context_init(sbp_context *context, const sbp_problem *problem, slong size, slong first,
                      slong last, const sbp_row *lambda)
{
    *context = (sbp_context){.problem = problem, .first = first, .last = last};
    context->every_lambda = lambda == NULL && problem->lambda_kind != SBP_LAMBDA_CONSTANT &&
                            sbp_operator_is_variable(problem->op);
    sbp_cache_init(&context->cache, problem->op, size, lambda);
    context->free_lambdas = context->every_lambda ? context->cache.m.space.node_count : 0;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_decision_init(context->definite + part, 0);
    }
}

void sbp_context_clear(sbp_context *context)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_decision_clear(context->definite + part);
    }
    sbp_cache_clear(&context->cache);
}

slong sbp_context_index(const sbp_context *context, slong index)
{
    return sbp_space_index(&context->cache.m.space, index, context->first);
}

bool sbp_context_has_blocks(const sbp_context *context)
{
    const sbp_operator *op = context->problem->op;
    const bool squares = sbp_operator_is_wide(op) && sbp_operator_has_diagonal_norm(op) &&
                         sbp_finding_holds(context->findings + SBP_CHECK_NORM_POSITIVE) &&
                         sbp_finding_holds(context->findings + SBP_CHECK_SBP_IDENTITY);
    return context->free_lambdas > 0 && !squares;
}

sbp_question sbp_context_question(const sbp_context *context, sbp_question question)
{
    const sbp_setup *setup = context->problem->setup;
    question.low_effort = question.low_effort || context->refuted || context->problem->low_effort;
    if (setup != NULL) {
        question.progress = setup->progress;
        question.progress_context = setup->progress_context;
    }
    return sbp_question_on(&context->cache.m.space, question, context->first, context->last);
}

void sbp_context_decide(sbp_decision *decision, const sbp_context *context, const sbp_band *a,
                        sbp_question question)
{
    question = sbp_context_question(context, question);
    sbp_decide_on(decision, &context->cache.m.space, a, &question);
}

void sbp_context_decide_sign(sbp_decision *decision, sbp_context *context,
                             const sbp_claimed_sign *sign)
{
    sbp_band form = {0};
    sbp_get_claimed_form(&form, &context->cache, sign);
    sbp_context_decide(decision, context, &form,
                       (sbp_question){.want = sign->want, .null_dimension = sign->null_dimension});
    sbp_band_clear(&form);
}

const sbp_decision *sbp_context_definiteness(sbp_context *context, sbp_part part)
{
    sbp_decision *decision = context->definite + part;
    if (decision->nodes == 0) {
        const sbp_claimed_sign sign = sbp_definite_form(context->problem->op, part);
        sbp_context_decide_sign(decision, context, &sign);
    }
    return decision;
}

bool sbp_finding_record(sbp_finding *finding, const sbp_decision *decision)
{
    const sbp_status statuses[] = {[SBP_HOLDS] = SBP_STATUS_PROVED,
                                   [SBP_FAILS] = SBP_STATUS_FAILED,
                                   [SBP_OPEN] = SBP_STATUS_UNDECIDED};
    finding->status = statuses[decision->answer];
    finding->nodes = decision->nodes;
    sbp_buffer_clear(&finding->detail);
    return decision->answer == SBP_FAILS;
}
