/* For a command whose result holds the findings of `check`. */
#ifndef SBP_API_CHECK_H
#define SBP_API_CHECK_H

#include "render/check.h"

/* sbp_run_check, with a result of another kind that starts with an sbp_check_result. */
sbp_result *sbp_run_check_as(const sbp_result_kind *result_kind, const sbp_operator *op,
                             const sbp_setup *setup, sbp_error **error);
void sbp_check_result_clear(sbp_result *base);

#endif
