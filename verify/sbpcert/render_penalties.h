/* The formats of `penalties`. A row without penalties gives its reason in the first two, and is
 * left out of the others. */
#ifndef SBPCERT_RENDER_PENALTIES_H
#define SBPCERT_RENDER_PENALTIES_H

#include "penalty_table.h"

typedef enum {
    PENALTIES_TEXT,
    PENALTIES_JSON,
    PENALTIES_CSV,
    PENALTIES_MARKDOWN,
    PENALTIES_LATEX,
    PENALTIES_C,
    PENALTIES_FORTRAN,
    PENALTIES_PYTHON,
    PENALTIES_JULIA,
    PENALTIES_MATLAB
} penalties_format;

/* render_penalties.c: one row in full. */
void render_penalties_text(sbp_buffer *out, const penalty_table *table, const penalty_row *row);
void render_penalties_json(sbp_buffer *out, const penalty_table *table, const penalty_row *row);

/* render_tables.c: text, Markdown or LaTeX; and CSV. */
void render_penalties_table(sbp_buffer *out, const penalty_table *table, penalties_format format);
void render_penalties_csv(sbp_buffer *out, const penalty_table *table);

/* render_source.c. Returns false if a value does not fit a double. */
bool render_penalties_source(sbp_buffer *out, const penalty_table *table, penalties_format format);

#endif
