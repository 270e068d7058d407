/* How many null vectors a semidefinite form has, where those of its deflation all lie in the
 * corners (docs/proofs/every-size.md). */
#ifndef SBP_SIZES_NULLITY_H
#define SBP_SIZES_NULLITY_H

#include "sizes/toeplitz.h"

/* Proves that no size has more than `most`, from the numbers of zero pivots at the two ends. */
bool sbp_bound_nullity_by_pivots(const sbp_toeplitz *form, const slong zero_pivots[2], slong most);

/* The same from the null vectors themselves, which decides more. False leaves it open. */
bool sbp_bound_nullity_by_residues(const sbp_toeplitz *form, const fmpz_poly_t factor, slong most);

#endif
