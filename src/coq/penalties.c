/* The borrowing constants, and the stability of each SAT by verify/coq/Stability.v. */
#include "coq/export.h"
#include "coq/script.h"
#include "coq/syntax.h"
#include "support/error.h"

/* The theorem `name`, that both ends may borrow so much from the form of D2 or D4. */
static bool put_borrowing(sbp_coq_script *script, const char *name, const char *comment,
                          sbp_part end_rows, const fmpq borrowed[2])
{
    const bool of_d2 = end_rows == SBP_PART_DB;
    const sbp_coq_form form = {of_d2 ? SBP_PART_D2 : SBP_PART_D4, .end_rows = end_rows,
                               .borrowed = borrowed};
    const char *matrix = of_d2 ? "M" : "N4";
    const char *rows = of_d2 ? "flux" : sbp_parts[end_rows].name;
    const char *lambda = of_d2 ? " one" : "";
    sbp_buffer evidence = {0};
    sbp_buffer amounts = {0};
    sbp_buffer_printf(&evidence, "%s_evidence", name);
    const bool found = sbp_coq_define_evidence(script, evidence.data, &form);
    if (found) {
        sbp_coq_put_argument(&amounts, borrowed + SBP_LEFT);
        sbp_coq_put_argument(&amounts, borrowed + SBP_RIGHT);
        sbp_buffer_printf(sbp_coq_state(script, name, comment),
                          "forall n, %s -> borrows n (%s op n%s) (%s op n%s)%s", script->sizes.data,
                          matrix, lambda, rows, lambda, amounts.data);
        sbp_coq_prove(script, name, "borrows_ok (Of.%s op) (Of.%s op) _ _ these_sizes %s _", matrix,
                      rows, evidence.data);
    } else {
        sbp_coq_omit(script, name, "its proof is not one that the library can check");
    }
    sbp_buffer_clear(&amounts);
    sbp_buffer_clear(&evidence);
    return found;
}

/* A penalty, on its safe side and for λ = 1. */
static void get_penalty(fmpq_t value, const sbp_real *penalty, const sbp_problem *problem)
{
    fmpq_div(value, penalty->upper, problem->lambda);
}

static void put_sat(sbp_coq_script *script, sbp_sat sat, const sbp_face *face)
{
    sbp_buffer name = {0};
    sbp_buffer comment = {0};
    fmpq_t value;
    fmpq_init(value);
    sbp_buffer_printf(&name, "stable_%s", sbp_sat_name(sat));
    sbp_buffer_printf(&comment,
                      "%s is stable with these T1, T2k, T2v, T3k and T3v, and TD at each end",
                      sbp_sat_title(sat));
    sbp_buffer *out = sbp_coq_state(script, name.data, comment.data);
    sbp_buffer_printf(out, "stable op (fun n => %s) (printed", script->sizes.data);
    get_penalty(value, face->T + SBP_T1, script->problem);
    sbp_coq_put_argument(out, value);
    for (int which = SBP_T2K; which <= SBP_T3V; which++) {
        sbp_coq_put_argument(out, face->T[which].upper);
    }
    sbp_buffer_puts(out, ")\n   ");
    get_penalty(value, face->T + SBP_TD, script->problem);
    sbp_coq_put_argument(out, value);
    sbp_coq_put_argument(out, value);
    sbp_coq_prove(script, name.data, "printed_ok _ _ _ _ _ _ _ _ _ _ stable_if_admissible _");
    fmpq_clear(value);
    sbp_buffer_clear(&comment);
    sbp_buffer_clear(&name);
}

/* The theorems `borrowing` and `stable_if_admissible`. An end that gives up less than q, as an α
 * far from 1/2 allows, needs the two ends to borrow unequally. */
