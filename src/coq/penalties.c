/* The borrowing constants, and the stability of each SAT by verify/coq/Stability.v. */
#include "coq/export.h"
#include "coq/script.h"
#include "coq/syntax.h"

/* The theorem `name`, that both ends may borrow so much from the form of D2 or D4. */
static bool put_borrowing(sbp_coq_script *script, const char *name, const char *comment,
                          const sbp_sign_proof *proof)
{
    const sbp_part end_rows = proof->form.end_rows;
    const fmpq *borrowed = proof->form.borrowed;
    const bool by_norm = end_rows == SBP_PART_R;
    const bool of_d2 = by_norm || end_rows == SBP_PART_DB;
    const char *matrix = of_d2 ? "M" : "N4";
    const char *rows = of_d2 ? "flux" : sbp_parts[end_rows].name;
    const char *lambda = of_d2 ? " one" : "";
    sbp_buffer amounts = {0};
    const bool found = sbp_coq_define_evidence(script, name, proof);
    if (found) {
        sbp_coq_put_argument(&amounts, borrowed + SBP_LEFT);
        sbp_coq_put_argument(&amounts, borrowed + SBP_RIGHT);
        sbp_buffer_printf(sbp_coq_state(script, name, comment),
                          "forall n, %s -> borrows n (%s op n%s) (%s op n%s)%s", script->sizes.data,
                          matrix, lambda, rows, lambda, amounts.data);
    }
    if (found && by_norm) {
        sbp_coq_prove(script, name,
                      "wide_borrows_ok op these_sizes _ _ eq_refl\n"
                      "  (borrows_ok (Of.H op) (Of.R_ends op) _ _ these_sizes %s_evidence _) _",
                      name);
    } else if (found) {
        sbp_coq_prove(script, name,
                      "borrows_ok (Of.%s op) (Of.%s op) _ _ these_sizes %s_evidence _", matrix,
                      rows, name);
    } else {
        sbp_coq_omit(script, name, "its proof is not one that the library can check");
    }
    sbp_buffer_clear(&amounts);
    return found;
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
    sbp_get_unit_penalty(value, face->T + SBP_T1, script->problem);
    sbp_coq_put_argument(out, value);
    for (int which = SBP_T2K; which <= SBP_T3V; which++) {
        sbp_coq_put_argument(out, face->T[which].upper);
    }
    sbp_buffer_puts(out, ")\n   ");
    sbp_get_unit_penalty(value, face->T + SBP_TD, script->problem);
    sbp_coq_put_argument(out, value);
    sbp_coq_put_argument(out, value);
    sbp_coq_prove(script, name.data, "printed_ok _ _ _ _ _ _ _ _ _ _ stable_if_admissible _");
    fmpq_clear(value);
    sbp_buffer_clear(&comment);
    sbp_buffer_clear(&name);
}

/* The theorems `borrowing` and `stable_if_admissible`. */
static bool put_general_stability(sbp_coq_script *script, const sbp_penalty_proofs *proofs)
{
    const bool within_q = proofs->by_end.op == NULL;
    sbp_buffer ends = {0};
    sbp_coq_put_argument(&ends, proofs->q_ends + SBP_LEFT);
    sbp_coq_put_argument(&ends, proofs->q_ends + SBP_RIGHT);
    put_borrowing(script, "borrowing", "Both ends may borrow 1/q from M, at once",
                  &proofs->borrowing);
    const bool found =
        within_q || put_borrowing(script, "borrowing_by_end", "What each end borrows for its SAT",
                                  &proofs->by_end);
    if (found) {
        sbp_buffer_printf(
            sbp_coq_state(script, "stable_if_admissible",
                          "Every SAT that meets Worku and Zingg's conditions is stable"),
            "stable op (fun n => %s) (admissible%s)\n   %s", script->sizes.data, ends.data,
            ends.data);
        sbp_coq_prove(script, "stable_if_admissible", "stable_ok op these_sizes _ _ _ _ %s _",
                      within_q ? "borrowing" : "borrowing_by_end");
    } else {
        sbp_coq_omit(script, "the stability of the SATs", "it rests on what the ends borrow");
    }
    sbp_buffer_clear(&ends);
    return found;
}

bool sbp_put_penalty_theorems(sbp_buffer *out, const sbp_problem *problem,
                              const sbp_penalties *penalties, const sbp_penalty_proofs *proofs,
                              const sbp_sat *sats, int sat_count, sbp_error **error)
{
    sbp_coq_script script;
    sbp_coq_start(&script, problem);
    sbp_coq_put_norm(&script, &proofs->norm);
    const bool stable =
        sbp_penalties_corner(penalties) != NULL && put_general_stability(&script, proofs);
    for (int k = 0; stable && k < sat_count; k++) {
        put_sat(&script, sats[k], penalties->faces + sats[k]);
    }
    for (int k = 0; k < 2; k++) {
        const sbp_constant which = k == 0 ? SBP_CONSTANT_BORROWING_D2 : SBP_CONSTANT_BORROWING_D3;
        if (penalties->constants[which] != NULL) {
            put_borrowing(&script, sbp_constant_name(which), "Both ends may borrow this from N",
                          proofs->from_n + k);
        }
    }
    if (penalties->constants[SBP_CONSTANT_THETA_H] != NULL) {
        sbp_coq_omit(&script,
                     penalties->constants[SBP_CONSTANT_THETA_M] != NULL
                         ? "theta_H, theta_M and theta_R"
                         : "theta_H",
                     "the specification has no such constant");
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
