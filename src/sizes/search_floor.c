#include "sizes/search_floor.h"

#include "support/buffer.h"

#include <math.h>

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

bool sbp_guess_floor(sbp_band *floor, const sbp_row *symbol, int gap_bits)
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
