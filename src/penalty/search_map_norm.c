#include "penalty/search_map_norm.h"

#include "exact/fraction.h"
#include "support/buffer.h"

#include <math.h>

/* The upper triangle, with `width` entries from each diagonal one on. */
static double *load(const sbp_band *a, slong width)
{
    double *upper = sbp_allocate(a->size * width, sizeof *upper);
    for (slong k = 0; k < a->size * width; k++) {
        upper[k] = sbp_to_double(sbp_band_get(a, k / width, k / width + k % width));
    }
    return upper;
}

/* It spoils the matrix. */
static bool has_positive_pivots(double *upper, slong size, slong width)
{
    for (slong i = 0; i < size; i++) {
        const double *row = upper + i * width;
        if (!(row[0] > 0)) {
            return false;
        }
        for (slong k = 1; k < width && i + k < size; k++) {
            const double factor = row[k] / row[0];
            for (slong j = k; j < width && factor != 0; j++) {
                upper[(i + k) * width + j - k] -= factor * row[j];
            }
        }
    }
    return true;
}

double sbp_guess_largest_ratio(const sbp_band *A, const sbp_band *H)
{
    enum { MOST_STEPS = 2000 };
    const double accuracy = 1e-14;
    slong width = 1;
    for (slong i = 0; i < A->size; i++) {
        width = FLINT_MAX(width, FLINT_MAX(sbp_row_end(A->rows + i), sbp_row_end(H->rows + i)) - i);
    }
    double *a = load(A, width);
    double *h = load(H, width);
    double *rest = sbp_allocate(A->size * width, sizeof *rest);
    double low = 0;
    double high = INFINITY;
    for (int step = 0; step < MOST_STEPS && high - low > accuracy * low; step++) {
        const double t = isinf(high) ? 2 * low + 1 : (low + high) / 2;
        for (slong k = 0; k < A->size * width; k++) {
            rest[k] = t * h[k] - a[k];
        }
        *(has_positive_pivots(rest, A->size, width) ? &high : &low) = t;
    }
    flint_free(rest);
    flint_free(h);
    flint_free(a);
    return high;
}

double sbp_guess_symbol_maximum(const sbp_band *A)
{
    enum { SAMPLES = 4096 };
    const slong middle = A->size / 2;
    const sbp_row *row = A->rows + middle;
    double *entries = sbp_allocate(row->length + 1, sizeof *entries);
    for (slong j = 0; j < row->length; j++) {
        entries[j] = sbp_to_double(row->entries + j);
    }
    double maximum = 0;
    for (int k = 0; k <= SAMPLES; k++) {
        double value = 0;
        for (slong j = 0; j < row->length; j++) {
            value += entries[j] * cos(acos(-1) * k / SAMPLES * (double)(row->start + j - middle));
        }
        maximum = fmax(maximum, value);
    }
    flint_free(entries);
    return maximum;
}
