/* What a paper's table leaves to its reader: the stencils, half of each symmetric matrix, the -1/2
 * of Q, and the entries in which the stencil overlaps the corner. */
#ifndef SBP_SEARCH_IMPORT_TABLE_COMPLETE_H
#define SBP_SEARCH_IMPORT_TABLE_COMPLETE_H

#include "listing/listing.h"

/* Adds those entries, and a remark on each assumption. `order` is that of the stencils, or 0. */
bool sbp_complete_table(sbp_listing *l, slong order);

#endif
