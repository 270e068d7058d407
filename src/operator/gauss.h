/* Legendre-Gauss and Legendre-Gauss-Lobatto operators on [-1, 1]. Their nodes are irrational, but
 * in the basis of Legendre polynomials their matrices are rational (docs/mathematics.md). */
#ifndef SBP_OPERATOR_GAUSS_H
#define SBP_OPERATOR_GAUSS_H

#include "operator/element.h"

/* Makes a new operator the Gauss operator of this family and degree. */
void sbp_gauss_define(sbp_operator *op, sbp_operator_family family, slong degree);

/* The operator's quadrature of a polynomial: the integral of its remainder modulo omega. */
void sbp_gauss_quadrature(fmpq_t result, const fmpq_poly_t f, const fmpq_poly_t omega);

/* The operator with λ = 1, exactly, as it acts on Legendre coefficients. */
typedef struct {
    fmpq_poly_t omega; /* its roots are the nodes */
    sbp_band D1;
    sbp_element element;
} sbp_modal;

void sbp_modal_init(sbp_modal *modal, const sbp_operator *op);
void sbp_modal_clear(sbp_modal *modal);

/* Initializes just the element. */
void sbp_gauss_modal_element(sbp_element *e, const sbp_operator *op);

/* Enclosures of the nodes in ascending order, their weights and the left extrapolation row, whose
 * mirror image is the right one. Each vector has op->size entries. */
void sbp_gauss_enclose(arb_ptr nodes, arb_ptr weights, arb_ptr R, const sbp_operator *op,
                       slong precision);

/* A tabulated copy with `digits` significant digits and a tolerance to match. */
sbp_operator *sbp_gauss_tabulate(const sbp_operator *op, slong digits);

#endif
