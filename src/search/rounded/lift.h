/* A correction could turn the zero eigenvalues of a semidefinite form negative. These conditions
 * keep them zero, or lift them a little (docs/reference/rounding.md). `rounding` is relative. */
#ifndef SBP_SEARCH_ROUNDED_LIFT_H
#define SBP_SEARCH_ROUNDED_LIFT_H

#include "search/rounded/correct.h"

void sbp_conditions_clear(sbp_conditions *conditions);

/* For the λ blocks of M, or of what is left of them without D1ᵀ H Λ D1. The lift is that proportion
 * of the rounding. */
void sbp_keep_blocks_semidefinite(sbp_conditions *conditions, sbp_cache *cache, bool of_remainder,
                                  const fmpq_t rounding, const fmpq_t proportion);

/* For A or D+: a little more dissipation on all that the closure holds past polynomials of
 * `degree`. */
void sbp_lift_dissipation(sbp_conditions *conditions, sbp_cache *cache, sbp_part part, slong degree,
                          const fmpq_t rounding);

/* For the same: what its stencil leaves of the sawtooth, if that is within the rounding, is zero.
 */
void sbp_keep_sawtooth(sbp_conditions *conditions, sbp_cache *cache, sbp_part part,
                       const fmpq_t rounding);

#endif
