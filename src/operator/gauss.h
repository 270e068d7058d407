/* Legendre-Gauss and Legendre-Gauss-Lobatto operators. Their nodes are irrational, but
 * in the basis of Legendre polynomials their matrices are rational (docs/proofs/mathematics.md). */
#ifndef SBP_OPERATOR_GAUSS_H
#define SBP_OPERATOR_GAUSS_H

#include "operator/matrices.h"

/* Makes a new operator the Gauss operator of this family and degree, on [-1, 1]. */
void sbp_gauss_define(sbp_operator *op, sbp_operator_family family, slong degree);

/* Enclosures of the nodes in ascending order, their weights and the left extrapolation row, whose
 * mirror image is the right one, on [-1, 1]. Each vector has op->size entries. */
void sbp_gauss_enclose(arb_ptr nodes, arb_ptr weights, arb_ptr R, const sbp_operator *op,
                       slong precision);

/* Its name in the catalogue, such as "lg-4". */
void sbp_put_gauss_name(sbp_buffer *out, const sbp_operator *op);

/* The matrices at the nodes, to `digits` significant digits, as tables with a tolerance to match.
 * NULL for an operator whose own tables give them. */
sbp_operator *sbp_gauss_tabulate(const sbp_operator *op, slong digits);

#endif
