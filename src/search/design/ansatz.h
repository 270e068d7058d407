/* The shape of a diagonal-norm operator: all of it that is given before its closure is sought. */
#ifndef SBP_SEARCH_DESIGN_ANSATZ_H
#define SBP_SEARCH_DESIGN_ANSATZ_H

#include "operator/operator.h"

/* docs/reference/limits.md lists them. */
enum { SBP_MAX_DERIVED_ORDER = 20, SBP_MAX_DERIVED_CLOSURE = 40 };

typedef struct {
    slong degree;   /* half the interior order */
    slong closure;  /* rows of Q and M, and weights of H */
    slong db_width; /* 0 if there is no D2 */
    sbp_row nodes;  /* the first ones, at least one; the others follow at unit spacing */
} sbp_ansatz;

/* Nodes are counted from 0. */
void sbp_ansatz_node(fmpq_t x, const sbp_ansatz *ansatz, slong node);

/* The fewest rows past which the stencil meets only nodes at unit spacing, and that hold R. */
slong sbp_ansatz_shortest_closure(const sbp_ansatz *ansatz);

/* The central stencil of the interior order, from column 0. */
void sbp_ansatz_stencil(sbp_row *stencil, const sbp_ansatz *ansatz, slong derivative);

/* An operator that states H, Q and M, and stores zeros for all the entries that are sought. */
sbp_operator *sbp_ansatz_operator(const sbp_ansatz *ansatz);
bool sbp_ansatz_seeks(slong section, slong row);

#endif
