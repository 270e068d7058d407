#include "certify/context.h"

void sbp_context_init(sbp_context *context, const sbp_problem *problem, slong size, slong first,
                      slong last, const sbp_row *lambda)
{
    *context = (sbp_context){.problem = problem, .first = first, .last = last};
    context->every_lambda = lambda == NULL && problem->lambda_kind != SBP_LAMBDA_CONSTANT &&
                            sbp_operator_is_variable(problem->op);
    sbp_cache_init(&context->cache, problem->op, size, lambda);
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
    const slong size = context->cache.m.size;
    if (context->problem->op->periodic) {
        return index + context->first / 2 - size / 2;
    }
    return index > size / 2 ? index + context->first - size : index;
}

bool sbp_context_has_blocks(const sbp_context *context)
{
    const sbp_operator *op = context->problem->op;
    const bool squares = sbp_operator_is_wide(op) && sbp_operator_has_diagonal_norm(op) &&
                         sbp_finding_holds(context->findings + SBP_CHECK_NORM_POSITIVE) &&
                         sbp_finding_holds(context->findings + SBP_CHECK_SBP_IDENTITY);
    return context->every_lambda && !squares && context->cache.m.x != NULL;
}

slong sbp_context_null_dimension(const sbp_context *context, sbp_part part)
{
    return context->problem->op->periodic ? 1 : FLINT_MAX(1, sbp_parts[part].derivative / 2);
}

slong sbp_context_null_powers(sbp_row *image, const sbp_context *context, const sbp_band *a,
                              slong most)
{
    if (context->cache.m.x != NULL) {
        return sbp_count_null_powers(image, a, context->cache.m.x, most);
    }
    /* The Legendre polynomials stand for the powers, and their images are the columns. */
    for (slong k = 0; k < most; k++) {
        for (slong i = 0; i < a->size; i++) {
            if (fmpq_is_zero(sbp_band_get(a, i, k))) {
                continue;
            }
            if (image != NULL) {
                fmpq_set(sbp_row_slot(image, i), sbp_band_get(a, i, k));
            }
            return k;
        }
    }
    return most;
}

sbp_question sbp_context_question(const sbp_context *context, sbp_question question)
{
    const sbp_setup *setup = context->problem->setup;
    question.x = context->cache.m.x;
    question.periodic = context->problem->op->periodic;
    question.low_effort = question.low_effort || context->refuted || context->problem->low_effort;
    if (setup != NULL) {
        question.progress = setup->progress;
        question.progress_context = setup->progress_context;
    }
    if (sbp_context_is_range(context) || question.periodic) {
        question.first = context->first;
        question.last = context->last;
    }
    return question;
}

void sbp_context_decide(sbp_decision *decision, const sbp_context *context, const sbp_band *a,
                        sbp_question question)
{
    question = sbp_context_question(context, question);
    if (question.x != NULL) {
        sbp_decide(decision, a, &question);
    } else if (sbp_context_null_powers(NULL, context, a, question.null_dimension) <
               question.null_dimension) {
        sbp_decision_init(decision, a->size);
    } else {
        /* Among Legendre coefficients, the polynomials of low degree are the first unknowns. */
        sbp_decide_window(decision, a, FLINT_MIN(question.null_dimension, a->size), a->size,
                          question.want);
    }
}

const sbp_decision *sbp_context_definiteness(sbp_context *context, sbp_part part)
{
    sbp_decision *decision = context->definite + part;
    if (decision->nodes == 0) {
        const sbp_question question = {.want = SBP_WANT_DEFINITE,
                                       .null_dimension = sbp_context_null_dimension(context, part)};
        sbp_band form = {0};
        sbp_get_symmetric_form(&form, &context->cache, part, SBP_WHOLE);
        sbp_context_decide(decision, context, &form, question);
        sbp_band_clear(&form);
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
