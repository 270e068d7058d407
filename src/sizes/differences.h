/* A form that annihilates constants, in terms of the differences Δu of its unknowns. */
#ifndef SBP_SIZES_DIFFERENCES_H
#define SBP_SIZES_DIFFERENCES_H

#include "exact/band.h"

/* For a symmetric A with A·1 = 0: the K of A = Δᵀ K Δ. */
void sbp_take_differences(sbp_band *K, const sbp_band *a);

/* For a d that sums to zero: d u = result · Δu. */
void sbp_take_row_differences(sbp_row *result, const sbp_row *d);

/* a += factor · ΔᵀΔ. A periodic Δ also joins the last unknown to the first. */
void sbp_add_squared_differences(sbp_band *a, const fmpq_t factor, bool periodic);

#endif
