/* A mesh made ready for a scheme: the matrices and corner values of each type of element, and the
 * place and scale of each element. */
#ifndef SBP_SCHEME_DOMAIN_H
#define SBP_SCHEME_DOMAIN_H

#include "penalty/sat.h"
#include "scheme/mesh.h"

/* At the operator's own spacing. */
typedef struct {
    sbp_element element;
    sbp_corner_values corner;
    fmpq length;
} sbp_solved_type;

typedef struct {
    const sbp_solved_type *type;
    const sbp_mesh_element *source;
    slong start; /* its first unknown */
    fmpq left;   /* the position of its left end */
    /* In the domain's unit: the factor h of H, and the factor λ/h of M, the fluxes and q. */
    fmpq spacing, stiffness;
} sbp_cell;

typedef enum {
    SBP_NEED_CORNERS,
    SBP_NEED_MATRICES,
    SBP_NEED_NODES /* a Gauss operator is then tabulated, to the precision */
} sbp_domain_need;

typedef struct {
    sbp_domain_need need;
    sbp_part_set advection; /* the parts that the elements hold beside D2 */
    bool without_diffusion; /* λ is 0, whatever the mesh says */
    const sbp_rule *rule;
    slong splits; /* each element of the mesh becomes so many */
    slong precision;
    /* If not NULL, a factor of λ at a point. */
    void (*lambda)(fmpq_t value, const fmpq_t x, slong precision);
    const sbp_setup *setup; /* for its progress */
} sbp_domain_plan;

typedef struct {
    const sbp_mesh *mesh;
    const sbp_rule *rule;
    sbp_solved_type *types;
    sbp_cell *cells;
    slong type_count, count, unknowns;
    fmpq unit, right; /* of length, and the position of the right end */
    bool approximate; /* a table is rounded, or stands for irrational nodes */
    sbp_properties properties;
    /* Certified if every element has penalties. Else the first that has none, and why. With
     * matrices, the corner values of its wide stencil then stand in. */
    sbp_verdict verdict;
    slong faulty;
    sbp_buffer fault;
} sbp_domain;

/* Fails, at little cost, if a scheme on this domain would be past the limits. */
bool sbp_domain_fits(const sbp_mesh *mesh, const sbp_domain_plan *plan, sbp_error **error);

/* It borrows the mesh and the rule. All zeros may be cleared too. */
void sbp_domain_init(sbp_domain *domain, const sbp_mesh *mesh, const sbp_domain_plan *plan);
void sbp_domain_clear(sbp_domain *domain);

/* What one end of a cell gives up, which is its TD. */
void sbp_domain_end(sbp_real *q_end, const sbp_domain *domain, slong cell, int side);

/* The coefficients at the left end of a cell, between it and the cell before; the last comes before
 * the first. `step` is as for sbp_face_set. */
void sbp_domain_face(sbp_face *face, const sbp_domain *domain, slong cell, sbp_sat sat,
                     const fmpq *step);

/* Where a node of a cell lies. The cell must have nodes. */
void sbp_domain_position(fmpq_t x, const sbp_domain *domain, const sbp_cell *cell, slong node);

/* Whether λ is above 0 on some cell. */
bool sbp_domain_diffuses(const sbp_domain *domain);

/* Whether every H is symmetric and positive definite. */
bool sbp_domain_has_norm(const sbp_domain *domain);

#endif
