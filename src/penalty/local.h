/* The local borrowing constants of a variable-coefficient operator. With λ = 1 on the l nodes at
 * one end and 0 elsewhere, θ_M is the largest θ with Ms - θ dᵀd ⪰ 0, for d = R Db at that end. θ_R
 * is the same for M - D1ᵀ H Λ D1 and d = R (Db - D1). Each is the least over both ends and all the
 * problem's sizes. It speaks for one end at a time: on fewer than 2l nodes, the ends share λ. */
#ifndef SBP_PENALTY_LOCAL_H
#define SBP_PENALTY_LOCAL_H

#include "exact/real.h"
#include "operator/matrices.h"
#include "problem/problem.h"
#include "sizes/decide.h"

typedef enum { SBP_THETA_M, SBP_THETA_R, SBP_THETA_COUNT } sbp_theta;

typedef struct {
    slong nodes; /* l; 0 if the operator has no λ blocks */
    bool exists[SBP_THETA_COUNT];
    sbp_real theta[SBP_THETA_COUNT];
} sbp_local_constants;

/* On l = `nodes`; for 0, on the fewest that give θ_M nine tenths of its value on a long stretch,
 * and a positive θ_R if that stretch does. */
void sbp_local_constants_init(sbp_local_constants *local, const sbp_problem *problem, slong nodes);
void sbp_local_constants_clear(sbp_local_constants *local);

/* Whether `theta` is safe with l = `nodes`. Returns the end at which it is not. */
sbp_side sbp_local_decide(sbp_decision *decision, const sbp_problem *problem, sbp_theta which,
                          slong nodes, const fmpq_t theta);

#endif
