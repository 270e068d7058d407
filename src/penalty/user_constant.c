#include "penalty/user_constant.h"

#include "exact/decimal.h"
#include "io/number.h"

/* What each claim says is semidefinite, and the pencil whose matrix it borrows from. */
static const struct {
    const char *form;
    sbp_pencil_kind pencil;
} forms[SBP_CONSTANT_COUNT] = {
    [SBP_CONSTANT_Q] = {"M - (d_lᵀd_l + d_rᵀd_r)/q", SBP_PENCIL_ENERGY},
    [SBP_CONSTANT_BORROWING] = {"M - β (d_lᵀd_l + d_rᵀd_r)", SBP_PENCIL_ENERGY},
    [SBP_CONSTANT_THETA_M] = {"M - θ dᵀd", SBP_PENCIL_ENERGY},
    [SBP_CONSTANT_THETA_R] = {"M - D1ᵀHΛD1 - θ dᵀd", SBP_PENCIL_ENERGY},
    [SBP_CONSTANT_BORROWING_D2] = {"N - β (d2_lᵀd2_l + d2_rᵀd2_r)", SBP_PENCIL_D2},
    [SBP_CONSTANT_BORROWING_D3] = {"N - β (d3_lᵀd3_l + d3_rᵀd3_r)", SBP_PENCIL_D3},
    [SBP_CONSTANT_THETA_H] = {"H - θ RᵀR", SBP_PENCIL_ENERGY}};

static bool is_local(sbp_constant which)
{
    return which == SBP_CONSTANT_THETA_M || which == SBP_CONSTANT_THETA_R;
}

/* Returns NULL, or why the claim means nothing. */
static const char *find_fault(const sbp_user_constant *constant, const sbp_operator *op)
{
    if (fmpq_sgn(&constant->value) < (constant->which == SBP_CONSTANT_Q ? 1 : 0)) {
        return constant->which == SBP_CONSTANT_Q ? "q is positive"
                                                 : "the constant cannot be negative";
    }
    if (constant->which == SBP_CONSTANT_THETA_H) {
        return NULL;
    }
    if (is_local(constant->which) && sbp_operator_block_count(op) == 0) {
        return "only an operator with λ blocks has this constant";
    }
    if (constant->which == SBP_CONSTANT_THETA_R && !sbp_operator_has(op, SBP_PART_D1)) {
        return "only an operator with a D1 has this constant";
    }
    if (forms[constant->which].pencil != SBP_PENCIL_ENERGY) {
        return sbp_operator_has(op, SBP_PART_D4) ? NULL : "only a D4 has this constant";
    }
    return sbp_has_diffusion(op, NULL) ? NULL : "only a second derivative has this constant";
}

bool sbp_user_constant_init(sbp_user_constant *constant, const sbp_item *claim,
                            const sbp_operator *op, sbp_error **error)
{
    *constant = (sbp_user_constant){.which = (sbp_constant)(SBP_CONSTANT_Q + claim->whole),
                                    .text = sbp_copy_string(claim->text),
                                    .value = {0, 1},
                                    .verdict = SBP_VERDICT_UNDECIDED};
    fmpq_set(&constant->value, &claim->low);
    const char *cause = find_fault(constant, op);
    return cause == NULL ||
           SBP_BAD_OPTION(error, "`claim` %s=%s: %s", claim->name, claim->text, cause);
}

void sbp_user_constant_clear(sbp_user_constant *constant)
{
    flint_free(constant->text);
    fmpq_clear(&constant->value);
    sbp_row_clear(&constant->witness);
    sbp_buffer_clear(&constant->reason);
}

