/* Corner values: the matrix [q0_l qc; qc q0_r] = d Ms⁺ dᵀ, and its larger eigenvalue q. */
#ifndef SBP_PENALTY_CORNER_H
#define SBP_PENALTY_CORNER_H

#include "exact/real.h"
#include "operator/setup.h"

#include <sbpcert/check.h>

typedef struct {
    sbp_verdict verdict; /* as sbp_penalties_verdict */
    sbp_buffer reason;   /* why there are no values */
    sbp_real q0[2], qc, q;
    /* The parts of the paper's conditions that concern M, to the tolerance. */
    bool symmetric, conserves;
} sbp_corner;

void sbp_corner_init(sbp_corner *corner);
void sbp_corner_clear(sbp_corner *corner);

/* For a problem whose nodal λ, if it has one, covers one element. The corner must be new. */
void sbp_corner_compute(sbp_corner *corner, const sbp_problem *problem);

static inline bool sbp_corner_exists(const sbp_corner *corner)
{
    return corner->verdict == SBP_VERDICT_CERTIFIED || corner->verdict == SBP_VERDICT_APPROXIMATE;
}

#endif
