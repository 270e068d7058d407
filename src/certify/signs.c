/* Forms that must be semidefinite. One that is linear in λ is so for every positive λ if and only
 * if the block of each node is. */
#include "certify/check_functions.h"
#include "exact/decimal.h"

static void put_value(sbp_finding *finding, const fmpq_t value, const sbp_row *u)
{
    sbp_buffer_printf(&finding->detail, "uᵀ%su = ", finding->check->subject);
    sbp_put_brief(&finding->detail, value);
    sbp_buffer_puts(&finding->detail, " for ");
    sbp_finding_put_vector(finding, u);
}

static void check_norm(sbp_finding *finding, sbp_context *context)
{
    sbp_check_symmetry(finding, context);
    if (!sbp_finding_holds(finding)) {
        return;
    }
    /* The corner blocks are the same at every size, and the witness lies in the first. */
    sbp_band H = {0};
    sbp_decision decision;
    const sbp_space *space = sbp_range_of(&context->cache.m, finding->check->part);
    sbp_band_symmetric_part(&H, &space->H);
    sbp_decide(&decision, &H, &(const sbp_question){.want = SBP_WANT_DEFINITE});
    if (decision.answer == SBP_FAILS) {
        finding->status = SBP_STATUS_FAILED;
        decision.witness.start = sbp_space_index(space, decision.witness.start, context->first);
        finding->grid_nodes = sbp_grid_size(space->op->second, space->grid, finding->nodes);
        put_value(finding, &decision.value, &decision.witness);
    } else if (decision.answer == SBP_OPEN) {
        finding->status = SBP_STATUS_UNDECIDED;
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&H);
}

void sbp_check_norm_positive(sbp_finding *finding, sbp_context *context)
{
    check_norm(finding, context);
    if (sbp_operator_has(context->problem->op, SBP_PART_HS)) {
        sbp_finding second;
        sbp_finding_init(&second, &sbp_second_norm_check, finding->nodes);
        second.required = finding->required;
        second.listed = finding->listed;
        check_norm(&second, context);
        sbp_finding_merge(finding, &second);
    }
}

static void check_semidefinite(sbp_finding *finding, sbp_context *context, const sbp_band *form)
{
    const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE, .low_effort = !finding->required};
    sbp_decision decision;
    sbp_context_decide(&decision, context, form, question);
    if (sbp_finding_record(finding, &decision)) {
        put_value(finding, &decision.value, &decision.witness);
    }
    sbp_evidence_set(finding->evidence, &decision.evidence);
    sbp_decision_clear(&decision);
}

/* The form is negative on u for one node's block, so it is for a λ that is large enough there. */
static void put_block_witness(sbp_finding *finding, const sbp_context *context, slong node,
                              const sbp_band *whole, const sbp_band *block, slong start)
{
    sbp_decision decision;
    fmpq_t lambda;
    fmpq_t value;
    fmpq_init(lambda);
    fmpq_init(value);
    sbp_decide(&decision, block, &(const sbp_question){.want = SBP_WANT_SEMIDEFINITE});
    decision.nodes = context->first;
    if (sbp_finding_record(finding, &decision)) {
        decision.witness.start += start;
        sbp_band_quadratic_form(value, whole, &decision.witness);
        for (fmpq_one(lambda); fmpq_sgn(value) >= 0 || fmpq_is_one(lambda);) {
            fmpq_submul(value, lambda, &decision.value);
            fmpq_mul_si(lambda, lambda, 10);
            fmpq_addmul(value, lambda, &decision.value);
        }
        decision.witness.start += sbp_context_index(context, node) - node;
        sbp_finding_put_lambda(finding, sbp_context_index(context, node), lambda);
        put_value(finding, value, &decision.witness);
    }
    fmpq_clear(value);
    fmpq_clear(lambda);
    sbp_decision_clear(&decision);
}

