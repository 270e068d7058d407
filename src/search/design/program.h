/* The semidefinite program whose solution is the member with the least spectral radius. */
#ifndef SBP_SEARCH_DESIGN_PROGRAM_H
#define SBP_SEARCH_DESIGN_PROGRAM_H

#include "operator/operator.h"

enum { SBP_MAX_GUARDED_SIZES = 4 };

typedef struct {
    slong nodes;
    fmpq coercivity, error_weight;
    fmpq max_error; /* negative if there is no bound */
    bool compatible;
} sbp_goal;

typedef struct {
    const sbp_operator *op;
    const sbp_goal *goal;
    slong count;
    const slong *parameters; /* that may move; H, M and R Db are affine in all of them together */
    /* Other sizes, on which M keeps a little of the coercivity, and any compatibility. */
    slong guarded[SBP_MAX_GUARDED_SIZES], guarded_count;
    /* The radius t enters as t H. Where H moves, the program takes it as radius · H plus a multiple
     * of the present H, which is right once both have converged. */
    fmpq radius;
} sbp_program;

/* Starts from the values, and moves them and the radius to the solver's optimum, whose objective it
 * gives. Returns false if the solver finds nothing feasible. */
bool sbp_program_solve(double *objective, fmpq *values, sbp_program *program);

/* Whether the member is compatible, for λ = 1, on each size that the program sees. */
bool sbp_program_is_compatible(const sbp_program *program, const fmpq *values);

#endif
