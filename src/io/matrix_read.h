/* Matrices and vectors in files of their own: delimited text, Octave's text and Matrix Market. */
#ifndef SBP_IO_MATRIX_READ_H
#define SBP_IO_MATRIX_READ_H

#include "io/text.h"
#include "operator/operator.h"

/* {0} is an absent file. */
typedef struct {
    char *origin;
    sbp_table table; /* its rows are trimmed */
    slong columns;
    slong digits; /* the most significant digits of any decimal; 0 if there is none */
    slong places; /* if all decimals have the same number of places, that number; else -1 */
} sbp_matrix_file;

/* The matrix needs clearing whatever the result. */
bool sbp_matrix_read(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error);
bool sbp_matrix_load(sbp_matrix_file *matrix, const char *path, sbp_error **error);
void sbp_matrix_file_clear(sbp_matrix_file *matrix);

/* The entries of a matrix of one row or one column. Returns false for any other shape. */
bool sbp_matrix_get_vector(sbp_row *vector, const sbp_matrix_file *matrix);

/* Reads a file of positive nodal values. */
bool sbp_read_lambda(sbp_row *values, const char *path, sbp_error **error);

#endif
