/* The simple fractions behind rounded entries. These are guesses, which only the identities can
 * confirm. The operators have a rounding of each entry, and no tolerance. */
#ifndef SBP_SEARCH_ROUNDED_FRACTIONS_H
#define SBP_SEARCH_ROUNDED_FRACTIONS_H

#include "identity/equations.h"

/* Replaces the entries that are fractions beyond reasonable doubt, and gives those no rounding.
 * Returns how many have changed. */
slong sbp_take_certain_fractions(sbp_operator *op, bool only_of_doubles);

/* The operator of fractions within the rounding that has these identities exactly; or NULL. */
sbp_operator *sbp_guess_fractions(const sbp_operator *op, const sbp_identity *identities,
                                  slong count);

/* The odds for a fraction that no identity confirms: it may take up half of the digits. */
slong sbp_odds_for(const fmpq_t size, const fmpq_t rounding);

/* sbp_recover_fraction_over, first with no known factor. A fraction has no rounding, so that
 * becomes 0. Returns whether the value is now exact. */
bool sbp_take_fraction(fmpq_t value, fmpq_t rounding, const fmpz_t known, slong odds);

#endif
