/* Which findings a report for people has, and under which titles. The JSON has them all. */
#ifndef SBP_CERTIFY_SHOWN_H
#define SBP_CERTIFY_SHOWN_H

#include "certify/report.h"

/* No report has a line about a matrix that the user does not have, unless the user asks for that
 * check, or the verdict is due to it. */
bool sbp_finding_is_shown(const sbp_finding *finding, const sbp_problem *problem);

/* The finding that is shown after `last`, or the first for NULL; NULL at the end. */
const sbp_finding *sbp_next_shown(const sbp_finding *last, const sbp_report *report,
                                  const sbp_problem *problem);

/* What the check claims, in the names of the operator's own matrices. */
const char *sbp_shown_title(const sbp_finding *finding, const sbp_operator *op);

static inline bool sbp_fails_or_is_undecided(const sbp_finding *finding)
{
    return finding->status == SBP_STATUS_FAILED || finding->status == SBP_STATUS_UNDECIDED;
}

#endif
