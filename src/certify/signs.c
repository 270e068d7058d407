/* Forms that must be semidefinite. One that is linear in λ is so for every positive λ if and only
 * if the block of each node is. */
#include "certify/checks.h"
#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "identity/nearest.h"
#include "sizes/differences.h"

/* The symmetric matrix of a check, or the share of it that λ at a node multiplies. */
typedef void form_function(sbp_band *form, sbp_views *views, sbp_part part, slong node);

/* M - D1ᵀ H Λ D1. */
static void get_remainder(sbp_band *form, sbp_views *views, sbp_part part, slong node)
{
    fmpq one = {1, 1};
    const sbp_row unit = {node, 1, &one};
    sbp_band rest = {0};
    sbp_matrices_get_wide_energy(&rest, &views->m, node == SBP_WHOLE ? views->lambda : &unit);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, sbp_views_get(views, part, SBP_VIEW_FORM, node), sbp_one);
    sbp_band_symmetric_part(form, &rest);
    sbp_band_trim(form);
    sbp_band_clear(&rest);
}

/* What the rounding of its own tables can explain in the form of a check. */
static void get_allowance(fmpq_t allowance, sbp_context *context, const sbp_check_info *check)
{
    const sbp_problem *problem = context->problem;
    const bool has_d1 = check->also == SBP_PART_D1 || sbp_is_wide_part(problem->op, check->part);
    fmpq_t own;
    fmpq_init(own);
    sbp_form_rounding(allowance, problem->written, problem->op, check->part);
    if (has_d1) {
        sbp_form_rounding(own, problem->written, problem->op,
                          sbp_stated_part(problem->op, SBP_PART_D1));
        sbp_raise_to(allowance, own);
    }
    sbp_band_largest(own, sbp_views_get(context->exact, check->part, SBP_VIEW_FORM, SBP_WHOLE));
    fmpq_mul(allowance, allowance, own);
    /* An entry of H X carries the rounding of both. */
    fmpq_mul_2exp(allowance, allowance, 1);
    sbp_round_decimal(allowance, allowance, 1, SBP_ROUND_UP);
    fmpq_clear(own);
}

static void put_value(sbp_finding *finding, const fmpq_t value, const sbp_row *u)
{
    sbp_buffer_printf(&finding->detail, "uᵀ%su = ", finding->check->subject);
    sbp_put_brief(&finding->detail, value);
    sbp_buffer_puts(&finding->detail, " for ");
    sbp_finding_put_vector(finding, u);
}

void sbp_check_norm_positive(sbp_finding *finding, sbp_context *context)
{
    sbp_check_symmetry(finding, context);
    if (!sbp_finding_holds(finding)) {
        return;
    }
    /* The corner blocks are the same at every size, and the witness lies in the first. */
    sbp_band H = {0};
    sbp_decision decision;
    sbp_band_symmetric_part(&H, &context->written->m.H);
    sbp_decide(&decision, &H, &(const sbp_question){.want = SBP_WANT_DEFINITE});
    if (decision.answer == SBP_FAILS) {
        finding->status = SBP_STATUS_FAILED;
        decision.witness.start = sbp_context_index(context, decision.witness.start);
        put_value(finding, &decision.value, &decision.witness);
    } else if (decision.answer == SBP_OPEN) {
        finding->status = SBP_STATUS_UNDECIDED;
    }
    sbp_decision_clear(&decision);
    sbp_band_clear(&H);
}

/* A singular form of a rounded table has zero eigenvalues that the rounding has moved. Its
 * closures, but not its stencil, get the allowance on their diagonal: the same on every size. */
static void raise_closures(sbp_band *form, const sbp_operator *op, const fmpq_t allowance)
{
    slong extent = 0;
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_table *table = op->sections + s;
        const slong own = FLINT_MAX(table->count, sbp_table_width(table));
        extent = FLINT_MAX(extent, sbp_section_is_interior(s) ? 0 : own);
    }
    const fmpq times = {op->size > 0 ? 1 : extent, 1};
    for (slong k = 0; k < extent; k++) {
        const slong mirrored = form->size - 1 - k;
        fmpq_addmul(sbp_band_slot(form, k, k), allowance, &times);
        fmpq_addmul(sbp_band_slot(form, mirrored, mirrored), allowance, &times);
    }
}

