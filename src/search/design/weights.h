/* Whether a closure can have positive weights: a linear program in exact arithmetic. The identities
 * of Q fix the moments Σ h_i x_i^k of the closure, for every k below the interior order
 * (docs/proofs/design.md, "Positive weights"). */
#ifndef SBP_SEARCH_DESIGN_WEIGHTS_H
#define SBP_SEARCH_DESIGN_WEIGHTS_H

#include "search/design/ansatz.h"

typedef struct {
    sbp_row nodes, moments;
    /* If this is positive, it is the greatest that the least weight can be. If not, it is the value
     * Σ h_i P(x_i) that the moments give to the witness. */
    fmpq optimum;
    sbp_row weights; /* that reach a positive optimum */
    /* The witness P: its coefficients, and its values at the nodes, none of which is negative. If
     * the optimum is 0, one of them is positive. */
    sbp_row polynomial, values;
} sbp_weights;

/* The closure is no shorter than sbp_ansatz_shortest_closure. */
void sbp_weights_init(sbp_weights *w, const sbp_ansatz *ansatz);
void sbp_weights_clear(sbp_weights *w);

static inline bool sbp_weights_exist(const sbp_weights *w)
{
    return fmpq_sgn(&w->optimum) > 0;
}

/* Of the weights that are at least `least`, which is not above the optimum, those whose next moment
 * is smallest. They leave M the most room to be semidefinite. */
void sbp_weights_lower_next_moment(sbp_row *weights, const sbp_weights *w, const fmpq_t least);

#endif
