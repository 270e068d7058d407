/* Results as theorems that Coq checks (docs/reference/coq.md). Both fail if there is no theorem to
 * write. */
#ifndef SBP_COQ_EXPORT_H
#define SBP_COQ_EXPORT_H

#include "search/evidence/theorems.h"

bool sbp_put_check_theorems(sbp_buffer *out, const sbp_problem *problem, const sbp_report *report,
                            const sbp_check_proofs *proofs, sbp_error **error);
bool sbp_put_penalty_theorems(sbp_buffer *out, const sbp_problem *problem,
                              const sbp_penalties *penalties, const sbp_penalty_proofs *proofs,
                              const sbp_sat *sats, int sat_count, sbp_error **error);

#endif
