/* How far one operator is from another. */
#ifndef SBP_ROUNDING_DISTANCE_H
#define SBP_ROUNDING_DISTANCE_H

#include "operator/operator.h"

/* The largest change from an entry of `given` to that of `exact`, relative to the largest entry of
 * its table, rounded up to two digits. The two must have the same parts. */
void sbp_distance(fmpq_t distance, const sbp_operator *given, const sbp_operator *exact);

/* Raises `distance` to the largest entry of a - b, over `largest` unless that is 0. */
void sbp_raise_to_gap(fmpq_t distance, const sbp_row *a, const sbp_row *b, const fmpq_t largest);

/* For a distance that follows another. */
void sbp_add_distance(fmpq_t distance, const fmpq_t before);

#endif
