/* Corner values from the separated size on, whose pencil stands for all those sizes. */
#ifndef SBP_PENALTY_BOUND_H
#define SBP_PENALTY_BOUND_H

#include "penalty/pencil.h"

/* From `first` to `last` nodes, into a new corner. For one size they are exact where that is
 * affordable; else each value encloses the worst on those sizes. */
void sbp_bound_corner(sbp_corner_values *corner, const sbp_problem *problem, sbp_pencil_kind kind,
                      slong first, slong last);

#endif
