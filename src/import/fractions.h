/* The simple fractions behind rounded entries. */
#ifndef SBP_IMPORT_FRACTIONS_H
#define SBP_IMPORT_FRACTIONS_H

#include "operator/operator.h"

/* sbp_recover_fraction_over, first with no known factor. A fraction has no rounding, so that
 * becomes 0. Returns whether the value is now exact. */
bool sbp_take_fraction(fmpq_t value, fmpq_t rounding, const fmpz_t known, slong odds);

/* A guess at the exact operator, which only the identities can confirm; or NULL. With `weighted`,
 * the fractions are sought in each H X. */
sbp_operator *sbp_guess_exact_operator(const sbp_operator *op, bool weighted);

/* Takes the fractions that are certain, and cuts the other entries to the digits that count. */
void sbp_tidy_rounded_operator(sbp_operator *op);

#endif
