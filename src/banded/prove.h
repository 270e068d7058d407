/* The signs on which every verdict and bound about a system rests. */
#ifndef SBP_BANDED_PROVE_H
#define SBP_BANDED_PROVE_H

#include "banded/system.h"
#include "exact/ldl.h"

/* Whether H is symmetric, and proved definite. */
bool sbp_prove_norm(const sbp_band_system *system);

/* S = (A + Aᵀ)/2. */
void sbp_get_energy_form(sbp_band *S, const sbp_band_system *system);

/* The sign of a symmetric matrix over the system's unknowns. Unless `witness` is NULL, an
 * indefinite one gets a u with uᵀSu < 0, in the folded order. */
sbp_sign sbp_prove_sign(sbp_row *witness, const sbp_band *S, const sbp_band_system *system);

/* S += (rate / scale) H. For the energy's form, the sum is semidefinite just if the growth rate is
 * at most `rate`. */
void sbp_allow_rate(sbp_band *S, const fmpq_t rate, const sbp_band_system *system);

/* Whether the growth rate is proved to be at most `rate`, and the A of a wave symmetric. */
bool sbp_prove_stable(const sbp_band_system *system, const fmpq_t rate);

/* Whether S + t H is proved semidefinite. */
bool sbp_prove_lift(const fmpq_t t, const sbp_band *S, const sbp_band *H);

#endif
