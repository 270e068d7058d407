/* The rows of numbers in a text, one at a time, on their way into a matrix. Only the present row is
 * held, and it is held in doubles once the matrix has no more use for fractions. */
#ifndef SBP_IO_LINES_H
#define SBP_IO_LINES_H

#include "io/matrix_file.h"
#include "io/scanner.h"

enum { SBP_MOST_PLAIN = 3 };

/* A few plain decimals with spaces between them, as their nearest doubles. */
typedef struct {
    slong count;
    double values[SBP_MOST_PLAIN];
    bool rounded[SBP_MOST_PLAIN];
} sbp_plain_row;

/* Returns false, and notes nothing, for any other content. */
bool sbp_scan_plain_row(sbp_plain_row *row, sbp_notation *notation, sbp_span content);

typedef struct {
    /* The present row: how many numbers it has, and its line. */
    slong length, line;
    const sbp_row *fractions; /* NULL if it is `plain` */
    sbp_plain_row plain;

    sbp_matrix_file *matrix;
    sbp_scanner scanner;
    sbp_span at;
    const char *stop;
    sbp_table waiting; /* the rows that end on the line `at` */
    slong taken;
    enum { SBP_LINES_OPEN, SBP_LINES_ENDED, SBP_LINES_FAILED } state;
    sbp_error **error;
} sbp_lines;

/* For the lines after `line`, up to one that starts with `stop` (or NULL). */
void sbp_lines_init(sbp_lines *lines, sbp_matrix_file *matrix, const sbp_text *text, sbp_span line,
                    const char *stop, sbp_error **error);

/* Returns false at the end, and where the text is at fault. */
bool sbp_lines_next(sbp_lines *lines);

/* Number k of the present row, as sbp_whole_number. */
slong sbp_lines_whole(const sbp_lines *lines, slong k);

/* As sbp_matrix_file_add, for `sign` times number k; and for all the numbers, as a row. */
const char *sbp_lines_add(const sbp_lines *lines, slong k, int sign, slong row, slong column);
const char *sbp_lines_add_row(const sbp_lines *lines, slong row);

/* Gives the matrix its notation, and clears the lines. Fails if the text was at fault, or else with
 * `cause` on `line`, unless that is NULL. */
bool sbp_lines_finish(sbp_lines *lines, slong line, const char *cause);

#endif
