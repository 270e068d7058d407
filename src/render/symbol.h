/* Interior stencils as they act on waves exp(iθj), for figures and lists. Nothing here is a proof.
 */
#ifndef SBP_RENDER_SYMBOL_H
#define SBP_RENDER_SYMBOL_H

#include "render/result.h"

/* The order of accuracy of the first stencil that the operator states; for a dissipation, the
 * derivative that it stands for. 0 if there is no stencil. */
slong sbp_interior_order(const sbp_operator *op);

/* A panel of dispersion and one of dissipation, each with the operators of all the results. */
bool sbp_render_symbols(const sbp_page *page);

#endif
