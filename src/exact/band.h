/* A rational matrix of `size` rows, square unless a function says otherwise, whose rows each store
 * one run of columns, so that a band with dense corners takes linear space. Indices count from 0.
 * {0} is a valid matrix of size 0. Functions replace their output, which must be valid and may not
 * alias an input. */
#ifndef SBP_EXACT_BAND_H
#define SBP_EXACT_BAND_H

#include "exact/row.h"

typedef struct {
    slong size;
    sbp_row *rows;
} sbp_band;

static inline const fmpq *sbp_band_get(const sbp_band *a, slong row, slong column)
{
    return sbp_row_get(a->rows + row, column);
}

static inline fmpq *sbp_band_slot(sbp_band *a, slong row, slong column)
{
    return sbp_row_slot(a->rows + row, column);
}

void sbp_band_clear(sbp_band *a);
void sbp_band_zero(sbp_band *a, slong size);
void sbp_band_identity(sbp_band *a, slong size);
void sbp_band_set(sbp_band *a, const sbp_band *source);

/* Replaces `a` by `source`, which is left empty. */
void sbp_band_move(sbp_band *a, sbp_band *source);

void sbp_band_transpose(sbp_band *a, const sbp_band *source);

/* a[n - 1 - i][n - 1 - j] = source[i][j]. */
void sbp_band_reverse(sbp_band *a, const sbp_band *source);
void sbp_band_symmetric_part(sbp_band *a, const sbp_band *source);

/* These two also take rectangular matrices, as do sums and multiples. */
void sbp_band_transpose_to(sbp_band *a, const sbp_band *source, slong columns);
void sbp_band_mul(sbp_band *a, const sbp_band *left, const sbp_band *right);

/* a = leftᵀ right; the second for a rectangular `left` of so many columns. */
void sbp_band_mul_transposed(sbp_band *a, const sbp_band *left, const sbp_band *right);
void sbp_band_mul_transposed_to(sbp_band *a, const sbp_band *left, const sbp_band *right,
                                slong columns);

/* The principal submatrix on the indices [start, end). */
void sbp_band_window(sbp_band *a, const sbp_band *source, slong start, slong end);

/* In place: a += factor · source; a += factor · leftᵀ right; a += value · I; a *= factor. */
void sbp_band_addmul(sbp_band *a, const sbp_band *source, const fmpq_t factor);
void sbp_band_add_outer(sbp_band *a, const sbp_row *left, const sbp_row *right,
                        const fmpq_t factor);
void sbp_band_add_diagonal(sbp_band *a, const fmpq_t value);
void sbp_band_scale(sbp_band *a, const fmpq_t factor);
void sbp_band_trim(sbp_band *a);

/* result = vector · a. */
void sbp_band_combine_rows(sbp_row *result, const sbp_row *vector, const sbp_band *a);

/* uᵀ a u; and whether that is negative. */
void sbp_band_quadratic_form(fmpq_t result, const sbp_band *a, const sbp_row *u);
bool sbp_band_is_negative_on(const sbp_band *a, const sbp_row *u);

/* The largest absolute value of an entry. */
void sbp_band_largest(fmpq_t result, const sbp_band *a);

/* That, or 1 if that is less. */
void sbp_band_unit(fmpq_t result, const sbp_band *a);

/* The bits of the longest numerator or denominator on the diagonal. */
slong sbp_band_diagonal_bits(const sbp_band *a);

bool sbp_band_is_diagonal(const sbp_band *a);
bool sbp_band_is_symmetric(const sbp_band *a);
bool sbp_band_equal(const sbp_band *a, const sbp_band *b);

/* Initializes `dense`. */
void sbp_band_get_dense(fmpq_mat_t dense, const sbp_band *a);

/* Inverts each diagonal block densely. Returns false, with `a` zero, if one is singular. */
bool sbp_band_invert_blocks(sbp_band *a, const sbp_band *source);

#endif
