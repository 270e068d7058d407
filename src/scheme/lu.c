#include "scheme/lu.h"

#include "support/buffer.h"
#include "support/stop.h"

static mpfr_ptr at(const sbp_lu *lu, slong row, slong column)
{
    return lu->entries + row * lu->width + (column - row + lu->below);
}

static void load(sbp_lu *lu, const sbp_band *a, slong precision)
{
    slong above = 0;
    *lu = (sbp_lu){.size = a->size};
    for (slong i = 0; i < a->size; i++) {
        if (a->rows[i].length > 0) {
            lu->below = FLINT_MAX(lu->below, i - a->rows[i].start);
            above = FLINT_MAX(above, sbp_row_end(a->rows + i) - 1 - i);
        }
    }
    lu->width = 2 * lu->below + above + 1;
    lu->pivots = sbp_allocate(2 * a->size, sizeof *lu->pivots);
    lu->ends = lu->pivots + a->size;
    lu->entries = sbp_floats_new(a->size * lu->width, precision);
    for (slong i = 0; i < a->size; i++) {
        lu->ends[i] = FLINT_MAX(i + 1, sbp_row_end(a->rows + i));
        for (slong j = a->rows[i].start; j < sbp_row_end(a->rows + i); j++) {
            sbp_float_set_fmpq(at(lu, i, j), sbp_band_get(a, i, j));
        }
    }
}

static slong rows_end(const sbp_lu *lu, slong k)
{
    return FLINT_MIN(lu->size, k + lu->below + 1);
}

static void bring_up_pivot(sbp_lu *lu, slong k)
{
    slong best = k;
    for (slong i = k + 1; i < rows_end(lu, k); i++) {
        best = mpfr_cmpabs(at(lu, i, k), at(lu, best, k)) > 0 ? i : best;
    }
    const slong end = FLINT_MAX(lu->ends[k], lu->ends[best]);
    for (slong j = k; best != k && j < end; j++) {
        mpfr_swap(at(lu, k, j), at(lu, best, j));
    }
    lu->pivots[k] = best;
    lu->ends[k] = end;
    lu->ends[best] = end;
}

bool sbp_lu_init(sbp_lu *lu, const sbp_band *a, slong precision)
{
    enum { SPARE_BITS = 6 };
    load(lu, a, precision);
    mpfr_t noise, scratch;
    fmpq_t largest;
    mpfr_inits2(precision, noise, scratch, (mpfr_ptr)NULL);
    fmpq_init(largest);
    sbp_band_largest(largest, a);
    sbp_float_set_fmpq(noise, largest);
    mpfr_mul_si(noise, noise, a->size, MPFR_RNDN);
    mpfr_mul_2si(noise, noise, SPARE_BITS - precision, MPFR_RNDN);
    bool regular = true;
    for (slong k = 0; regular && k < lu->size; k++) {
        sbp_allow_stop();
        bring_up_pivot(lu, k);
        regular = mpfr_cmpabs(at(lu, k, k), noise) > 0;
        for (slong i = k + 1; regular && i < rows_end(lu, k); i++) {
            mpfr_ptr factor = at(lu, i, k);
            if (mpfr_zero_p(factor)) {
                continue;
            }
            mpfr_div(factor, factor, at(lu, k, k), MPFR_RNDN);
            for (slong j = k + 1; j < lu->ends[k]; j++) {
                sbp_float_submul(at(lu, i, j), factor, at(lu, k, j), scratch);
            }
            lu->ends[i] = FLINT_MAX(lu->ends[i], lu->ends[k]);
        }
    }
    fmpq_clear(largest);
    mpfr_clears(noise, scratch, (mpfr_ptr)NULL);
    return regular;
}

void sbp_lu_clear(sbp_lu *lu)
{
    flint_free(lu->entries);
    flint_free(lu->pivots);
}

void sbp_lu_solve(mpfr_ptr b, const sbp_lu *lu)
{
    mpfr_ptr scratch = sbp_floats_new(1, mpfr_get_prec(b));
    for (slong k = 0; k < lu->size; k++) {
        mpfr_swap(b + k, b + lu->pivots[k]);
        for (slong i = k + 1; i < rows_end(lu, k); i++) {
            sbp_float_submul(b + i, at(lu, i, k), b + k, scratch);
        }
    }
    for (slong k = lu->size - 1; k >= 0; k--) {
        for (slong j = k + 1; j < lu->ends[k]; j++) {
            sbp_float_submul(b + k, at(lu, k, j), b + j, scratch);
        }
        mpfr_div(b + k, b + k, at(lu, k, k), MPFR_RNDN);
    }
    flint_free(scratch);
}
