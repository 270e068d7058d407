/* Whether the energy uᵀHu of a system can grow: whether A + Aᵀ is semidefinite. */
#ifndef SBP_BANDED_GROWTH_H
#define SBP_BANDED_GROWTH_H

#include "banded/system.h"
#include "problem/options.h"

#include <sbpcert/check.h>

typedef struct {
    sbp_verdict verdict; /* certified if stable; for the matrices as they are assembled */
    const char *reason;  /* why it is undecided */
    bool neutral;        /* the rate is exactly 0 */
    fmpq rate;           /* the least μ with d/dt ‖u‖² ≤ 2μ ‖u‖² */
    slong digits;        /* of the rate; 0 if it is not known */
    sbp_row mode;        /* if unstable: integers whose energy grows */
    fmpq mode_rate;      /* exactly at this rate */
} sbp_growth;

/* The setup is for its progress, and may be NULL. */
void sbp_growth_init(sbp_growth *result, const sbp_band_system *system, slong precision,
                     const sbp_setup *setup);
void sbp_growth_clear(sbp_growth *result);

#endif
