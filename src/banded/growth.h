/* How fast the energy uᵀHu of a system can grow: the least μ with d/dt ‖u‖² ≤ 2μ ‖u‖². For a wave,
 * that rate is the largest eigenvalue, and A must be symmetric. */
#ifndef SBP_BANDED_GROWTH_H
#define SBP_BANDED_GROWTH_H

#include "banded/system.h"
#include "problem/options.h"

#include <sbpcert/check.h>

enum { SBP_BOUND_DIGITS = 9 };

typedef struct {
    const fmpq *allowed;    /* the largest rate that counts as stable */
    slong precision;        /* of the estimate */
    bool bound;             /* whether to prove one close to that */
    const sbp_setup *setup; /* for its progress; may be NULL */
} sbp_growth_request;

typedef struct {
    sbp_verdict verdict;    /* certified if the rate is at most that allowed */
    const char *reason;     /* why it is undecided */
    bool neutral, not_zero; /* the rate is proved to be 0, or not to be */
    fmpq rate;              /* an estimate */
    slong digits;           /* of the rate; 0 if it is not known */
    bool bounded;
    fmpq bound; /* if bounded: proved to be at least the rate */

    /* The witness of an unstable system. */
    sbp_row mode;   /* integers whose energy grows too fast */
    fmpq mode_rate; /* exactly at this rate */
    slong peak;     /* the unknown at which the mode has the most energy */
    bool lopsided;  /* a wave has no mode, but A differs from Aᵀ, most at (peak, partner) */
    slong partner;
} sbp_growth;

void sbp_growth_init(sbp_growth *result, const sbp_band_system *system,
                     const sbp_growth_request *request);
void sbp_growth_clear(sbp_growth *result);

#endif
