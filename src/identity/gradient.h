/* How the entries of the matrices, and the nodes, change with the entries of the tables. Each
 * function appends `factor` times such a gradient to `sum`. The operator must state the part. */
#ifndef SBP_IDENTITY_GRADIENT_H
#define SBP_IDENTITY_GRADIENT_H

#include "identity/numbering.h"
#include "identity/sparse.h"
#include "operator/cache.h"

typedef struct {
    sbp_sparse *sum;
    sbp_cache *cache; /* for λ = 1 */
    const sbp_numbering *numbering;
} sbp_differential;

/* The view is SBP_VIEW_PLAIN only if that is the one stated. */
void sbp_differentiate(const sbp_differential *d, sbp_part part, sbp_view view, slong node,
                       slong row, slong column, const fmpq_t factor);
void sbp_differentiate_end_row(const sbp_differential *d, sbp_part part, slong node, int side,
                               slong column, const fmpq_t factor);
void sbp_differentiate_node(const sbp_differential *d, slong node, const fmpq_t factor);

/* The same for the distance from an end to the node that is `count` nodes in from there. */
void sbp_differentiate_distance(const sbp_differential *d, int side, slong count,
                                const fmpq_t factor);
/* The same for a node of either grid. */
void sbp_differentiate_node_of(const sbp_differential *d, const sbp_space *space, slong node,
                               const fmpq_t factor);

#endif
