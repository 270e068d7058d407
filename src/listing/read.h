#ifndef SBP_LISTING_READ_H
#define SBP_LISTING_READ_H

#include "listing/listing.h"

/* Gives the listing the keys and the entries of its text, sorted, and completes nothing.
 * `precision` is that of all the decimals, or NULL to tell it from their digits. */
bool sbp_listing_read(sbp_listing *l, const sbp_precision *precision);

#endif
