#ifndef SBP_PENALTY_TRANSFER_H
#define SBP_PENALTY_TRANSFER_H

#include "penalty/pencil.h"
#include "sizes/toeplitz.h"

/* Divides the zeros at 1 and at -1 out of K's symbol, up to so many pairs of each. `e` changes with
 * the unknowns. Returns whether there was one. */
bool sbp_deflate_at_ends(sbp_toeplitz *K, sbp_row *e, slong at_one, slong at_minus_one);

/* The pencil on every size as K, with its left row e, in differences of the order of its null
 * polynomials. Returns false unless the right end mirrors the left. */
bool sbp_pencil_get_toeplitz(sbp_toeplitz *K, sbp_row *e, const sbp_pencil *pencil);

/* The exact corner values on a large grid, on which the pencil is known to be definite. Returns
 * false, having set nothing, where the method does not apply or the fractions are too long. */
bool sbp_transfer_solve(sbp_corner_values *corner, const sbp_pencil *pencil, slong nodes);

#endif
