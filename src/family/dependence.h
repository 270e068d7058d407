/* How the checks depend on a parameter (docs/proofs/design.md). Each entry of a table is affine in
 * it, so a product of tables is a polynomial. */
#ifndef SBP_FAMILY_DEPENDENCE_H
#define SBP_FAMILY_DEPENDENCE_H

#include "certify/context.h"
#include "certify/report.h"

/* Upper bounds on degrees in one parameter. The greatest of several holds in each of them. */
typedef struct {
    slong tables[SBP_PART_COUNT];
    slong weighted[SBP_PART_COUNT], forms[SBP_PART_COUNT]; /* of the stated parts with a stencil */
    slong identities;
    bool moves_stencil, leaves_diagonal; /* the latter: of H */
} sbp_dependence;

/* Raises the bounds to those of one more parameter. Start from {0}. */
void sbp_dependence_add(sbp_dependence *d, const sbp_operator *op, slong parameter);

/* Whether H, or a first derivative, moves. */
bool sbp_moves_first_derivative(const sbp_dependence *d);

/* Whether a check holds on a whole box, given that the required ones and it hold on a grid there
 * with one point more than the degree of the identities along each edge, and that the first
 * derivatives keep their nullspace. `report` is what all the points share. */
bool sbp_follows_from_grid(const sbp_dependence *d, const sbp_problem *scope,
                           const sbp_report *report, sbp_check_id id);

#endif
