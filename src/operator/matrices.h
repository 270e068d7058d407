/* The matrices of an operator on a given number of nodes, exactly as its tables state them: at unit
 * spacing, or on a fixed-size operator's own interval.
 *
 * Wherever a function takes `lambda`, that holds the nodal values, which may be zero. NULL stands
 * for λ = 1, and is the only choice unless the operator is variable and the matrices have nodes. */
#ifndef SBP_OPERATOR_MATRICES_H
#define SBP_OPERATOR_MATRICES_H

#include "operator/layout.h"
#include "operator/space.h"

/* The parts on which the others rest. One that the operator lacks is zero. */
typedef struct {
    const sbp_operator *op;
    slong size;
    sbp_space space;
    sbp_space second; /* of size 0, unless there is a second grid */
    sbp_band Q, D1, Db;
    bool mirrored; /* for constant λ, the right half is the mirror image of the left */
} sbp_matrices;

/* `size` is at least the operator's smallest size. The operator must outlive the matrices. */
void sbp_matrices_init(sbp_matrices *m, const sbp_operator *op, slong size);
void sbp_matrices_clear(sbp_matrices *m);

/* The space that a part maps from, and the one that it maps to. */
static inline const sbp_space *sbp_domain_of(const sbp_matrices *m, sbp_part part)
{
    return sbp_parts[part].from == SBP_GRID_FIRST ? &m->space : &m->second;
}

static inline const sbp_space *sbp_range_of(const sbp_matrices *m, sbp_part part)
{
    return sbp_parts[part].to == SBP_GRID_FIRST ? &m->space : &m->second;
}

/* The column that stands nearest to the node of a row. */
slong sbp_nearest_column(const sbp_matrices *m, sbp_part part, slong row);

/* A norm or Db as they are, or any view of a part that has a stencil. Only D2 depends on λ. */
void sbp_matrices_get(sbp_band *a, const sbp_matrices *m, sbp_part part, sbp_view view,
                      const sbp_row *lambda);

/* The row that gives the value or a derivative at one end. That of Db is the flux R Λ Db. */
void sbp_matrices_get_end_row(sbp_row *row, const sbp_matrices *m, sbp_part part, int side,
                              const sbp_row *lambda);

/* Λ A. */
void sbp_scale_by_lambda(sbp_band *result, const sbp_band *a, const sbp_row *lambda);

/* D1ᵀ H Λ D1: the M of the wide stencil, if the SBP identity holds. */
void sbp_matrices_get_wide_energy(sbp_band *result, const sbp_matrices *m, const sbp_row *lambda);

#endif
