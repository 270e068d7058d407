/* Corner values: the matrix [q0_l qc; qc q0_r] = d A⁺ dᵀ, and its larger eigenvalue q. */
#ifndef SBP_PENALTY_CORNER_VALUES_H
#define SBP_PENALTY_CORNER_VALUES_H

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
} sbp_corner_values;

/* A new corner is undecided, with all values 0. */
void sbp_corner_values_init(sbp_corner_values *corner);
void sbp_corner_values_renew(sbp_corner_values *corner);
void sbp_corner_values_clear(sbp_corner_values *corner);

/* Sets q from q0 and qc, and certifies the corner. */
void sbp_corner_values_finish(sbp_corner_values *corner);

/* Makes `worst` cover one more corner, whose qc loses its sign. If that has no values, `worst`
 * takes its verdict and reason. */
void sbp_corner_values_include(sbp_corner_values *worst, sbp_corner_values *corner);

/* For λ times a positive factor. */
void sbp_corner_values_scale(sbp_corner_values *corner, const fmpq_t factor);

/* Replaces each value that has more than so many bits by an enclosure of so many digits. */
void sbp_corner_values_shorten(sbp_corner_values *corner, slong bits, slong digits);

/* For values that come from a rounded table. */
void sbp_corner_values_mark_approximate(sbp_corner_values *corner);

static inline bool sbp_corner_values_exists(const sbp_corner_values *corner)
{
    return corner->verdict == SBP_VERDICT_CERTIFIED || corner->verdict == SBP_VERDICT_APPROXIMATE;
}

#endif
