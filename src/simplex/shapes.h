/* The tables in a user's files, however they lie there, and whether they fit each other. */
#ifndef SBP_SIMPLEX_SHAPES_H
#define SBP_SIMPLEX_SHAPES_H

#include "simplex/request.h"

typedef enum { SBP_AS_WRITTEN, SBP_TRANSPOSED, SBP_ON_DIAGONAL } sbp_lie;

/* Part of a file. {0} is none. */
typedef struct {
    const sbp_matrix_file *file;
    sbp_lie lie;
    slong rows, columns;
    slong first_row, first_column;
} sbp_block;

const fmpq *sbp_block_get(const sbp_block *block, slong row, slong column);

typedef struct {
    int dimension;
    bool barycentric;
    sbp_block blocks[SBP_SIMPLEX_FILES]; /* a rule is split into x and H */
} sbp_shapes;

bool sbp_find_shapes(sbp_shapes *shapes, const sbp_simplex_request *request, sbp_error **error);

#endif
