/* Rules on a simplex and on its facets, as balls, in units that affine maps keep: barycentric
 * coordinates, and weights that sum to 1. Facet k is where coordinate k is 0. */
#ifndef SBP_SIMPLEX_CUBATURE_H
#define SBP_SIMPLEX_CUBATURE_H

#include "support/buffer.h"

enum {
    SBP_MAX_DIMENSION = 3,
    SBP_MAX_VERTICES = SBP_MAX_DIMENSION + 1,
    SBP_NO_FACET = -1, /* in the place of a facet: the element itself */
    SBP_NO_NODE = -1,
    /* docs/reference/limits.md lists the limits. */
    SBP_MAX_SIMPLEX_NODES = 512,
    SBP_MAX_RULE_DEGREE = 64
};

typedef struct {
    int facet;
    slong node; /* the element's node that this node of a facet is, or SBP_NO_NODE */
} sbp_place;

/* A row holds the coordinates and then the weight. The element's rows come first, and then those of
 * one facet after the other. Start from {.dimension = ..., .precision = ...}. */
typedef struct {
    int dimension;
    slong precision;
    slong nodes, count; /* the element's rows, and all */
    arb_ptr entries;
    sbp_place *places;
} sbp_cubature;

typedef struct {
    slong first, end;
} sbp_run;

static inline int sbp_cubature_width(const sbp_cubature *rule)
{
    return rule->dimension + 2;
}

static inline arb_ptr sbp_cubature_row(const sbp_cubature *rule, slong row)
{
    return rule->entries + row * sbp_cubature_width(rule);
}

static inline arb_ptr sbp_cubature_weight(const sbp_cubature *rule, slong row)
{
    return sbp_cubature_row(rule, row) + rule->dimension + 1;
}

static inline sbp_run sbp_element_rows(const sbp_cubature *rule)
{
    return (sbp_run){0, rule->nodes};
}

static inline sbp_run sbp_boundary_rows(const sbp_cubature *rule)
{
    return (sbp_run){rule->nodes, rule->count};
}

/* The rows of one facet, or of the element. */
sbp_run sbp_facet_rows(const sbp_cubature *rule, int facet);

void sbp_cubature_clear(sbp_cubature *rule);
void sbp_cubature_set(sbp_cubature *rule, const sbp_cubature *source);

/* Returns the new row, which has the coordinates of its node if it has one. Other rows move. */
arb_ptr sbp_cubature_append(sbp_cubature *rule, sbp_place place);
void sbp_cubature_drop_facets(sbp_cubature *rule);

/* Whether two rows may have the same coordinates. */
bool sbp_rows_coincide(const sbp_cubature *rule, slong a, slong b);

/* A midpoint, for searches and for messages. */
double sbp_middle(const arb_t ball);

#endif
