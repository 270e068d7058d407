/* Corner values and SAT coefficients, at unit spacing or on a fixed-size operator's own interval.
 */
#ifndef SBPCERT_PENALTIES_H
#define SBPCERT_PENALTIES_H

#include <sbpcert/check.h>
#include <sbpcert/real.h>

typedef struct sbp_penalties sbp_penalties;

typedef enum { SBP_SAT_BR2, SBP_SAT_LDG, SBP_SAT_BO, SBP_SAT_CNG, SBP_SAT_WEIGHTED } sbp_sat;

/* At an interface, k is the left element and v the right one. */
typedef enum { SBP_T1, SBP_T2K, SBP_T2V, SBP_T3K, SBP_T3V, SBP_T4, SBP_TD } sbp_coefficient;

/* To stay on the safe side, round q0, q and the norms up, qc away from zero, and the others down.
 */
typedef enum {
    SBP_CONSTANT_Q0,
    SBP_CONSTANT_Q0_RIGHT,
    SBP_CONSTANT_QC,
    SBP_CONSTANT_Q,
    SBP_CONSTANT_BORROWING,
    SBP_CONSTANT_THETA_M, /* of an operator with λ blocks, on the setup's "local-nodes" */
    SBP_CONSTANT_THETA_R,
    SBP_CONSTANT_BORROWING_D2, /* of a D4 */
    SBP_CONSTANT_BORROWING_D3,
    SBP_CONSTANT_THETA_H,    /* what H lends at an end: mostly its first weight */
    SBP_CONSTANT_GRAD_NORM2, /* the squared norms of the maps to a second grid */
    SBP_CONSTANT_PROLONG_NORM2,
    SBP_CONSTANT_LEAPFROG_STEP, /* the time steps of a wave, from the norm of grad */
    SBP_CONSTANT_RK4_STEP
} sbp_constant;

/* `rule` is "tight" for the sharp penalties. Otherwise it is Worku and Zingg's weight α of an
 * element's right end, between 0 and 1, and NULL stands for 1/2. The call fails only on bad
 * arguments: an operator that has no penalties gives a result that says so. */
SBP_API sbp_penalties *sbp_penalties_compute(const sbp_operator *op, const sbp_setup *setup,
                                             const char *rule, sbp_error **error);
SBP_API void sbp_penalties_free(sbp_penalties *penalties);

/* Certified: Ms - (d_lᵀd_l + d_rᵀd_r)/q is proved semidefinite on all the sizes asked for. This
 * says nothing of accuracy; sbp_check does. Refuted or undecided: there are no penalties. */
SBP_API sbp_verdict sbp_penalties_verdict(const sbp_penalties *penalties);

/* Why there are no penalties; empty if there are. */
SBP_API const char *sbp_penalties_reason(const sbp_penalties *penalties);

/* Both are NULL where there is no such value. Over many sizes, a constant stands for its worst
 * value on those sizes, and qc for the largest |qc|. */
SBP_API const sbp_real *sbp_penalties_constant(const sbp_penalties *penalties, sbp_constant which);
SBP_API const sbp_real *sbp_penalties_coefficient(const sbp_penalties *penalties, sbp_sat sat,
                                                  sbp_coefficient which);

#endif