static bool put_general_stability(sbp_coq_script *script, const sbp_corner_values *corner,
                                  const sbp_rule *rule)
{
    fmpq *borrowed = _fmpq_vec_init(2);
    sbp_buffer ends = {0};
    sbp_real q_end;
    fmpq_t q;
    sbp_real_init(&q_end);
    fmpq_init(q);
    get_penalty(q, &corner->q, script->problem);
    fmpq_inv(borrowed + SBP_LEFT, q);
    fmpq_inv(borrowed + SBP_RIGHT, q);
    bool found = put_borrowing(script, "borrowing", "Both ends may borrow 1/q from M, at once",
                               SBP_PART_DB, borrowed);
    bool within_q = found;
    for (int side = 0; side < 2; side++) {
        sbp_rule_end(&q_end, rule, corner, side, sbp_one);
        get_penalty(borrowed + side, &q_end, script->problem);
        within_q = within_q && fmpq_cmp(q, borrowed + side) <= 0;
        sbp_coq_put_argument(&ends, borrowed + side);
        fmpq_inv(borrowed + side, borrowed + side);
    }
    found = within_q || put_borrowing(script, "borrowing_by_end",
                                      "What each end borrows for its SAT", SBP_PART_DB, borrowed);
    if (found) {
        sbp_buffer_printf(sbp_coq_state(script, "stable_if_admissible",
                                        "Every SAT that meets the paper's conditions is stable"),
                          "stable op (fun n => %s) (admissible%s)\n   %s", script->sizes.data,
                          ends.data, ends.data);
        sbp_coq_prove(script, "stable_if_admissible", "stable_ok op these_sizes _ _ _ _ %s _",
                      within_q ? "borrowing" : "borrowing_by_end");
    } else {
        sbp_coq_omit(script, "the stability of the SATs", "it rests on what the ends borrow");
    }
    fmpq_clear(q);
    sbp_real_clear(&q_end);
    sbp_buffer_clear(&ends);
    _fmpq_vec_clear(borrowed, 2);
    return found;
}

bool sbp_put_penalty_theorems(sbp_buffer *out, const sbp_problem *problem,
                              const sbp_penalties *penalties, const sbp_rule *rule,
                              const sbp_sat *sats, int sat_count, sbp_error **error)
{
    if (problem->nodal != NULL) {
        return SBP_FAIL(error, "the stability theorem in Coq is for a constant λ in each element");
    }
    sbp_coq_script script;
    if (!sbp_coq_start(&script, problem, error)) {
        return false;
    }
    if (!sbp_coq_put_norm(&script)) {
        sbp_coq_finish(out, &script, NULL);
        return SBP_FAIL(error, "the H of %s is not symmetric and definite, so it gives no energy",
                        problem->op->name);
    }
    const sbp_corner_values *corner = sbp_penalties_corner(penalties);
    const bool stable = corner != NULL && put_general_stability(&script, corner, rule);
    for (int k = 0; stable && k < sat_count; k++) {
        put_sat(&script, sats[k], penalties->faces + sats[k]);
    }
    for (int k = 0; k < 2; k++) {
        const sbp_constant which = k == 0 ? SBP_CONSTANT_BORROWING_D2 : SBP_CONSTANT_BORROWING_D3;
        const sbp_real *constant = penalties->constants[which];
        if (constant != NULL) {
            put_borrowing(&script, sbp_constant_name(which), "Both ends may borrow this from N",
                          k == 0 ? SBP_PART_DB2 : SBP_PART_DB3,
                          (const fmpq[]){*constant->lower, *constant->lower});
        }
    }
    if (penalties->constants[SBP_CONSTANT_THETA_M] != NULL) {
        sbp_coq_omit(&script, "theta_M and theta_R", "the specification has no local constants");
    }
    if (sbp_setup_or_default(problem->setup)->penalties.claims.given) {
        sbp_coq_omit(&script, "the values of `claim`",
                     "the theorems have those that sbpcert found");
    }
    if (!fmpq_is_one(problem->lambda)) {
        sbp_buffer_puts(&script.omissions,
                        "(* The penalties are the printed ones over λ, as the theorems scale them "
                        "by each element's own. *)\n");
    }
    return sbp_coq_finish(out, &script, error);
}
