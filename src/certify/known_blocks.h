/* What is known of the λ blocks so far. Most of them come again on the next size. */
#ifndef SBP_CERTIFY_KNOWN_BLOCKS_H
#define SBP_CERTIFY_KNOWN_BLOCKS_H

#include "exact/band.h"

/* block + shift · ΔᵀΔ is semidefinite, and so it is for any larger shift. */
typedef struct {
    sbp_band block;
    fmpq shift;
} sbp_known_block;

typedef struct {
    sbp_known_block *list;
    slong count;
    /* Each block of M plus shift · ΔᵀΔ is semidefinite, and Ms less margin · ΔᵀΔ is definite but
     * for the constants. A shift of 0 needs no margin. */
    fmpq shift, margin;
} sbp_known_blocks;

bool sbp_known_blocks_cover(const sbp_known_blocks *known, const sbp_band *block,
                            const fmpq_t shift);
void sbp_known_blocks_add(sbp_known_blocks *known, const sbp_band *block, const fmpq_t shift);
void sbp_known_blocks_clear(sbp_known_blocks *known);

#endif
