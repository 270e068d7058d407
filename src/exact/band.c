#include "exact/band.h"

#include "support/buffer.h"

void sbp_band_clear(sbp_band *a)
{
    for (slong i = 0; i < a->size; i++) {
        sbp_row_clear(a->rows + i);
    }
    flint_free(a->rows);
    *a = (sbp_band){0};
}

void sbp_band_zero(sbp_band *a, slong size)
{
    sbp_band_clear(a);
    a->size = size;
    a->rows = sbp_allocate(size, sizeof(sbp_row));
}

void sbp_band_identity(sbp_band *a, slong size)
{
    sbp_band_zero(a, size);
    sbp_band_add_diagonal(a, sbp_one);
}

void sbp_band_set(sbp_band *a, const sbp_band *source)
{
    sbp_band_zero(a, source->size);
    for (slong i = 0; i < a->size; i++) {
        sbp_row_set(a->rows + i, source->rows + i);
    }
}

void sbp_band_move(sbp_band *a, sbp_band *source)
{
    sbp_band_clear(a);
    *a = *source;
    *source = (sbp_band){0};
}

void sbp_band_transpose_to(sbp_band *a, const sbp_band *source, slong columns)
{
    /* One past the last row with an entry in each column, so that no row of `a` has to grow. */
    slong *ends = sbp_allocate(columns, sizeof *ends);
    for (slong i = 0; i < source->size; i++) {
        const sbp_row *row = source->rows + i;
        for (slong j = 0; j < row->length; j++) {
            if (!fmpq_is_zero(row->entries + j)) {
                ends[row->start + j] = i + 1;
            }
        }
    }
    sbp_band_zero(a, columns);
    for (slong i = 0; i < source->size; i++) {
        const sbp_row *row = source->rows + i;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            if (!fmpq_is_zero(sbp_row_get(row, j))) {
                sbp_row_reserve(a->rows + j, i, ends[j]);
                fmpq_set(sbp_band_slot(a, j, i), sbp_row_get(row, j));
            }
        }
    }
    flint_free(ends);
}

void sbp_band_reverse(sbp_band *a, const sbp_band *source)
{
    sbp_band_zero(a, source->size);
    for (slong i = 0; i < a->size; i++) {
        sbp_row_mirror(a->rows + i, source->rows + a->size - 1 - i, a->size, 1);
    }
}

void sbp_band_transpose(sbp_band *a, const sbp_band *source)
{
    sbp_band_transpose_to(a, source, source->size);
}

void sbp_band_symmetric_part(sbp_band *a, const sbp_band *source)
{
    const fmpq half = {1, 2};
    sbp_band_transpose(a, source);
    for (slong i = 0; i < a->size; i++) {
        if (!sbp_row_equal(a->rows + i, source->rows + i)) {
            sbp_row_addmul(a->rows + i, source->rows + i, sbp_one, 0);
            sbp_row_scale(a->rows + i, &half);
            sbp_row_trim(a->rows + i);
        }
    }
}

void sbp_band_combine_rows(sbp_row *result, const sbp_row *vector, const sbp_band *a)
{
    const sbp_row *rows = a->rows + vector->start;
    slong start = a->size;
    slong end = 0;
    slong terms = 0;
    slong last = 0;
    for (slong k = 0; k < vector->length; k++) {
        if (!fmpq_is_zero(vector->entries + k) && rows[k].length > 0) {
            start = FLINT_MIN(start, rows[k].start);
            end = FLINT_MAX(end, sbp_row_end(rows + k));
            last = k;
            terms++;
        }
    }
    sbp_row_clear(result);
    sbp_row_reserve(result, start, end);
    if (terms == 1) {
        sbp_row_addmul(result, rows + last, vector->entries + last, 0);
    }
    for (slong k = 0; terms > 1 && k < vector->length; k++) {
        for (slong j = 0; j < rows[k].length && !fmpq_is_zero(vector->entries + k); j++) {
            sbp_add_unreduced(result->entries + (rows[k].start + j - start), vector->entries + k,
                              rows[k].entries + j);
        }
    }
    for (slong j = 0; terms > 1 && j < result->length; j++) {
        fmpq_canonicalise(result->entries + j);
    }
    sbp_row_trim(result);
}

static int mirror_sign(const sbp_band *a)
{
    return sbp_rows_are_own_mirror(a->rows, a->size, a->size, 1)
               ? 1
               : -(int)sbp_rows_are_own_mirror(a->rows, a->size, a->size, -1);
}

/* Whether each row is the one above it, moved one column round the circle, and none is short. */
static bool is_circulant(const sbp_band *a)
{
    const slong n = a->size;
    bool same = n > 0 && a->rows->length >= n - 1;
    for (slong k = n; same && k < n * n; k++) {
        same = fmpq_equal(sbp_band_get(a, k / n, k % n),
                          sbp_band_get(a, 0, (k % n - k / n + n) % n)) != 0;
    }
    return same;
}

