/* A + σ B ≈ L D Lᵀ in floating point, for symmetric bands, with L unit lower triangular. It is a
 * search, and proves nothing. Vectors are the midpoints of balls. */
#ifndef SBP_EXACT_SEARCH_LDL_H
#define SBP_EXACT_SEARCH_LDL_H

#include "exact/band.h"

/* Row i holds L's entries from the first column in which A or B is not zero, and then D_i. */
typedef struct {
    const sbp_band *a, *b;
    slong size, precision, widest;
    slong *offset;
    arb_ptr entries;  /* points: their radii stay zero */
    arb_ptr inverses; /* of the pivots, as a product is quicker than a quotient */
} sbp_float_ldl;

/* It borrows the matrices. A `b` of NULL stands for the diagonal of A. */
void sbp_float_ldl_init(sbp_float_ldl *f, const sbp_band *a, const sbp_band *b, slong precision);
void sbp_float_ldl_clear(sbp_float_ldl *f);

/* Factors A + shift · B. Returns the first pivot that is not positive, or else the size. */
slong sbp_float_ldl_factor(sbp_float_ldl *f, const arf_t shift);

/* y ← (L D Lᵀ)⁻¹ y. */
void sbp_float_ldl_solve(arb_ptr y, const sbp_float_ldl *f);

/* y ← L⁻ᵀ y, for a y that is zero from `end` on. */
void sbp_float_ldl_substitute_back(arb_ptr y, const sbp_float_ldl *f, slong end);

/* The first entry of the largest magnitude. */
void sbp_largest_midpoint(arf_t largest, arb_srcptr y, slong size);

static inline slong sbp_float_ldl_first_column(const sbp_float_ldl *f, slong i)
{
    return i + 1 - (f->offset[i + 1] - f->offset[i]);
}

/* L_ij and the rest of its row; for j = i, that is D_i. */
static inline arb_ptr sbp_float_ldl_row(const sbp_float_ldl *f, slong i, slong j)
{
    return f->entries + (f->offset[i + 1] - 1 - (i - j));
}

#endif
