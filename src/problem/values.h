/* The options that change an operator: "wide", and "set" with a value, or an interval of values,
 * for its parameters. */
#ifndef SBP_PROBLEM_VALUES_H
#define SBP_PROBLEM_VALUES_H

#include "operator/operator.h"
#include "problem/options.h"

/* A parameter that is not set has its present value at both ends. {0} is a point. */
typedef struct {
    slong count;
    fmpq *low, *high;
} sbp_box;

/* It needs clearing whatever the result. */
bool sbp_box_init(sbp_box *box, const sbp_operator *op, const sbp_setup *setup, sbp_error **error);
void sbp_box_clear(sbp_box *box);
bool sbp_box_is_point(const sbp_box *box);

static inline bool sbp_box_varies(const sbp_box *box, slong parameter)
{
    return !fmpq_equal(box->low + parameter, box->high + parameter);
}

/* The parameter's number; or -1, with an error about that option. */
slong sbp_find_parameter(const sbp_operator *op, const char *option, const char *name,
                         sbp_error **error);

/* Gives the operator the values of the option, each of which must be a single one. It stays a
 * valid operator only on success. */
bool sbp_apply_values(sbp_operator *op, const sbp_setup *setup, sbp_error **error);

/* A copy of the operator, or with the option "wide" its wide stencil; NULL if it has none. */
sbp_operator *sbp_subject_of(const sbp_operator *op, const sbp_setup *setup, sbp_error **error);

/* A copy of the present values, for _fmpq_vec_clear with one entry more than their number. */
fmpq *sbp_copy_values(const sbp_operator *op);

#endif
