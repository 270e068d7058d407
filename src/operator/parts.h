/* The parts that an operator may have. Reading, writing, validating, building, checking, importing
 * and certifying are loops over this table. */
#ifndef SBP_OPERATOR_PARTS_H
#define SBP_OPERATOR_PARTS_H

#include "support/flint.h"

typedef enum {
    SBP_PART_NODES,
    SBP_PART_H,
    SBP_PART_R,
    SBP_PART_D1,
    SBP_PART_D_PLUS,
    SBP_PART_D_MINUS,
    SBP_PART_DB,
    SBP_PART_D2,
    SBP_PART_A,
    SBP_PART_D3,
    SBP_PART_D4,
    SBP_PART_DB2,
    SBP_PART_DB3,
    SBP_PART_COUNT
} sbp_part;

typedef enum {
    SBP_SHAPE_NODES,    /* one row */
    SBP_SHAPE_NORM,     /* a row of weights or a square corner, and the identity between */
    SBP_SHAPE_END_ROW,  /* the value or a derivative at each end */
    SBP_SHAPE_END_ROWS, /* the first rows of a matrix, which R takes to the end */
    SBP_SHAPE_STENCIL   /* closure rows, and a stencil between */
} sbp_shape;

/* A part X as it is, as H X, or as its form F: what is left of H X without the boundary terms. */
typedef enum { SBP_VIEW_PLAIN, SBP_VIEW_WEIGHTED, SBP_VIEW_FORM, SBP_VIEW_COUNT } sbp_view;

/* factor · leftᵀ right at the right end, less the same at the left end. */
typedef struct {
    fmpq factor;
    sbp_part left, right;
} sbp_boundary_term;

enum { SBP_MAX_BOUNDARY_TERMS = 2 };

typedef struct {
    const char *name;
    sbp_shape shape;
    int derivative;   /* it scales as the spacing to minus this power */
    bool annihilates; /* it maps polynomials to zero, and not to that derivative */

    sbp_part mirror; /* whose left closure, reversed, is this part's right closure */
    int mirror_sign;

    /* The part whose degree this one must reach, and the key that states it in that part's row. A
     * part that is its own without a key is exact up to its derivative. */
    sbp_part degree_of;
    const char *degree_key;

    /* A file may state this view in place of the part, under another name. */
    const char *other_name;
    sbp_view other_view;

    /* H X = form_sign · F + the terms, and F = symmetry · (the F of `mirror`)ᵀ unless that is 0. */
    int form_sign, symmetry, term_count;
    sbp_boundary_term terms[SBP_MAX_BOUNDARY_TERMS];
} sbp_part_info;

extern const sbp_part_info sbp_parts[SBP_PART_COUNT];

/* What a solver calls its matrix, and so the option that imports it. */
static inline const char *sbp_matrix_name(sbp_part part)
{
    return part == SBP_PART_NODES ? "x" : sbp_parts[part].name;
}

/* Whether a part is a derivative at the ends, or has one in its boundary terms. A wide stencil
 * replaces Db, and so has none of those. */
bool sbp_part_goes_with_db(sbp_part part);

/* The part that has this name or other name, in any letter case, and the view that the name means.
 * Returns false if there is none. */
bool sbp_find_part(sbp_part *part, sbp_view *view, const char *name);

#endif
