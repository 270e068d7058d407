/* The paper's experiment: -(λU')' = f for U = cos 30x, with Dirichlet data at the left end and
 * Neumann data at the right, and the functional ∫ cos(30x) U dx with its boundary terms. Where λ
 * jumps, U is scaled and shifted so that it and its flux stay continuous
 * (docs/reference/convergence.md). */
#ifndef SBP_SCHEME_POISSON_H
#define SBP_SCHEME_POISSON_H

#include "scheme/scheme.h"

/* λ is the mesh's own, which is 1 in the paper; or that times 2 + sin 3x. */
typedef enum { SBP_POISSON_CONSTANT, SBP_POISSON_VARIABLE } sbp_poisson_kind;

typedef enum {
    SBP_ERROR_SOLUTION,   /* in the norm H */
    SBP_ERROR_FUNCTIONAL, /* of the primal solution */
    SBP_ERROR_GAP,        /* between the primal and the dual functional */
    SBP_ERROR_KINDS
} sbp_error_kind;

/* 2 + sin 3x, for the plan of a domain. */
void sbp_poisson_lambda(fmpq_t value, const fmpq_t x, slong precision);

/* On a domain with nodes, and a Dirichlet left end. Returns false if the system is singular to the
 * precision. */
bool sbp_poisson_solve(fmpq errors[SBP_ERROR_KINDS], const sbp_scheme *scheme,
                       sbp_poisson_kind kind, slong precision);

#endif
