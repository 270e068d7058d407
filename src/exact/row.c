#include "exact/row.h"

#include "support/buffer.h"

#include <string.h>

const fmpq sbp_zero[1] = {{0, 1}};
const fmpq sbp_one[1] = {{1, 1}};
const fmpq sbp_minus_one[1] = {{-1, 1}};

void sbp_row_clear(sbp_row *row)
{
    for (slong j = 0; j < row->length; j++) {
        fmpq_clear(row->entries + j);
    }
    flint_free(row->entries);
    *row = (sbp_row){0};
}

void sbp_row_set(sbp_row *row, const sbp_row *source)
{
    sbp_row_clear(row);
    sbp_row_reserve(row, source->start, sbp_row_end(source));
    for (slong j = 0; j < source->length; j++) {
        fmpq_set(row->entries + j, source->entries + j);
    }
}

const fmpq *sbp_row_get(const sbp_row *row, slong column)
{
    const slong index = column - row->start;
    return index >= 0 && index < row->length ? row->entries + index : sbp_zero;
}

void sbp_row_reserve(sbp_row *row, slong start, slong end)
{
    if (start >= end) {
        return;
    }
    if (row->length == 0) {
        row->start = start;
    }
    const slong before = FLINT_MAX(0, row->start - start);
    const slong length = before + FLINT_MAX(row->length, end - row->start);
    if (length == row->length) {
        return;
    }
    row->entries = sbp_reallocate(row->entries, length, sizeof(fmpq));
    if (before > 0) {
        memmove(row->entries + before, row->entries, (size_t)row->length * sizeof(fmpq));
    }
    for (slong j = 0; j < before; j++) {
        fmpq_init(row->entries + j);
    }
    for (slong j = before + row->length; j < length; j++) {
        fmpq_init(row->entries + j);
    }
    row->start -= before;
    row->length = length;
}

fmpq *sbp_row_slot(sbp_row *row, slong column)
{
    sbp_row_reserve(row, column, column + 1);
    return row->entries + (column - row->start);
}

void sbp_row_trim(sbp_row *row)
{
    /* A zero fmpq owns no memory, so it can be dropped without clearing. */
    while (row->length > 0 && fmpq_is_zero(row->entries + row->length - 1)) {
        row->length--;
    }
    slong zeros = 0;
    while (zeros < row->length && fmpq_is_zero(row->entries + zeros)) {
        zeros++;
    }
    if (row->length == 0) {
        sbp_row_clear(row);
    } else if (zeros > 0) {
        row->start += zeros;
        row->length -= zeros;
        memmove(row->entries, row->entries + zeros, (size_t)row->length * sizeof(fmpq));
    }
}

void sbp_add_product(fmpq_t sum, const fmpq_t term, const fmpq_t factor)
{
    const bool empty = fmpq_is_zero(sum);
    if (fmpq_is_zero(term)) {
        return;
    }
    if (!fmpz_is_one(fmpq_denref(factor)) || !fmpz_is_pm1(fmpq_numref(factor))) {
        (empty ? fmpq_mul : fmpq_addmul)(sum, term, factor);
    } else if (empty) {
        (fmpq_is_one(factor) ? fmpq_set : fmpq_neg)(sum, term);
    } else {
        (fmpq_is_one(factor) ? fmpq_add : fmpq_sub)(sum, sum, term);
    }
}

void sbp_row_addmul(sbp_row *row, const sbp_row *source, const fmpq_t factor, slong shift)
{
    if (source->length == 0 || fmpq_is_zero(factor)) {
        return;
    }
    sbp_row_reserve(row, source->start + shift, sbp_row_end(source) + shift);
    fmpq *target = row->entries + (source->start + shift - row->start);
    for (slong j = 0; j < source->length; j++) {
        sbp_add_product(target + j, source->entries + j, factor);
    }
}

void sbp_row_mirror(sbp_row *row, const sbp_row *source, slong size, int sign)
{
    sbp_row_clear(row);
    sbp_row_reserve(row, size - sbp_row_end(source), size - source->start);
    for (slong j = 0; j < row->length; j++) {
        fmpq *entry = row->entries + j;
        fmpq_set(entry, source->entries + (row->length - 1 - j));
        if (sign < 0) {
            fmpq_neg(entry, entry);
        }
    }
}

bool sbp_rows_are_own_mirror(const sbp_row *rows, slong count, slong width, int sign)
{
    sbp_row mirrored = {0};
    bool same = true;
    for (slong i = 0; same && 2 * i < count; i++) {
        sbp_row_mirror(&mirrored, rows + i, width, sign);
        same = sbp_row_equal(&mirrored, rows + (count - 1 - i));
    }
    sbp_row_clear(&mirrored);
    return same;
}

