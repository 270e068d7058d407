/* From a request to a verdict. */
#ifndef SBP_SIMPLEX_JUDGE_H
#define SBP_SIMPLEX_JUDGE_H

#include "simplex/report.h"

/* Fails only on bad input. The report starts as all zeros, and needs clearing whatever the result.
 */
bool sbp_judge_simplex(sbp_simplex_report *report, const sbp_simplex_request *request,
                       sbp_error **error);

#endif
