/* Whether a certificate is about a given operator. */
#ifndef SBP_CERTIFICATE_MATCH_H
#define SBP_CERTIFICATE_MATCH_H

#include "problem/problem.h"

/* True if the two have the same matrices on every size that both allow, however their tables state
 * them, and `certified` claims no less. For rounded tables, the matrices need only be near, and
 * `distance` says how near. Otherwise `difference` gets the first that was found. */
bool sbp_operators_match(sbp_buffer *difference, fmpq_t distance, const sbp_operator *certified,
                         const sbp_problem *problem);

#endif
