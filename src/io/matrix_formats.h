/* One reader for each format. Each fills a matrix that holds only its origin and storage so far. */
#ifndef SBP_IO_MATRIX_FORMATS_H
#define SBP_IO_MATRIX_FORMATS_H

#include "io/matrix_file.h"
#include "io/text.h"

/* matrix_rows.c: a row to a line, with what pandas, Octave and MATLAB print around the rows. */
bool sbp_read_rows(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error);

/* matrix_market.c */
bool sbp_is_market(const sbp_text *text);
bool sbp_read_market(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error);

/* matrix_octave.c: Octave's text format. `variable` is the line "# name:" of one; {0} stands before
 * the first. */
bool sbp_octave_next_variable(sbp_span *variable, sbp_span *name, const sbp_text *text);
bool sbp_read_octave(sbp_matrix_file *matrix, const sbp_text *text, sbp_span variable,
                     sbp_error **error);

/* Octave's range of the base, the limit and the increment in `fields`. Returns NULL, or why not. */
const char *sbp_read_range(sbp_matrix_file *matrix, const sbp_row *fields, slong line);

/* One pass over the variables of a binary file: it lists them, or reads one. */
typedef struct {
    const char *path;
    const sbp_buffer *bytes;
    sbp_storage storage;
    sbp_buffer *names;       /* gets a line for each, unless it is NULL */
    sbp_matrix_file *matrix; /* gets variable number `wanted`, unless it is NULL */
    slong wanted;
    slong count; /* of those that were visited */
} sbp_walk;

/* Notes the next variable, and returns whether to read it. */
bool sbp_walk_visit(sbp_walk *walk, const char *name, size_t length);

static inline bool sbp_walk_is_over(const sbp_walk *walk)
{
    return walk->matrix != NULL && walk->count > walk->wanted;
}

/* Each returns NULL, or why it fails. */
const char *sbp_walk_npy(sbp_walk *walk);
const char *sbp_walk_npz(sbp_walk *walk);
const char *sbp_walk_mat(sbp_walk *walk);
const char *sbp_walk_hdf5(sbp_walk *walk);
const char *sbp_walk_octave_binary(sbp_walk *walk);

#endif
