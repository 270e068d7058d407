/* The SBP-SAT scheme H du/dt = -A u, with homogeneous boundary data, assembled exactly. Lengths are
 * in the domain's unit, so that a rate on the mesh is that of A and H over the unit's square. */
#ifndef SBP_SCHEME_SCHEME_H
#define SBP_SCHEME_SCHEME_H

#include "scheme/domain.h"

typedef enum { SBP_DIRICHLET, SBP_NEUMANN, SBP_PERIODIC } sbp_condition;

typedef struct {
    const sbp_domain *domain;
    sbp_condition ends[2];
    sbp_sat sat;
    const fmpq *custom[SBP_COEFFICIENT_COUNT]; /* NULL where the SAT's own is meant */
    const fmpq *scale;                         /* of T1 and TD */
} sbp_scheme;

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme);
void sbp_scheme_get_norm(sbp_band *H, const sbp_scheme *scheme);

/* From an eigenvalue of H⁻¹A to that on the mesh. */
void sbp_scheme_scale_rate(fmpq_t value, const sbp_scheme *scheme);

/* Periodic ends tie the first unknowns to the last. Taking them from both ends in turn makes the
 * matrices bands again. These change a matrix to that order, and a vector back from it; with other
 * ends they do nothing. */
void sbp_scheme_interleave(sbp_band *a, const sbp_scheme *scheme);
void sbp_scheme_deinterleave(sbp_row *u, const sbp_scheme *scheme);

/* The coefficients as they are used: T1 to T4 at the left end of a cell, and TD at an end of the
 * mesh. A penalty that is only enclosed is taken at its upper end. */
void sbp_scheme_get_interface(fmpq T[SBP_TD], const sbp_scheme *scheme, slong cell);
void sbp_scheme_get_dirichlet(fmpq_t TD, const sbp_scheme *scheme, int side);

/* At one end of a cell, as rows over all the unknowns: R, and the outward flux D. */
void sbp_cell_get_trace(sbp_row *R, sbp_row *D, const sbp_cell *cell, int side);

/* The first cell that has an interface at its left end. */
static inline slong sbp_scheme_first_interface(const sbp_scheme *scheme)
{
    return scheme->ends[SBP_LEFT] == SBP_PERIODIC ? 0 : 1;
}

#endif
