/* Rows of numbers as people save and paste them: CSV, MATLAB, NumPy, Julia, Fortran and LaTeX. */
#ifndef SBP_IO_SCANNER_H
#define SBP_IO_SCANNER_H

#include "io/dialect.h"
#include "io/precision.h"
#include "operator/operator.h"

typedef struct {
    const sbp_text *text;
    sbp_comma comma;
    slong depth;   /* of brackets */
    fmpq *pending; /* the row being read, which may run over lines */
    slong count;
    slong pending_line;
    /* The rows that only a line break inside one pair of brackets parts from the one before. MATLAB
     * starts a row there, and NumPy goes on with a long vector. */
    slong breaks;
    bool line_broke_list;
    char separator; /* the kind that the pending row uses */
    slong bytes;    /* taken by all the numbers so far */
    sbp_notation notation;
    /* If `sought` is a column from 0, `found` gets its place in the first row. */
    slong sought;
    sbp_span found;
    /* Of an operator file, or NULL: entries may name them, and add terms for this section. */
    sbp_parameters *parameters;
    slong section;
} sbp_scanner;

void sbp_scanner_init(sbp_scanner *scanner, const sbp_text *text);
void sbp_scanner_clear(sbp_scanner *scanner);

/* Appends the rows that end on this line, from which the comment is already cut. */
bool sbp_scan_line(sbp_table *table, sbp_scanner *scanner, sbp_span content, sbp_error **error);

/* Ends a table, at `place`, and fails if a bracket is still open. */
bool sbp_scan_end(sbp_table *table, sbp_scanner *scanner, sbp_span place, sbp_error **error);

#endif
