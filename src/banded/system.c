#include "banded/system.h"

void sbp_band_system_clear(sbp_band_system *system)
{
    for (slong k = 0; k < system->block_count; k++) {
        sbp_row_clear(&system->blocks[k].state);
        fmpq_clear(&system->blocks[k].weight);
    }
    flint_free(system->blocks);
    fmpq_clear(&system->scale);
    sbp_band_clear(&system->A);
    sbp_band_clear(&system->H);
}

/* The place of an unknown in the order first, last, second, last but one, and so on. */
static slong folded(slong unknown, slong size)
{
    return 2 * unknown < size ? 2 * unknown : 2 * (size - 1 - unknown) + 1;
}

void sbp_band_system_fold(sbp_band *a, const sbp_band_system *system)
{
    if (!system->ring) {
        return;
    }
    sbp_band moved = {0};
    sbp_band_zero(&moved, a->size);
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            if (!fmpq_is_zero(row->entries + j)) {
                fmpq_swap(
                    sbp_band_slot(&moved, folded(i, a->size), folded(row->start + j, a->size)),
                    row->entries + j);
            }
        }
    }
    sbp_band_move(a, &moved);
}

void sbp_band_system_unfold(sbp_row *u, const sbp_band_system *system)
{
    if (!system->ring) {
        return;
    }
    sbp_row moved = {0};
    sbp_row_reserve(&moved, 0, system->A.size);
    for (slong i = 0; i < moved.length; i++) {
        fmpq_set(moved.entries + i, sbp_row_get(u, folded(i, moved.length)));
    }
    sbp_row_clear(u);
    *u = moved;
}
