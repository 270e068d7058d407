/* Which entries a correction may change. */
#ifndef SBP_SEARCH_ROUNDED_FREEDOM_H
#define SBP_SEARCH_ROUNDED_FREEDOM_H

#include "operator/operator.h"

/* Each step allows all that the ones before it do. */
typedef enum {
    SBP_FREE_ROUNDED,
    SBP_FREE_NONZERO,
    /* Those inside a closure or a λ block. Each step past this deepens the closures by a row. */
    SBP_FREE_ZEROS
} sbp_freedom;

/* The last step that is worth taking. */
slong sbp_most_freedom(const sbp_operator *op);

/* Without an R, the ends of a fixed size are its end nodes, also after those have changed. */
void sbp_end_at_end_nodes(sbp_operator *op);

/* A stencil is exact only where its nodes are evenly spaced to the last digit. So this puts nodes
 * exactly 1 apart where they are so within their rounding. */
void sbp_even_out_nodes(sbp_operator *op);

/* The same matrices, with all the entries stored that may change at this step. */
sbp_operator *sbp_make_room(const sbp_operator *op, slong freedom);

/* Gives each of those that has no rounding this one, relative to its table. */
void sbp_free_entries(sbp_operator *op, slong freedom, const fmpq_t rounding);

#endif
