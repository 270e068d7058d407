/* Gaussian elimination with row pivoting on a band, in MPFR. */
#ifndef SBP_SCHEME_LU_H
#define SBP_SCHEME_LU_H

#include "scheme/floats.h"

typedef struct {
    slong size, below, width; /* row i stores `width` columns from column i - below */
    slong *pivots, *ends;
    mpfr_ptr entries;
} sbp_lu;

/* Returns false if a pivot is no larger than rounding. It needs clearing either way. */
bool sbp_lu_init(sbp_lu *lu, const sbp_band *a, slong precision);
void sbp_lu_clear(sbp_lu *lu);

/* Replaces b by the solution of A x = b. */
void sbp_lu_solve(mpfr_ptr b, const sbp_lu *lu);

#endif
