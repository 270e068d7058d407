/* What an operator does to diffusion with λ = 1: its slowest mode, and its penalties. */
#ifndef SBP_SIMPLEX_DIFFUSION_H
#define SBP_SIMPLEX_DIFFUSION_H

#include "simplex/operator.h"

enum { SBP_SIMPLEX_PENALTY_DIGITS = 15 };

/* A lower bound on the second eigenvalue of H⁻¹M on the unit simplex, or 0; and in `mode`, which
 * has an entry for each node, an estimate of its eigenvector. */
void sbp_bound_neumann_second(fmpq_t bound, arb_ptr mode, const sbp_simplex *op,
                              const sbp_cell *cell);

/* The Dirichlet penalties of a facet, for equal shares. They are short decimals. Neither is below
 * the exact one, as a quadratic form; nor is the matrix, when it is read as doubles. */
typedef struct {
    fmpq_t scalar; /* the factor of B, where that sums to the facet's measure */
    fmpq_mat_t br2;
} sbp_facet_penalties;

/* {0} may be cleared. */
typedef struct {
    fmpq_t trace; /* an upper bound */
    sbp_facet_penalties facets[SBP_MAX_VERTICES];
} sbp_simplex_penalties;

/* `table` is NULL, or the exact rule of a diagonal-E operator, whose trace constant is then exact.
 * Returns false if the balls are too wide for a bound. */
bool sbp_simplex_penalties_init(sbp_simplex_penalties *penalties, const sbp_simplex *op,
                                const sbp_cell *cell, const fmpq_mat_t table);
void sbp_simplex_penalties_clear(sbp_simplex_penalties *penalties);

#endif
