/* Searches for the fractions, or the algebraic numbers, behind balls. They prove nothing. */
#ifndef SBP_SIMPLEX_SEARCH_CLOSED_FORM_H
#define SBP_SIMPLEX_SEARCH_CLOSED_FORM_H

#include "simplex/prove_rule.h"

/* Returns whether the ball holds a fraction too simple for chance. If not, it gives the midpoint.
 */
bool sbp_search_fraction(fmpq_t fraction, const arb_t ball);

/* The same for all entries. Initializes `fractions`. */
bool sbp_search_fractions(fmpq_mat_t fractions, const arb_mat_t balls);

/* Looks for these rows in a number field of this degree. Their midpoints must be good to half the
 * precision. */
bool sbp_search_number_field(sbp_closed_form *form, const sbp_cubature *rule, sbp_run rows,
                             int degree);

#endif
