/* A matrix of any shape, as it passes through the public API. */
#ifndef SBP_PROBLEM_MATRIX_H
#define SBP_PROBLEM_MATRIX_H

#include "io/matrix_file.h"
#include "support/error.h"

#include <sbpcert/matrix.h>

enum { SBP_SINGLE_DIGITS = 9, SBP_DOUBLE_DIGITS = 17 };

struct sbp_matrix {
    sbp_row *rows;
    slong count, columns;
    slong digits; /* that its entries are written with; 0 for exact fractions */
    slong stored; /* the entries that a caller's writing has made room for */
    /* Doubles that add to the rows. Only a matrix inside a setup has them. */
    sbp_entry *listed;
    slong listed_count;
};

/* A new matrix with copies of these rows; with zeros if `rows` is NULL. */
sbp_matrix *sbp_matrix_of_rows(const sbp_row *rows, slong count, slong columns, slong digits);
sbp_matrix *sbp_matrix_copy(const sbp_matrix *matrix);

/* entries.c: as if it were read from the file `name`. It needs clearing whatever the result. */
bool sbp_matrix_get_file(sbp_matrix_file *file, const sbp_matrix *matrix, const char *name,
                         sbp_storage storage, sbp_error **error);

#endif
