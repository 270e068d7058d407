/* The largest eigenvalue of ±A u = λ G u, for symmetric matrices with entries near 1. Lanczos
 * proposes shifts, and each shift whose matrix has a factor gives a bound, through prove.h. */
#ifndef SBP_ASSEMBLED_BRACKET_H
#define SBP_ASSEMBLED_BRACKET_H

#include "assembled/factor.h"
#include "problem/options.h"

/* A definite matrix. */
typedef struct {
    sbp_balls G;
    double *least;      /* proved: G ⪰ diag(least) ≻ 0 */
    sbp_factor *factor; /* of G; NULL if that is diagonal */
} sbp_metric;

/* x = G⁻¹ x. Returns false if memory runs out. */
bool sbp_metric_solve(const sbp_metric *metric, double *x);

typedef struct {
    double bound; /* proved to be at least the eigenvalue; infinite until a shift holds */
    double estimate, uncertainty;
    double *mode; /* that belongs to the estimate */
    bool refused; /* for lack of memory. The error is set, and nothing more is done */

    const sbp_balls *A;
    int sign;
    const sbp_metric *metric;
    sbp_factor *factor;
    double holds, fails;    /* the least shift that had a factor, and the greatest that had none */
    double slack;           /* of the last factor */
    bool factored;          /* the factor is that of `holds` */
    const sbp_setup *setup; /* for progress */
    const char *task;
    sbp_error **error;
} sbp_bracket;

/* Start from {.A, .sign, .metric, .setup, .task, .error}. This forgets all but the plan of the
 * factor, so it may be called again after a change of sign. */
void sbp_bracket_start(sbp_bracket *b);
void sbp_bracket_clear(sbp_bracket *b);

/* Returns whether shift · G ∓ A has a factor. */
bool sbp_bracket_try(sbp_bracket *b, double shift);

/* For a G that is not diagonal. The slack is small beside I, but may not be beside G, so this takes
 * it off the diagonal beforehand. If that has a factor, the bound is the shift itself. */
void sbp_bracket_try_guarded(sbp_bracket *b, double shift);

/* One run of Lanczos, on the inverse if the last shift had a factor. */
void sbp_bracket_estimate(sbp_bracket *b);

/* Tries shifts until there is a bound, and the estimate has about nine digits. */
void sbp_bracket_converge(sbp_bracket *b);

/* Tries shifts until the bound is at most `enough`, or within `proportion` of the estimate, or as
 * near as the rounding allows. */
void sbp_bracket_close(sbp_bracket *b, double enough, double proportion);

#endif
