/* A matrix as a user's file gives it, and what the readers of all formats share. */
#ifndef SBP_IO_MATRIX_FILE_H
#define SBP_IO_MATRIX_FILE_H

#include "io/entries.h"
#include "io/precision.h"
#include "operator/operator.h"

/* Where the readers put the numbers: in the table, or for a matrix of any size, in the list. */
typedef enum { SBP_AS_FRACTIONS, SBP_AS_DOUBLES } sbp_storage;

/* The limit on a file, and on an array in it once unpacked; and the message past that. */
slong sbp_most_bytes(sbp_storage storage);
const char *sbp_too_large(sbp_storage storage);

/* {0} is an absent file. */
typedef struct {
    char *origin;
    sbp_storage storage;
    sbp_table table; /* its rows are trimmed; as doubles, they are there but empty */
    sbp_entries list;
    slong columns;
    sbp_notation notation;
    slong empty_line; /* the first that stands where a row could be missing; 0 if there is none */
    slong stored;     /* the entries that sbp_matrix_file_add has made room for */
    bool summed;      /* some entry is the sum of several printed ones */
    bool wrapped;     /* its rows may be the lines of one long vector */
} sbp_matrix_file;

void sbp_matrix_file_clear(sbp_matrix_file *matrix);

/* These build a matrix entry by entry, and return NULL or why they cannot. Indices count from
 * 0, and what is added twice is summed. */
const char *sbp_matrix_file_set_shape(sbp_matrix_file *matrix, slong rows, slong columns,
                                      slong line);
const char *sbp_matrix_file_add(sbp_matrix_file *matrix, slong row, slong column,
                                const fmpq_t value, slong line);

const char *sbp_matrix_file_add_row(sbp_matrix_file *matrix, slong row, const sbp_row *values,
                                    slong line);

/* `rounded` says that the double stands for a decimal, which is allowed only once the matrix wants
 * no more fractions. */
const char *sbp_matrix_file_add_double(sbp_matrix_file *matrix, slong row, slong column,
                                       double value, bool rounded, slong line);
bool sbp_matrix_file_wants_fractions(const sbp_matrix_file *matrix);

/* An entry as an integer from 0 to the limit on a file's bytes, or else -1. */
slong sbp_whole_number(const sbp_row *row, slong column);

/* The entries of a matrix of one row or one column, or of one that is `wrapped`. Returns false for
 * any other. */
bool sbp_matrix_get_vector(sbp_row *vector, const sbp_matrix_file *matrix);

/* For a matrix of fractions. */
void sbp_matrix_file_transpose(sbp_matrix_file *matrix);

#endif
