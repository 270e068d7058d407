/* The accuracy of a circulant of one size n. At unit spacing, it multiplies the wave exp(iθx), with
 * θ = 2πk/n, by its symbol, where the m-th derivative multiplies it by (iθ)^m. As π is
 * transcendental, the two can agree only to the rounding. */
#ifndef SBP_IDENTITY_WAVES_H
#define SBP_IDENTITY_WAVES_H

#include "operator/operator.h"

/* Encloses the symbol of a stencil at the wave k over (iθ)^m, which is 1 if the stencil is exact.
 * `allowance` gets what the stencil's rounding can explain of a miss. */
void sbp_get_wave_ratio(arb_t real, arb_t imaginary, mag_t allowance, const sbp_row *stencil,
                        const sbp_row *rounding, slong derivative, slong k, slong n);

/* Whether a part is exact on the wave k to its rounding; and a bound on its relative error there.
 */
bool sbp_is_exact_on_wave(fmpq_t miss, const sbp_operator *op, sbp_part part, slong k);

/* The last wave up to which that holds. */
slong sbp_count_exact_waves(const sbp_operator *op, sbp_part part);

#endif
