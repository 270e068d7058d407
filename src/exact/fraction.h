/* Doubles and other inexact numbers, and the fractions behind them. */
#ifndef SBP_EXACT_FRACTION_H
#define SBP_EXACT_FRACTION_H

#include "exact/row.h"

/* Whether |a - b| ≤ error. */
bool sbp_is_within(const fmpq_t a, const fmpq_t b, const fmpq_t error);

/* Replaces the value by the simplest fraction within `error` of it, if the chance that so simple a
 * one lies there by accident is at most 1 in `odds`. The factor `known` of its denominator does not
 * count against it. Returns whether the value is now such a fraction. */
bool sbp_recover_fraction_over(fmpq_t value, const fmpq_t error, const fmpz_t known, slong odds);

/* With no known factor, and at 1 in 1000. */
bool sbp_recover_fraction(fmpq_t value, const fmpq_t error);

/* The nearest double, or nearly. */
double sbp_to_double(const fmpq_t value);

/* Exactly; and 0 for what is not finite. */
void sbp_from_double(fmpq_t result, double value);

#endif
