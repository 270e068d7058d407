/* The identities near one operator, to first order and in floating point. This predicts what a
 * change of some entries would correct and break. It only proposes: exact arithmetic decides. */
#ifndef SBP_SEARCH_FAULTS_LINEAR_H
#define SBP_SEARCH_FAULTS_LINEAR_H

#include "identity/equations.h"

typedef struct {
    fmpq exact_residual;
    sbp_sparse gradient;
    double residual, allowance;
    bool broken;
    sbp_part part;
    slong degree;
} sbp_linear_row;

/* How an entry takes part in an equation. */
typedef struct {
    slong equation;
    double slope;
    bool nonlinear;
} sbp_use;

typedef struct {
    const sbp_operator *op;
    sbp_cache cache;
    sbp_numbering numbering;
    double *values, *roundings; /* of each entry */
    double rounding;            /* relative; the slopes are no more accurate */
    fmpq spacing; /* the mean one of a fixed size, or 1: a wrong factor may be a power of it */
    sbp_linear_row *equations;
    slong count, broken;
    /* Those of entry e are uses[first_use[e]] up to uses[first_use[e + 1]]. */
    sbp_use *uses;
    slong *first_use;
    bool *implicated; /* of each entry: it takes part in a broken equation */
    bool part_broken[SBP_PART_COUNT];
    slong first_inexact_row[SBP_PART_COUNT]; /* or WORD_MAX */
    slong *local_index;                      /* of each equation, from 1; all 0 between fits */
    double *work; /* what is left of the budget, in operations on doubles */
} sbp_linearization;

/* A budget, in operations on doubles: some seconds. */
#define SBP_WORK_OF_A_SEARCH 1e10

/* On `size` nodes, at least the separated size. Returns false if the budget runs out. It needs
 * clearing either way. */
bool sbp_linearize(sbp_linearization *linear, const sbp_operator *op, slong size,
                   const sbp_identity *identities, slong count, double *work);
void sbp_linearization_clear(sbp_linearization *linear);

enum { SBP_MAX_DIRECTIONS = 64 };

/* Known changes of some entries, and unknown multiples of some directions in the entries. */
typedef struct {
    struct sbp_change {
        slong entry;
        double amount, error;
    } * changes;
    slong change_count;
    sbp_sparse directions[SBP_MAX_DIRECTIONS];
    slong direction_count;
} sbp_trial;

typedef struct {
    slong remaining; /* equations that are broken afterwards; WORD_MAX if nothing was found */
    slong equations; /* that the trial touches */
    slong count;     /* of the directions that are needed */
    struct {
        slong direction, equation; /* these equations determine the multiples */
        double multiple, error;
    } terms[SBP_MAX_DIRECTIONS];
} sbp_fit;

/* fit.c: the multiples that leave the fewest equations broken. */
void sbp_fit_trial(sbp_fit *fit, const sbp_linearization *linear, const sbp_trial *trial);

/* The same multiples exactly, where the known changes have made `changed` of the operator. */
bool sbp_fit_exactly(fmpq *multiples, const sbp_fit *fit, const sbp_linearization *linear,
                     const sbp_trial *trial, const sbp_operator *changed);

#endif
