/* Matrices and vectors in files of their own. docs/reference/import.md lists the formats. */
#ifndef SBP_IO_MATRIX_READ_H
#define SBP_IO_MATRIX_READ_H

#include "io/matrix_file.h"
#include "io/text.h"

/* A file of one matrix, or of several with names. */
typedef struct {
    char *path;
    sbp_storage storage;
    bool is_folder;   /* whose CSV files are its variables */
    sbp_buffer bytes; /* if it is binary */
    sbp_text text;    /* if not */
    sbp_buffer names; /* a line for each variable */
    slong count;      /* of those */
} sbp_container;

/* The container needs closing, and a matrix clearing, whatever the result. The first also takes a
 * folder. */
bool sbp_container_open(sbp_container *container, const char *path, sbp_error **error);
bool sbp_container_open_as(sbp_container *container, const char *path, sbp_storage storage,
                           sbp_error **error);
void sbp_container_close(sbp_container *container);
bool sbp_container_has(const sbp_container *container, const char *name);

/* `name` is NULL for the only matrix. */
bool sbp_container_read(sbp_matrix_file *matrix, const sbp_container *container, const char *name,
                        sbp_error **error);

/* "it has H, D1, x". */
void sbp_put_variables(sbp_buffer *out, const sbp_container *container);

/* Reads FILE or FILE:NAME. Of several variables, the default is `usual_name`. */
bool sbp_matrix_load(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                     sbp_error **error);
bool sbp_matrix_load_as(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                        sbp_storage storage, sbp_error **error);

/* For a table of points, which has several columns. */
bool sbp_matrix_load_columns(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                             sbp_error **error);

/* Reads a file of positive nodal values. */
bool sbp_read_lambda(sbp_row *values, const char *path, sbp_error **error);

#endif
