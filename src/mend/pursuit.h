#ifndef SBP_MEND_PURSUIT_H
#define SBP_MEND_PURSUIT_H

#include "mend/identities.h"

/* Changes one entry after another, each time the one that mends the most equations. Returns whether
 * a few such changes mend them all, and no other last change would have. */
bool sbp_pursue_typos(const sbp_identities *system, const fmpq_t tolerance);

#endif
