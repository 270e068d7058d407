/* Where a first derivative that moves with parameters gains a null vector beside the constants.
 * That is not a convex matter (docs/proofs/design.md, "The nullspace of D1"). */
#ifndef SBP_FAMILY_SINGULAR_H
#define SBP_FAMILY_SINGULAR_H

#include "exact/real.h"
#include "family/dependence.h"

/* A first derivative that moves, and the required check that rests on its nullspace. */
typedef struct {
    const sbp_operator *op;
    sbp_part part;
    sbp_check_id check;
} sbp_derivative;

/* Lists those of an operator with this dependence and report, and returns their number. */
enum { SBP_MAX_FIRST_DERIVATIVES = 3 };
slong sbp_moving_derivatives(sbp_derivative list[SBP_MAX_FIRST_DERIVATIVES], const sbp_operator *op,
                             const sbp_dependence *d, const sbp_report *report);

/* The matrix of one member on `size` nodes, in the view that the tables state, which is affine. */
void sbp_derivative_get(sbp_band *a, const sbp_derivative *derivative, const fmpq *values,
                        slong size);

/* The matrices start + t · slope. */
typedef struct {
    sbp_band start, slope;
} sbp_line;

/* The members at `from` and `to` are those of t = 0 and t = 1. */
void sbp_line_init(sbp_line *line, const sbp_derivative *derivative, const fmpq *from,
                   const fmpq *to, slong size);
void sbp_line_clear(sbp_line *line);

/* Whether the symmetric part of AᵀB is definite but for the constants. Then so it is for every
 * matrix between two such B, or between B and A, and none has another null vector. Returns 0 if
 * that is proved, and else the size on which it is not. */
slong sbp_test_alignment(const sbp_context *sizes, const sbp_band *A, const sbp_band *B);

/* The most nodes on which roots are sought. */
enum { SBP_LARGEST_FOR_ROOTS = 96 };

typedef struct {
    sbp_real value;         /* a point if the root is rational */
    fmpz_poly_t polynomial; /* irreducible */
} sbp_root;

void sbp_root_init(sbp_root *root);
void sbp_root_clear(sbp_root *root);

/* The least t ≥ 0 at which the line has another null vector. False proves that there is none. */
bool sbp_first_singular(sbp_root *root, const sbp_line *line);

#endif
