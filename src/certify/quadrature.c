/* The quadrature errors, one degree after another, from the defects of identity/quadrature.c. */
#include "certify/check_functions.h"
#include "exact/decimal.h"

typedef struct {
    sbp_finding *finding;
    const sbp_context *context;
    sbp_identity identity;
    sbp_row defects[2];
    mag_t allowance;    /* of the last defect at the left end */
    slong first_broken; /* the least degree whose equation does not hold */
} quadrature;

/* The error for x^k: e_k + Σ_j (k choose j) L^(k-j) (-1)^j e'_j on an interval of length L, where
 * the right end has the defects e'. */
static void get_error(fmpq_t error, const quadrature *q, slong k, slong nodes)
{
    const sbp_matrices *m = &q->context->cache.m;
    fmpq_t term;
    fmpz_t binomial;
    fmpq_init(term);
    fmpz_init(binomial);
    fmpq_set(error, sbp_row_get(q->defects + SBP_LEFT, k));
    for (slong j = 0; m->op->size == 0 && j <= k; j++) {
        fmpq_add_si(term, m->space.ends + 1, nodes - m->size);
        fmpq_pow_si(term, term, k - j);
        fmpz_bin_uiui(binomial, (ulong)k, (ulong)j);
        fmpq_mul_fmpz(term, term, binomial);
        fmpq_mul_si(term, term, j % 2 == 0 ? 1 : -1);
        fmpq_addmul(error, term, sbp_row_get(q->defects + SBP_RIGHT, j));
    }
    fmpz_clear(binomial);
    fmpq_clear(term);
}

static bool ends_agree(const quadrature *q, const sbp_equation *at_right)
{
    sbp_equation difference = {.residual = {0, 1}};
    fmpq_sub(&difference.residual, sbp_row_get(q->defects + SBP_LEFT, at_right->degree),
             &at_right->residual);
    mag_add(difference.allowance, q->allowance, at_right->allowance);
    const bool agree = sbp_equation_holds(&difference);
    mag_clear(difference.allowance);
    fmpq_clear(&difference.residual);
    return agree;
}

static void judge_degree(void *argument, sbp_equation *equation)
{
    quadrature *q = argument;
    sbp_finding *finding = q->finding;
    const sbp_context *context = q->context;
    const bool whole = context->problem->op->size > 0;
    const slong k = equation->degree;
    for (slong side = equation->row; side < 2; side++) {
        fmpq_set(sbp_row_slot(q->defects + side, k), &equation->residual);
    }
    q->first_broken =
        sbp_equation_holds(equation) ? q->first_broken : FLINT_MIN(q->first_broken, k);
    if (k <= sbp_quadrature_identity(context->problem->op).degree) {
        sbp_finding_note_miss(finding, equation);
    }
    if (equation->row + 1 < sbp_quadrature_ends(context->problem->op)) {
        mag_set(q->allowance, equation->allowance);
        return;
    }
    /* The error is a polynomial of degree k in the size, from which equal odd defects cancel. */
    const bool broken = whole ? !sbp_equation_holds(equation)
                              : q->first_broken <= k - k % 2 || !ends_agree(q, equation);
    fmpq_t error;
    fmpq_init(error);
    slong nodes = context->first - 1;
    while (broken && fmpq_is_zero(error) && nodes < FLINT_MIN(context->last, context->first + k)) {
        get_error(error, q, k, ++nodes);
    }
    if (!fmpq_is_zero(error)) {
        finding->degree = FLINT_MIN(finding->degree, k - 1);
        q->identity.degree = FLINT_MAX(finding->claimed, finding->degree);
    }
    if (!fmpq_is_zero(error) && k <= finding->claimed &&
        (finding->status != SBP_STATUS_FAILED || nodes < finding->nodes)) {
        finding->nodes = nodes;
        sbp_finding_set(finding, SBP_STATUS_FAILED,
                        "degree %ld: for u = %s^%ld, 1ᵀHu exceeds the integral by ", k,
                        whole ? "(x - centre)" : "x", k);
        sbp_put_brief(&finding->detail, error);
    }
    fmpq_clear(error);
}

void sbp_check_quadrature(sbp_finding *finding, sbp_context *context)
{
    const sbp_operator *op = context->problem->op;
    if (op->degrees[SBP_PART_D1] == 0) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "no degree is claimed");
        return;
    }
    finding->claimed = sbp_quadrature_degree(op, op->degrees[SBP_PART_D1]);
    finding->degree =
        FLINT_MAX(finding->claimed, context->problem->residuals ? 0 : 2 * context->cache.m.size);
    quadrature q = {
        .finding = finding,
        .context = context,
        .identity = {.kind = SBP_QUADRATURE, .part = SBP_PART_H, .degree = finding->degree},
        .first_broken = WORD_MAX};
    const sbp_visitor visitor = {.cache = &context->cache, .visit = judge_degree, .context = &q};
    sbp_visit_equations(&visitor, &q.identity);
    /* On one size, defects may cancel. */
    if (finding->status != SBP_STATUS_FAILED && q.first_broken <= finding->claimed) {
        fmpq_zero(&finding->miss);
    }
    sbp_finding_conclude(finding);
    sbp_row_clear(q.defects + SBP_LEFT);
    sbp_row_clear(q.defects + SBP_RIGHT);
    mag_clear(q.allowance);
}
