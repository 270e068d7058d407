/* Whether the operator has the penalty of docs/proofs/curvilinear.md for blocks with cross terms:
 * TD = m a_nn/(θ_H h) + a_nn²/(θ_R h a_min). */
#ifndef SBP_PENALTY_CURVILINEAR_H
#define SBP_PENALTY_CURVILINEAR_H

#include "penalty/penalties.h"

typedef struct {
    sbp_status
        compatible; /* for every λ that the operator takes; skipped where it has no D1 and D2 */
    bool proved;    /* all that the formula rests on */
    const sbp_real *theta_H;
    const sbp_real *theta_R; /* NULL where the second term is absent */
    bool ends_overlap;       /* on some size, so that each may borrow only half of θ_R */
} sbp_curvilinear;

/* It borrows from the penalties, which are the problem's. */
sbp_curvilinear sbp_curvilinear_for(const sbp_problem *problem, const sbp_penalties *penalties);

#endif
