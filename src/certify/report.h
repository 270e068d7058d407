/* From the findings to a verdict. */
#ifndef SBP_CERTIFY_REPORT_H
#define SBP_CERTIFY_REPORT_H

#include "certify/finding.h"
#include "problem/problem.h"

struct sbp_report {
    sbp_verdict verdict;
    slong failing_nodes;
    bool fails_nearby; /* of a box: the member that fails has irrational values, next to these */
    slong open_nodes;  /* the least size on which a required check is undecided, or 0 */
    sbp_finding findings[SBP_CHECK_COUNT];
    bool energy_is_definite; /* Ms, but for the constants, on every size that was tried */
    bool residuals_only;     /* of rounded tables, near which no exact operator is proved */
    fmpq lambda_ratio;       /* as for sbp_test_margins */
    fmpq passing_tolerance;  /* if the digits explain a refutation; else 0 */
    sbp_buffer remark; /* such as on a closure that is less accurate than its stencil promises */
};

/* Its findings are still to be initialized. */
sbp_report *sbp_report_new(void);

/* Completes the findings' details, and sets the verdict, which is at best approximate if so asked.
 */
void sbp_report_draw_verdict(sbp_report *report, const sbp_problem *problem, bool approximate);

/* The same, once the findings have allowed for the problem's distance from the user's numbers. */
void sbp_report_conclude(sbp_report *report, const sbp_problem *problem);

/* Fails if the option "require" names something that is no check. */
bool sbp_requires_only_checks(const sbp_setup *setup, sbp_error **error);

/* The first required finding that fails, or NULL. */
const sbp_finding *sbp_report_first_failure(const sbp_report *report);
bool sbp_is_broken_identity(const sbp_finding *finding);
bool sbp_report_breaks_an_identity(const sbp_report *report);

#endif
