/* Quasi-Toeplitz matrices of every size: A = T + C + J C' J, for one symmetric Toeplitz band T, two
 * corners C and C', and the reversal J of the indices. docs/proofs/every-size.md has the proofs. */
#ifndef SBP_SIZES_TOEPLITZ_H
#define SBP_SIZES_TOEPLITZ_H

#include "exact/ldl.h"

/* {0} is valid. */
typedef struct {
    sbp_row symbol;      /* T's entries, from the diagonal outwards */
    sbp_band corners[2]; /* C and C', of one size */
    bool mirrored;       /* C' is C, and is not stored */
    slong offset;        /* on n nodes, the matrix has n + offset rows */
} sbp_toeplitz;

/* The number of corners that are stored. */
static inline int sbp_toeplitz_ends(const sbp_toeplitz *form)
{
    return form->mirrored ? 1 : 2;
}

void sbp_toeplitz_clear(sbp_toeplitz *form);
void sbp_toeplitz_set(sbp_toeplitz *form, const sbp_toeplitz *source);

/* From the matrix at an operator's separated size. Returns false unless it has this form. */
bool sbp_toeplitz_extract(sbp_toeplitz *form, const sbp_band *a);

/* The matrix of `size` rows, which is at least the corners' size; and T plus one corner alone. */
void sbp_toeplitz_get(sbp_band *a, const sbp_toeplitz *form, slong size);
void sbp_toeplitz_get_leading(sbp_band *a, const sbp_toeplitz *form, int end, slong size);

/* Eliminates the first and the last unknown, and gives the signs of their pivots. After an
 * indefinite one, the form means nothing. */
void sbp_toeplitz_step(sbp_sign pivots[2], sbp_toeplitz *form);

/* Changes to the unknowns v = g * u, for a factor g from sizes/symbol.h. If the new matrices are
 * semidefinite, so are the old. A `vector` that is not NULL, which acts on the first unknowns,
 * changes with them. */
void sbp_toeplitz_deflate(sbp_toeplitz *form, sbp_row *vector, const fmpz_poly_t factor);

#endif
