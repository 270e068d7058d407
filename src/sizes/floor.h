/* A floor: a corner X that elimination never falls below, and with which the matrices of every
 * size are definite (docs/proofs/every-size.md). It depends on the symbol alone. */
#ifndef SBP_SIZES_FLOOR_H
#define SBP_SIZES_FLOOR_H

#include "sizes/question.h"
#include "sizes/toeplitz.h"

/* Proves exactly what search_floor.h proposes. False leaves open whether there is a floor. */
bool sbp_find_floor(sbp_band *floor, const sbp_row *symbol, sbp_want want);

/* Whether the corner has the floor's size, and corner - floor is semidefinite. */
bool sbp_is_above_floor(const sbp_band *corner, const sbp_band *floor);

/* Whether the matrix of this size is proved to be as wanted. */
bool sbp_toeplitz_meets(const sbp_toeplitz *form, slong size, sbp_want want);

#endif
