/* Exact elimination of a symmetric band matrix, without pivoting: A = Uᵀ D⁺ U with D = diag(U). */
#ifndef SBP_EXACT_LDL_H
#define SBP_EXACT_LDL_H

#include "exact/band.h"

typedef enum {
    SBP_SIGN_DEFINITE,   /* positive definite */
    SBP_SIGN_SINGULAR,   /* positive semidefinite, with a null vector */
    SBP_SIGN_INDEFINITE, /* uᵀAu < 0 for some u */
    SBP_SIGN_UNKNOWN
} sbp_sign;

typedef struct {
    sbp_band upper;
    sbp_sign sign;
    slong stop; /* the pivot that shows a singular or indefinite matrix */
} sbp_ldl;

static inline bool sbp_sign_is_semidefinite(sbp_sign sign)
{
    return sign == SBP_SIGN_DEFINITE || sign == SBP_SIGN_SINGULAR;
}

/* Copies the upper triangle, which is all that elimination reads. */
void sbp_ldl_load(sbp_band *upper, const sbp_band *a);

/* Eliminates variable i. Returns the sign of its pivot: singular only if its whole row is zero. */
sbp_sign sbp_ldl_step(sbp_band *upper, slong i);

/* The word operations, roughly, of a step with a pivot row of this length and entries of these
 * bits: a gcd for each entry that it updates. The bound on their sum is some seconds' worth. */
double sbp_elimination_work(slong length, slong bits);
#define SBP_MOST_EXACT_WORK 2e8

/* Fractions grow with every step, so the work is bounded: past that, the sign is unknown.
 * The bound counts operations, not time. */
void sbp_ldl_init(sbp_ldl *ldl, const sbp_band *a);
void sbp_ldl_clear(sbp_ldl *ldl);

/* A null vector if the matrix is singular, or a u with uᵀAu < 0 if it is indefinite. */
void sbp_ldl_witness(sbp_row *u, const sbp_ldl *ldl);

/* For a semidefinite A: the Gram values a A⁺ aᵀ, a A⁺ bᵀ and b A⁺ bᵀ. Returns false, and they mean
 * nothing, if a or b is not in the range of A. */
bool sbp_ldl_inverse_forms(fmpq_t aa, fmpq_t ab, fmpq_t bb, const sbp_ldl *ldl, const sbp_row *a,
                           const sbp_row *b);

#endif
