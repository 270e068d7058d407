/* A search for the rules that the nodes on the facets carry. It proves nothing. */
#ifndef SBP_SIMPLEX_SEARCH_FACETS_H
#define SBP_SIMPLEX_SEARCH_FACETS_H

#include "simplex/cubature.h"

/* Gives the rule the facets of the highest degree that it finds with positive weights, and returns
 * that degree; or no facets and -1. A node whose weight would be 0 is left out. */
slong sbp_search_facets(sbp_cubature *rule);

#endif
