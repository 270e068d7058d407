/* Matrices as text that `import`, and other programs, read. */
#ifndef SBPCERT_MATRIX_TEXT_H
#define SBPCERT_MATRIX_TEXT_H

#include "exact/band.h"
#include "support/buffer.h"

typedef enum { MATRIX_TEXT, MATRIX_CSV, MATRIX_MARKET } matrix_format;

typedef struct {
    const sbp_row *rows;
    slong count, columns;
} matrix_view;

/* `digits` is 0 for exact fractions. */
void matrix_put(sbp_buffer *out, matrix_view matrix, matrix_format format, slong digits);

#endif
