/* No operator of fractions has the degree of a Gauss operator, so those are looked for first. */
#ifndef SBP_SEARCH_ROUNDED_GAUSS_H
#define SBP_SEARCH_ROUNDED_GAUSS_H

#include "operator/operator.h"

/* The Gauss operator, on the same interval and with the same name, whose nodes, H, R and D1 are
 * those of `op` to about their rounding; or NULL. `op` has a rounding of each entry. */
sbp_operator *sbp_find_gauss_operator(const sbp_operator *op);

#endif
