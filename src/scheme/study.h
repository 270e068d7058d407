/* A convergence study: one scheme on a series of meshes. */
#ifndef SBP_SCHEME_STUDY_H
#define SBP_SCHEME_STUDY_H

#include "scheme/poisson.h"

/* What keeps an error from being measured. */
typedef enum { SBP_LIMIT_NONE, SBP_LIMIT_PRECISION, SBP_LIMIT_TABLE } sbp_limit;

typedef struct {
    slong elements;
    fmpq errors[SBP_ERROR_KINDS];
    sbp_limit limits[SBP_ERROR_KINDS];
    double rates[SBP_ERROR_KINDS]; /* from the run before; NaN where there is none */
} sbp_run;

typedef struct {
    const sbp_problem *problem; /* of one size, with λ = 1 */
    sbp_poisson_kind kind;
    sbp_sat sat;
    const sbp_rule *rule;
    const fmpq *scale;
    const slong *elements; /* ascending */
    slong count, precision;
} sbp_study_plan;

typedef struct {
    sbp_study_plan plan;
    sbp_verdict
        verdict; /* refuted without penalties or a norm, undecided if a system is singular */
    sbp_buffer reason;
    sbp_run *runs; /* up to the first that fails */
    slong count;
    const char *inconsistency; /* why the scheme is not adjoint consistent, or NULL */
    slong expected[2]; /* the rates of the solution and the functional; 0 if there is none */
} sbp_study;

/* The nodes in an element in the paper's experiment. */
slong sbp_study_default_nodes(const sbp_operator *op);

/* Fails where the plan does not suit the operator, or is past the limits. */
bool sbp_study_plan_fits(const sbp_study_plan *plan, sbp_error **error);

/* For a plan that fits. The study borrows what the plan points to. */
void sbp_study_init(sbp_study *study, const sbp_study_plan *plan);
void sbp_study_clear(sbp_study *study);

/* Of a positive number of any size. */
double sbp_log10(const fmpq_t value);

#endif
