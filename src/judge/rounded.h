/* The findings about rounded tables: the residuals of their identities, and what the provers say of
 * the exact operator nearby (docs/reference/rounding.md). */
#ifndef SBP_JUDGE_ROUNDED_H
#define SBP_JUDGE_ROUNDED_H

#include "certify/context.h"

typedef struct {
    bool energy_is_definite; /* as sbp_run_checks returns it */
    bool residuals_only;     /* no exact operator is proved */
} sbp_rounded_outcome;

/* Initializes the findings. `lambda_ratio` is as for sbp_test_margins. */
sbp_rounded_outcome sbp_check_rounded(sbp_finding findings[SBP_CHECK_COUNT], fmpq_t lambda_ratio,
                                      const sbp_problem *problem);

/* The identities alone, of the tables as they are written. */
void sbp_check_as_written(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem);

#endif
