/* Definiteness and solves in linear time, where exact fractions would grow too long. A floating-
 * point factorization searches; ball arithmetic on its residual decides
 * (docs/proofs/mathematics.md). */
#ifndef SBP_EXACT_ENCLOSURE_H
#define SBP_EXACT_ENCLOSURE_H

#include "exact/ldl.h"
#include "exact/real.h"

/* For a symmetric A. Definite is proved. Indefinite is proved too, by a witness that is evaluated
 * exactly, and stored unless `witness` is NULL. Everything else is unknown. */
sbp_sign sbp_enclose_sign(sbp_row *witness, const sbp_band *a, slong precision);

/* Proves A definite and encloses a A⁻¹ aᵀ, a A⁻¹ bᵀ and b A⁻¹ bᵀ, to about half the precision.
 * False leaves both open, and sets nothing. */
bool sbp_enclose_inverse_forms(sbp_real *aa, sbp_real *ab, sbp_real *bb, const sbp_band *matrix,
                               const sbp_row *a, const sbp_row *b, slong precision);

/* The sign of a symmetric matrix by the cheapest rigorous means, with the witness of
 * sbp_ldl_witness unless `witness` is NULL. Unknown only for a large matrix that is singular, or
 * all but singular. */
sbp_sign sbp_band_sign(sbp_row *witness, const sbp_band *a);

#endif
