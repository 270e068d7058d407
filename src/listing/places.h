/* From the indices of a paper's table, as written, to places in an operator's sections. */
#ifndef SBP_LISTING_PLACES_H
#define SBP_LISTING_PLACES_H

#include "listing/listing.h"
#include "listing/statements.h"

/* Settles which symbols are entries, and gives those their section, row and column. */
bool sbp_find_places(sbp_statements *s, sbp_listing *l);

#endif
