/* Certificates, in the format of docs/certificates.md. */
#ifndef SBP_CERTIFICATE_CERTIFICATE_H
#define SBP_CERTIFICATE_CERTIFICATE_H

#include "certify/report.h"
#include "penalty/penalties.h"
#include "problem/problem.h"

/* Both are for a claim that holds. They fail where it holds only to a tolerance, or where its proof
 * is past the format's limits. */
bool sbp_put_check_certificate(sbp_buffer *out, const sbp_problem *problem,
                               const sbp_report *report, sbp_error **error);
bool sbp_put_bound_certificate(sbp_buffer *out, const sbp_problem *problem,
                               const sbp_penalties *penalties, sbp_error **error);

#endif
