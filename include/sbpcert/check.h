/* The checks of an operator. docs/proofs/mathematics.md says what each one proves. */
#ifndef SBPCERT_CHECK_H
#define SBPCERT_CHECK_H

#include <sbpcert/operator.h>
#include <sbpcert/setup.h>

typedef struct sbp_report sbp_report;
typedef struct sbp_finding sbp_finding;

typedef enum {
    SBP_VERDICT_CERTIFIED,   /* every required check is proved, in exact arithmetic */
    SBP_VERDICT_APPROXIMATE, /* every required check holds, some only to the tolerance */
    SBP_VERDICT_REFUTED,     /* a required check fails, with a witness */
    SBP_VERDICT_UNDECIDED
} sbp_verdict;

typedef enum {
    SBP_STATUS_PROVED,
    SBP_STATUS_APPROXIMATE,
    SBP_STATUS_FAILED,
    SBP_STATUS_UNDECIDED,
    SBP_STATUS_SKIPPED
} sbp_status;

/* Runs every check. It fails only where the setup does not fit the operator: a wrong operator
 * gives a report. */
SBP_API sbp_report *sbp_check(const sbp_operator *op, const sbp_setup *setup, sbp_error **error);
SBP_API void sbp_report_free(sbp_report *report);

SBP_API sbp_verdict sbp_report_verdict(const sbp_report *report);

/* The least size at which a required check fails, or 0. */
SBP_API long sbp_report_failing_nodes(const sbp_report *report);

/* Finding number `index`, or NULL past the last. Later versions may add findings. */
SBP_API const sbp_finding *sbp_report_finding(const sbp_report *report, size_t index);

/* A lasting name, such as "m-semidefinite". */
SBP_API const char *sbp_finding_id(const sbp_finding *finding);
SBP_API sbp_status sbp_finding_status(const sbp_finding *finding);
SBP_API bool sbp_finding_is_required(const sbp_finding *finding);

/* For people: the witness of a failure, the worst residual, or what was measured. May be empty. */
SBP_API const char *sbp_finding_detail(const sbp_finding *finding);

/* The words that the program prints: "certified", "proved" and so on. */
SBP_API const char *sbp_verdict_name(sbp_verdict verdict);
SBP_API const char *sbp_status_name(sbp_status status);

#endif
