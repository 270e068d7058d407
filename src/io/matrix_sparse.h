/* Files whose lines are not the rows of the matrix: Matrix Market, and Octave's sparse text. */
#ifndef SBP_IO_MATRIX_SPARSE_H
#define SBP_IO_MATRIX_SPARSE_H

#include "io/matrix_read.h"

typedef enum {
    SBP_LAYOUT_ROWS,
    SBP_LAYOUT_MARKET_ARRAY,
    SBP_LAYOUT_MARKET_COORDINATE,
    SBP_LAYOUT_OCTAVE_SPARSE
} sbp_layout_kind;

typedef struct {
    sbp_layout_kind kind;
    int mirror; /* 1 if symmetric, -1 if skew-symmetric, else 0 */
    slong rows, columns, entries;
} sbp_layout;

/* From the file's header. */
bool sbp_find_layout(sbp_layout *layout, const sbp_text *text, sbp_error **error);

/* Replaces the file's lines of numbers by the rows of the matrix. */
bool sbp_apply_layout(sbp_matrix_file *matrix, sbp_layout *layout, const sbp_text *text,
                      sbp_error **error);

#endif
