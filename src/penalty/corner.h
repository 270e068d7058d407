/* Corner values: the matrix [q0_l qc; qc q0_r] = d A⁺ dᵀ, and its larger eigenvalue q. */
#ifndef SBP_PENALTY_CORNER_H
#define SBP_PENALTY_CORNER_H

#include "exact/real.h"

#include <sbpcert/check.h>

/* The parts of the paper's conditions that concern the operator. {0} has them all. */
typedef struct {
    bool asymmetric;              /* M ≠ Mᵀ */
    const char *not_conservative; /* the identity that fails, or NULL */
} sbp_properties;

void sbp_properties_include(sbp_properties *all, sbp_properties more);

typedef struct {
    sbp_verdict verdict; /* as sbp_penalties_verdict */
    sbp_buffer reason;   /* why there are no values */
    sbp_real q0[2], qc, q;
    sbp_properties properties;
} sbp_corner;

/* A new corner is undecided, with all values 0. */
void sbp_corner_init(sbp_corner *corner);
void sbp_corner_renew(sbp_corner *corner);
void sbp_corner_clear(sbp_corner *corner);

/* Sets q from q0 and qc, and certifies the corner. */
void sbp_corner_finish(sbp_corner *corner);

/* Makes `worst` cover one more corner, whose qc loses its sign. If that has no values, `worst`
 * takes its verdict and reason. */
void sbp_corner_include(sbp_corner *worst, sbp_corner *corner);

/* For λ times a positive factor. */
void sbp_corner_scale(sbp_corner *corner, const fmpq_t factor);

/* Replaces each value that has more than so many bits by an enclosure of so many digits. */
void sbp_corner_shorten(sbp_corner *corner, slong bits, slong digits);

/* For values that come from a rounded table. */
void sbp_corner_mark_approximate(sbp_corner *corner);

static inline bool sbp_corner_exists(const sbp_corner *corner)
{
    return corner->verdict == SBP_VERDICT_CERTIFIED || corner->verdict == SBP_VERDICT_APPROXIMATE;
}

#endif
