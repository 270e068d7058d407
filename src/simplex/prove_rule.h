/* The two proofs that an exact rule exists (docs/proofs/simplex.md). They trust no argument. */
#ifndef SBP_SIMPLEX_PROVE_RULE_H
#define SBP_SIMPLEX_PROVE_RULE_H

#include "simplex/moments.h"

/* Krawczyk's test, near z and along the columns of `inverse`. If it succeeds, the rows of
 * moments->rule enclose a rule that meets the equations. */
bool sbp_prove_by_contraction(sbp_moments *moments, const arb_mat_t z, const arb_mat_t inverse);

/* The entries of a cubature as polynomials in a root of `modulus`, which is θ for fractions. */
typedef struct {
    slong count;
    fmpq_poly_struct *entries;
    fmpq_poly_t modulus;
    arb_t root;
} sbp_closed_form;

void sbp_closed_form_init(sbp_closed_form *form, const sbp_cubature *rule);
void sbp_closed_form_clear(sbp_closed_form *form);

/* Checks in exact arithmetic that these rows of the form lie in their places and have the degrees.
 * If so, it encloses them in `rule`. */
bool sbp_prove_closed_form(sbp_cubature *rule, sbp_run rows, const sbp_closed_form *form,
                           sbp_rule_degrees degrees);

#endif
