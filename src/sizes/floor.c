#include "sizes/floor.h"

#include "support/buffer.h"

#include <math.h>

static sbp_sign exact_sign(const sbp_band *a)
{
    sbp_ldl ldl;
    sbp_ldl_init(&ldl, a);
    const sbp_sign sign = ldl.sign;
    sbp_ldl_clear(&ldl);
    return sign;
}

bool sbp_family_meets(const sbp_family *family, slong size, sbp_want want)
{
    sbp_band a = {0};
    sbp_family_get(&a, family, size);
    const bool meets = sbp_sign_meets(exact_sign(&a), want);
    sbp_band_clear(&a);
    return meets;
}

bool sbp_is_above_floor(const sbp_family *family, const sbp_band *floor)
{
    if (family->corner.size != floor->size) {
        return false;
    }
    sbp_band gap = {0};
    sbp_band_set(&gap, &family->corner);
    sbp_band_addmul(&gap, floor, sbp_minus_one);
    const bool above = sbp_sign_is_semidefinite(exact_sign(&gap));
    sbp_band_clear(&gap);
    return above;
}

static bool is_floor(const sbp_band *floor, const sbp_family *family, sbp_want want)
{
    sbp_family trial = {0};
    sbp_row_set(&trial.symbol, &family->symbol);
    sbp_band_set(&trial.corner, floor);
    const bool proved = sbp_family_meets(&trial, floor->size, want) &&
                        sbp_family_meets(&trial, floor->size + 1, want) &&
                        sbp_sign_meets(sbp_family_step(&trial), want) &&
                        sbp_is_above_floor(&trial, floor);
    sbp_family_clear(&trial);
    return proved;
}

/* Iterates X ← step(X) - gap · I for the symbol t, with t[0] = 1, until it all but stands still. */
static bool iterate(double *X, const double *t, slong width, double gap)
{
    double *first = sbp_allocate(width + 1, sizeof *first);
    double change = 1;
    for (slong budget = 20000000; budget > 0 && change * (double)width > gap / 8;
         budget -= 100 + width * width) {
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

static bool guess_floor(sbp_band *floor, const sbp_family *family, int gap_bits)
{
    enum { SPARE_BITS = 12 };
    const slong width = floor->size;
    const fmpq *diagonal = sbp_row_get(&family->symbol, 0);
    double *t = sbp_allocate((width + 1) * (width + 1), sizeof *t);
    double *X = t + width + 1;
    fmpq_t ratio;
    fmpq_init(ratio);
    bool found = true;
    for (slong k = 0; found && k <= width; k++) {
        fmpq_div(ratio, sbp_row_get(&family->symbol, k), diagonal);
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

bool sbp_find_floor(sbp_band *floor, const sbp_family *family, sbp_want want)
{
    sbp_band_zero(floor, sbp_family_width(family));
    if (fmpq_sgn(sbp_row_get(&family->symbol, 0)) <= 0) {
        return is_floor(floor, family, want);
    }
    /* A wide gap is reached in few steps; a symbol that comes near zero needs a narrow one. */
    for (int gap_bits = 8; gap_bits <= 44; gap_bits += 6) {
        if (guess_floor(floor, family, gap_bits) && is_floor(floor, family, want)) {
            return true;
        }
    }
    return false;
}
