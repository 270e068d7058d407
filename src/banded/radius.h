/* A proved upper bound on the norm of a system's matrix in H, and so on its spectral radius
 * (docs/proofs/schemes.md, "The bound on the norm"). */
#ifndef SBP_BANDED_RADIUS_H
#define SBP_BANDED_RADIUS_H

#include "banded/system.h"

/* The bound is a short decimal within a relative 1e-7 of the norm, which is the radius if A is
 * symmetric. Returns false if H is not definite, or no bound was proved. */
bool sbp_prove_radius(fmpq_t bound, const sbp_band_system *system);

#endif