/* The small sizes one by one, and then all the rest. */
static void decide_sizes(sbp_decision *decision, const sbp_problem *problem, sbp_pencil_kind kind,
                         const fmpq_t beta)
{
    const slong separated = sbp_operator_separated_size(problem->op);
    const fmpq *lambda = sbp_pencil_lambda(problem, kind);
    fmpq_t at_unit_lambda;
    fmpq_init(at_unit_lambda);
    fmpq_mul(at_unit_lambda, beta, lambda);
    for (slong n = problem->nodes;; n++) {
        const sbp_question sizes = sbp_pencil_sizes(problem, n);
        sbp_pencil pencil;
        sbp_pencil_init(&pencil, problem, kind, sizes.first == 0 ? n : separated);
        sbp_pencil_decide(decision, &pencil, at_unit_lambda, sizes, problem);
        sbp_pencil_clear(&pencil);
        if (decision->answer != SBP_HOLDS || !problem->and_larger || sizes.last == SBP_NO_END) {
            break;
        }
        sbp_decision_clear(decision);
    }
    fmpq_mul(&decision->value, &decision->value, lambda);
    fmpq_clear(at_unit_lambda);
}

static void decide_borrowing(sbp_decision *decision, const sbp_user_constant *constant,
                             const sbp_problem *problem, const sbp_penalties *penalties)
{
    const bool inverse = constant->which == SBP_CONSTANT_Q;
    const sbp_real *proved =
        sbp_penalties_constant(penalties, inverse ? SBP_CONSTANT_BORROWING : constant->which);
    fmpq_t beta;
    fmpq_init(beta);
    fmpq_pow_si(beta, &constant->value, inverse ? -1 : 1);
    if (proved != NULL && fmpq_cmp(beta, proved->lower) <= 0) {
        *decision = (sbp_decision){.answer = SBP_HOLDS, .value = {0, 1}};
    } else {
        decide_sizes(decision, problem, forms[constant->which].pencil, beta);
        decision->answer = sbp_confirm_borrowing(decision->answer, problem, beta);
    }
    fmpq_clear(beta);
}

void sbp_user_constant_decide(sbp_user_constant *constant, const sbp_problem *problem,
                              const sbp_penalties *penalties)
{
    sbp_decision decision;
    sbp_buffer *reason = &constant->reason;
    const char *form = forms[constant->which].form;
    if (is_local(constant->which)) {
        const sbp_theta theta = constant->which == SBP_CONSTANT_THETA_M ? SBP_THETA_M : SBP_THETA_R;
        const slong l = penalties->local.nodes;
        const sbp_side side = sbp_local_decide(&decision, problem, theta, l, &constant->value);
        sbp_buffer_printf(reason, "with λ = 1 on the %ld nodes at the %s end, ", l,
                          side == SBP_LEFT ? "left" : "right");
    } else if (constant->which == SBP_CONSTANT_THETA_H) {
        const sbp_side side = sbp_end_weight_decide(&decision, problem, &constant->value);
        sbp_buffer_printf(reason, "at the %s end, ", side == SBP_LEFT ? "left" : "right");
    } else {
        decide_borrowing(&decision, constant, problem, penalties);
    }
    if (decision.answer == SBP_HOLDS) {
        constant->verdict = problem->approximate ? SBP_VERDICT_APPROXIMATE : SBP_VERDICT_CERTIFIED;
        sbp_buffer_clear(reason);
    } else if (decision.answer == SBP_FAILS) {
        /* A λ that varies makes the unknowns of a pencil nodal. */
        const bool nodal = problem->nodal != NULL && constant->which != SBP_CONSTANT_THETA_H;
        constant->verdict = SBP_VERDICT_REFUTED;
        constant->nodes = decision.nodes;
        sbp_row_set(&constant->witness, &decision.witness);
        sbp_buffer_printf(reason, "on %ld nodes, uᵀ(%s)u = ", decision.nodes, form);
        sbp_put_brief(reason, &decision.value);
        sbp_buffer_printf(reason, " for %su = ", nodal ? "" : sbp_space_unknowns(problem->op));
        sbp_put_vector(reason, &decision.witness, decision.nodes);
    } else {
        sbp_buffer_printf(reason, "whether %s is semidefinite on %ld nodes is open", form,
                          decision.nodes);
    }
    sbp_decision_clear(&decision);
}
