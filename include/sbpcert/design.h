/* Operators with free parameters: all those of one shape, the values that are safe, and the best
 * member. docs/reference/design.md describes them and their options. */
#ifndef SBPCERT_DESIGN_H
#define SBPCERT_DESIGN_H

#include <sbpcert/result.h>

/* All diagonal-norm operators of the option "order", as one with parameters: sbp_result_operator.
 * The verdict is refuted where none has a positive H. */
SBP_API sbp_result *sbp_run_derive(const sbp_setup *setup, sbp_error **error);

/* The interval around the present value of the option "parameter" in which the operator is
 * certified: sbp_result_get with "low" and "high". */
SBP_API sbp_result *sbp_run_range(const sbp_operator *op, const sbp_setup *setup,
                                  sbp_error **error);

/* The certified member with the least spectral radius: sbp_result_operator. It fails if the library
 * was built without a solver. */
SBP_API sbp_result *sbp_run_optimize(const sbp_operator *op, const sbp_setup *setup,
                                     sbp_error **error);

#endif
