#ifndef SBP_PROBLEM_PROBLEM_H
#define SBP_PROBLEM_PROBLEM_H

#include "problem/options.h"
#include "search/rounded/nearby.h"

/* A setup as it applies to one operator. It borrows from both, and a copy borrows from it. */
typedef struct {
    const sbp_operator *op;      /* exact: the operator itself, or one near a rounded one */
    const sbp_operator *written; /* as it was given, with the tolerance that applies */
    sbp_nearby nearby;           /* what the search found; without an operator if there was none */
    fmpq distance;               /* of `op` from the user's numbers */
    bool approximate;            /* so that what is proved is not about those */
    sbp_operator *own_written;   /* where the problem has made it */
    const sbp_setup *setup;      /* may be NULL */
    slong nodes;
    bool and_larger;
    bool low_effort;   /* one of many trials, so a hard question may stay undecided */
    bool residuals;    /* `op` is the rounded one, so that its identities alone can be tested */
    bool verdict_only; /* the checks that do not decide it may be skipped */
    sbp_lambda_kind lambda_kind;
    const fmpq *lambda;
    const sbp_row *nodal; /* NULL unless λ varies */
} sbp_problem;

/* Fills in the defaults, and fails where the setup does not fit the operator. A λ file holds the
 * values of one element, or those of all `elements` in turn. It needs clearing whatever the result.
 */
bool sbp_problem_init(sbp_problem *problem, const sbp_operator *op, const sbp_setup *setup,
                      slong elements, sbp_error **error);

/* The same without the search, for what proves nothing: `op` is then `written`. */
bool sbp_problem_init_as_written(sbp_problem *problem, const sbp_operator *op,
                                 const sbp_setup *setup, slong elements, sbp_error **error);

/* For another operator, with its own rounding, on the sizes and λ of `scope`. */
void sbp_problem_init_like(sbp_problem *problem, const sbp_operator *op, const sbp_problem *scope);

/* It also takes a problem of all zeros. */
void sbp_problem_clear(sbp_problem *problem);

/* Whether D2 depends on a λ that was not given. Checks then speak for every positive one. */
static inline bool sbp_problem_leaves_lambda_open(const sbp_problem *problem)
{
    return problem->lambda_kind == SBP_LAMBDA_UNSET && sbp_operator_is_variable(problem->op);
}

/* "12 nodes" or "every size from 8 nodes". */
void sbp_put_sizes(sbp_buffer *out, const sbp_problem *problem);

/* The setup's tolerance, if it has one, replaces all that the operator says of its rounding. */
void sbp_apply_tolerance(sbp_operator *op, const sbp_setup *setup);

#endif
