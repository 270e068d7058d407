/* The least eigenvalue of a dense symmetric matrix of balls. */
#ifndef SBP_SIMPLEX_EIGENVALUE_H
#define SBP_SIMPLEX_EIGENVALUE_H

#include "support/flint.h"

enum { SBP_EIGENVALUE_PRECISION = 128 };

/* Proves a lower bound, which is sharp to 16 digits, or to 1e-26 of the norm; it is not finite if
 * there is none. `below` is a guess that is not above the eigenvalue. `vector` gets an estimate of
 * the eigenvector, without radii. */
void sbp_bound_least_eigenvalue(arf_t bound, arb_ptr vector, const arb_mat_t a, const arf_t below);

#endif
