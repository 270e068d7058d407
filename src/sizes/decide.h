/* Whether a symmetric matrix is definite or semidefinite, at one size or on a range of sizes. */
#ifndef SBP_SIZES_DECIDE_H
#define SBP_SIZES_DECIDE_H

#include "operator/space.h"
#include "sizes/question.h"

/* An open answer, from this size on. */
void sbp_decision_init(sbp_decision *decision, slong nodes);
void sbp_decision_clear(sbp_decision *decision);

void sbp_evidence_set(sbp_evidence *evidence, const sbp_evidence *source);
void sbp_evidence_clear(sbp_evidence *evidence);

/* These initialize the decision. The second judges the vectors that are zero outside [start, end).
 */
void sbp_decide(sbp_decision *decision, const sbp_band *a, const sbp_question *question);
void sbp_decide_window(sbp_decision *decision, const sbp_band *a, slong start, slong end,
                       sbp_want want);

/* 0 if the answer is yes, and else the size on which it is not proved. */
slong sbp_unproved_size(const sbp_band *a, const sbp_question *question);

/* The question as it is asked of a matrix on this space, which stands for the sizes from `first` to
 * `last`. */
sbp_question sbp_question_on(const sbp_space *space, sbp_question question, slong first,
                             slong last);

/* Decides such a question. It initializes the decision. */
void sbp_decide_on(sbp_decision *decision, const sbp_space *space, const sbp_band *a,
                   const sbp_question *question);

/* Whether the question may be put about a product of any matrices. On a range of sizes with ends,
 * the separated size has room for the corners of only two parts. */
bool sbp_decides_any_product(const sbp_question *question);

#endif
