#include "search/evidence/theorems.h"

#include "judge/check.h"
#include "operator/forms.h"
#include "support/error.h"

static bool is_specified(const sbp_problem *problem, sbp_error **error)
{
    const sbp_operator *op = problem->op;
    if (!sbp_operator_has_closures(op)) {
        return SBP_FAIL(error, "the specification in Coq has operators with closures, and %s %s%s",
                        op->name, op->size > 0 ? "has one fixed size" : "is ",
                        op->size > 0 ? "" : sbp_space_kind(op));
    }
    if (sbp_operator_has_right_tables(op)) {
        return SBP_FAIL(
            error,
            "the specification in Coq mirrors the left closure, and the right one of %s differs",
            op->name);
    }
    if (op->second != SBP_SECOND_NONE) {
        return SBP_FAIL(error, "the specification in Coq has one grid, and %s has two", op->name);
    }
    const slong separated = problem->and_larger ? sbp_operator_separated_size(op) : 0;
    if (FLINT_MAX(problem->nodes, separated + 1) > SBP_COQ_LARGEST_SIZE) {
        return SBP_FAIL(error, "Coq would have to test a size past %d nodes%s",
                        SBP_COQ_LARGEST_SIZE,
                        problem->nodes > SBP_COQ_LARGEST_SIZE
                            ? "; the theorems for every size, without `nodes`, cover this one"
                            : "");
    }
    return true;
}

/* One lemma serves both the sign and the nullspace of a form, so the stronger is sought first. */
static bool prove_form(sbp_sign_proof *proof, const sbp_problem *problem, sbp_part part)
{
    const sbp_split_form definite = {.sign = sbp_definite_form(problem->op, part)};
    const sbp_split_form semidefinite = {.sign = {part, .want = SBP_WANT_SEMIDEFINITE}};
    return (!sbp_part_dissipates(part) && sbp_find_sign_proof(proof, problem, &definite)) ||
           sbp_find_sign_proof(proof, problem, &semidefinite);
}

static bool prove_norm(sbp_sign_proof *proof, const sbp_problem *problem)
{
    sbp_claimed_sign signs[SBP_MAX_SIGNS];
    const sbp_table *norm = sbp_closure(problem->op, SBP_PART_H);
    sbp_claimed_signs(signs, sbp_checks + SBP_CHECK_NORM_POSITIVE, problem->op);
    return (norm->count <= 1 ||
            sbp_band_is_symmetric(&(const sbp_band){norm->count, norm->rows})) &&
           sbp_find_sign_proof(proof, problem, &(const sbp_split_form){.sign = signs[0]});
}

static void prove_claim(sbp_check_proofs *proofs, const sbp_problem *problem,
                        const sbp_check_info *check)
{
    sbp_claimed_sign signs[SBP_MAX_SIGNS];
    const int count = sbp_claimed_signs(signs, check, problem->op);
    for (const sbp_claimed_sign *sign = signs; sign < signs + count; sign++) {
        sbp_sign_proof *form = proofs->forms + sign->part;
        if (sign->squared) {
            sbp_find_sign_proof(proofs->squares + sign->part, problem,
                                &(const sbp_split_form){.sign = *sign});
        } else if (sign->part == SBP_PART_H) {
            prove_norm(form, problem);
        } else if (form->op == NULL) {
            prove_form(form, problem, sign->part);
        }
    }
}

bool sbp_find_check_proofs(sbp_check_proofs *proofs, const sbp_problem *problem,
                           const sbp_report *report, sbp_error **error)
{
    *proofs = (sbp_check_proofs){.every_lambda = problem->nodal != NULL ||
                                                 sbp_problem_leaves_lambda_open(problem)};
    if (report->residuals_only) {
        return SBP_FAIL(error, "no exact operator is proved for %s, and the theorems are about one",
                        problem->op->name);
    }
    if (!is_specified(problem, error)) {
        return false;
    }
    /* A λ file is covered by the theorems for every λ, where those hold. */
    const sbp_problem general = sbp_for_every_lambda(problem);
    sbp_report *general_report = problem->nodal != NULL ? sbp_check_problem(&general) : NULL;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        const sbp_finding *finding = report->findings + id;
        proofs->for_given_lambda_only[id] =
            general_report != NULL && !sbp_finding_holds(general_report->findings + id);
        if (finding->required && sbp_finding_holds(finding) && !proofs->for_given_lambda_only[id]) {
            prove_claim(proofs, problem, finding->check);
        }
    }
    if (proofs->every_lambda && proofs->forms[SBP_PART_D2].found) {
        sbp_find_block_proof(&proofs->blocks, problem->op);
    }
    sbp_report_free(general_report);
    return true;
}

