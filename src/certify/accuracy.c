/* Exactness on polynomials, and the degree to which it goes. */
#include "certify/check_functions.h"
#include "exact/decimal.h"
#include "identity/waves.h"

typedef struct {
    sbp_finding *finding;
    const sbp_context *context;
    sbp_identity identity;
    slong failing_degree, failing_rows, last_failing_row;
} measurement;

static void describe_failure(const measurement *found, const sbp_equation *equation)
{
    const sbp_part_info *info = sbp_parts + found->identity.part;
    const slong a = equation->lambda_degree;
    const slong b = equation->degree - a;
    sbp_buffer *out = &found->finding->detail;
    sbp_buffer point = {0};
    if (info->shape == SBP_SHAPE_STENCIL) {
        const slong row =
            sbp_space_index(sbp_range_of(&found->context->cache.m, found->identity.part),
                            equation->row, found->context->first) +
            1;
        sbp_finding_set(found->finding, SBP_STATUS_FAILED, "row %ld", row);
        sbp_buffer_printf(&point, "%s_%ld", info->to == SBP_GRID_FIRST ? "x" : "xs", row);
    } else {
        const char *side = equation->row == SBP_LEFT ? "left" : "right";
        sbp_finding_set(found->finding, SBP_STATUS_FAILED, "%s end", side);
        sbp_buffer_printf(&point, "x_%s", side);
    }
    sbp_buffer_printf(out, ", degree %ld: for u = ", equation->degree);
    if (b == 0) {
        sbp_buffer_puts(out, "1");
    } else {
        sbp_buffer_printf(out, "(x - %s)^%ld", point.data, b);
    }
    if (a > 0) {
        sbp_buffer_printf(out, " and λ = c + (x - %s)^%ld, with any c that keeps λ positive",
                          point.data, a);
    }
    sbp_buffer_printf(out, ", %s%s u has the residual ", equation->weighted ? "H " : "",
                      info->shape == SBP_SHAPE_END_ROWS ? "R Λ Db" : info->name);
    sbp_put_brief(out, &equation->residual);
    sbp_buffer_clear(&point);
}

static void judge_equation(void *argument, sbp_equation *equation)
{
    measurement *found = argument;
    sbp_finding *finding = found->finding;
    if (equation->degree <= finding->claimed) {
        sbp_finding_note_miss(finding, equation);
    }
    if (sbp_equation_holds(equation)) {
        return;
    }
    finding->degree = FLINT_MIN(finding->degree, equation->degree - 1);
    found->identity.degree = FLINT_MAX(finding->claimed, finding->degree);
    if (equation->degree > finding->claimed) {
        return;
    }
    if (equation->row != found->last_failing_row) {
        const sbp_cache *cache = &found->context->cache;
        found->failing_rows +=
            cache->mirrored &&
                    2 * equation->row + 1 < sbp_range_of(&cache->m, found->identity.part)->size
                ? 2
                : 1;
        found->last_failing_row = equation->row;
    }
    if (equation->degree < found->failing_degree) {
        found->failing_degree = equation->degree;
        describe_failure(found, equation);
    }
}

static void measure(sbp_finding *finding, sbp_context *context, sbp_part part, bool by_node)
{
    const slong size = sbp_range_of(&context->cache.m, part)->size;
    measurement found = {.finding = finding,
                         .context = context,
                         .identity = {SBP_EXACTNESS, part, .by_node = by_node},
                         .failing_degree = WORD_MAX,
                         .last_failing_row = -1};
    const sbp_visitor visitor = {
        .cache = &context->cache, .visit = judge_equation, .context = &found};
    for (int k = 0; k < (sbp_parts[part].mirror == part ? 1 : 2); k++) {
        found.identity.part = k == 0 ? part : sbp_parts[part].mirror;
        found.identity.degree = FLINT_MAX(finding->claimed, finding->degree);
        sbp_visit_equations(&visitor, &found.identity);
    }
    if (found.failing_rows > 1 && sbp_parts[part].shape == SBP_SHAPE_STENCIL &&
        sbp_parts[part].mirror == part && !sbp_context_is_range(context)) {
        sbp_buffer_printf(&finding->detail, " (%ld of the %ld rows fail)", found.failing_rows,
                          size);
    }
    sbp_finding_conclude(finding);
}

