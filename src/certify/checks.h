/* The checks. Each fills in its finding, and may read those of the checks before it. */
#ifndef SBP_CERTIFY_CHECKS_H
#define SBP_CERTIFY_CHECKS_H

#include "certify/stage.h"
#include "operator/gauss.h"

typedef void sbp_check_function(sbp_finding *finding, sbp_stage *stage);

/* norm.c */
sbp_check_function sbp_check_norm_positive, sbp_check_quadrature, sbp_check_sbp_identity;

/* accuracy.c */
sbp_check_function sbp_check_extrapolation, sbp_check_d1_accuracy, sbp_check_d2_accuracy,
    sbp_check_db_accuracy;

/* energy.c */
sbp_check_function sbp_check_m_symmetric, sbp_check_m_semidefinite, sbp_check_compatible;

/* Whether Ms is definite but for the constants; open if Ms·1 ≠ 0. */
const sbp_decision *sbp_stage_energy(sbp_stage *stage);

/* nullspace.c */
sbp_check_function sbp_check_d1_nullspace, sbp_check_m_nullspace, sbp_check_d2_nullspace,
    sbp_check_db_invertible, sbp_check_v_rank;

/* legendre.c: all the findings of a Gauss operator, which are initialized. */
void sbp_check_gauss(sbp_finding *findings, const sbp_operator *op);

/* The same from its parts. */
void sbp_check_modal(sbp_finding *findings, const sbp_modal *modal);

/* The degree to which H must integrate exactly. */
slong sbp_quadrature_claim(const sbp_operator *op);

#endif
