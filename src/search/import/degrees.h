/* The degrees that an imported operator claims. */
#ifndef SBP_SEARCH_IMPORT_DEGREES_H
#define SBP_SEARCH_IMPORT_DEGREES_H

#include "operator/operator.h"

/* Sets each degree that is not `claimed` (-1) to the one that is measured. */
void sbp_measure_degrees(sbp_operator *op, const slong claimed[SBP_PART_COUNT], bool has_interior);

#endif
