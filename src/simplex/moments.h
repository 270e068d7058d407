/* The equations that give rules their degrees. The products of q barycentric coordinates span the
 * polynomials up to the degree q, and of products that a symmetry exchanges, one is enough. */
#ifndef SBP_SIMPLEX_MOMENTS_H
#define SBP_SIMPLEX_MOMENTS_H

#include "simplex/orbits.h"
#include "simplex/polynomial.h"

/* A degree of -1 asks for nothing. */
typedef struct {
    slong element, facets;
} sbp_rule_degrees;

typedef struct {
    int facet;
    sbp_exponents exponents;
    fmpq mean;
} sbp_moment;

typedef struct {
    sbp_orbits orbits;
    sbp_cubature rule; /* for the last unknowns that were tried */
    sbp_rule_degrees degrees;
    slong count;
    sbp_moment *equations;
} sbp_moments;

/* Returns what sbp_orbits_init does. They need clearing whatever the result. */
bool sbp_moments_init(sbp_moments *moments, const sbp_cubature *rule, sbp_run rows,
                      sbp_freedom freedom, sbp_rule_degrees degrees);
void sbp_moments_clear(sbp_moments *moments);

/* Encloses each sum over its mean, less 1, and their Jacobian unless that is NULL. Initializes
 * both. */
void sbp_moments_evaluate(arb_mat_t residuals, arb_mat_t jacobian, sbp_moments *moments,
                          const arb_mat_t z);

/* Enough bits for the inverse of the Jacobian. */
slong sbp_moments_jacobian_precision(const sbp_moments *moments);

#endif
