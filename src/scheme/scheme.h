/* The SBP-SAT scheme h² H du/dt = -A u, with homogeneous boundary data, assembled exactly. */
#ifndef SBP_SCHEME_SCHEME_H
#define SBP_SCHEME_SCHEME_H

#include "penalty/sat.h"
#include "scheme/mesh.h"

typedef enum { SBP_DIRICHLET, SBP_NEUMANN } sbp_condition;

typedef struct {
    const sbp_mesh *mesh;
    sbp_condition ends[2];
    sbp_sat sat;
    const sbp_rule *rule;
    const fmpq *custom[SBP_COEFFICIENT_COUNT]; /* NULL where the SAT's own is meant */
    const fmpq *scale;                         /* of T1 and TD */
} sbp_scheme;

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme);
void sbp_scheme_get_norm(sbp_band *H, const sbp_scheme *scheme);

/* A coefficient as it is used: TD at the end `where`, and the others after element `where`. A
 * penalty that is only enclosed is taken at its upper end. */
void sbp_scheme_coefficient(fmpq_t value, const sbp_scheme *scheme, sbp_coefficient which,
                            slong where);

/* At one end of an element, as rows over all the unknowns: R, and the outward flux D. */
void sbp_scheme_get_trace(sbp_row *R, sbp_row *D, const sbp_mesh *mesh, slong element, int side);

#endif
