/* A search: Newton's method on the moment equations, by the least steps. It proves nothing. */
#ifndef SBP_SIMPLEX_SEARCH_NEWTON_H
#define SBP_SIMPLEX_SEARCH_NEWTON_H

#include "simplex/moments.h"

typedef struct {
    sbp_moments *moments;
    arb_mat_t z;
    arb_mat_t inverse; /* a right inverse of the Jacobian near z, or nearly, without radii */
    double
        *mobility; /* of each unknown: its proportion in a step. At first that is 0, and it stays */
} sbp_newton;

/* Starts at the rule that the equations were made from. */
void sbp_newton_init(sbp_newton *newton, sbp_moments *moments);
void sbp_newton_clear(sbp_newton *newton);

/* Takes the inverse anew, at z. */
void sbp_newton_invert(sbp_newton *newton);

/* Initializes `step` with what the inverse would take from z. */
void sbp_newton_get_step(arb_mat_t step, sbp_newton *newton);

/* Steps with the inverse that it has, for as long as that gains. Returns whether z has settled. */
bool sbp_newton_polish(sbp_newton *newton);

/* Inverts and polishes in turn. Returns whether z has settled. */
bool sbp_newton_solve(sbp_newton *newton);

#endif
