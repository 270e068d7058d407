/* What the corner values come from: q is the least number with A - (d_lᵀd_l + d_rᵀd_r)/q ⪰ 0.
 * A narrow stencil has A = Ms and d = R Λ Db; a wide one, A = (HΛ + ΛH)/2 and d = R Λ. */
#ifndef SBP_PENALTY_PENCIL_H
#define SBP_PENALTY_PENCIL_H

#include "operator/element.h"
#include "penalty/corner.h"
#include "sizes/decide.h"

typedef struct {
    sbp_band A;
    sbp_row d[2];
    bool wide;
    bool modulo_constants; /* A·1 = 0 and d·1 = 0 */
    bool approximate;
} sbp_pencil;

/* Also lowers the corner's `symmetric` and `conserves` where they do not hold. Returns false, with
 * the corner refuted, for a wide stencil whose M is not D1ᵀ H Λ D1. It needs clearing either way.
 */
bool sbp_pencil_init(sbp_pencil *pencil, sbp_corner *corner, const sbp_problem *problem, slong size,
                     const sbp_row *lambda);

/* The pencil of the wide stencil with this H and R. */
void sbp_pencil_init_wide(sbp_pencil *pencil, const sbp_element *e, const sbp_row *lambda);
void sbp_pencil_clear(sbp_pencil *pencil);

/* Sets the corner's values, or its verdict and reason, by elimination at the pencil's own size. */
void sbp_pencil_solve(sbp_corner *corner, const sbp_pencil *pencil);

/* Decides on A - (d_lᵀd_l + d_rᵀd_r)/q, or on A if `q` is NULL, from `first` to `last` nodes. The
 * pencil is that of the separated size. */
void sbp_pencil_decide(sbp_decision *decision, const sbp_pencil *pencil, const fmpq_t q,
                       sbp_question question, const sbp_problem *problem);

/* Makes the corner refuted or undecided, after a decision on A that does not hold. */
void sbp_pencil_explain(sbp_corner *corner, const sbp_pencil *pencil, const sbp_decision *decision);

/* Sets q from q0 and qc. */
void sbp_corner_finish(sbp_corner *corner);

#endif
