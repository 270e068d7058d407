/* A prover for each sort of claim. Each fills in its finding, and may read those of the checks
 * before it. */
#ifndef SBP_CERTIFY_CHECK_FUNCTIONS_H
#define SBP_CERTIFY_CHECK_FUNCTIONS_H

#include "certify/context.h"
#include "identity/equations.h"

/* quadrature.c */
sbp_check_function sbp_check_quadrature;

/* accuracy.c */
sbp_check_function sbp_check_accuracy;

/* Fails the finding unless D2 maps 1 and x to zero, for λ = 1. */
bool sbp_d2_annihilates_lines(sbp_finding *finding, sbp_context *context);

/* symmetry.c */
sbp_check_function sbp_check_symmetry, sbp_check_column_sums;
void sbp_check_form_identity(sbp_finding *finding, sbp_context *context, sbp_identity_kind kind);

/* signs.c */
sbp_check_function sbp_check_norm_positive, sbp_check_semidefinite;

/* Gives the symmetric matrix of a check, or the term of it that λ at a node multiplies. */
typedef struct {
    void (*get)(sbp_band *form, void *data, const sbp_check_info *check, slong node);
    void *data;
} sbp_form_getter;

/* Whether that is semidefinite, on the context's sizes and λ. */
void sbp_check_sign_of(sbp_finding *finding, sbp_context *context, const sbp_form_getter *getter);

/* nullspace.c */
sbp_check_function sbp_check_d1_nullspace, sbp_check_form_nullspace, sbp_check_d2_nullspace,
    sbp_check_db_invertible, sbp_check_v_rank, sbp_check_rank;

#endif
