/* What the digits of a table say of its rounding, where its file says nothing. */
#ifndef SBP_IDENTITY_DIGITS_H
#define SBP_IDENTITY_DIGITS_H

#include "operator/operator.h"

/* The significant digits of a decimal of six or more; 0 for any other number. */
slong sbp_rounded_digits(const fmpq_t value);

/* A bound on the relative error of a number with so many digits, which may have been a double. */
void sbp_relative_error_of_digits(fmpq_t error, slong digits);

/* Gives each decimal of four digits or more the rounding of its last place, or that of a few
 * operations on doubles if that is more. Returns whether there is such a decimal. */
bool sbp_infer_rounding(sbp_operator *op);

#endif
