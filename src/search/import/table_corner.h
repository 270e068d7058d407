/* The closure of a paper's table, from the entries of its corner. */
#ifndef SBP_SEARCH_IMPORT_TABLE_CORNER_H
#define SBP_SEARCH_IMPORT_TABLE_CORNER_H

#include "listing/listing.h"

/* For a part whose stencil is listed, and for its adjoint. It adds entries, and sorts them. */
bool sbp_complete_corner(sbp_listing *l, sbp_part part, sbp_side side);

#endif
