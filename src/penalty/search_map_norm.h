/* Guesses, in floating point, of the least t with t H - A ⪰ 0. Nothing here is a proof. */
#ifndef SBP_PENALTY_SEARCH_MAP_NORM_H
#define SBP_PENALTY_SEARCH_MAP_NORM_H

#include "exact/band.h"

/* For symmetric matrices, of which H is positive definite. */
double sbp_guess_largest_ratio(const sbp_band *A, const sbp_band *H);

/* The largest value of the symbol of A's middle row, which the ratio nears on large grids. */
double sbp_guess_symbol_maximum(const sbp_band *A);

#endif
