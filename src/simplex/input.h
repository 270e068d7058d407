/* The balls that a user's files stand for. */
#ifndef SBP_SIMPLEX_INPUT_H
#define SBP_SIMPLEX_INPUT_H

#include "simplex/request.h"

/* {0} may be cleared. */
typedef struct {
    sbp_cell cell;
    sbp_units units;
    bool one_table;                /* it came as `rule` */
    bool has_operator;             /* and not just nodes and weights */
    sbp_family family;             /* of that operator */
    sbp_simplex_fractions written; /* in the units and the order of the files */
    sbp_simplex op;                /* each entry, give or take its uncertainty */
    mag_t uncertainty; /* the largest, relative to the largest entry of its table; 0 if exact */
    int blocks[SBP_MAX_VERTICES]; /* the place of each facet in xf, B and R */
} sbp_simplex_input;

/* It needs clearing whatever the result. */
bool sbp_simplex_input_init(sbp_simplex_input *input, const sbp_simplex_request *request,
                            sbp_error **error);
void sbp_simplex_input_clear(sbp_simplex_input *input);

/* The row in its file, from 0, of a row of the rule. */
slong sbp_simplex_file_row(const sbp_simplex_input *input, slong row);

#endif
