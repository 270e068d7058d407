/* How a second grid lies on the first, and so the shape of each part. */
#ifndef SBP_OPERATOR_GRIDS_H
#define SBP_OPERATOR_GRIDS_H

#include "operator/parts.h"

typedef enum {
    SBP_SECOND_NONE,
    SBP_SECOND_MIDPOINTS,
    SBP_SECOND_MIDPOINTS_AND_ENDS,
    SBP_SECOND_TWICE_AS_FINE,
    SBP_SECOND_COUNT
} sbp_second_grid;

/* As files and certificates have it, such as "midpoints-and-ends". */
const char *sbp_second_grid_name(sbp_second_grid second);

/* The nodes of a grid where the first has n; and the least n for which it has `count`. */
slong sbp_grid_size(sbp_second_grid second, sbp_grid grid, slong n);
slong sbp_least_size_for(sbp_second_grid second, sbp_grid grid, slong count);

/* The nodes of a grid in one spacing of the first, and its own spacing: 1 and 1, or 2 and 1/2. */
slong sbp_grid_density(sbp_second_grid second, sbp_grid grid);
const fmpq *sbp_grid_spacing(sbp_second_grid second, sbp_grid grid);

/* The two nodes of the first grid, perhaps the same, halfway between which a node stands. */
void sbp_find_parent_nodes(slong parents[2], sbp_second_grid second, sbp_grid grid, slong n,
                           slong node);

/* The number of stencils that a part's rows take in turn: row i has stencil i modulo that. */
slong sbp_stencil_count(sbp_second_grid second, sbp_part part);

/* Twice the column on which a row's stencil is centred. It is odd between two nodes. */
slong sbp_twice_the_centre(sbp_second_grid second, sbp_part part, slong row);

/* The column at which a centred stencil of this length starts. */
slong sbp_stencil_start(sbp_second_grid second, sbp_part part, slong row, slong length);

#endif
