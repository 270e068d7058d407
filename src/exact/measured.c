#include "exact/measured.h"

void sbp_measured_clear(sbp_measured *a)
{
    sbp_band_clear(&a->value);
    sbp_band_clear(&a->rounding);
}

void sbp_measured_zero(sbp_measured *a, slong size)
{
    sbp_band_zero(&a->value, size);
    sbp_band_zero(&a->rounding, size);
}

static void get_absolute(sbp_band *a, const sbp_band *source)
{
    sbp_band_set(a, source);
    for (slong i = 0; i < a->size; i++) {
        sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            fmpq_abs(row->entries + j, row->entries + j);
        }
    }
}

void sbp_measured_mul(sbp_measured *a, const sbp_measured *left, const sbp_measured *right)
{
    sbp_band bound = {0};
    sbp_band term = {0};
    sbp_band_mul(&a->value, &left->value, &right->value);
    get_absolute(&bound, &left->value);
    sbp_band_mul(&a->rounding, &bound, &right->rounding);
    get_absolute(&bound, &right->value);
    sbp_band_addmul(&bound, &right->rounding, sbp_one);
    sbp_band_mul(&term, &left->rounding, &bound);
    sbp_band_addmul(&a->rounding, &term, sbp_one);
    sbp_band_clear(&term);
    sbp_band_clear(&bound);
}

void sbp_measured_mirror(sbp_measured *a, const sbp_measured *source, int sign)
{
    const slong n = source->value.size;
    sbp_measured_zero(a, n);
    for (slong i = 0; i < n; i++) {
        sbp_row_mirror(a->value.rows + n - 1 - i, source->value.rows + i, n, sign);
        sbp_row_mirror(a->rounding.rows + n - 1 - i, source->rounding.rows + i, n, 1);
    }
}

void sbp_measured_addmul(sbp_measured *a, const sbp_measured *source, const fmpq_t factor)
{
    fmpq_t size;
    fmpq_init(size);
    fmpq_abs(size, factor);
    sbp_band_addmul(&a->value, &source->value, factor);
    sbp_band_addmul(&a->rounding, &source->rounding, size);
    fmpq_clear(size);
}

void sbp_measured_scale(sbp_measured *a, const fmpq_t factor, const fmpq_t relative)
{
    sbp_band sizes = {0};
    fmpq_t size;
    fmpq_init(size);
    if (!fmpq_is_zero(relative)) {
        get_absolute(&sizes, &a->value);
        sbp_band_addmul(&a->rounding, &sizes, relative);
    }
    fmpq_abs(size, factor);
    sbp_band_scale(&a->value, factor);
    sbp_band_scale(&a->rounding, size);
    fmpq_clear(size);
    sbp_band_clear(&sizes);
}

void sbp_measured_drop_noise(sbp_measured *a)
{
    for (slong i = 0; i < a->value.size; i++) {
        sbp_row *value = a->value.rows + i;
        sbp_row *rounding = a->rounding.rows + i;
        for (slong j = rounding->start; j < sbp_row_end(rounding); j++) {
            if (sbp_is_within(sbp_row_get(value, j), sbp_zero, sbp_row_get(rounding, j))) {
                fmpq_zero(sbp_row_slot(value, j));
                fmpq_zero(sbp_row_slot(rounding, j));
            }
        }
    }
    sbp_band_trim(&a->value);
    sbp_band_trim(&a->rounding);
}

slong sbp_row_differences(const sbp_measured *a, slong i, const sbp_measured *b, slong k,
                          slong shift)
{
    sbp_row gap = {0};
    fmpq_t allowance;
    fmpq_init(allowance);
    sbp_row_set(&gap, a->value.rows + i);
    sbp_row_addmul(&gap, b->value.rows + k, sbp_minus_one, shift);
    sbp_row_trim(&gap);
    slong count = 0;
    for (slong j = gap.start; j < sbp_row_end(&gap); j++) {
        fmpq_add(allowance, sbp_band_get(&a->rounding, i, j),
                 sbp_band_get(&b->rounding, k, j - shift));
        count += !sbp_is_within(sbp_row_get(&gap, j), sbp_zero, allowance);
    }
    fmpq_clear(allowance);
    sbp_row_clear(&gap);
    return count;
}

slong sbp_measured_differences(const sbp_measured *a, const sbp_measured *b)
{
    slong count = 0;
    for (slong i = 0; i < a->value.size; i++) {
        count += sbp_row_differences(a, i, b, i, 0);
    }
    return count;
}
