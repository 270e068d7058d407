/* An SBP operator on a simplex, as balls and as fractions. Its Q are on the user's element. */
#ifndef SBP_SIMPLEX_OPERATOR_H
#define SBP_SIMPLEX_OPERATOR_H

#include "simplex/polynomial.h"

/* What R draws on: one node, the nodes on the facet, or all. */
typedef enum { SBP_DIAGONAL_E, SBP_GAMMA, SBP_OMEGA, SBP_NO_FAMILY } sbp_family;

/* The matrices are the Q of each axis, and then R. Those that are absent have no rows. */
enum { SBP_R = SBP_MAX_DIMENSION, SBP_SIMPLEX_MATRICES };

/* {0} may be cleared. */
typedef struct {
    sbp_cubature rule;
    arb_mat_t matrices[SBP_SIMPLEX_MATRICES];
} sbp_simplex;

typedef struct {
    fmpq_mat_t table; /* the rows of the cubature */
    fmpq_mat_t matrices[SBP_SIMPLEX_MATRICES];
} sbp_simplex_fractions;

void sbp_simplex_clear(sbp_simplex *op);
void sbp_simplex_fractions_clear(sbp_simplex_fractions *fractions);

/* Replaces the matrices by zeros of the shapes that the rule asks for. */
void sbp_simplex_zero_matrices(sbp_simplex *op);

/* Initializes `e` with E = Σ Rᵀ B N R. */
void sbp_simplex_get_boundary(arb_mat_t e, const sbp_simplex *op, const sbp_cell *cell, int axis);

/* Initializes `target` with what a matrix should make of the basis at the nodes: H times its
 * derivative, or its values at the facets' nodes. */
void sbp_simplex_get_target(arb_mat_t target, const sbp_cubature *rule, const sbp_cell *cell,
                            const sbp_basis *basis, int matrix);

#endif
