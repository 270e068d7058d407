/* The corner values of a problem, on its one size or on all of them. */
#ifndef SBP_PENALTY_SOLVE_H
#define SBP_PENALTY_SOLVE_H

#include "penalty/pencil.h"

/* Whether this is a Gauss operator with a λ that varies. Its pencil is then only a close one. */
bool sbp_needs_irrational_nodes(const sbp_problem *problem);

/* These fail, with the reason, unless the operator has ends for SATs; and a second derivative too.
 */
bool sbp_takes_sats(const sbp_operator *op, sbp_error **error);
bool sbp_has_diffusion(const sbp_operator *op, sbp_error **error);

/* Into a new corner, for a problem whose nodal λ, if it has one, covers one element. Where the norm
 * gives no values, the energy is tried. */
void sbp_corner_values_compute(sbp_corner_values *corner, const sbp_problem *problem,
                               sbp_pencil_kind kind);

/* The answer of the energy's pencil on whether β can be borrowed. If that pencil is only a close
 * one, an enclosure of q has to agree. */
sbp_answer sbp_confirm_borrowing(sbp_answer answer, const sbp_problem *problem, const fmpq_t beta);

#endif
