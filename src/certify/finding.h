/* What one check found. A finding is data: the program renders it. */
#ifndef SBP_CERTIFY_FINDING_H
#define SBP_CERTIFY_FINDING_H

#include "exact/row.h"
#include "support/buffer.h"

#include <sbpcert/check.h>

/* In the order in which they run: the identities, then the checks of rank and sign. */
typedef enum {
    SBP_CHECK_NORM_POSITIVE,
    SBP_CHECK_QUADRATURE,
    SBP_CHECK_EXTRAPOLATION,
    SBP_CHECK_SBP_IDENTITY,
    SBP_CHECK_D1_ACCURACY,
    SBP_CHECK_D2_ACCURACY,
    SBP_CHECK_DB_ACCURACY,
    SBP_CHECK_M_SYMMETRIC,
    SBP_CHECK_D1_NULLSPACE,
    SBP_CHECK_M_SEMIDEFINITE,
    SBP_CHECK_M_NULLSPACE,
    SBP_CHECK_D2_NULLSPACE,
    SBP_CHECK_DB_INVERTIBLE,
    SBP_CHECK_V_RANK,
    SBP_CHECK_COMPATIBLE,
    SBP_CHECK_COUNT,
    SBP_IDENTITY_COUNT = SBP_CHECK_D1_NULLSPACE
} sbp_check_id;

enum { SBP_NO_DEGREE = -2 };

struct sbp_finding {
    sbp_check_id id;
    sbp_status status;
    bool required;
    slong nodes;           /* the size at which it fails, or is undecided */
    slong degree, claimed; /* measured and claimed; SBP_NO_DEGREE where the check has none */
    fmpq miss;             /* the worst relative residual of an identity */
    sbp_buffer detail;
    sbp_row vector; /* the witness, if it is a vector */
    /* If the witness needs a λ: the one node, from 1, where it is not 1, and its value there. */
    slong lambda_node;
    fmpq lambda;
};

void sbp_finding_init(sbp_finding *finding, sbp_check_id id, slong nodes);
void sbp_finding_clear(sbp_finding *finding);

static inline bool sbp_finding_holds(const sbp_finding *finding)
{
    return finding->status == SBP_STATUS_PROVED || finding->status == SBP_STATUS_APPROXIMATE;
}

/* Sets the status, and starts the detail anew. */
void sbp_finding_set(sbp_finding *finding, sbp_status status, const char *format, ...)
    SBP_PRINTF(3, 4);

/* Records the miss of an identity. Returns true if it is within the tolerance, and else leaves the
 * status to the caller. */
bool sbp_finding_allow(sbp_finding *finding, const fmpq_t miss, const fmpq_t tolerance);

/* Stores the witness, and appends "u = (...)" to the detail. */
void sbp_finding_put_vector(sbp_finding *finding, const sbp_row *vector);

/* Stores, and appends, a λ that is 1 but at one node, counted from 0. */
void sbp_finding_put_lambda(sbp_finding *finding, slong node, const fmpq_t value);

/* Adds to `total` what was found at a larger size, and clears `next`. */
void sbp_finding_merge(sbp_finding *total, sbp_finding *next);

#endif
