/* One element with Dirichlet ends, by which members are compared: all that is affine in the tables
 * (docs/reference/design.md, "The best member"). */
#ifndef SBP_SEARCH_DESIGN_DIRICHLET_H
#define SBP_SEARCH_DESIGN_DIRICHLET_H

#include "operator/element.h"

typedef struct {
    sbp_element element;
    sbp_band A; /* of the scheme, but for its terms TD RᵀR */
    sbp_band Q, D1;
    /* H times the error of D2 on t^(p+1)/(p+1)!, for its claimed degree p, in the rows of the left
     * half; for a fixed size, in all rows. */
    sbp_row residual;
} sbp_dirichlet;

void sbp_dirichlet_init(sbp_dirichlet *e, const sbp_operator *op, slong nodes);
void sbp_dirichlet_clear(sbp_dirichlet *e);

/* M - coercivity · ΔᵀΔ, with the mean spacing as the unit of a fixed size. The last node is left
 * out, since both annihilate the constants. */
void sbp_dirichlet_get_excess(sbp_band *excess, const sbp_dirichlet *e, const sbp_operator *op,
                              const fmpq_t coercivity);

/* A matrix that is semidefinite exactly where M - D1ᵀHD1 is, less a margin, and that is affine in
 * H, Q and M together. It is best scaled for members near `base` (docs/proofs/design.md). */
void sbp_dirichlet_get_compatibility(sbp_band *block, const sbp_dirichlet *e,
                                     const sbp_dirichlet *base, const sbp_operator *op,
                                     const fmpq_t margin);

/* The norm of that error in a definite H, rounded up. */
void sbp_dirichlet_get_error(fmpq_t error, const sbp_dirichlet *e);

#endif
