/* The members of an operator with parameters, all on the same sizes and λ. */
#ifndef SBP_JUDGE_MEMBERS_H
#define SBP_JUDGE_MEMBERS_H

#include "certify/context.h"
#include "certify/report.h"

typedef struct {
    sbp_operator *op;
    sbp_setup *setup;  /* without "set", and without a listener */
    sbp_problem scope; /* of the member at the present values */
    slong separated;   /* the separated size of every member */
    const sbp_setup *listener;
} sbp_members;

/* It leaves the option "set" to the caller. It needs clearing whatever the result. */
bool sbp_members_init(sbp_members *members, const sbp_operator *op, const sbp_setup *setup,
                      sbp_error **error);
void sbp_members_clear(sbp_members *members);

/* NULL where the values give no operator, as when its nodes do not increase. */
sbp_report *sbp_members_check(const sbp_members *members, const fmpq *values, sbp_error **error);

/* Steps through the sizes: the small ones singly, and then all others at once. Start from {0}; the
 * last call returns false, and leaves it ready to start again. */
bool sbp_members_next_sizes(sbp_context *sizes, const sbp_members *members);

#endif
