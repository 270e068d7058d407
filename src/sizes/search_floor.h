/* A search for a floor, in floating point. It proves nothing: floor.c tests what it proposes. */
#ifndef SBP_SIZES_SEARCH_FLOOR_H
#define SBP_SIZES_SEARCH_FLOOR_H

#include "exact/band.h"

/* Fills `floor`, which has the symbol's width, with a corner that elimination should raise by
 * 2^-gap_bits of the symbol's diagonal. That must be positive. */
bool sbp_guess_floor(sbp_band *floor, const sbp_row *symbol, int gap_bits);

#endif
