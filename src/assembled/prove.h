/* What doubles prove about symmetric matrices (docs/proofs/assembled.md). Each claim holds for
 * every symmetric matrix within the error bounds of those that are given. */
#ifndef SBP_ASSEMBLED_PROVE_H
#define SBP_ASSEMBLED_PROVE_H

#include "assembled/factor.h"

/* For a factor of B that is done, and positive weights: an ε ≥ 0 with B + ε diag(weights) ⪰ 0, or
 * infinity. So if B = s G - A and G ⪰ diag(weights), then A ⪯ (s + ε) G. */
double sbp_prove_slack(const sbp_factor *factor, const sbp_balls *B, const double *weights);

/* Encloses uᵀAu / uᵀGu. The result is not finite if the divisor may be 0. */
void sbp_prove_quotient(arb_t quotient, const sbp_balls *A, const sbp_balls *G, const double *u);

#endif
