/* Lanczos's estimate of the largest eigenvalue of a map that is self-adjoint in uᵀ G v. It proves
 * nothing. */
#ifndef SBP_ASSEMBLED_SEARCH_LANCZOS_H
#define SBP_ASSEMBLED_SEARCH_LANCZOS_H

#include "assembled/balls.h"

/* Some eigenvalue lies within `residual` of `value`, but for the rounding. */
typedef struct {
    double value, residual;
} sbp_ritz;

typedef struct {
    const sbp_balls *G;
    void (*apply)(void *context, double *y, const double *x);
    bool (*is_enough)(void *context, sbp_ritz ritz); /* NULL to take all the steps */
    void *context;
    int most_steps;
} sbp_lanczos;

/* It starts from the same vector every time. `vector` may be NULL. */
sbp_ritz sbp_lanczos_run(double *vector, const sbp_lanczos *lanczos);

#endif
