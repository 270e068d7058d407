/* From a solver's matrices on one grid to an operator (docs/import.md). */
#ifndef SBP_IMPORT_IMPORT_H
#define SBP_IMPORT_IMPORT_H

#include "io/matrix_read.h"

typedef enum {
    SBP_INPUT_H,
    SBP_INPUT_D1,
    SBP_INPUT_D2,
    SBP_INPUT_DB,
    SBP_INPUT_X,
    SBP_INPUT_R,
    SBP_INPUT_COUNT
} sbp_input;

typedef struct {
    sbp_matrix_file files[SBP_INPUT_COUNT]; /* H and D1 must be there */
    const fmpq *interval;                   /* both ends, or NULL */
    slong degree, d2_degree;                /* claimed, or -1 to measure them */
} sbp_import_request;

/* "H", "D1" and so on. */
const char *sbp_input_name(sbp_input input);

/* Appends to `remarks` lines that say what was inferred. */
sbp_operator *sbp_import(sbp_buffer *remarks, const sbp_import_request *request, sbp_error **error);

#endif
