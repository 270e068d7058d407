/* Telling rounded numbers from exact ones, and finding the fractions behind them. */
#ifndef SBP_MEND_FRACTION_H
#define SBP_MEND_FRACTION_H

#include "exact/row.h"

/* The significant digits of a decimal long enough to be rounded; 0 for any other number. */
slong sbp_rounded_digits(const fmpq_t value);

/* Replaces the value by the simplest fraction within `error` of it, if that is so simple that
 * chance would not put it there. Returns whether the value is now such a fraction. */
bool sbp_recover_fraction(fmpq_t value, const fmpq_t error);

/* A bound on the relative error of a number with so many digits, which may have been a double. */
void sbp_relative_error_of_digits(fmpq_t error, slong digits);

#endif
