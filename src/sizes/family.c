#include "sizes/family.h"

void sbp_family_clear(sbp_family *family)
{
    sbp_row_clear(&family->symbol);
    sbp_band_clear(&family->corner);
    family->offset = 0;
}

void sbp_family_set(sbp_family *family, const sbp_family *source)
{
    sbp_row_set(&family->symbol, &source->symbol);
    sbp_band_set(&family->corner, &source->corner);
    family->offset = source->offset;
}

slong sbp_family_width(const sbp_family *family)
{
    return FLINT_MAX(1, sbp_row_end(&family->symbol) - 1);
}

void sbp_family_get_leading(sbp_band *a, const sbp_family *family, slong size)
{
    const slong width = sbp_family_width(family);
    sbp_band_zero(a, size);
    for (slong i = 0; i < size; i++) {
        const slong start = FLINT_MAX(0, i - width);
        const slong end = FLINT_MIN(size, i + width + 1);
        sbp_row_reserve(a->rows + i, start, end);
        for (slong j = start; j < end; j++) {
            fmpq_set(sbp_band_slot(a, i, j), sbp_row_get(&family->symbol, FLINT_ABS(i - j)));
        }
        if (i < family->corner.size) {
            sbp_row_addmul(a->rows + i, family->corner.rows + i, sbp_one, 0);
        }
    }
}

void sbp_family_get(sbp_band *a, const sbp_family *family, slong size)
{
    sbp_row mirrored = {0};
    sbp_family_get_leading(a, family, size);
    for (slong i = 0; i < family->corner.size; i++) {
        sbp_row_mirror(&mirrored, family->corner.rows + i, size, 1);
        sbp_row_addmul(a->rows + size - 1 - i, &mirrored, sbp_one, 0);
    }
    sbp_row_clear(&mirrored);
}

static bool reproduces(const sbp_family *family, const sbp_band *a, const fmpq_t tolerance)
{
    sbp_band rest = {0};
    fmpq *heights = _fmpq_vec_init(2);
    sbp_family_get(&rest, family, a->size);
    sbp_band_addmul(&rest, a, sbp_minus_one);
    sbp_band_height(heights, &rest);
    sbp_band_height(heights + 1, a);
    const bool same = sbp_within_tolerance(heights, heights + 1, sbp_one, tolerance);
    _fmpq_vec_clear(heights, 2);
    sbp_band_clear(&rest);
    return same;
}

bool sbp_family_extract(sbp_family *family, const sbp_band *a, const fmpq_t tolerance)
{
    const slong middle = a->size / 2;
    sbp_band rest = {0};
    sbp_family_clear(family);
    for (slong j = middle; j < sbp_row_end(a->rows + middle); j++) {
        fmpq_set(sbp_row_slot(&family->symbol, j - middle), sbp_band_get(a, middle, j));
    }
    sbp_row_trim(&family->symbol);
    sbp_family_get(&rest, family, a->size);
    sbp_band_scale(&rest, sbp_minus_one);
    sbp_band_addmul(&rest, a, sbp_one);
    slong extent = middle;
    while (extent > 0 && sbp_row_is_zero(rest.rows + extent - 1)) {
        extent--;
    }
    sbp_band_window(&family->corner, &rest, 0, extent);
    sbp_band_trim(&family->corner);
    sbp_band_clear(&rest);
    return reproduces(family, a, tolerance);
}

sbp_sign sbp_family_step(sbp_family *family)
{
    const sbp_band *corner = &family->corner;
    const slong size = FLINT_MAX(corner->size - 1, sbp_family_width(family));
    sbp_row first = {0};
    sbp_row rest = {0};
    sbp_band next = {0};
    sbp_row_set(&first, &family->symbol);
    if (corner->size > 0) {
        sbp_row_addmul(&first, corner->rows, sbp_one, 0);
    }
    sbp_band_zero(&next, size);
    for (slong i = 0; i < size; i++) {
        fmpq_set(sbp_row_slot(&rest, i), sbp_row_get(&first, i + 1));
        for (slong j = 1; i + 1 < corner->size && j < sbp_row_end(corner->rows + i + 1); j++) {
            fmpq_set(sbp_band_slot(&next, i, j - 1), sbp_band_get(corner, i + 1, j));
        }
    }
    fmpq *pivot = sbp_row_slot(&first, 0);
    sbp_sign sign = sbp_row_is_zero(&first) ? SBP_SIGN_SINGULAR : SBP_SIGN_INDEFINITE;
    if (fmpq_sgn(pivot) > 0) {
        sign = SBP_SIGN_DEFINITE;
        fmpq_inv(pivot, pivot);
        fmpq_neg(pivot, pivot);
        sbp_band_add_outer(&next, &rest, &rest, pivot);
    }
    sbp_band_move(&family->corner, &next);
    family->offset -= 2;
    sbp_row_clear(&rest);
    sbp_row_clear(&first);
    return sign;
}

