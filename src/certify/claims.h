/* The one list of what is claimed of an operator. The checks, the certificates and the theorems in
 * Coq are loops over it. It proves nothing. */
#ifndef SBP_CERTIFY_CLAIMS_H
#define SBP_CERTIFY_CLAIMS_H

#include "operator/cache.h"
#include "sizes/question.h"

/* In the order in which they run. */
typedef enum {
    SBP_CHECK_NORM_POSITIVE,
    SBP_CHECK_QUADRATURE,
    SBP_CHECK_EXTRAPOLATION,
    SBP_CHECK_SBP_IDENTITY,
    SBP_CHECK_D1_ACCURACY,
    SBP_CHECK_D2_ACCURACY,
    SBP_CHECK_DB_ACCURACY,
    SBP_CHECK_M_SYMMETRIC,
    SBP_CHECK_D1_NULLSPACE,
    SBP_CHECK_M_SEMIDEFINITE,
    SBP_CHECK_M_NULLSPACE,
    SBP_CHECK_D2_NULLSPACE,
    SBP_CHECK_DB_INVERTIBLE,
    SBP_CHECK_V_RANK,
    SBP_CHECK_COMPATIBLE,
    SBP_CHECK_UPWIND_DISSIPATIVE,
    SBP_CHECK_A_ACCURACY,
    SBP_CHECK_A_CONSERVATIVE,
    SBP_CHECK_A_DISSIPATIVE,
    SBP_CHECK_A_RANK,
    SBP_CHECK_DB2_ACCURACY,
    SBP_CHECK_DB3_ACCURACY,
    SBP_CHECK_D3_IDENTITY,
    SBP_CHECK_D3_ACCURACY,
    SBP_CHECK_D4_ACCURACY,
    SBP_CHECK_N_SYMMETRIC,
    SBP_CHECK_N_SEMIDEFINITE,
    SBP_CHECK_N_NULLSPACE,
    SBP_CHECK_RS_ACCURACY,
    SBP_CHECK_STAGGERED_IDENTITY,
    SBP_CHECK_GRAD_ACCURACY,
    SBP_CHECK_DIV_ACCURACY,
    SBP_CHECK_GRAD_NULLSPACE,
    SBP_CHECK_ADJOINT,
    SBP_CHECK_PROLONG_ACCURACY,
    SBP_CHECK_RESTRICT_ACCURACY,
    SBP_CHECK_CONTRACTION,
    SBP_CHECK_COUNT
} sbp_check_id;

typedef enum {
    /* "This is zero": equations in the entries (identity/equations.h). */
    SBP_CLAIM_NORM, /* H - Hᵀ; and H is definite */
    SBP_CLAIM_QUADRATURE,
    SBP_CLAIM_ACCURACY,
    SBP_CLAIM_SYMMETRY,
    SBP_CLAIM_COLUMN_SUMS,
    /* "This is semidefinite", or "definite apart from these polynomials". */
    SBP_CLAIM_SEMIDEFINITE,   /* the part's form */
    SBP_CLAIM_REMAINDER,      /* M - D1ᵀHΛD1, or H - prolongᵀ Hs prolong */
    SBP_CLAIM_FORM_NULLSPACE, /* the part's form, apart from what it must annihilate */
    SBP_CLAIM_NULLSPACE,      /* |H X u|², apart from the constants */
    SBP_CLAIM_RANK,           /* |H X u|², apart from all polynomials that X annihilates */
    SBP_CLAIM_INVERTIBLE,     /* |X u|² */
    /* What follows from the nullspace of M. */
    SBP_CLAIM_D2_NULLSPACE,
    SBP_CLAIM_V_RANK,
    SBP_CLAIM_SORT_COUNT
} sbp_claim_sort;

typedef enum {
    SBP_REQUIRED,
    SBP_REQUIRED_IF_DIAGONAL,
    SBP_REQUIRED_WITH_TRACES,
    SBP_REPORTED
} sbp_need;

typedef struct {
    const char *id, *title, *reference;
    const char *subject; /* the matrix, as a witness names it */
    sbp_claim_sort sort;
    sbp_part part;
    sbp_part also; /* another part without which the check is skipped */
    sbp_need need;
    /* Where a certificate has a floor for it, that floor's name; "" for the name of H X. */
    const char *floor;
} sbp_check_info;

extern const sbp_check_info sbp_checks[SBP_CHECK_COUNT];

/* The half of norm-positive that is about Hs. */
extern const sbp_check_info sbp_second_norm_check;

static inline bool sbp_claims_identity(const sbp_check_info *check)
{
    return check->sort < SBP_CLAIM_SEMIDEFINITE;
}

/* Whether the verdict on this operator rests on the claim, if the operator has its parts. */
bool sbp_claim_is_needed(const sbp_check_info *check, const sbp_operator *op);

/* The sign of one quadratic form. */
typedef struct {
    sbp_part part; /* H, or the part whose form is meant: for D+, that is Q- - Q+ */
    bool squared;  /* not that form, but the square of the part */
    sbp_want want;
    slong null_dimension; /* "definite" leaves out the polynomials of a lower degree than this */
} sbp_claimed_sign;

enum { SBP_MAX_SIGNS = 2 };

/* The signs that prove a claim for λ = 1, and their number: two for the members of a pair, and none
 * where the claim is not just such a sign. */
int sbp_claimed_signs(sbp_claimed_sign signs[SBP_MAX_SIGNS], const sbp_check_info *check,
                      const sbp_operator *op);

/* That of the claim that the part's form annihilates no more than it must. */
sbp_claimed_sign sbp_definite_form(const sbp_operator *op, sbp_part part);

/* The symmetric matrix whose sign that is. */
void sbp_get_claimed_form(sbp_band *form, sbp_cache *cache, const sbp_claimed_sign *sign);

/* H X, which has the nullspace of X, and rows of one scale; X itself if H is singular. */
const sbp_band *sbp_get_well_scaled(sbp_cache *cache, sbp_part part);

#endif
