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
    SBP_PART_HS,
    SBP_PART_RS,
    SBP_PART_GRAD,
    SBP_PART_DIV,
    SBP_PART_PROLONG,
    SBP_PART_RESTRICT,
    SBP_PART_COUNT
} sbp_part;

/* Each grid carries a space. A size counts the nodes of the first. */
typedef enum { SBP_GRID_FIRST, SBP_GRID_SECOND, SBP_GRID_COUNT } sbp_grid;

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

    sbp_grid from, to; /* it maps the space of the one to that of the other */
    sbp_part back;     /* if those differ, the map in the other direction */

    sbp_part mirror; /* whose left closure, reversed, is this part's right closure */
    int mirror_sign;

    /* The part whose degree this one must reach, and the key that states it in that part's row. A
     * part that is its own without a key is exact up to its derivative. */
    sbp_part degree_of;
    const char *degree_key;

    /* A file may state this view in place of the part, under another name. */
    const char *other_name;
    sbp_view other_view;

    /* H X = form_sign · F + the terms, and F = symmetry · (the F of its adjoint)ᵀ unless that is 0.
     * H is the norm of `to`. */
    int form_sign, symmetry, term_count;
    sbp_boundary_term terms[SBP_MAX_BOUNDARY_TERMS];
} sbp_part_info;

extern const sbp_part_info sbp_parts[SBP_PART_COUNT];

static inline bool sbp_part_joins_grids(sbp_part part)
{
    return sbp_parts[part].from != sbp_parts[part].to;
}

static inline bool sbp_part_uses_second_grid(sbp_part part)
{
    return sbp_parts[part].from == SBP_GRID_SECOND || sbp_parts[part].to == SBP_GRID_SECOND;
}

/* The part with which this one sums by parts. */
static inline sbp_part sbp_adjoint_part(sbp_part part)
{
    return sbp_part_joins_grids(part) ? sbp_parts[part].back : sbp_parts[part].mirror;
}

/* The norm that weighs the part's rows. */
static inline sbp_part sbp_norm_part(sbp_part part)
{
    return sbp_parts[part].to == SBP_GRID_FIRST ? SBP_PART_H : SBP_PART_HS;
}

static inline bool sbp_part_is_norm(sbp_part part)
{
    return sbp_parts[part].shape == SBP_SHAPE_NORM;
}

/* A view of a part scales as the spacing to minus this power. */
static inline slong sbp_view_derivative(sbp_part part, sbp_view view)
{
    return sbp_parts[part].derivative - (view != SBP_VIEW_PLAIN);
}

/* What a solver calls its matrix, and so the option that imports it. */
static inline const char *sbp_matrix_name(sbp_part part)
{
    return part == SBP_PART_NODES ? "x" : sbp_parts[part].name;
}

static inline const char *sbp_view_name(sbp_part part, sbp_view view)
{
    return view == SBP_VIEW_PLAIN ? sbp_matrix_name(part) : sbp_parts[part].other_name;
}

/* Whether the boundary terms of `user` take the rows of this part. */
static inline bool sbp_is_in_terms_of(sbp_part part, sbp_part user)
{
    bool found = false;
    for (int k = 0; k < sbp_parts[user].term_count; k++) {
        found = found || sbp_parts[user].terms[k].left == part ||
                sbp_parts[user].terms[k].right == part;
    }
    return found;
}

/* Whether a part is a derivative at the ends, or has one in its boundary terms. A wide stencil
 * replaces Db, and so has none of those. */
bool sbp_part_goes_with_db(sbp_part part);

/* The part that has this name or other name, in any letter case, and the view that the name means.
 * Returns false if there is none. */
bool sbp_find_part(sbp_part *part, sbp_view *view, const char *name);

#endif
