/* The user's element, and the way from its units to those of a cubature and back. */
#ifndef SBP_SIMPLEX_CELL_H
#define SBP_SIMPLEX_CELL_H

#include "simplex/cubature.h"

typedef enum { SBP_CELL_UNIT, SBP_CELL_BIUNIT, SBP_CELL_GIVEN } sbp_cell_kind;

/* {0} may be cleared. */
typedef struct {
    int dimension;
    sbp_cell_kind kind;
    fmpq_mat_t vertex_rows; /* row k is vertex k, and then 1 */
    fmpq_mat_t inverse;     /* entry (i, k) is the derivative of coordinate k along axis i */
    fmpq_t measure;
} sbp_cell;

/* How a table is written. {0} is Cartesian, with weights that sum to the measures. */
typedef struct {
    bool barycentric;
    bool h_sums_to_one, b_sums_to_one;
} sbp_units;

/* `vertices` is read for SBP_CELL_GIVEN alone. Returns false if they span no simplex. */
bool sbp_cell_init(sbp_cell *cell, int dimension, sbp_cell_kind kind, const fmpq_mat_t vertices);
void sbp_cell_clear(sbp_cell *cell);

/* Of a facet, or of the element. */
void sbp_cell_measure(arb_t measure, const sbp_cell *cell, int facet, slong precision);

/* A facet's measure times its outward normal, along an axis. */
void sbp_cell_normal(fmpq_t normal, const sbp_cell *cell, int facet, int axis);

/* The columns of a table in these units: its coordinates, and the weight. */
int sbp_units_width(sbp_units units, int dimension);

/* From a row of a user's table to one of a cubature. The second is exact, and returns false where a
 * facet's measure is irrational. */
void sbp_cell_normalize(arb_ptr row, arb_srcptr user, const sbp_cell *cell, sbp_units units,
                        int facet, slong precision);
bool sbp_cell_normalize_exactly(fmpq *row, const fmpq *user, const sbp_cell *cell, sbp_units units,
                                int facet);

/* Initializes `table` with all rows of the rule, in the user's units. */
void sbp_cell_get_table(arb_mat_t table, const sbp_cell *cell, sbp_units units,
                        const sbp_cubature *rule);

#endif
