#include "exact/witness.h"

#include "exact/enclosure.h"
#include "support/buffer.h"

#include <float.h>
#include <math.h>

static bool accept(sbp_row *u, const sbp_band *a, const sbp_row *candidate)
{
    const bool negative = sbp_band_is_negative_on(a, candidate);
    if (negative) {
        sbp_row_set(u, candidate);
    }
    return negative;
}

/* Vectors with an entry 1 and, `distance` further on, an entry 1 or -1. */
static bool try_pairs(sbp_row *u, const sbp_band *a, slong distance)
{
    bool found = false;
    for (slong i = 0; !found && i + distance < a->size; i++) {
        const int sign = fmpq_sgn(sbp_band_get(a, i, i + distance));
        if (sign != 0) {
            sbp_row candidate = {0};
            fmpq_set_si(sbp_row_slot(&candidate, i + distance), -sign, 1);
            fmpq_one(sbp_row_slot(&candidate, i));
            found = accept(u, a, &candidate);
            sbp_row_clear(&candidate);
        }
    }
    return found;
}

static void try_rounded_mode(sbp_row *u, const sbp_band *a)
{
    enum { EVERY_SCALE_UP_TO = 12 };
    double *mode = sbp_allocate(a->size, sizeof *mode);
    sbp_row candidate = {0};
    sbp_estimate_lowest_mode(mode, a);
    sbp_row_reserve(&candidate, 0, a->size);
    bool found = false;
    for (slong scale = 1; !found && scale < (WORD(1) << (DBL_MANT_DIG - 1));
         scale += scale < EVERY_SCALE_UP_TO ? 1 : scale) {
        for (slong i = 0; i < a->size; i++) {
            fmpq_set_si(candidate.entries + i, lround(mode[i] * (double)scale), 1);
        }
        found = accept(u, a, &candidate);
    }
    sbp_row_clear(&candidate);
    flint_free(mode);
}

void sbp_simplify_witness(sbp_row *u, const sbp_band *a)
{
    enum { FARTHEST_PAIR = 8, LARGEST_SIZE = 4000 };
    if (a->size > LARGEST_SIZE) {
        return;
    }
    for (slong distance = 0; distance <= FARTHEST_PAIR; distance++) {
        if (try_pairs(u, a, distance)) {
            return;
        }
    }
    try_rounded_mode(u, a);
}
