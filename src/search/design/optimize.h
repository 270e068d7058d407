/* The member with the least spectral radius: found in floating point, rounded, and certified. */
#ifndef SBP_SEARCH_DESIGN_OPTIMIZE_H
#define SBP_SEARCH_DESIGN_OPTIMIZE_H

#include "judge/members.h"
#include "search/design/program.h"

/* docs/reference/limits.md lists them. */
enum { SBP_MAX_OPTIMIZED_NODES = 128, SBP_MAX_OPTIMIZED_PARAMETERS = 100 };

/* Both are proved upper bounds. Without penalties or a definite H, a member has neither. */
typedef struct {
    bool known;
    fmpq radius, error;
    bool meets_goal; /* the coercivity, and any bound on the error */
} sbp_merit;

typedef struct {
    sbp_goal goal;
    bool *held; /* for each parameter: it moves the element, but the search cannot follow it */
    slong moving;
    sbp_merit before, after;
    fmpq *values; /* of the member that was found; NULL if there is none */
    slong count;
    const sbp_check_info *obstacle; /* the check that the last candidate did not pass, or NULL */
    sbp_buffer refutation;          /* a failure that no moving parameter can correct, or empty */
} sbp_optimum;

/* Start from the goal, and zeros. The members are on every size. Fails past a limit. */
bool sbp_optimize(sbp_optimum *o, const sbp_members *members, sbp_error **error);
void sbp_optimum_clear(sbp_optimum *optimum);

#endif
