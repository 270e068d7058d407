/* Results as theorems that Coq checks (docs/coq.md). Both functions are for a claim that holds. */
#ifndef SBP_COQ_EXPORT_H
#define SBP_COQ_EXPORT_H

#include "certify/report.h"
#include "penalty/penalties.h"

bool sbp_put_check_theorems(sbp_buffer *out, const sbp_problem *problem, const sbp_report *report,
                            sbp_error **error);
bool sbp_put_penalty_theorems(sbp_buffer *out, const sbp_problem *problem,
                              const sbp_penalties *penalties, const sbp_rule *rule,
                              const sbp_sat *sats, int sat_count, sbp_error **error);

#endif
