/* Corner values on grids larger than the separated size, whose pencil stands for them all. */
#ifndef SBP_PENALTY_BOUND_H
#define SBP_PENALTY_BOUND_H

#include "penalty/pencil.h"

/* From `first` to `last` nodes. For one size they are exact where that is affordable; else each
 * value encloses the worst on those sizes. */
void sbp_bound_corner(sbp_corner *corner, const sbp_pencil *pencil, const sbp_problem *problem,
                      slong first, slong last);

/* By elimination on that many nodes, with the problem's λ. */
void sbp_corner_solve_at(sbp_corner *corner, const sbp_problem *problem, slong nodes);

#endif
