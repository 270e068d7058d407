/* The checks for every value of the parameters in a box. */
#ifndef SBP_JUDGE_BOX_H
#define SBP_JUDGE_BOX_H

#include "family/dependence.h"
#include "judge/members.h"
#include "problem/values.h"

/* What holds on the whole box; or the report of a member that is refuted. `witness` gets the values
 * of that member, or values next to it. NULL if the box is past the limit, or has a member that is
 * no operator. */
sbp_report *sbp_check_box(fmpq *witness, const sbp_members *members, const sbp_box *box,
                          sbp_error **error);

/* The same, but that it takes the first derivatives to keep their nullspace between the members
 * that it tries. It fills in the dependence on the parameters that vary. */
sbp_report *sbp_check_grid(fmpq *witness, sbp_dependence *d, const sbp_members *members,
                           const sbp_box *box, sbp_error **error);

/* "a = 1, b = 2", of the parameters that vary in the box. */
void sbp_put_values(sbp_buffer *out, const sbp_operator *op, const sbp_box *box,
                    const fmpq *values);

#endif
