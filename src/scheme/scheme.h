/* The SBP-SAT scheme H du/dt = -A u for u_t + a u_x = (λ u_x)_x, or H u_tt = -A u for a wave, with
 * homogeneous boundary data, assembled exactly. Lengths are in the domain's unit, so that a rate on
 * the mesh is that of A and H over the unit's square. */
#ifndef SBP_SCHEME_SCHEME_H
#define SBP_SCHEME_SCHEME_H

#include "banded/system.h"
#include "scheme/domain.h"

typedef enum { SBP_DIRICHLET, SBP_NEUMANN, SBP_PERIODIC } sbp_condition;

typedef struct {
    const sbp_domain *domain;
    sbp_condition ends[2];
    sbp_sat sat;
    const fmpq *custom[SBP_COEFFICIENT_COUNT]; /* NULL where the SAT's own is meant */
    const fmpq *scale;                         /* of T1 and TD */
    const fmpq *velocity;                      /* a; NULL if there is none */
    bool wave;
} sbp_scheme;

/* The parts that the elements must hold for this velocity, which may be NULL. */
sbp_part_set sbp_advection_parts(const fmpq *velocity);

/* The first derivative that advects on an element: that of an upwind pair, or else D1. */
sbp_part sbp_advecting_part(const sbp_element *e);

void sbp_scheme_get_matrix(sbp_band *A, const sbp_scheme *scheme);
void sbp_scheme_get_norm(sbp_band *H, const sbp_scheme *scheme);

/* Initializes the system: both matrices, as the provers take them. */
void sbp_scheme_assemble(sbp_band_system *system, const sbp_scheme *scheme);

/* A proved bound on the spectral radius of one element of the problem's nodes, at unit spacing,
 * with Dirichlet ends and TD = 2 q0. Returns false if there is none. */
bool sbp_element_radius(fmpq_t bound, const sbp_problem *problem);

bool sbp_has_custom_coefficients(const sbp_scheme *scheme);

/* The coefficients as they are used: T1 to T4 at the left end of a cell, and TD at an end of the
 * mesh. A penalty that is only enclosed is taken at its upper end. */
void sbp_scheme_get_interface(fmpq T[SBP_TD], const sbp_scheme *scheme, slong cell);
void sbp_scheme_get_dirichlet(fmpq_t TD, const sbp_scheme *scheme, int side);

/* The first cell that has an interface at its left end. */
static inline slong sbp_scheme_first_interface(const sbp_scheme *scheme)
{
    return scheme->ends[SBP_LEFT] == SBP_PERIODIC ? 0 : 1;
}

#endif
