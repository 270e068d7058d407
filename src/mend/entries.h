/* The entries of an operator's tables as numbered unknowns, and its matrices in terms of them. */
#ifndef SBP_MEND_ENTRIES_H
#define SBP_MEND_ENTRIES_H

#include "operator/matrices.h"

enum { SBP_MAX_FACTORS = 3, SBP_NO_ENTRY = -1, SBP_NO_NODE = -1 };

typedef struct {
    slong section, row, column;
    fmpq *value; /* in the operator */
} sbp_entry;

/* One term of a matrix entry: sign · λ at the node · the product of some table entries. */
typedef struct {
    slong row, column, node;
    int sign;
    int factors[SBP_MAX_FACTORS];
} sbp_cell;

typedef struct {
    sbp_cell *cells;
    slong count;
} sbp_cells;

typedef struct {
    sbp_operator *op;
    sbp_matrices m; /* at the separated size; only its nodes and size stay true as entries change */
    sbp_entry *list;
    slong count;
    /* R and flux have a row for each end. G is H D2. */
    sbp_cells H, R, Q, E, flux, G, M;
    bool complete; /* false if the cells would be too many to hold */
} sbp_entries;

/* Numbers the entries of `op`, which must outlive the result: those that are not zero, and, with
 * `zeros_too`, the zeros between and beside them. */
void sbp_entries_init(sbp_entries *entries, sbp_operator *op, bool zeros_too);

/* The list alone, without the matrices, which cost far more. */
void sbp_entries_init_list(sbp_entries *entries, sbp_operator *op, bool zeros_too);
void sbp_entries_clear(sbp_entries *entries);

#endif
