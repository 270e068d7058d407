#include "sizes/floor.h"

#include "exact/enclosure.h"
#include "sizes/search_floor.h"
#include "sizes/symbol.h"

bool sbp_toeplitz_meets(const sbp_toeplitz *form, slong size, sbp_want want)
{
    sbp_band a = {0};
    sbp_toeplitz_get(&a, form, size);
    const bool meets = sbp_sign_meets(sbp_band_sign(NULL, &a), want);
    sbp_band_clear(&a);
    return meets;
}

bool sbp_is_above_floor(const sbp_band *corner, const sbp_band *floor)
{
    if (corner->size != floor->size) {
        return false;
    }
    sbp_band gap = {0};
    sbp_band_set(&gap, corner);
    sbp_band_addmul(&gap, floor, sbp_minus_one);
    const bool above = sbp_sign_is_semidefinite(sbp_band_sign(NULL, &gap));
    sbp_band_clear(&gap);
    return above;
}

static bool is_floor(const sbp_band *floor, const sbp_row *symbol, sbp_want want)
{
    sbp_toeplitz trial = {.mirrored = true};
    sbp_sign pivots[2];
    sbp_row_set(&trial.symbol, symbol);
    sbp_band_set(trial.corners, floor);
    const bool starts = sbp_toeplitz_meets(&trial, floor->size, want) &&
                        sbp_toeplitz_meets(&trial, floor->size + 1, want);
    sbp_toeplitz_step(pivots, &trial);
    const bool proved =
        starts && sbp_sign_meets(pivots[0], want) && sbp_is_above_floor(trial.corners, floor);
    sbp_toeplitz_clear(&trial);
    return proved;
}

bool sbp_find_floor(sbp_band *floor, const sbp_row *symbol, sbp_want want)
{
    sbp_band_zero(floor, sbp_symbol_width(symbol));
    if (fmpq_sgn(sbp_row_get(symbol, 0)) <= 0) {
        return is_floor(floor, symbol, want);
    }
    /* A wide gap is reached in few steps; a symbol that comes near zero needs a narrow one. */
    enum { FIRST_BITS = 8, LAST_BITS = 44, MORE_BITS = 6 };
    for (int gap_bits = FIRST_BITS; gap_bits <= LAST_BITS; gap_bits += MORE_BITS) {
        if (sbp_guess_floor(floor, symbol, gap_bits) && is_floor(floor, symbol, want)) {
            return true;
        }
    }
    return false;
}
