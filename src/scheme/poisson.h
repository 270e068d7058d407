/* The paper's experiment: -(λU')' = f on [0, 1] for U = cos 30x, with Dirichlet data at 0 and
 * Neumann data at 1, and the functional ∫ cos(30x) U dx with its boundary terms. */
#ifndef SBP_SCHEME_POISSON_H
#define SBP_SCHEME_POISSON_H

#include "scheme/scheme.h"

/* λ = 1, as in the paper; or λ = 2 + sin 3x. */
typedef enum { SBP_POISSON_CONSTANT, SBP_POISSON_VARIABLE } sbp_poisson_kind;

typedef enum {
    SBP_ERROR_SOLUTION,   /* in the norm H */
    SBP_ERROR_FUNCTIONAL, /* of the primal solution */
    SBP_ERROR_GAP,        /* between the primal and the dual functional */
    SBP_ERROR_KINDS
} sbp_error_kind;

sbp_mesh_options sbp_poisson_mesh_options(sbp_poisson_kind kind, slong elements, slong precision);

/* On a mesh with those options, and a Dirichlet left end. Returns false if the system is singular
 * to the precision. */
bool sbp_poisson_solve(fmpq errors[SBP_ERROR_KINDS], const sbp_scheme *scheme,
                       sbp_poisson_kind kind, slong precision);

#endif
