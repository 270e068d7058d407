#include "certify/known_blocks.h"

#include "support/buffer.h"

bool sbp_known_blocks_cover(const sbp_known_blocks *known, const sbp_band *block,
                            const fmpq_t shift)
{
    for (slong k = 0; k < known->count; k++) {
        const sbp_known_block *own = known->list + k;
        if (sbp_band_equal(&own->block, block) && fmpq_cmp(&own->shift, shift) <= 0) {
            return true;
        }
    }
    return false;
}

void sbp_known_blocks_add(sbp_known_blocks *known, const sbp_band *block, const fmpq_t shift)
{
    known->list = sbp_reallocate(known->list, known->count + 1, sizeof *known->list);
    sbp_known_block *own = known->list + known->count++;
    *own = (sbp_known_block){.shift = {0, 1}};
    sbp_band_set(&own->block, block);
    fmpq_set(&own->shift, shift);
}

void sbp_known_blocks_clear(sbp_known_blocks *known)
{
    for (slong k = 0; k < known->count; k++) {
        sbp_band_clear(&known->list[k].block);
        fmpq_clear(&known->list[k].shift);
    }
    flint_free(known->list);
    fmpq_clear(&known->shift);
    fmpq_clear(&known->margin);
}
