/* The one statement of an operator's identities. Each is a set of equations on one size, which
 * checking, suspects, repair, import and deriving all visit. */
#ifndef SBP_IDENTITY_EQUATIONS_H
#define SBP_IDENTITY_EQUATIONS_H

#include "identity/gradient.h"

typedef enum {
    /* A row gives the part's derivative of u = t^b, where t is the distance from the row's own
     * point, so that no term grows with the grid. By node, also with λ = t^a. */
    SBP_EXACTNESS,
    SBP_SYMMETRY,    /* F = -Fᵀ where the table of parts says so, and else F = Fᵀ */
    SBP_ROW_SUMS,    /* F 1 = 0, or the same for the rows at the ends */
    SBP_COLUMN_SUMS, /* 1ᵀF = 0 */
    /* H has no defect on x^k. It follows from the identities of D1, and so is not among those of
     * sbp_list_identities. */
    SBP_QUADRATURE
} sbp_identity_kind;

typedef struct {
    sbp_identity_kind kind;
    sbp_part part;
    slong degree;       /* of exactness: the highest a + b */
    bool by_node;       /* of D2 or Db: for every λ, and not just for that of the cache */
    bool interior_only; /* of exactness: just a middle row for each stencil */
} sbp_identity;

enum { SBP_MAX_IDENTITIES = 4 * SBP_PART_COUNT };

/* All that the stated parts must satisfy, to the degrees that they claim. Returns their number.
 * With a block norm, M need not be symmetric, and that identity is left out. */
slong sbp_list_identities(sbp_identity list[SBP_MAX_IDENTITIES], const sbp_operator *op,
                          bool every_lambda);

/* The degree to which H integrates, if D1 has the degree p; and the identity that says so. */
slong sbp_quadrature_degree(const sbp_operator *op, slong p);
sbp_identity sbp_quadrature_identity(const sbp_operator *op);

/* The equations of each degree in that identity: one, or one for each end where those differ. */
int sbp_quadrature_ends(const sbp_operator *op);

typedef struct {
    const sbp_identity *identity;
    slong row;                   /* for the rows at the ends, an sbp_side */
    slong column;                /* of symmetry */
    slong node;                  /* of symmetry and sums: the λ block, or SBP_WHOLE */
    slong degree, lambda_degree; /* of exactness: a + b, and a */
    bool weighted;               /* of exactness: the row is that of H X, and not of X */
    fmpq residual;
    mag_t magnitude;     /* of its terms, or a unit if that is more */
    mag_t allowance;     /* what the operator's tolerance and the rounding of its entries explain */
    sbp_sparse gradient; /* of the residual, collected; empty without a numbering */
} sbp_equation;

/* Whether the residual is within the allowance; and the residual over the magnitude. */
bool sbp_equation_holds(const sbp_equation *equation);
void sbp_equation_get_miss(mag_t miss, const sbp_equation *equation);

typedef struct {
    sbp_cache *cache; /* on a circle, those of the separated size */
    /* Not NULL: every equation comes with its gradient. Else one of 0 = 0 may be passed over,
     * unless it is of the quadrature. */
    const sbp_numbering *numbering;
    /* Exactness is asked of H X even where the tables state X. With R, the rows at the ends and the
     * nodes fixed, all equations are then linear in H and in each H X. */
    bool weighted;
    /* It may lower the degree of the identity that it was called for; to -1, that ends the visit of
     * any identity. The equation lasts for the call only, but its gradient may be taken. */
    void (*visit)(void *context, sbp_equation *equation);
    void *context;
} sbp_visitor;

/* Rows that mirror others are left out. */
void sbp_visit_equations(const sbp_visitor *visitor, const sbp_identity *identity);

typedef enum { SBP_EXACT, SBP_WITHIN_ROUNDING, SBP_VIOLATED } sbp_fulfilment;

sbp_fulfilment sbp_identity_fulfilment(sbp_cache *cache, const sbp_identity *identity);

/* Whether these, or all of sbp_list_identities, hold within rounding, on the separated size. */
bool sbp_identities_hold(const sbp_operator *op, const sbp_identity *list, slong count);
bool sbp_stated_identities_hold(const sbp_operator *op, bool every_lambda);

/* The greatest degree, up to that of the identity, to which it holds within rounding; or -1. */
slong sbp_measure_degree(sbp_cache *cache, const sbp_identity *identity);

/* That of a part's stencil, on a cache of the separated size. */
slong sbp_interior_degree(sbp_cache *cache, sbp_part part);

/* For exactness.c and quadrature.c. The first hands a finished equation to the visitor, and empties
 * it. The second gives the columns of a row at which the tables may have an entry, be it zero. */
void sbp_deliver_equation(const sbp_visitor *visitor, sbp_equation *equation);
void sbp_equation_columns(slong *first, slong *end, const sbp_visitor *visitor, sbp_part part,
                          const sbp_row *row, slong index);
void sbp_visit_exactness(const sbp_visitor *visitor, sbp_equation *equation);
void sbp_visit_quadrature(const sbp_visitor *visitor, sbp_equation *equation);

#endif
