/* The identities and the nullspace of an operator of fractions, in exact arithmetic. Its table is
 * in the units of a cubature, and `rule` gives the places of its rows. */
#ifndef SBP_SIMPLEX_PROVE_FRACTIONS_H
#define SBP_SIMPLEX_PROVE_FRACTIONS_H

#include "exact/row.h"
#include "simplex/operator.h"

/* Whether R or a Q is exact to the degree. */
bool sbp_fractions_are_accurate(const sbp_simplex_fractions *op, const sbp_cubature *rule,
                                const sbp_cell *cell, int matrix, slong degree);

/* Whether Q + Qᵀ = E. */
bool sbp_fractions_sum_by_parts(const sbp_simplex_fractions *op, const sbp_cubature *rule,
                                const sbp_cell *cell, int axis);

/* Whether all Q annihilate some u whose entries sum to 0, which it stores. */
bool sbp_fractions_have_null_vector(sbp_row *u, const sbp_simplex_fractions *op, int dimension);

#endif
