/* The least eigenvalue of S u = ρ H u, for symmetric bands S and H with H definite. It is
 * an estimate, and decides nothing. */
#ifndef SBP_BANDED_SEARCH_EIGENVALUE_H
#define SBP_BANDED_SEARCH_EIGENVALUE_H

#include "exact/band.h"
#include "problem/options.h"

/* Aims at `bits` correct bits, and returns about how many there are: few or none if the eigenvalue
 * is zero to the working precision. Unless it is NULL, `vector` gets the eigenvector, with a
 * largest entry of 1. */
slong sbp_least_eigenvalue(fmpq_t value, sbp_row *vector, const sbp_band *S, const sbp_band *H,
                           slong bits, const sbp_setup *setup);

#endif
