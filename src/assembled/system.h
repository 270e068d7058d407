/* H and L, scaled by powers of two so that their entries are near 1. With D = diag(2^powers), the
 * unknowns are D⁻¹u, the norm is G = D H D, and the matrix is 2^-exponent D⁻¹ L D. */
#ifndef SBP_ASSEMBLED_SYSTEM_H
#define SBP_ASSEMBLED_SYSTEM_H

#include "assembled/bracket.h"

/* du/dt = L u, or u_tt = L u, in the norm H. */
typedef struct {
    slong size;
    const sbp_entries *H, *L;
    const char *H_name; /* for messages */
    /* The relative error that the numbers may have from how they were saved; 0 if they are exact.
     */
    double rounding;
    bool wave, time_step;
    const fmpq *growth;     /* that is allowed; NULL for the default */
    const sbp_setup *setup; /* for progress; may be NULL */
} sbp_system_request;

/* The proportion of the norm that rounded numbers are allowed, as growth and as asymmetry. */
#define SBP_ROUNDED_PROPORTION 1e-10

/* How far a matrix is from its transpose. */
typedef struct {
    bool beyond_rounding;
    double bound;   /* proved, on the 2-norm of half the difference */
    slong place[2]; /* the row and column of the largest difference, in the worst row */
    double *rows;   /* the sums of the differences */
} sbp_asymmetry;

typedef struct {
    int *powers, exponent;
    sbp_metric metric;
    sbp_balls L, A;          /* A is the symmetric part of G L */
    double norm;             /* of L in G: an estimate from below */
    sbp_asymmetry asymmetry; /* of G L */
} sbp_system;

/* Fails unless H is symmetric to the rounding, and proved definite. Its symmetric part, which is
 * all that the energy depends on, takes its place. The system needs clearing whatever the result.
 */
bool sbp_system_init(sbp_system *system, const sbp_system_request *request, sbp_error **error);
void sbp_system_clear(sbp_system *system);

/* Initializes Lᵀ G L. */
bool sbp_system_get_square(sbp_balls *square, const sbp_system *system, sbp_error **error);

#endif
