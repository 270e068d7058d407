/* Matrices that wrap around. Their operator is its stencils, so it needs few of the steps that lead
 * to closures. */
#ifndef SBP_SEARCH_IMPORT_CIRCLE_H
#define SBP_SEARCH_IMPORT_CIRCLE_H

#include "search/import/sample.h"

/* For a sample with `has_interior` set. */
bool sbp_sample_wraps_around(const sbp_sample *s);

/* Puts it on a circle. Fails unless each matrix is a circulant, of which it keeps the middle row.
 */
bool sbp_sample_close_circle(sbp_sample *s);

#endif
