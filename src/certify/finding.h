/* What one check found. A finding is data, and starts undecided: only a prover moves it. */
#ifndef SBP_CERTIFY_FINDING_H
#define SBP_CERTIFY_FINDING_H

#include "identity/equations.h"

#include <sbpcert/check.h>

/* In the order in which they run. check.c has their table. */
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
    SBP_CHECK_UPWIND_DISSIPATIVE,
    SBP_CHECK_A_ACCURACY,
    SBP_CHECK_A_CONSERVATIVE,
    SBP_CHECK_A_DISSIPATIVE,
    SBP_CHECK_A_RANK,
    SBP_CHECK_DB2_ACCURACY,
    SBP_CHECK_DB3_ACCURACY,
    SBP_CHECK_D3_IDENTITY,
    SBP_CHECK_D3_ACCURACY,
    SBP_CHECK_D4_ACCURACY,
    SBP_CHECK_N_SYMMETRIC,
    SBP_CHECK_N_SEMIDEFINITE,
    SBP_CHECK_N_NULLSPACE,
    SBP_CHECK_COUNT
} sbp_check_id;

typedef struct sbp_context sbp_context;
typedef void sbp_check_function(sbp_finding *finding, sbp_context *context);

typedef enum {
    SBP_CLAIM_IDENTITY, /* a set of equations in the entries */
    SBP_CLAIM_SIGN      /* about the sign or the nullspace of a matrix */
} sbp_claim_kind;

typedef enum {
    SBP_REQUIRED,
    SBP_REQUIRED_IF_DIAGONAL,
    SBP_REQUIRED_WITH_ENDS,
    SBP_REPORTED
} sbp_need;

typedef struct {
    const char *id, *title, *reference;
    sbp_check_function *run;
    const char *subject; /* the matrix, as a witness names it */
    sbp_claim_kind kind;
    sbp_part part;
    sbp_part also; /* another part without which the check is skipped */
    sbp_need need;
    bool semidefinite; /* it claims just that of the part's form, and so is convex in that */
} sbp_check_info;

enum { SBP_NO_DEGREE = -2 };

struct sbp_finding {
    const sbp_check_info *check;
    sbp_status status;
    bool required;
    bool listed;           /* the checks of a kind of operator appear only for that kind */
    slong nodes;           /* the size at which it fails, or is undecided */
    slong degree, claimed; /* measured and claimed; SBP_NO_DEGREE where the check has none */
    fmpq miss;             /* the worst relative residual of an identity */
    slong nullity;         /* where a rank was found: n less that rank; else -1 */
    sbp_buffer detail;
    sbp_row vector; /* the witness, if it is a vector */
    /* If the witness needs a λ: the one node, from 1, where it is not 1, and its value there. */
    slong lambda_node;
    fmpq lambda;
};

void sbp_finding_init(sbp_finding *finding, const sbp_check_info *check, slong nodes);
void sbp_finding_clear(sbp_finding *finding);

static inline bool sbp_finding_holds(const sbp_finding *finding)
{
    return finding->status == SBP_STATUS_PROVED || finding->status == SBP_STATUS_APPROXIMATE;
}

/* Sets the status, and starts the detail anew. */
void sbp_finding_set(sbp_finding *finding, sbp_status status, const char *format, ...)
    SBP_PRINTF(3, 4);

/* Records the relative miss of one equation. */
void sbp_finding_note_miss(sbp_finding *finding, const sbp_equation *equation);

/* Once all the equations of an identity have been tried: proved or approximate, unless one failed.
 */
void sbp_finding_conclude(sbp_finding *finding);

/* Stores the witness, and appends "u = (...)" to the detail. */
void sbp_finding_put_vector(sbp_finding *finding, const sbp_row *vector);

/* Stores, and appends, a λ that is 1 but at one node, counted from 0. */
void sbp_finding_put_lambda(sbp_finding *finding, slong node, const fmpq_t value);

/* Failed is worse than undecided, that than approximate, that than proved, and that than skipped.
 */
bool sbp_status_is_worse(sbp_status status, sbp_status other);
void sbp_finding_swap(sbp_finding *a, sbp_finding *b);

/* Adds to `total` what was found at a larger size, and clears `next`. */
void sbp_finding_merge(sbp_finding *total, sbp_finding *next);

/* Of the findings of all checks, the required one that has this status on the least size, or NULL.
 */
const sbp_finding *sbp_find_required(const sbp_finding *findings, sbp_status status);

#endif
