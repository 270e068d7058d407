/* Choosing values of parameters: by least squares, and as short decimals. */
#ifndef SBP_SEARCH_DESIGN_FIT_H
#define SBP_SEARCH_DESIGN_FIT_H

#include "operator/operator.h"

/* Sets the parameters that move only this part's closure to the values that bring it nearest to the
 * band of its stencil plus `diagonal` times the identity. It leaves the other values. */
void sbp_fit_closure(fmpq *values, const sbp_operator *op, sbp_part part, const fmpq_t diagonal);

/* Rounds each value that differs from the present one to a decimal so short that no entry moves by
 * much more than 10^-digits. */
void sbp_round_values(fmpq *values, const sbp_operator *op, slong digits);

#endif
