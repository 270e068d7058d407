/* How far the exact rule or operator is from the user's numbers. */
#ifndef SBP_SIMPLEX_DISTANCE_H
#define SBP_SIMPLEX_DISTANCE_H

#include "simplex/report.h"

/* The largest change of an entry, relative to the largest of its table, rounded up: in x, H, xf and
 * B; and if asked, in R and the Q too. */
void sbp_simplex_get_distance(fmpq_t distance, const sbp_simplex_report *report,
                              bool with_matrices);

#endif
