/* The rounding of the decimals of a paper's table, by the rule of io/precision.h. */
#ifndef SBP_LISTING_DECIMALS_H
#define SBP_LISTING_DECIMALS_H

#include "io/precision.h"
#include "listing/statements.h"

/* Gives each decimal in the value of an entry its rounding. `stated` may be NULL. The value of a
 * free parameter is a choice, and so exact. */
void sbp_round_decimals(sbp_statements *s, const sbp_precision *stated, sbp_buffer *remarks);

#endif