static void check_semidefinite(sbp_finding *finding, sbp_context *context, const sbp_band *form)
{
    const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE, .low_effort = !finding->required};
    sbp_decision decision;
    sbp_context_decide(&decision, context, form, question);
    if (sbp_context_record(finding, context, &decision)) {
        put_value(finding, &decision.value, &decision.witness);
    }
    sbp_decision_clear(&decision);
}

/* Raises the shift by powers of ten, up to the allowance, until the block is semidefinite. */
static sbp_answer decide_block(fmpq_t shift, const sbp_band *block, const fmpq_t allowance)
{
    const fmpq finest_share = {1, 1000000};
    const bool shiftable = sbp_count_null_powers(NULL, block, NULL, 1) == 1;
    sbp_band K = {0};
    fmpq_t step;
    fmpq_init(step);
    if (shiftable) {
        sbp_take_differences(&K, block);
        sbp_band_add_diagonal(&K, shift);
    }
    sbp_sign sign = sbp_band_sign(NULL, shiftable ? &K : block);
    while (shiftable && sign == SBP_SIGN_INDEFINITE && fmpq_cmp(shift, allowance) < 0) {
        fmpq_mul_si(step, shift, 9);
        if (fmpq_is_zero(shift)) {
            fmpq_mul(step, allowance, &finest_share);
        }
        fmpq_add(shift, shift, step);
        sbp_band_add_diagonal(&K, step);
        sign = sbp_band_sign(NULL, &K);
    }
    fmpq_clear(step);
    sbp_band_clear(&K);
    return sbp_sign_answers(sign, SBP_WANT_SEMIDEFINITE);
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
    if (sbp_context_record(finding, context, &decision)) {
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

/* Cuts a form down to the rows that are not zero, and returns the first of them. */
static slong crop(sbp_band *block, const sbp_band *form)
{
    slong start = 0;
    slong end = form->size;
    while (end > 0 && sbp_row_is_zero(form->rows + end - 1)) {
        end--;
    }
    while (start < end && sbp_row_is_zero(form->rows + start)) {
        start++;
    }
    sbp_band_window(block, form, start, end);
    return start;
}

/* The blocks decide what the sum leaves open, and fail no later than it does. */
static void check_blocks(sbp_finding *finding, sbp_context *context, form_function *get_form,
                         const sbp_band *whole, fmpq_t shift)
{
    if (finding->check->part != SBP_PART_D2 || !sbp_context_has_blocks(context) ||
        (finding->status == SBP_STATUS_FAILED && finding->nodes == context->first)) {
        return;
    }
    sbp_band form = {0};
    sbp_band block = {0};
    fmpq_t allowance;
    fmpq_init(allowance);
    get_allowance(allowance, context, finding->check);
    /* The shift is that of the differences, which add up the rounding of a row. */
    fmpq_mul_si(allowance, allowance, 10);
    slong node = 0;
    slong end = 0;
    sbp_answer answer = SBP_HOLDS;
    for (sbp_views_distinct_rows(&node, &end, context->exact); node < end && answer == SBP_HOLDS;
         node++) {
        get_form(&form, context->exact, SBP_PART_D2, node);
        const slong start = crop(&block, &form);
        if (block.size == 0 || sbp_known_blocks_cover(context->blocks, &block, shift)) {
            continue;
        }
        answer = decide_block(shift, &block, allowance);
        if (answer == SBP_HOLDS) {
            sbp_known_blocks_add(context->blocks, &block, shift);
        } else if (answer == SBP_FAILS) {
            put_block_witness(finding, context, node, whole, &block, start);
        }
    }
    if (answer == SBP_OPEN && finding->status != SBP_STATUS_FAILED) {
        finding->nodes = context->first;
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "the sign of a λ block is open");
    } else if (answer == SBP_HOLDS && !fmpq_is_zero(shift)) {
        context->rounded = true;
        finding->status = sbp_finding_holds(finding) ? SBP_STATUS_APPROXIMATE : finding->status;
    } else if (answer == SBP_HOLDS && finding->status == SBP_STATUS_UNDECIDED) {
        finding->status = context->rounded ? SBP_STATUS_APPROXIMATE : SBP_STATUS_PROVED;
    }
    fmpq_clear(allowance);
    sbp_band_clear(&block);
    sbp_band_clear(&form);
}

/* Lowers the margin by powers of ten until Ms - margin · ΔᵀΔ is definite but for the constants.
 * Returns false once it is too small to outweigh the shift of the blocks. */
static bool find_margin(sbp_context *context, const sbp_band *Ms)
{
    const fmpq tenth = {1, 10};
    const sbp_question question = sbp_context_question(
        context, (sbp_question){SBP_WANT_DEFINITE, .null_dimension = 1, .low_effort = true});
    fmpq *margin = &context->blocks->margin;
    sbp_band rest = {0};
    fmpq_t factor;
    fmpq_init(factor);
    if (fmpq_is_zero(margin)) {
        sbp_band_largest(margin, Ms);
        sbp_round_up_to_power_of_ten(margin, margin);
    }
    bool found = false;
    while (!found && fmpq_cmp(margin, &context->blocks->shift) >= 0) {
        fmpq_neg(factor, margin);
        sbp_band_set(&rest, Ms);
        sbp_add_squared_differences(&rest, factor, context->problem->op->periodic);
        found = sbp_unproved_size(&rest, &question) == 0;
        fmpq_mul(margin, margin, found ? sbp_one : &tenth);
    }
    fmpq_clear(factor);
    sbp_band_clear(&rest);
    return found;
}

void sbp_check_energy(sbp_finding *finding, sbp_context *context)
{
    const sbp_part part = finding->check->part;
    const sbp_decision *definite = sbp_context_definiteness(context, part);
    sbp_band whole = {0};
    sbp_get_symmetric_form(&whole, context->exact, part, SBP_WHOLE);
    if (definite->answer != SBP_HOLDS && definite->sign != SBP_SIGN_INDEFINITE) {
        check_semidefinite(finding, context, &whole);
    } else if (sbp_context_record(finding, context, definite)) {
        put_value(finding, &definite->value, &definite->witness);
    }
    check_blocks(finding, context, sbp_get_symmetric_form, &whole, &context->blocks->shift);
    if (part == SBP_PART_D2 && sbp_finding_holds(finding) && sbp_context_has_blocks(context) &&
        !fmpq_is_zero(&context->blocks->shift) && !find_margin(context, &whole)) {
        finding->nodes = context->first;
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED,
                        "a λ block is indefinite within its rounding, and M has no margin for it");
    }
    sbp_band_clear(&whole);
}

static void check_singular_form(sbp_finding *finding, sbp_context *context, form_function *get_form)
{
    sbp_band whole = {0};
    sbp_band raised = {0};
    fmpq_t shift;
    fmpq_init(shift);
    get_form(&whole, context->exact, finding->check->part, SBP_WHOLE);
    sbp_band_set(&raised, &whole);
    if (context->rounded) {
        get_allowance(shift, context, finding->check);
        raise_closures(&raised, context->problem->op, shift);
    }
    check_semidefinite(finding, context, &raised);
    if (finding->status == SBP_STATUS_FAILED && !sbp_band_equal(&raised, &whole)) {
        sbp_buffer_puts(&finding->detail, ", past its rounding");
    }
    check_blocks(finding, context, get_form, &whole, shift);
    fmpq_clear(shift);
    sbp_band_clear(&raised);
    sbp_band_clear(&whole);
}

void sbp_check_dissipation(sbp_finding *finding, sbp_context *context)
{
    check_singular_form(finding, context, sbp_get_symmetric_form);
}

void sbp_check_compatible(sbp_finding *finding, sbp_context *context)
{
    check_singular_form(finding, context, get_remainder);
}
