/* One element, as schemes and penalties see it: its space, and some parts of its operator. Each
 * part X is kept as the form F and the traces in H X = ±F + boundary terms (operator/parts.h). So
 * M is the form of D2, and the flux R Λ Db is the trace of Db. */
#ifndef SBP_OPERATOR_ELEMENT_H
#define SBP_OPERATOR_ELEMENT_H

#include "operator/matrices.h"

typedef struct {
    slong size;
    const char *basis; /* as in operator/space.h */
    bool rounded;
    sbp_row x; /* the space's nodes, from the left end */
    sbp_band H;
    sbp_band forms[SBP_PART_COUNT];    /* of size 0 for a part that it does not hold */
    sbp_row traces[SBP_PART_COUNT][2]; /* at both ends; those of R are always there */
    sbp_row constant;                  /* the unknowns of u = 1 */
} sbp_element;

/* A set of parts. */
typedef unsigned sbp_part_set;
#define SBP_WITH(part) (1U << (part))

/* It holds those of `parts` that the operator has. `lambda` is as in operator/matrices.h. */
void sbp_element_init(sbp_element *e, const sbp_matrices *m, sbp_part_set parts,
                      const sbp_row *lambda);

/* The same, but with `at_nodes`, or with a λ, the unknowns are nodal values. Irrational
 * ones are rounded to so many digits, such that the SBP identity, M = D1ᵀ H Λ D1, D1·1 = 0 and
 * R·1 = 1 hold exactly, and the rounding changes no sign. */
void sbp_element_init_for(sbp_element *e, const sbp_matrices *m, sbp_part_set parts,
                          const sbp_row *lambda, bool at_nodes, slong digits);

void sbp_element_clear(sbp_element *e);

static inline bool sbp_element_holds(const sbp_element *e, sbp_part part)
{
    return e->forms[part].size > 0;
}

/* The length of the interval of `size` nodes. */
void sbp_element_length(fmpq_t length, const sbp_operator *op, slong size);

/* NULL if 1ᵀH D2 u is the flux through the ends, and else the identity that fails. */
const char *sbp_element_why_not_conservative(const sbp_element *e);

#endif
