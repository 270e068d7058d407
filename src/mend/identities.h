/* An operator's identities as polynomial equations in the entries of its tables, with the nodes
 * taken as given. Suspects and repairs are found from these, and then judged by `check`. */
#ifndef SBP_MEND_IDENTITIES_H
#define SBP_MEND_IDENTITIES_H

#include "mend/entries.h"

typedef enum {
    SBP_EQUATION_EXTRAPOLATION,
    SBP_EQUATION_D1,
    SBP_EQUATION_FLUX,
    SBP_EQUATION_D2,
    SBP_EQUATION_NORM_SYMMETRY,
    SBP_EQUATION_SBP,
    SBP_EQUATION_M_SYMMETRY,
    SBP_EQUATION_COLUMN_SUM,
    SBP_EQUATION_NULL_VECTOR
} sbp_equation_kind;

/* weight · the product of the entries, in the equation that `key` names: its kind, then indices. */
typedef struct {
    int key[4];
    int factors[SBP_MAX_FACTORS];
    slong equation;
    fmpq weight;
} sbp_monomial;

/* What the block M of a node is to satisfy: M · vector = 0, or, unless `left` is empty,
 * left · M · vector = value. */
typedef struct {
    slong node;
    sbp_row vector, left;
    fmpq value;
} sbp_null_vector;

typedef struct {
    slong highest_degree; /* of the polynomials tried, whatever the operator claims */
    slong extrapolation_degree;
    bool symmetric; /* ask M = Mᵀ */
    const sbp_null_vector *null_vectors;
    slong null_vector_count;
} sbp_identity_options;

/* Equation k says that the monomials from first[k] to first[k + 1] sum to zero. */
typedef struct {
    const sbp_entries *entries;
    sbp_monomial *monomials;
    slong monomial_count, equation_count;
    slong *first;
} sbp_identities;

/* Returns false, with no equations, if they would be too many to hold. */
bool sbp_identities_init(sbp_identities *system, const sbp_entries *entries,
                         const sbp_identity_options *options);
void sbp_identities_clear(sbp_identities *system);

void sbp_monomial_value(fmpq_t value, const sbp_identities *system, const sbp_monomial *monomial);

/* The sum of the equation's monomials, and of their magnitudes. */
void sbp_equation_residual(fmpq_t residual, fmpq_t magnitude, const sbp_identities *system,
                           slong equation);

#endif
