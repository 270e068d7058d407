/* A search for the node, or the orbit of nodes, that spoils a rule. It proves nothing. */
#ifndef SBP_SIMPLEX_SEARCH_SUSPECTS_H
#define SBP_SIMPLEX_SEARCH_SUSPECTS_H

#include "simplex/report.h"

/* Moves each in turn so that the lowest moments are right. If one alone then does best, and gains
 * more than that, its entries become suspects. Returns the degree that these rows then have, or -1.
 */
slong sbp_search_suspects(sbp_simplex_report *report, sbp_run rows);

#endif
