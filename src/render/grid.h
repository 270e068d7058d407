/* A table of text, set as aligned columns, Markdown or LaTeX. */
#ifndef SBP_RENDER_GRID_H
#define SBP_RENDER_GRID_H

#include "support/buffer.h"

typedef enum { GRID_TEXT, GRID_MARKDOWN, GRID_LATEX } grid_style;

/* Start from {0} and add the headings, or from {.columns = ...}. Cells fill it row by row. */
typedef struct {
    slong columns, count;
    slong keys; /* the first columns, which each part of a table that is cut repeats */
    sbp_buffer *cells;
} grid;

/* A new cell to write in, which lasts until the next. */
sbp_buffer *sbp_grid_cell(grid *g);
void sbp_grid_add(grid *g, const char *text);

/* A new column, as the cell of its heading; and one for each part of `headings` between bars. */
sbp_buffer *sbp_grid_column(grid *g);
void sbp_grid_add_columns(grid *g, const char *headings);

/* Appends the table, and clears it. */
void sbp_grid_finish(sbp_buffer *out, grid *g, grid_style style);

/* Running text that stays text in that style. */
void sbp_grid_put_escaped(sbp_buffer *out, const char *text, grid_style style);

#endif
