/* The exact operator on an exact rule (docs/proofs/simplex.md). */
#ifndef SBP_SIMPLEX_BUILD_H
#define SBP_SIMPLEX_BUILD_H

#include "simplex/operator.h"

/* Gives a rule Gauss facets for an operator of this degree, and returns their degree. */
slong sbp_set_gauss_facets(sbp_cubature *rule, slong degree);

/* Changes R and Q by the least that gives an operator of this family and degree, and encloses that.
 * They start as numbers without radii, or as zeros. The rule must have the degree 2p - 1, and 2p on
 * its facets. Returns false unless it proves that the nodes determine the polynomials. */
bool sbp_simplex_complete(sbp_simplex *op, const sbp_cell *cell, sbp_family family, slong degree);

#endif
