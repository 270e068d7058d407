/* Symmetric matrices of every size that share one Toeplitz band T and one corner C:
 * A = T + C + J C J, where J reverses the indices. docs/every-size.md has the proofs. */
#ifndef SBP_SIZES_FAMILY_H
#define SBP_SIZES_FAMILY_H

#include "exact/ldl.h"

/* {0} is a valid family. */
typedef struct {
    sbp_row symbol; /* T's entries, from the diagonal outwards */
    sbp_band corner;
    slong offset; /* on n nodes, the matrix has n + offset rows */
} sbp_family;

void sbp_family_clear(sbp_family *family);
void sbp_family_set(sbp_family *family, const sbp_family *source);

/* T's half bandwidth, or 1 if that is less. */
slong sbp_family_width(const sbp_family *family);

/* From the matrix at an operator's separated size. Returns false unless it has this form, to the
 * tolerance. */
bool sbp_family_extract(sbp_family *family, const sbp_band *a, const fmpq_t tolerance);

/* The matrix of `size` rows, which is at least the corner's size; and T + C alone. */
void sbp_family_get(sbp_band *a, const sbp_family *family, slong size);
void sbp_family_get_leading(sbp_band *a, const sbp_family *family, slong size);

/* Eliminates the first and the last unknown, and returns the sign of their pivot. After an
 * indefinite one, the family means nothing. */
sbp_sign sbp_family_step(sbp_family *family);

/* For A·1 = 0: the K of A = Δᵀ K Δ, where Δ takes differences. Returns false if A·1 ≠ 0. A `vector`
 * that is not NULL, and sums to zero, changes to the same unknowns. */
bool sbp_family_take_differences(sbp_family *family, sbp_row *vector);

/* Divides out the zeros that T's symbol has at ±1, to the tolerance. If the new matrices are
 * definite or semidefinite, so are the old. `vector` is as above, with any sum. */
void sbp_family_deflate(sbp_family *family, sbp_row *vector, const fmpq_t tolerance);

/* The same K for one symmetric matrix with A·1 = 0; and for a vector, d with d u = result · Δu. */
void sbp_take_differences(sbp_band *K, const sbp_band *a);
void sbp_take_row_differences(sbp_row *result, const sbp_row *d);

#endif