void sbp_band_mul(sbp_band *a, const sbp_band *left, const sbp_band *right)
{
    /* Comparing the two ends costs far less than the gcds of multiplying both. */
    int sign = left->size == right->size ? mirror_sign(right) : 0;
    sign *= sign != 0 ? mirror_sign(left) : 0;
    const bool circulant = is_circulant(left) && is_circulant(right);
    sbp_band_zero(a, left->size);
    for (slong i = 0; i < a->size; i++) {
        if (circulant && i > 0) {
            sbp_row_reserve(a->rows + i, 0, a->size);
            for (slong j = 0; j < a->size; j++) {
                fmpq_set(a->rows[i].entries + (i + j) % a->size, sbp_band_get(a, 0, j));
            }
            sbp_row_trim(a->rows + i);
        } else if (sign != 0 && 2 * i >= a->size) {
            sbp_row_mirror(a->rows + i, a->rows + (a->size - 1 - i), a->size, sign);
            sbp_row_trim(a->rows + i);
        } else {
            sbp_band_combine_rows(a->rows + i, left->rows + i, right);
        }
    }
}

void sbp_band_mul_transposed_to(sbp_band *a, const sbp_band *left, const sbp_band *right,
                                slong columns)
{
    /* The term of one node has few rows, and only those of `left` that meet them matter. */
    sbp_band met = {.size = left->size, .rows = sbp_allocate(left->size, sizeof(sbp_row))};
    for (slong i = 0; i < left->size; i++) {
        met.rows[i] = right->rows[i].length > 0 ? left->rows[i] : (sbp_row){0};
    }
    sbp_band transposed = {0};
    sbp_band_transpose_to(&transposed, &met, columns);
    sbp_band_mul(a, &transposed, right);
    flint_free(met.rows);
    sbp_band_clear(&transposed);
}

void sbp_band_mul_transposed(sbp_band *a, const sbp_band *left, const sbp_band *right)
{
    sbp_band_mul_transposed_to(a, left, right, left->size);
}

void sbp_band_window(sbp_band *a, const sbp_band *source, slong start, slong end)
{
    sbp_band_zero(a, end - start);
    for (slong i = start; i < end; i++) {
        const sbp_row *row = source->rows + i;
        const slong first = FLINT_MAX(start, row->start);
        const slong last = FLINT_MIN(end, sbp_row_end(row));
        sbp_row_reserve(a->rows + (i - start), first - start, last - start);
        for (slong j = first; j < last; j++) {
            fmpq_set(sbp_band_slot(a, i - start, j - start), sbp_row_get(row, j));
        }
    }
}

void sbp_band_addmul(sbp_band *a, const sbp_band *source, const fmpq_t factor)
{
    for (slong i = 0; i < a->size; i++) {
        sbp_row_addmul(a->rows + i, source->rows + i, factor, 0);
    }
}

void sbp_band_add_outer(sbp_band *a, const sbp_row *left, const sbp_row *right, const fmpq_t factor)
{
    fmpq_t weight;
    fmpq_init(weight);
    for (slong i = 0; i < left->length && right->length > 0; i++) {
        fmpq_mul(weight, left->entries + i, factor);
        sbp_row_addmul(a->rows + left->start + i, right, weight, 0);
    }
    fmpq_clear(weight);
}

void sbp_band_add_diagonal(sbp_band *a, const fmpq_t value)
{
    for (slong i = 0; i < a->size; i++) {
        fmpq *entry = sbp_band_slot(a, i, i);
        fmpq_add(entry, entry, value);
    }
}

void sbp_band_scale(sbp_band *a, const fmpq_t factor)
{
    for (slong i = 0; i < a->size; i++) {
        sbp_row_scale(a->rows + i, factor);
    }
}

void sbp_band_trim(sbp_band *a)
{
    for (slong i = 0; i < a->size; i++) {
        sbp_row_trim(a->rows + i);
    }
}

void sbp_band_quadratic_form(fmpq_t result, const sbp_band *a, const sbp_row *u)
{
    sbp_row product = {0};
    sbp_band_combine_rows(&product, u, a);
    sbp_row_dot(result, &product, u);
    sbp_row_clear(&product);
}

bool sbp_band_is_negative_on(const sbp_band *a, const sbp_row *u)
{
    fmpq_t value;
    fmpq_init(value);
    sbp_band_quadratic_form(value, a, u);
    const bool negative = fmpq_sgn(value) < 0;
    fmpq_clear(value);
    return negative;
}

