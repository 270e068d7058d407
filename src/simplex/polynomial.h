/* Polynomials in the barycentric coordinates: their values at nodes, and their exact means. */
#ifndef SBP_SIMPLEX_POLYNOMIAL_H
#define SBP_SIMPLEX_POLYNOMIAL_H

#include "simplex/cell.h"

/* A polynomial is a product with a factor for each coordinate L: a power of L, or a Chebyshev
 * polynomial of 2L - 1. A rule misses the first power past its degree by less than the rounding of
 * many tables, but the Chebyshev polynomial by far more. */
typedef enum { SBP_POWERS, SBP_CHEBYSHEV } sbp_factor_kind;

typedef struct {
    int of[SBP_MAX_VERTICES];
} sbp_exponents;

/* The products of some degrees on the element or a facet, by rising degree. As the coordinates sum
 * to 1, they do without one, the spare. */
typedef struct {
    sbp_factor_kind kind;
    int dimension, facet, spare;
    slong count;
    sbp_exponents *exponents;
} sbp_basis;

enum { SBP_NO_DERIVATIVE = -1 };

void sbp_basis_init(sbp_basis *basis, sbp_factor_kind kind, int dimension, int facet, slong least,
                    slong most);
void sbp_basis_clear(sbp_basis *basis);
int sbp_basis_degree(const sbp_basis *basis, slong index);

/* The dimension of the polynomials up to a degree; and the highest degree at which that is at most
 * `count`. */
slong sbp_polynomial_count(int variables, slong degree);
slong sbp_degree_within(int variables, slong count);

/* The mean over the basis's element or facet. */
void sbp_basis_mean(fmpq_t mean, const sbp_basis *basis, slong index);

/* Initializes `values` with a row for each node: the polynomials, or their derivatives by one
 * coordinate. The balls hold the values at all points within those of the nodes. */
void sbp_basis_evaluate(arb_mat_t values, const sbp_basis *basis, const sbp_cubature *rule,
                        sbp_run rows, int coordinate);

/* "1", "x^2 y" or "T3(2 L2 - 1)". */
void sbp_put_polynomial(sbp_buffer *out, const sbp_basis *basis, slong index, const sbp_cell *cell);

#endif
