/* The identities of a form: its symmetry, which for Q is summation by parts, and its sums.
 * A form is linear in λ, so they hold for every positive λ if and only if they do for each block.
 */
#include "certify/check_functions.h"
#include "exact/decimal.h"

typedef struct {
    sbp_finding *finding;
    const sbp_context *context;
    mag_t worst; /* the miss of the equation that is the witness */
} search;

static void describe_failure(const search *s, const sbp_equation *equation)
{
    const fmpq two = {2, 1};
    const sbp_part part = equation->identity->part;
    const char *name = part == SBP_PART_D_PLUS ? "Q+ + Q-ᵀ - E" : s->finding->check->subject;
    const sbp_matrices *m = &s->context->cache.m;
    const sbp_space *range = sbp_range_of(m, part);
    const slong anchor = equation->node != SBP_WHOLE  ? equation->node
                         : sbp_part_joins_grids(part) ? equation->row
                                                      : FLINT_MAX(equation->row, equation->column);
    const slong shift = sbp_space_index(range, anchor, s->context->first) - anchor + 1;
    const slong i = equation->row + shift;
    const slong j =
        equation->column +
        (sbp_part_joins_grids(part) && shift > 1 ? s->context->first - m->size + 1 : shift);
    sbp_buffer *out = &s->finding->detail;
    sbp_finding_set(s->finding, SBP_STATUS_FAILED, "%s%s", sbp_part_is_norm(part) ? name : "",
                    sbp_part_is_norm(part) ? " is not symmetric: " : "");
    if (equation->node != SBP_WHOLE) {
        sbp_finding_put_lambda(s->finding, equation->node + shift - 1, &two);
    }
    if (equation->identity->kind != SBP_SYMMETRY) {
        const bool of_row = equation->identity->kind == SBP_ROW_SUMS;
        sbp_buffer_printf(out, "%s %ld of %s sums to ", of_row ? "row" : "column", i, name);
    } else if (sbp_parts[part].symmetry < 0 || sbp_part_joins_grids(part)) {
        sbp_buffer_printf(out, "row %ld, column %ld: %s is ", i, j, name);
    } else {
        sbp_buffer_printf(out, "%s(%ld,%ld) - %s(%ld,%ld) = ", name, i, j, name, j, i);
    }
    sbp_put_brief(out, &equation->residual);
}

static void judge_equation(void *argument, sbp_equation *equation)
{
    enum { ROUNDING_BITS = 20 };
    search *s = argument;
    mag_t miss;
    mag_init(miss);
    sbp_equation_get_miss(miss, equation);
    sbp_finding_note_miss(s->finding, equation);
    if (!sbp_equation_holds(equation) && mag_cmp(miss, s->worst) > 0) {
        /* Of misses that are equal but for their rounding, the first stays the witness. */
        mag_mul_2exp_si(s->worst, miss, -ROUNDING_BITS);
        mag_add(s->worst, s->worst, miss);
        describe_failure(s, equation);
    }
    mag_clear(miss);
}

void sbp_check_form_identity(sbp_finding *finding, sbp_context *context, sbp_identity_kind kind)
{
    const sbp_part part = sbp_stated_part(context->problem->op, finding->check->part);
    search s = {.finding = finding, .context = context};
    const sbp_visitor visitor = {.cache = &context->cache, .visit = judge_equation, .context = &s};
    sbp_visit_equations(&visitor, &(const sbp_identity){.kind = kind, .part = part});
    if (finding->status != SBP_STATUS_FAILED && part == SBP_PART_D2 &&
        sbp_context_has_blocks(context)) {
        sbp_visit_equations(&visitor, &(const sbp_identity){kind, part, .by_node = true});
    }
    sbp_finding_conclude(finding);
    mag_clear(s.worst);
}

void sbp_check_symmetry(sbp_finding *finding, sbp_context *context)
{
    sbp_check_form_identity(finding, context, SBP_SYMMETRY);
}

void sbp_check_column_sums(sbp_finding *finding, sbp_context *context)
{
    sbp_check_form_identity(finding, context, SBP_COLUMN_SUMS);
}
