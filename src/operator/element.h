/* All that penalties and schemes need of one element, on which
 * H du/dt = -M u + R_rᵀ flux_r u - R_lᵀ flux_l u.
 *
 * A rounded table has its rounding taken out where constants are concerned, so that R·1 = 1,
 * flux·1 = 0 and Ms·1 = 0 hold exactly. A miss above the tolerance is left as it is. */
#ifndef SBP_OPERATOR_ELEMENT_H
#define SBP_OPERATOR_ELEMENT_H

#include "operator/matrices.h"

typedef struct {
    slong size;
    fmpq *x; /* NULL if the unknowns are Legendre coefficients (operator/gauss.h) */
    fmpq ends[2];
    sbp_band H, M;
    sbp_row R[2], flux[2];
    bool approximate; /* rounding was taken out */
} sbp_element;

/* `lambda` is as for sbp_diffusion_init. */
void sbp_element_init(sbp_element *e, const sbp_matrices *m, const sbp_row *lambda,
                      const fmpq_t tolerance);
void sbp_element_clear(sbp_element *e);

/* Multiplies λ by a constant. */
void sbp_element_scale_lambda(sbp_element *e, const fmpq_t factor);

/* The first row whose sum is above the tolerance, and that sum; -1 if there is none. */
slong sbp_find_row_sum(fmpq_t sum, const sbp_band *a, const fmpq_t tolerance);

/* Subtracts each row's sum from its diagonal entry. Returns false, and changes nothing, if some
 * sum is above the tolerance. Sets `*changed` if a sum was not zero. */
bool sbp_zero_row_sums(sbp_band *a, bool *changed, const fmpq_t tolerance);

/* The largest relative miss of a = sign · aᵀ + target (NULL: zero), and where it is. Returns the
 * number of entries that miss by more than the tolerance. */
slong sbp_symmetry_miss(fmpq_t miss, slong where[2], const sbp_band *a, int sign,
                        const sbp_band *target, const fmpq_t tolerance);

#endif
