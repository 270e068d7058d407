#include "sizes/differences.h"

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

void sbp_add_squared_differences(sbp_band *a, const fmpq_t factor, bool periodic)
{
    for (slong i = 0; i + 1 < a->size + periodic && !fmpq_is_zero(factor); i++) {
        const slong j = (i + 1) % a->size;
        fmpq_addmul(sbp_band_slot(a, i, i), factor, sbp_one);
        fmpq_addmul(sbp_band_slot(a, j, j), factor, sbp_one);
        fmpq_submul(sbp_band_slot(a, i, j), factor, sbp_one);
        fmpq_submul(sbp_band_slot(a, j, i), factor, sbp_one);
    }
}
