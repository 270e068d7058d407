/* The symmetry and the sign of M. It is linear in λ, so a property holds for every positive λ if
 * and only if it holds for the block of each node. */
#include "certify/checks.h"
#include "exact/decimal.h"

void sbp_check_m_symmetric(sbp_finding *finding, sbp_stage *stage)
{
    const fmpq two = {2, 1};
    slong at[2] = {0, 0};
    fmpq_t value;
    fmpq_init(value);
    for (slong node = SBP_WHOLE; node < sbp_stage_block_count(stage); node++) {
        const sbp_band *M = &sbp_stage_terms(stage, node)->M;
        sbp_symmetry_miss(value, at, M, 1, NULL, stage->problem->tolerance);
        if (sbp_finding_allow(finding, value, stage->problem->tolerance) ||
            finding->status == SBP_STATUS_FAILED) {
            continue;
        }
        finding->status = SBP_STATUS_FAILED;
        if (node != SBP_WHOLE) {
            sbp_finding_put_lambda(finding, sbp_stage_index(stage, node), &two);
        }
        const slong moved = node != SBP_WHOLE ? sbp_stage_index(stage, node) - node
                                              : sbp_stage_index(stage, at[1]) - at[1];
        sbp_buffer_printf(&finding->detail, "M(%ld,%ld) - M(%ld,%ld) = ", at[0] + moved + 1,
                          at[1] + moved + 1, at[1] + moved + 1, at[0] + moved + 1);
        fmpq_sub(value, sbp_band_get(M, at[0], at[1]), sbp_band_get(M, at[1], at[0]));
        sbp_put_brief(&finding->detail, value);
        if (!finding->required) {
            break;
        }
    }
    fmpq_clear(value);
}

const sbp_decision *sbp_stage_energy(sbp_stage *stage)
{
    if (stage->energy_decided) {
        return &stage->energy;
    }
    sbp_band Ms = {0};
    sbp_band_symmetric_part(&Ms, &stage->diffusion.M);
    stage->energy_decided = true;
    stage->energy = (sbp_decision){
        .answer = SBP_OPEN, .nodes = stage->first, .sign = SBP_SIGN_UNKNOWN, .value = {0, 1}};
    if (sbp_stage_settle(stage, &Ms)) {
        const sbp_question question = {.want = SBP_WANT_DEFINITE, .modulo_constants = true};
        sbp_stage_decide(&stage->energy, stage, &Ms, question, &Ms, false);
    }
    sbp_band_clear(&Ms);
    return &stage->energy;
}

typedef enum { FORM_ENERGY, FORM_REMAINDER } form_kind;

/* Ms, or the symmetric part of M - D1ᵀ H Λ D1. */
static void get_form(sbp_band *form, sbp_stage *stage, form_kind kind, slong node)
{
    const sbp_band *M = &sbp_stage_terms(stage, node)->M;
    if (kind == FORM_ENERGY) {
        sbp_band_symmetric_part(form, M);
        return;
    }
    fmpq one = {1, 1};
    const sbp_row unit = {node, 1, &one};
    sbp_band rest = {0};
    sbp_matrices_get_wide_energy(&rest, &stage->m, node == SBP_WHOLE ? stage->lambda : &unit);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, M, sbp_one);
    sbp_band_symmetric_part(form, &rest);
    sbp_band_trim(form);
    sbp_band_clear(&rest);
}

static void put_negative_value(sbp_finding *finding, form_kind kind, const fmpq_t value,
                               const sbp_row *u)
{
    sbp_buffer_puts(&finding->detail, kind == FORM_ENERGY ? "uᵀMu = " : "uᵀ(M - D1ᵀHΛD1)u = ");
    sbp_put_brief(&finding->detail, value);
    sbp_buffer_puts(&finding->detail, " for ");
    sbp_finding_put_vector(finding, u);
}

