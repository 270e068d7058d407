/* All that penalties and schemes need of one element, on which
 * H du/dt = -M u + R_rᵀ flux_r u - R_lᵀ flux_l u. */
#ifndef SBP_OPERATOR_ELEMENT_H
#define SBP_OPERATOR_ELEMENT_H

#include "operator/matrices.h"

typedef struct {
    slong size;
    fmpq *x; /* from the left end; NULL if the unknowns are Legendre coefficients */
    sbp_band H, M;
    sbp_row R[2], flux[2];
    sbp_row constant; /* the unknowns of u = 1 */
} sbp_element;

/* `lambda` is as in operator/matrices.h. */
void sbp_element_init(sbp_element *e, const sbp_matrices *m, const sbp_row *lambda);

/* A Gauss operator at its irrational nodes, to so many digits. M = D1ᵀ H Λ D1, D1·1 = 0 and R·1 = 1
 * hold exactly, so that the rounding changes no sign. */
void sbp_element_init_gauss(sbp_element *e, const sbp_operator *op, slong digits,
                            const sbp_row *lambda);
void sbp_element_clear(sbp_element *e);

/* The length of the interval of `size` nodes. */
void sbp_element_length(fmpq_t length, const sbp_operator *op, slong size);

/* NULL if 1ᵀH du/dt is the flux through the ends, and else the identity that fails. */
const char *sbp_element_why_not_conservative(const sbp_element *e);

#endif