/* No exact operator has this accuracy, so it is that of the tables as they are written. */
static void measure_waves(sbp_finding *finding, const sbp_operator *written, sbp_part part)
{
    enum { DIGITS = 2 };
    fmpq_t miss;
    fmpq_init(miss);
    finding->degree = sbp_count_exact_waves(written, part);
    for (slong k = 1; k <= FLINT_MIN(finding->claimed, finding->degree); k++) {
        sbp_is_exact_on_wave(miss, written, part, k);
        sbp_raise_to(&finding->miss, miss);
        finding->status = SBP_STATUS_APPROXIMATE;
    }
    if (finding->claimed > written->size / 2) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "%ld nodes hold no wave past k = %ld",
                        written->size, written->size / 2);
    } else if (finding->degree < FLINT_MAX(!sbp_parts[part].annihilates, finding->claimed)) {
        sbp_is_exact_on_wave(miss, written, part, finding->degree + 1);
        sbp_finding_set(finding,
                        finding->degree < finding->claimed ? SBP_STATUS_FAILED : finding->status,
                        "for u = exp(2πi kx/%ld) with k = %ld, %s u has the relative error ",
                        written->size, finding->degree + 1, sbp_parts[part].name);
        sbp_put_decimal(&finding->detail, miss, DIGITS, SBP_ROUND_NEAREST);
    } else {
        sbp_buffer_puts(&finding->detail, "the degree counts waves");
    }
    fmpq_clear(miss);
}

static void check_as_stated(sbp_finding *finding, sbp_context *context)
{
    const sbp_operator *op = context->problem->op;
    const sbp_part part = sbp_stated_part(op, finding->check->part);
    const sbp_matrices *m = &context->cache.m;
    /* A wide D2, and the flux of a Gauss operator, are as exact for other λ as D1 and R make them.
     */
    const bool by_node =
        context->free_lambdas > 0 &&
        (part == SBP_PART_DB || (part == SBP_PART_D2 && !sbp_operator_is_wide(op)));
    finding->claimed = sbp_operator_claimed_degree(op, part);
    const slong highest = FLINT_MAX(finding->claimed, m->size) + 1;
    finding->degree = highest;
    measure(finding, context, part, by_node);
    if (sbp_has_waves(op) && sbp_finding_holds(finding)) {
        measure_waves(finding, context->problem->written, part);
    }
    if ((part == SBP_PART_R || part == SBP_PART_RS) && finding->degree == highest) {
        finding->degree = WORD_MAX;
    }
}

/* D1 Λ D1 is exact to the degree d for variable λ if and only if it is for λ = 1, and D1 is exact
 * to the degree d - 1 ≥ 1. */
void sbp_check_accuracy(sbp_finding *finding, sbp_context *context)
{
    const sbp_finding *d1 = context->findings + SBP_CHECK_D1_ACCURACY;
    check_as_stated(finding, context);
    if (finding->check->part != SBP_PART_D2 || !context->every_lambda ||
        !sbp_operator_is_wide(context->problem->op)) {
        return;
    }
    finding->degree = FLINT_MIN(finding->degree, d1->degree + 1);
    if (!sbp_finding_holds(finding)) {
        return;
    }
    if (d1->degree < 1 || (finding->degree < finding->claimed &&
                           sbp_operator_states(context->problem->op, SBP_PART_D_PLUS))) {
        sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "for a λ that varies, it rests on D1");
    } else if (finding->degree < finding->claimed) {
        sbp_finding_set(finding, SBP_STATUS_FAILED,
                        "for u = x and λ = c + x^%ld, D2 u is D1 λ, and D1 is not exact on λ",
                        d1->degree + 1);
    }
}

bool sbp_d2_annihilates_lines(sbp_finding *finding, sbp_context *context)
{
    const sbp_finding *accuracy = context->findings + SBP_CHECK_D2_ACCURACY;
    if (sbp_finding_holds(accuracy) && accuracy->claimed >= 1) {
        return true;
    }
    sbp_finding lines;
    sbp_finding_init(&lines, finding->check, finding->nodes);
    lines.claimed = lines.degree = 1;
    measure(&lines, context, SBP_PART_D2, false);
    const bool annihilates = sbp_finding_holds(&lines);
    if (!annihilates) {
        sbp_finding_set(finding, SBP_STATUS_FAILED, "D2 %s ≠ 0: %s", lines.degree < 0 ? "1" : "x",
                        lines.detail.data);
    }
    sbp_finding_clear(&lines);
    return annihilates;
}