void sbp_row_scale(sbp_row *row, const fmpq_t factor)
{
    const bool negates = fmpq_equal(factor, sbp_minus_one);
    for (slong j = 0; j < row->length && !fmpq_is_one(factor); j++) {
        fmpq *entry = row->entries + j;
        if (negates) {
            fmpq_neg(entry, entry);
        } else if (!fmpq_is_zero(entry)) {
            fmpq_mul(entry, entry, factor);
        }
    }
}

bool sbp_row_is_zero(const sbp_row *row)
{
    return sbp_row_equal(row, &(const sbp_row){.start = row->start});
}

static bool agrees_on_own_columns(const sbp_row *row, const sbp_row *other)
{
    for (slong j = 0; j < row->length; j++) {
        if (!fmpq_equal(row->entries + j, sbp_row_get(other, row->start + j))) {
            return false;
        }
    }
    return true;
}

bool sbp_row_equal(const sbp_row *a, const sbp_row *b)
{
    return agrees_on_own_columns(a, b) && agrees_on_own_columns(b, a);
}

void sbp_add_unreduced(fmpq_t sum, const fmpq_t a, const fmpq_t b)
{
    if (fmpq_is_zero(a) || fmpq_is_zero(b)) {
        return;
    }
    fmpz_t numerator;
    fmpz_t denominator;
    fmpz_t shared;
    fmpz_init(numerator);
    fmpz_init(denominator);
    fmpz_init(shared);
    fmpz_mul(numerator, fmpq_numref(a), fmpq_numref(b));
    fmpz_mul(denominator, fmpq_denref(a), fmpq_denref(b));
    if (fmpq_is_zero(sum)) {
        fmpz_swap(fmpq_denref(sum), denominator);
    } else if (!fmpz_equal(denominator, fmpq_denref(sum))) {
        fmpz_gcd(shared, denominator, fmpq_denref(sum));
        fmpz_divexact(denominator, denominator, shared);
        fmpz_divexact(shared, fmpq_denref(sum), shared);
        fmpz_mul(numerator, numerator, shared);
        fmpz_mul(fmpq_numref(sum), fmpq_numref(sum), denominator);
        fmpz_mul(fmpq_denref(sum), fmpq_denref(sum), denominator);
    }
    fmpz_add(fmpq_numref(sum), fmpq_numref(sum), numerator);
    fmpz_clear(shared);
    fmpz_clear(denominator);
    fmpz_clear(numerator);
}

void sbp_row_dot(fmpq_t result, const sbp_row *a, const sbp_row *b)
{
    const slong end = FLINT_MIN(sbp_row_end(a), sbp_row_end(b));
    fmpq_zero(result);
    for (slong j = FLINT_MAX(a->start, b->start); j < end; j++) {
        sbp_add_unreduced(result, a->entries + (j - a->start), b->entries + (j - b->start));
    }
    fmpq_canonicalise(result);
}

void sbp_row_sum(fmpq_t result, const sbp_row *row)
{
    fmpq_zero(result);
    for (slong j = 0; j < row->length; j++) {
        sbp_add_unreduced(result, row->entries + j, sbp_one);
    }
    fmpq_canonicalise(result);
}

void sbp_row_magnitude(fmpq_t result, const sbp_row *row)
{
    fmpq_zero(result);
    for (slong j = 0; j < row->length; j++) {
        if (fmpq_sgn(row->entries + j) < 0) {
            fmpq_sub(result, result, row->entries + j);
        } else {
            fmpq_add(result, result, row->entries + j);
        }
    }
}

void sbp_row_make_primitive(sbp_row *row)
{
    sbp_row_trim(row);
    if (row->length == 0) {
        return;
    }
    fmpq_t content;
    fmpq_init(content);
    for (slong j = 0; j < row->length; j++) {
        fmpq_gcd(content, content, row->entries + j);
    }
    fmpq_inv(content, content);
    if (fmpq_sgn(row->entries) < 0) {
        fmpq_neg(content, content);
    }
    sbp_row_scale(row, content);
    fmpq_clear(content);
}

void sbp_raise_to_signed(fmpq_t maximum, const fmpq_t value)
{
    /* Long fractions are often equal, which is far quicker to see than their order. */
    if (!fmpq_equal(value, maximum) && fmpq_cmp(value, maximum) > 0) {
        fmpq_set(maximum, value);
    }
}

void sbp_raise_to(fmpq_t maximum, const fmpq_t value)
{
    fmpq_t size;
    fmpq_init(size);
    fmpq_abs(size, value);
    if (fmpq_cmp(size, maximum) > 0) {
        fmpq_swap(maximum, size);
    }
    fmpq_clear(size);
}
