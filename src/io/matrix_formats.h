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
    bool lacks_library;
} sbp_pass;

/* Notes the next variable, and returns whether to read it. */
bool sbp_pass_visit(sbp_pass *pass, const char *name, size_t length);

static inline bool sbp_pass_is_over(const sbp_pass *pass)
{
    return pass->matrix != NULL && pass->count > pass->wanted;
}

/* Each returns NULL, or why it fails. */
const char *sbp_pass_over_npy(sbp_pass *pass);
const char *sbp_pass_over_npz(sbp_pass *pass);
const char *sbp_pass_over_mat(sbp_pass *pass);
const char *sbp_pass_over_hdf5(sbp_pass *pass);
const char *sbp_pass_over_octave_binary(sbp_pass *pass);

#endif