/* The first block that is not proved semidefinite. */
typedef struct {
    sbp_answer answer;
    slong node, start;
    sbp_band block;
} block_search;

static block_search decide_blocks(sbp_context *context, const sbp_check_info *check,
                                  const sbp_form_getter *getter)
{
    block_search found = {.answer = SBP_HOLDS};
    sbp_band form = {0};
    slong node = 0;
    slong end = 0;
    sbp_cache_distinct_rows(&node, &end, &context->cache);
    for (; node < end && found.answer == SBP_HOLDS; node++) {
        getter->get(&form, getter->data, check, node);
        found.node = node;
        found.start = sbp_crop_form(&found.block, &form);
        if (found.block.size == 0 || sbp_known_blocks_have(context->blocks, &found.block)) {
            continue;
        }
        const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE,
                                       .x = context->cache.m.space.x + found.start};
        sbp_decision decision;
        sbp_decide(&decision, &found.block, &question);
        found.answer = decision.answer;
        if (found.answer == SBP_HOLDS) {
            sbp_known_blocks_add(context->blocks, &found.block);
        }
        sbp_decision_clear(&decision);
    }
    sbp_band_clear(&form);
    return found;
}

static void check_whole(sbp_finding *finding, sbp_context *context, const sbp_band *whole,
                        const sbp_decision *definite)
{
    if (definite == NULL ||
        (definite->answer != SBP_HOLDS && definite->sign != SBP_SIGN_INDEFINITE)) {
        check_semidefinite(finding, context, whole);
    } else if (sbp_finding_record(finding, definite)) {
        put_value(finding, &definite->value, &definite->witness);
    }
}

/* Semidefinite blocks prove their sum. Else a witness for λ = 1 is the simpler one, unless it needs
 * more nodes. `definite` is what is known of the sum, or NULL. */
static void check_form(sbp_finding *finding, sbp_context *context, const sbp_form_getter *getter,
                       const sbp_decision *definite)
{
    const bool has_blocks = finding->check->part == SBP_PART_D2 && sbp_context_has_blocks(context);
    block_search blocks = has_blocks ? decide_blocks(context, finding->check, getter)
                                     : (block_search){.answer = SBP_HOLDS};
    sbp_band whole = {0};
    if (has_blocks && blocks.answer == SBP_HOLDS) {
        finding->status = SBP_STATUS_PROVED;
    } else {
        getter->get(&whole, getter->data, finding->check, SBP_WHOLE);
        check_whole(finding, context, &whole, definite);
    }
    const bool failed = finding->status == SBP_STATUS_FAILED;
    if (blocks.answer == SBP_FAILS && !(failed && finding->nodes == context->first)) {
        put_block_witness(finding, context, blocks.node, &whole, &blocks.block, blocks.start);
    } else if (blocks.answer == SBP_OPEN && !failed) {
        finding->nodes = context->first;
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "the sign of a λ block is open");
    }
    sbp_band_clear(&whole);
    sbp_band_clear(&blocks.block);
}

static void get_own_form(sbp_band *form, void *cache, const sbp_check_info *check, slong node)
{
    (check->sort == SBP_CLAIM_REMAINDER ? sbp_get_remainder
                                        : sbp_get_symmetric_form)(form, cache, check->part, node);
}

void sbp_check_sign_of(sbp_finding *finding, sbp_context *context, const sbp_form_getter *getter)
{
    check_form(finding, context, getter, NULL);
}

/* M and N are claimed to be definite too, and that answer is sought first. */
void sbp_check_semidefinite(sbp_finding *finding, sbp_context *context)
{
    const sbp_check_info *check = finding->check;
    const bool is_energy =
        check->sort == SBP_CLAIM_SEMIDEFINITE && !sbp_part_dissipates(check->part);
    check_form(finding, context, &(const sbp_form_getter){get_own_form, &context->cache},
               is_energy ? sbp_context_definiteness(context, check->part) : NULL);
}