/* The form is negative on u for one node's block, so it is for a λ that is large enough there. */
static void put_block_witness(sbp_finding *finding, const sbp_stage *stage, form_kind kind,
                              slong node, const sbp_band *whole, sbp_decision *block)
{
    fmpq *lambda = _fmpq_vec_init(2);
    fmpq *value = lambda + 1;
    sbp_band_quadratic_form(value, whole, &block->witness);
    for (fmpq_one(lambda); fmpq_sgn(value) >= 0 || fmpq_is_one(lambda);) {
        fmpq_submul(value, lambda, &block->value);
        fmpq_mul_si(lambda, lambda, 10);
        fmpq_addmul(value, lambda, &block->value);
    }
    block->witness.start += sbp_stage_index(stage, node) - node;
    sbp_finding_put_lambda(finding, sbp_stage_index(stage, node), lambda);
    put_negative_value(finding, kind, value, &block->witness);
    _fmpq_vec_clear(lambda, 2);
}

static void check_block(sbp_finding *finding, sbp_stage *stage, form_kind kind, slong node,
                        const sbp_band *whole)
{
    sbp_band form = {0};
    sbp_band block = {0};
    get_form(&form, stage, kind, node);
    slong start = 0;
    slong end = form.size;
    while (end > 0 && form.rows[end - 1].length == 0) {
        end--;
    }
    while (start < end && form.rows[start].length == 0) {
        start++;
    }
    sbp_band_window(&block, &form, start, end);
    if (block.size > 0) {
        const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE,
                                       .modulo_constants = sbp_stage_settle(stage, &block)};
        sbp_decision decision;
        sbp_stage_decide(&decision, stage, &block, question, &stage->diffusion.M, true);
        if (sbp_stage_record(finding, stage, &decision)) {
            decision.witness.start += start;
            put_block_witness(finding, stage, kind, node, whole, &decision);
        }
        sbp_decision_clear(&decision);
    }
    sbp_band_clear(&block);
    sbp_band_clear(&form);
}

static void check_semidefinite(sbp_finding *finding, sbp_stage *stage, form_kind kind)
{
    sbp_band whole = {0};
    get_form(&whole, stage, kind, SBP_WHOLE);
    if (kind == FORM_ENERGY && sbp_stage_energy(stage)->answer == SBP_HOLDS) {
        sbp_stage_record(finding, stage, sbp_stage_energy(stage));
    } else {
        const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE,
                                       .modulo_constants = sbp_stage_settle(stage, &whole),
                                       .hurried = !finding->required};
        sbp_decision decision;
        sbp_stage_decide(&decision, stage, &whole, question, &stage->diffusion.M, false);
        if (sbp_stage_record(finding, stage, &decision)) {
            put_negative_value(finding, kind, &decision.value, &decision.witness);
        }
        sbp_decision_clear(&decision);
    }
    /* The blocks settle what the sum leaves open, and fail no later than it does. */
    if (finding->status != SBP_STATUS_FAILED || finding->nodes > stage->first) {
        sbp_finding blocks;
        sbp_finding_init(&blocks, finding->id, stage->first);
        const slong count = sbp_stage_block_count(stage);
        for (slong node = 0; node < count && sbp_finding_holds(&blocks); node++) {
            check_block(&blocks, stage, kind, node, &whole);
        }
        if (count > 0 &&
            (blocks.status == SBP_STATUS_FAILED || finding->status != SBP_STATUS_FAILED)) {
            finding->status = SBP_STATUS_SKIPPED;
            blocks.required = finding->required;
        }
        sbp_finding_merge(finding, &blocks);
    }
    sbp_band_clear(&whole);
}

void sbp_check_m_semidefinite(sbp_finding *finding, sbp_stage *stage)
{
    check_semidefinite(finding, stage, FORM_ENERGY);
}

void sbp_check_compatible(sbp_finding *finding, sbp_stage *stage)
{
    check_semidefinite(finding, stage, FORM_REMAINDER);
}
