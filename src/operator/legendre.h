/* The nodes of a Gauss operator are irrational, but its matrices are rational where a vector holds
 * the Legendre coefficients of its interpolant (docs/proofs/mathematics.md). */
#ifndef SBP_OPERATOR_LEGENDRE_H
#define SBP_OPERATOR_LEGENDRE_H

#include "exact/band.h"
#include "operator/operator.h"

/* The polynomials are those of ξ, where x = centre + radius · ξ. */
void sbp_legendre_map(fmpq_t centre, fmpq_t radius, const sbp_operator *op);

/* Returns false, and sets nothing, for an operator whose tables give its matrices. */
bool sbp_legendre_matrices(sbp_band *H, sbp_band *D1, sbp_row R[2], const sbp_operator *op);

/* u ← the interpolant of (x - point) u. */
void sbp_legendre_multiply_by_x(sbp_row *u, const sbp_operator *op, const fmpq_t point);

#endif
