/* The degree of a rule. No rule within its balls has a higher one; that one has it is not proved.
 */
#ifndef SBP_SIMPLEX_DEGREE_H
#define SBP_SIMPLEX_DEGREE_H

#include "simplex/cell.h"

/* Of the element's rule or a facet's; -1 if it fails on constants. */
slong sbp_rule_degree(const sbp_cubature *rule, int facet);

/* The least degree of the rules that these rows make up. */
slong sbp_least_degree(const sbp_cubature *rule, sbp_run rows);

/* Names a polynomial of this degree that the rule misses, with both values. Returns the miss of the
 * worst Chebyshev product. */
double sbp_put_miss(sbp_buffer *out, const sbp_cubature *rule, int facet, slong degree,
                    const sbp_cell *cell);

/* A midpoint, to so many digits. */
void sbp_put_middle(sbp_buffer *out, const arb_t ball, slong digits);

#endif
