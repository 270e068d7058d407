/* The general solution of the identities, for the entries that an ansatz seeks. */
#ifndef SBP_SEARCH_DESIGN_GENERAL_H
#define SBP_SEARCH_DESIGN_GENERAL_H

#include "problem/options.h"
#include "search/design/ansatz.h"

/* All operators of the ansatz, or NULL if there is none. Each parameter is an entry of a table,
 * after which it is named, and is 0 at first. They come in the order H, Q, Db, M, and `freedom`
 * gets their number in each part. */
sbp_operator *sbp_general_operator(slong freedom[SBP_PART_COUNT], const sbp_ansatz *ansatz,
                                   const sbp_setup *setup);

#endif
