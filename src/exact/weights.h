/* Finite-difference weights. */
#ifndef SBP_EXACT_WEIGHTS_H
#define SBP_EXACT_WEIGHTS_H

#include "exact/row.h"

/* Those that give a derivative, at a point, of the polynomial through the nodes. They stand in the
 * columns of the nodes, which must be distinct. */
void sbp_difference_weights(sbp_row *weights, const sbp_row *nodes, const fmpq_t point,
                            slong derivative);

#endif
