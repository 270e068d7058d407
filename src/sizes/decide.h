/* Whether a symmetric matrix is definite or semidefinite, at one size or on a range of sizes. */
#ifndef SBP_SIZES_DECIDE_H
#define SBP_SIZES_DECIDE_H

#include "sizes/question.h"

/* An open answer, from this size on. */
void sbp_decision_init(sbp_decision *decision, slong nodes);
void sbp_decision_clear(sbp_decision *decision);

/* These initialize the decision. The second judges the vectors that are zero outside [start, end).
 */
void sbp_decide(sbp_decision *decision, const sbp_band *a, const sbp_question *question);
void sbp_decide_window(sbp_decision *decision, const sbp_band *a, slong start, slong end,
                       sbp_want want);

/* 0 if the answer is yes, and else the size on which it is not proved. */
slong sbp_unproved_size(const sbp_band *a, const sbp_question *question);

/* The number of the powers 1, x, x², ... in a row that are null vectors, up to `most`. An `x` of
 * NULL stands for even spacing. `image` is NULL or the zero row; it gets the first nonzero entry of
 * A u, for the power u that ends the count. */
slong sbp_count_null_powers(sbp_row *image, const sbp_band *a, const fmpq *x, slong most);

#endif
