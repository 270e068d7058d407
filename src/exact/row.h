/* A rational row vector, stored from its column `start` for `length` entries and zero elsewhere.
 * Indices count from 0. {0} is the zero row. No output may alias an input. */
#ifndef SBP_EXACT_ROW_H
#define SBP_EXACT_ROW_H

#include "support/flint.h"

typedef struct {
    slong start, length;
    fmpq *entries;
} sbp_row;

static inline slong sbp_row_end(const sbp_row *row)
{
    return row->start + row->length;
}

/* Frees the entries and leaves the zero row. */
void sbp_row_clear(sbp_row *row);
void sbp_row_set(sbp_row *row, const sbp_row *source);

const fmpq *sbp_row_get(const sbp_row *row, slong column);

/* The entry, for writing. The row grows to hold it, which moves the other entries. */
fmpq *sbp_row_slot(sbp_row *row, slong column);

/* Makes the row store at least the columns [start, end). */
void sbp_row_reserve(sbp_row *row, slong start, slong end);

/* Drops the zeros at both ends. */
void sbp_row_trim(sbp_row *row);

/* row[j + shift] += factor · source[j]. */
void sbp_row_addmul(sbp_row *row, const sbp_row *source, const fmpq_t factor, slong shift);

/* row[size - 1 - j] = sign · source[j]. */
void sbp_row_mirror(sbp_row *row, const sbp_row *source, slong size, int sign);

/* Whether a matrix of these rows, turned about its centre, is `sign` times itself. */
bool sbp_rows_are_own_mirror(const sbp_row *rows, slong count, slong width, int sign);

void sbp_row_scale(sbp_row *row, const fmpq_t factor);
bool sbp_row_is_zero(const sbp_row *row);
bool sbp_row_equal(const sbp_row *a, const sbp_row *b);
void sbp_row_dot(fmpq_t result, const sbp_row *a, const sbp_row *b);
void sbp_row_sum(fmpq_t result, const sbp_row *row);

/* sum += term · factor. Unlike fmpq_addmul, it spends no gcd on a sum of 0 or a factor of ±1. */
void sbp_add_product(fmpq_t sum, const fmpq_t term, const fmpq_t factor);

/* sum += a b, over the least common denominator and not in lowest terms. The terms of a long sum
 * share most of their denominators, so it is the reduction that is slow; fmpq_canonicalise ends it.
 */
void sbp_add_unreduced(fmpq_t sum, const fmpq_t a, const fmpq_t b);

/* The sum of the absolute values. */
void sbp_row_magnitude(fmpq_t result, const sbp_row *row);

/* Scales to coprime integers, the first of them positive. */
void sbp_row_make_primitive(sbp_row *row);

/* Raises `maximum` to `value`, or to |value|, if that is larger. */
void sbp_raise_to_signed(fmpq_t maximum, const fmpq_t value);
void sbp_raise_to(fmpq_t maximum, const fmpq_t value);

/* The constants 0, 1 and -1. */
extern const fmpq sbp_zero[1], sbp_one[1], sbp_minus_one[1];

#endif
