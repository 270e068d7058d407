#ifndef SBP_PROBLEM_PROBLEM_H
#define SBP_PROBLEM_PROBLEM_H

#include "operator/operator.h"
#include "problem/options.h"

/* A setup as it applies to one operator. It borrows from both, and a copy borrows from it. */
typedef struct {
    const sbp_operator *op;      /* exact: the operator itself, or one near a rounded one */
    const sbp_operator *written; /* as it was given, with the tolerance that applies */
    fmpq correction;             /* the distance of `op` from `written` */
    fmpq distance;               /* of `op` from the user's numbers */
    bool approximate;            /* so that what is proved is not about those */
    sbp_operator *own_written, *own_exact; /* where the problem has made them */
    struct sbp_search_notes
        *search;            /* NULL if none ran. No prover can read it: see judge/problem.h */
    const sbp_setup *setup; /* may be NULL */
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
 * `op` is then `written`, which no prover may be given if it is rounded: see judge/problem.h. */
bool sbp_problem_init_as_written(sbp_problem *problem, const sbp_operator *op,
                                 const sbp_setup *setup, slong elements, sbp_error **error);

/* For another operator, with its own rounding, on the sizes and λ of `scope`. */
void sbp_problem_init_as_written_like(sbp_problem *problem, const sbp_operator *op,
                                      const sbp_problem *scope);

/* Takes over an exact operator with the same parts, from wherever, and measures its distance. */
void sbp_problem_take_exact(sbp_problem *problem, sbp_operator *exact);

/* It also takes a problem of all zeros. */
void sbp_problem_clear(sbp_problem *problem);

/* Whether D2 depends on a λ that was not given. Checks then speak for every positive one. */
static inline bool sbp_problem_leaves_lambda_open(const sbp_problem *problem)
{
    return problem->lambda_kind == SBP_LAMBDA_UNSET && sbp_operator_is_variable(problem->op);
}

/* A copy of the problem, without its λ. */
static inline sbp_problem sbp_for_every_lambda(const sbp_problem *problem)
{
    sbp_problem general = *problem;
    general.nodal = NULL;
    general.lambda_kind = SBP_LAMBDA_UNSET;
    return general;
}

/* "12 nodes" or "every size from 8 nodes". */
void sbp_put_sizes(sbp_buffer *out, const sbp_problem *problem);

/* The setup's tolerance, if it has one, replaces all that the operator says of its rounding. */
void sbp_apply_tolerance(sbp_operator *op, const sbp_setup *setup);

#endif
