#include "certify/known_blocks.h"

#include "support/buffer.h"

bool sbp_known_blocks_have(const sbp_known_blocks *known, const sbp_band *block)
{
    for (slong k = 0; k < known->count; k++) {
        if (sbp_band_equal(known->list + k, block)) {
            return true;
        }
    }
    return false;
}

void sbp_known_blocks_add(sbp_known_blocks *known, const sbp_band *block)
{
    known->list = sbp_grow(known->list, known->count, sizeof *known->list);
    known->list[known->count] = (sbp_band){0};
    sbp_band_set(known->list + known->count++, block);
}

void sbp_known_blocks_clear(sbp_known_blocks *known)
{
    for (slong k = 0; k < known->count; k++) {
        sbp_band_clear(known->list + k);
    }
    flint_free(known->list);
}
