/* The identities are linear in H and each H X, and a block norm has its simple fractions there too.
 * So the search works on those, in place of the closures and λ blocks of X. */
#ifndef SBP_SEARCH_ROUNDED_WEIGH_H
#define SBP_SEARCH_ROUNDED_WEIGH_H

#include "operator/operator.h"

/* Replaces X by H X, in each part that the tables state plainly. The roundings follow. Returns
 * false, and changes nothing, if H is singular. */
bool sbp_weigh_closures(sbp_operator *op);

/* The way back to the views of `before`, with the H that `op` now has. It drops the rounding. */
bool sbp_unweigh_closures(sbp_operator *op, const sbp_view before[SBP_PART_COUNT]);

#endif
