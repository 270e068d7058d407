#ifndef SBP_EXACT_WITNESS_H
#define SBP_EXACT_WITNESS_H

#include "exact/band.h"

/* Given u with uᵀAu < 0, for a symmetric A, looks for another in small integers. */
void sbp_simplify_witness(sbp_row *u, const sbp_band *a);

#endif
