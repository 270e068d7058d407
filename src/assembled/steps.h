/* The time steps that a bound t on the norm of L proves for a stable system
 * (docs/proofs/schemes.md, "Time steps"). */
#ifndef SBP_ASSEMBLED_STEPS_H
#define SBP_ASSEMBLED_STEPS_H

#include "exact/row.h"

typedef enum { SBP_STEPS_SYMMETRIC, SBP_STEPS_GENERAL, SBP_STEPS_WAVE } sbp_step_kind;

enum { SBP_STEP_METHODS = 2 };

typedef struct {
    const char *key, *title;
    fmpq reach; /* how far the region of stability reaches where the eigenvalues can be */
} sbp_step_method;

static inline sbp_step_kind sbp_step_kind_of(bool wave, bool symmetric)
{
    return wave ? SBP_STEPS_WAVE : symmetric ? SBP_STEPS_SYMMETRIC : SBP_STEPS_GENERAL;
}

/* The last method of every kind is RK4. */
const sbp_step_method *sbp_step_method_of(sbp_step_kind kind, int index);

/* reach / t, or reach / √t for a wave, rounded down to a decimal. t must be positive. */
void sbp_get_time_step(fmpq_t step, sbp_step_kind kind, int index, const fmpq_t t);

#endif