void sbp_check_proofs_clear(sbp_check_proofs *proofs)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_sign_proof_clear(proofs->forms + part);
        sbp_sign_proof_clear(proofs->squares + part);
    }
    sbp_block_proof_clear(&proofs->blocks);
}

/* The paper's way for a wide stencil, which takes much shorter numbers than its M. */
static bool norm_may_lend(const sbp_problem *problem)
{
    sbp_pencil pencil;
    sbp_pencil_init(&pencil, problem, sbp_pencil_kind_of(problem->op),
                    sbp_operator_separated_size(problem->op));
    const bool may = pencil.kind == SBP_PENCIL_NORM;
    sbp_pencil_clear(&pencil);
    return may;
}

static bool prove_borrowing(sbp_sign_proof *proof, const sbp_problem *problem, sbp_part end_rows,
                            const fmpq_t left, const fmpq_t right)
{
    const sbp_part part = end_rows == SBP_PART_DB ? SBP_PART_D2 : SBP_PART_D4;
    const sbp_split_form form = {
        {part, .want = SBP_WANT_SEMIDEFINITE}, true, end_rows, {*left, *right}};
    const sbp_split_form norm = {
        {SBP_PART_H, .want = SBP_WANT_SEMIDEFINITE}, true, SBP_PART_R, {*left, *right}};
    return (part == SBP_PART_D2 && norm_may_lend(problem) &&
            sbp_find_sign_proof(proof, problem, &norm)) ||
           sbp_find_sign_proof(proof, problem, &form);
}

static void prove_corner(sbp_penalty_proofs *proofs, const sbp_problem *problem,
                         const sbp_corner_values *corner, const sbp_rule *rule)
{
    fmpq *borrowed = _fmpq_vec_init(2);
    sbp_real q_end;
    fmpq_t q;
    sbp_real_init(&q_end);
    fmpq_init(q);
    sbp_get_unit_penalty(q, &corner->q, problem);
    fmpq_inv(borrowed, q);
    bool within_q = prove_borrowing(&proofs->borrowing, problem, SBP_PART_DB, borrowed, borrowed);
    for (int side = 0; side < 2; side++) {
        sbp_rule_end(&q_end, rule, corner, side, sbp_one);
        sbp_get_unit_penalty(proofs->q_ends + side, &q_end, problem);
        within_q = within_q && fmpq_cmp(q, proofs->q_ends + side) <= 0;
        fmpq_inv(borrowed + side, proofs->q_ends + side);
    }
    if (!within_q) {
        prove_borrowing(&proofs->by_end, problem, SBP_PART_DB, borrowed + SBP_LEFT,
                        borrowed + SBP_RIGHT);
    }
    fmpq_clear(q);
    sbp_real_clear(&q_end);
    _fmpq_vec_clear(borrowed, 2);
}

bool sbp_find_penalty_proofs(sbp_penalty_proofs *proofs, const sbp_problem *problem,
                             const sbp_penalties *penalties, const sbp_rule *rule,
                             sbp_error **error)
{
    *proofs = (sbp_penalty_proofs){.q_ends = {{0, 1}, {0, 1}}};
    if (problem->nodal != NULL) {
        return SBP_FAIL(error, "the stability theorem in Coq is for a constant λ in each element");
    }
    if (!is_specified(problem, error)) {
        return false;
    }
    if (!prove_norm(&proofs->norm, problem)) {
        return SBP_FAIL(error, "the H of %s is not symmetric and definite, so it gives no energy",
                        problem->op->name);
    }
    const sbp_corner_values *corner = sbp_penalties_corner(penalties);
    if (corner != NULL) {
        prove_corner(proofs, problem, corner, rule);
    }
    for (int k = 0; k < 2; k++) {
        const sbp_real *constant = penalties->constants[SBP_CONSTANT_BORROWING_D2 + k];
        if (constant != NULL) {
            prove_borrowing(proofs->from_n + k, problem, k == 0 ? SBP_PART_DB2 : SBP_PART_DB3,
                            constant->lower, constant->lower);
        }
    }
    return true;
}

void sbp_penalty_proofs_clear(sbp_penalty_proofs *proofs)
{
    sbp_sign_proof_clear(&proofs->norm);
    sbp_sign_proof_clear(&proofs->borrowing);
    sbp_sign_proof_clear(&proofs->by_end);
    for (int k = 0; k < 2; k++) {
        fmpq_clear(proofs->q_ends + k);
        sbp_sign_proof_clear(proofs->from_n + k);
    }
}
