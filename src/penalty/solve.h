/* The corner values of a problem, on its one size or on all of them. */
#ifndef SBP_PENALTY_SOLVE_H
#define SBP_PENALTY_SOLVE_H

#include "penalty/pencil.h"

/* Fails, with the reason, unless the operator has a second derivative and ends for SATs. */
bool sbp_has_diffusion(const sbp_operator *op, sbp_error **error);

/* Into a new corner, for a problem whose nodal λ, if it has one, covers one element. Where the norm
 * gives no values, the energy is tried. */
void sbp_corner_values_compute(sbp_corner_values *corner, const sbp_problem *problem,
                               sbp_pencil_kind kind);

#endif
