#include "sizes/floor.h"

#include "exact/enclosure.h"
#include "sizes/symbol.h"
#include "support/buffer.h"

#include <math.h>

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

/* Iterates X ← step(X) - gap · I for the symbol t, with t[0] = 1, until it all but stands still. */
static bool iterate(double *X, const double *t, slong width, double gap)
{
    enum { MOST_OPERATIONS = 20000000, STEP_OVERHEAD = 100 };
    double *first = sbp_allocate(width + 1, sizeof *first);
    double change = 1;
    for (slong budget = MOST_OPERATIONS; budget > 0 && change * (double)width > gap / 8;
         budget -= STEP_OVERHEAD + width * width) {
        for (slong j = 0; j <= width; j++) {
            first[j] = t[j] + (j < width ? X[j] : 0);
        }
        if (!(first[0] > 0)) {
            break;
        }
        change = 0;
        for (slong k = 0; k < width * width; k++) {
            const slong i = k / width + 1;
            const slong j = k % width + 1;
            const double kept = i < width && j < width ? X[i * width + j] : 0;
            const double next = kept - first[i] * first[j] / first[0] - (i == j ? gap : 0);
            change = fmax(change, fabs(next - X[k]));
            X[k] = next;
        }
    }
    flint_free(first);
    return change * (double)width <= gap / 8;
}

static bool guess_floor(sbp_band *floor, const sbp_row *symbol, int gap_bits)
{
    enum { SPARE_BITS = 12 };
    const slong width = floor->size;
    const fmpq *diagonal = sbp_row_get(symbol, 0);
    double *t = sbp_allocate((width + 1) * (width + 1), sizeof *t);
    double *X = t + width + 1;
    fmpq_t ratio;
    fmpq_init(ratio);
    bool found = true;
    for (slong k = 0; found && k <= width; k++) {
        fmpq_div(ratio, sbp_row_get(symbol, k), diagonal);
        found = fmpz_cmpabs(fmpq_numref(ratio), fmpq_denref(ratio)) <= 0;
        t[k] = found ? fmpq_get_d(ratio) : 0;
    }
    found = found && iterate(X, t, width, ldexp(1, -gap_bits));
    for (slong k = 0; found && k < width * width; k++) {
        const slong i = k / width;
        const slong j = k % width;
        const double value = X[FLINT_MIN(i, j) * width + FLINT_MAX(i, j)];
        fmpq *entry = sbp_band_slot(floor, i, j);
        fmpq_one(entry);
        fmpz_set_d(fmpq_numref(entry), fabs(value) < 2 ? ldexp(value, gap_bits + SPARE_BITS) : 0);
        fmpq_div_2exp(entry, entry, (ulong)gap_bits + SPARE_BITS);
        fmpq_mul(entry, entry, diagonal);
    }
    fmpq_clear(ratio);
    flint_free(t);
    return found;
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
        if (guess_floor(floor, symbol, gap_bits) && is_floor(floor, symbol, want)) {
            return true;
        }
    }
    return false;
}
