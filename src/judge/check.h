/* The report on a problem: the provers' findings on its exact operator, joined to the tests of its
 * tables where those are rounded. */
#ifndef SBP_JUDGE_CHECK_H
#define SBP_JUDGE_CHECK_H

#include "certify/report.h"
#include "judge/problem.h"

sbp_report *sbp_check_problem(const sbp_problem *problem);

/* The identities alone, of the tables as they are written; the other checks are skipped. */
sbp_report *sbp_check_identities(const sbp_problem *problem);

/* Either of those for another operator, with its own rounding, on the sizes and λ of `scope`. */
sbp_report *sbp_check_operator(const sbp_operator *op, const sbp_problem *scope,
                               bool identities_only);

/* sbp_check, for a problem that is at hand: with the remark, and any passing tolerance. */
sbp_report *sbp_check_in_full(const sbp_problem *problem, sbp_error **error);

#endif
