/* The step between a result and its theorems: the evidence for each sign that they rest on. */
#ifndef SBP_SEARCH_EVIDENCE_THEOREMS_H
#define SBP_SEARCH_EVIDENCE_THEOREMS_H

#include "certify/report.h"
#include "penalty/penalties.h"
#include "search/evidence/storage.h"

typedef struct {
    bool every_lambda;                           /* what the theorems are to be about */
    bool for_given_lambda_only[SBP_CHECK_COUNT]; /* and so has no theorem */
    sbp_sign_proof forms[SBP_PART_COUNT], squares[SBP_PART_COUNT];
    sbp_block_proof blocks;
} sbp_check_proofs;

typedef struct {
    sbp_sign_proof norm;
    /* Both ends borrow 1/q from M. An end that gives up less than q, as an α far from 1/2 allows,
     * needs them to borrow unequally. */
    sbp_sign_proof borrowing, by_end;
    fmpq q_ends[2];
    sbp_sign_proof from_n[2]; /* for the second derivative, and for the third */
} sbp_penalty_proofs;

/* Both are for a claim that holds. They fail where the specification has no such operator or size.
 * The proofs need clearing in any case. */
bool sbp_find_check_proofs(sbp_check_proofs *proofs, const sbp_problem *problem,
                           const sbp_report *report, sbp_error **error);
bool sbp_find_penalty_proofs(sbp_penalty_proofs *proofs, const sbp_problem *problem,
                             const sbp_penalties *penalties, const sbp_rule *rule,
                             sbp_error **error);
void sbp_check_proofs_clear(sbp_check_proofs *proofs);
void sbp_penalty_proofs_clear(sbp_penalty_proofs *proofs);

/* A penalty as the theorems have it: on its safe side, and for λ = 1. */
static inline void sbp_get_unit_penalty(fmpq_t value, const sbp_real *penalty,
                                        const sbp_problem *problem)
{
    fmpq_div(value, penalty->upper, problem->lambda);
}

#endif
