/* Proved upper bounds on the spectral radius of H⁻¹A (docs/stability.md, "Time steps"). */
#ifndef SBP_SCHEME_RADIUS_H
#define SBP_SCHEME_RADIUS_H

#include "scheme/scheme.h"

/* That of a scheme on its mesh, and whether its A is symmetric. If it is, the bound is a short
 * decimal within a relative 1e-7; otherwise it bounds the norm of H⁻¹A. Returns false if H is not
 * definite, or no bound was proved. */
bool sbp_scheme_radius(fmpq_t bound, bool *symmetric, const sbp_scheme *scheme);

/* That of one element of the problem's nodes, at unit spacing, with Dirichlet ends and TD = 2 q0.
 * Returns false also if the operator has no penalties, or H is not definite. */
bool sbp_element_radius(fmpq_t bound, const sbp_problem *problem);

#endif
