/* The evidence on one matrix that verify/coq/Signs.v takes: its null vectors, in echelon form. Row
 * j of a basis is zero, or the null vector whose first entry is at j. */
#ifndef SBP_SEARCH_EVIDENCE_NULL_VECTORS_H
#define SBP_SEARCH_EVIDENCE_NULL_VECTORS_H

#include "exact/band.h"

/* Whether uᵀa u is never negative. It sets the basis of the symmetric part in any case. */
bool sbp_is_nonnegative(sbp_band *basis, const sbp_band *a);

bool sbp_none_starts_in(const sbp_band *basis, slong from, slong to);

#endif