/* symbol = (2 - root · z - root / z) · quotient + remainder. Returns whether that is negligible. */
static bool divide_symbol(sbp_row *quotient, const sbp_row *symbol, const fmpq_t root,
                          const fmpq_t tolerance)
{
    fmpq *t = _fmpq_vec_init(2);
    for (slong k = sbp_row_end(symbol) - 1; k >= 1; k--) {
        fmpq_mul_2exp(t, sbp_row_get(quotient, k), 1);
        fmpq_sub(t, t, sbp_row_get(symbol, k));
        fmpq_mul(t, t, root);
        fmpq_sub(t, t, sbp_row_get(quotient, k + 1));
        fmpq_set(sbp_row_slot(quotient, k - 1), t);
    }
    fmpq_set(t, sbp_row_get(quotient, 0));
    fmpq_submul(t, root, sbp_row_get(quotient, 1));
    fmpq_mul_2exp(t, t, 1);
    fmpq_sub(t, t, sbp_row_get(symbol, 0));
    sbp_row_magnitude(t + 1, symbol);
    const bool divides = sbp_within_tolerance(t, t + 1, sbp_one, tolerance);
    _fmpq_vec_clear(t, 2);
    return divides;
}

static bool deflate_once(sbp_family *family, sbp_row *vector, const fmpq_t root,
                         const fmpq_t tolerance)
{
    sbp_row quotient = {0};
    const bool divides = divide_symbol(&quotient, &family->symbol, root, tolerance);
    if (divides) {
        sbp_row *rows = family->corner.rows;
        sbp_row_set(&family->symbol, &quotient);
        for (slong i = family->corner.size - 1; i >= 0; i--) {
            sbp_row_accumulate(rows + i, root);
            if (i + 1 < family->corner.size) {
                sbp_row_addmul(rows + i, rows + i + 1, root, 0);
            }
        }
        if (vector != NULL) {
            sbp_row_accumulate(vector, root);
        }
        family->offset++;
    }
    sbp_row_clear(&quotient);
    return divides;
}

bool sbp_family_take_differences(sbp_family *family, sbp_row *vector)
{
    if (vector != NULL) {
        sbp_row differences = {0};
        sbp_take_row_differences(&differences, vector);
        sbp_row_clear(vector);
        *vector = differences;
    }
    /* The unknowns are now u_1, the differences, and -u_n; the first and the last have no part. */
    return deflate_once(family, NULL, sbp_one, sbp_zero) &&
           sbp_family_step(family) == SBP_SIGN_SINGULAR;
}

void sbp_family_deflate(sbp_family *family, sbp_row *vector, const fmpq_t tolerance)
{
    for (bool divided = true; divided && family->symbol.length > 0;) {
        divided = deflate_once(family, vector, sbp_one, tolerance) ||
                  deflate_once(family, vector, sbp_minus_one, tolerance);
    }
}

void sbp_take_row_differences(sbp_row *result, const sbp_row *d)
{
    sbp_row_clear(result);
    sbp_row_reserve(result, d->start, sbp_row_end(d) - 1);
    for (slong j = 0; j < result->length; j++) {
        fmpq_sub(result->entries + j, j > 0 ? result->entries + j - 1 : sbp_zero, d->entries + j);
    }
    sbp_row_trim(result);
}

void sbp_take_differences(sbp_band *K, const sbp_band *a)
{
    sbp_row row = {0};
    sbp_band_zero(K, a->size - 1);
    for (slong i = 0; i < K->size; i++) {
        if (i > 0) {
            sbp_row_set(K->rows + i, K->rows + i - 1);
        }
        sbp_take_row_differences(&row, a->rows + i);
        sbp_row_addmul(K->rows + i, &row, sbp_minus_one, 0);
        sbp_row_trim(K->rows + i);
    }
    sbp_row_clear(&row);
}
