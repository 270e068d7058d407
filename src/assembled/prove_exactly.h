/* Exact arithmetic, for a small system whose answer lies within the rounding of doubles. Every
 * function leaves its question open where the work would be too much. */
#ifndef SBP_ASSEMBLED_PROVE_EXACTLY_H
#define SBP_ASSEMBLED_PROVE_EXACTLY_H

#include "exact/ldl.h"
#include "io/entries.h"

/* H, and H L, with the symmetric part of the H that is given. {0} is valid. */
typedef struct {
    sbp_band H, product;
} sbp_exact_system;

bool sbp_exact_system_init(sbp_exact_system *system, slong size, const sbp_entries *H,
                           const sbp_entries *L);
void sbp_exact_system_clear(sbp_exact_system *system);

/* The sign of growth · H - (H L + LᵀH)/2. Unless it is definite or unknown, `mode` gets a vector
 * whose energy grows at `rate`, which is `growth` if the matrix is singular, and else more. */
sbp_sign sbp_exact_system_sign(sbp_row *mode, fmpq_t rate, const sbp_exact_system *system,
                               const fmpq_t growth);

/* Whether H L differs from its transpose, and if so, at which row and column. */
bool sbp_exact_system_is_lopsided(slong place[2], const sbp_exact_system *system);

#endif