void sbp_band_largest(fmpq_t result, const sbp_band *a)
{
    fmpq_zero(result);
    for (slong i = 0; i < a->size; i++) {
        for (slong j = 0; j < a->rows[i].length; j++) {
            sbp_raise_to(result, a->rows[i].entries + j);
        }
    }
}

void sbp_band_unit(fmpq_t result, const sbp_band *a)
{
    fmpq_zero(result);
    for (slong i = 0; i < a->size && fmpq_cmp(result, sbp_one) < 0; i++) {
        for (slong j = 0; j < a->rows[i].length; j++) {
            sbp_raise_to(result, a->rows[i].entries + j);
        }
    }
    if (fmpq_cmp(result, sbp_one) > 0) {
        fmpq_one(result);
    }
}

slong sbp_band_diagonal_bits(const sbp_band *a)
{
    ulong bits = 0;
    for (slong i = 0; i < a->size; i++) {
        bits = FLINT_MAX(bits, fmpq_height_bits(sbp_band_get(a, i, i)));
    }
    return (slong)bits;
}

bool sbp_band_is_diagonal(const sbp_band *a)
{
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            if (row->start + j != i && !fmpq_is_zero(row->entries + j)) {
                return false;
            }
        }
    }
    return true;
}

bool sbp_band_equal(const sbp_band *a, const sbp_band *b)
{
    bool equal = a->size == b->size;
    for (slong i = 0; equal && i < a->size; i++) {
        equal = sbp_row_equal(a->rows + i, b->rows + i);
    }
    return equal;
}

void sbp_band_get_dense(fmpq_mat_t dense, const sbp_band *a)
{
    fmpq_mat_init(dense, a->size, a->size);
    for (slong i = 0; i < a->size; i++) {
        const sbp_row *row = a->rows + i;
        for (slong j = 0; j < row->length; j++) {
            fmpq_set(fmpq_mat_entry(dense, i, row->start + j), row->entries + j);
        }
    }
}

static void place_dense(sbp_band *a, const fmpq_mat_t dense, slong start)
{
    const slong size = fmpq_mat_nrows(dense);
    for (slong i = 0; i < size; i++) {
        sbp_row_reserve(a->rows + start + i, start, start + size);
        for (slong j = 0; j < size; j++) {
            fmpq_set(sbp_band_slot(a, start + i, start + j), fmpq_mat_entry(dense, i, j));
        }
        sbp_row_trim(a->rows + start + i);
    }
}

static bool invert_block(sbp_band *a, const sbp_band *source, slong start, slong end)
{
    if (end == start + 1) {
        const fmpq *entry = sbp_band_get(source, start, start);
        if (!fmpq_is_zero(entry)) {
            fmpq_inv(sbp_band_slot(a, start, start), entry);
        }
        return !fmpq_is_zero(entry);
    }
    sbp_band block = {0};
    fmpq_mat_t dense;
    fmpq_mat_t inverse;
    sbp_band_window(&block, source, start, end);
    sbp_band_get_dense(dense, &block);
    fmpq_mat_init(inverse, block.size, block.size);
    const bool invertible = fmpq_mat_inv(inverse, dense) != 0;
    place_dense(a, inverse, start);
    fmpq_mat_clear(inverse);
    fmpq_mat_clear(dense);
    sbp_band_clear(&block);
    return invertible;
}

bool sbp_band_invert_blocks(sbp_band *a, const sbp_band *source)
{
    const slong size = source->size;
    /* reach[i]: one past the last index that an entry ties index i to. */
    slong *reach = sbp_allocate(size, sizeof *reach);
    for (slong i = 0; i < size; i++) {
        const sbp_row *row = source->rows + i;
        reach[i] = FLINT_MAX(i + 1, sbp_row_end(row));
        if (row->length > 0 && row->start < i) {
            reach[row->start] = FLINT_MAX(reach[row->start], i + 1);
        }
    }
    sbp_band_zero(a, size);
    bool invertible = true;
    for (slong start = 0, end = 0, i = 0; invertible && i < size; i++) {
        end = FLINT_MAX(end, reach[i]);
        if (end == i + 1) {
            invertible = invert_block(a, source, start, end);
            start = end;
        }
    }
    flint_free(reach);
    if (!invertible) {
        sbp_band_zero(a, size);
    }
    return invertible;
}

bool sbp_band_is_symmetric(const sbp_band *a)
{
    bool symmetric = true;
    for (slong i = 0; symmetric && i < a->size; i++) {
        for (slong j = a->rows[i].start; symmetric && j < sbp_row_end(a->rows + i); j++) {
            symmetric = fmpq_equal(sbp_band_get(a, i, j), sbp_band_get(a, j, i));
        }
    }
    return symmetric;
}
