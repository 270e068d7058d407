/* Papers and codes often give only the corner of Q or M, and leave the rest to a convention. */
#ifndef SBP_SEARCH_FAULTS_CORNER_H
#define SBP_SEARCH_FAULTS_CORNER_H

#include "operator/operator.h"

/* The operator with what its closures seem to leave out: a triangle, the boundary term of Q, or the
 * stencil's overlap. NULL if they leave out nothing. `cause` gets a clause that says so. */
sbp_operator *sbp_complete_corners(sbp_buffer *cause, const sbp_operator *op);

#endif
