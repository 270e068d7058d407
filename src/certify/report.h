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

sbp_report *sbp_check_problem(const sbp_problem *problem);

/* The identities alone, of the tables as they are written; the other checks are skipped. */
sbp_report *sbp_check_identities(const sbp_problem *problem);

/* Either of those for another operator, with its own rounding, on the sizes and λ of `scope`. */
sbp_report *sbp_check_operator(const sbp_operator *op, const sbp_problem *scope,
                               bool identities_only);

/* Fails if the option "require" names something that is no check. */
bool sbp_requires_only_checks(const sbp_setup *setup, sbp_error **error);

/* sbp_check, for a problem that is at hand: with the remark, and any passing tolerance. */
sbp_report *sbp_check_in_full(const sbp_problem *problem, sbp_error **error);

/* A lambda_ratio, as "7e12" if it is large. */
void sbp_put_ratio(sbp_buffer *out, const fmpq_t ratio);

/* The first required finding that fails, or NULL. */
const sbp_finding *sbp_report_first_failure(const sbp_report *report);
bool sbp_report_breaks_an_identity(const sbp_report *report);

#endif
