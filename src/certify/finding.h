/* What one check found. A finding is data, and starts undecided: only a prover moves it. */
#ifndef SBP_CERTIFY_FINDING_H
#define SBP_CERTIFY_FINDING_H

#include "certify/claims.h"
#include "identity/equations.h"

#include <sbpcert/check.h>

typedef struct sbp_context sbp_context;
typedef void sbp_check_function(sbp_finding *finding, sbp_context *context);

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
    sbp_row vector;   /* the witness, if it is a vector */
    slong grid_nodes; /* its length, or 0 if that is `nodes` */
    /* If the witness needs a λ: the one node, from 1, where it is not 1, and its value there. */
    slong lambda_node;
    fmpq lambda;
    /* For each of its sbp_claimed_signs, the proof for all larger sizes, if the check made one. */
    sbp_evidence evidence[SBP_MAX_SIGNS];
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

static inline slong sbp_witness_length(const sbp_finding *finding)
{
    return finding->grid_nodes > 0 ? finding->grid_nodes : finding->nodes;
}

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
