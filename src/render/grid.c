#include "render/grid.h"

#include "render/latex.h"
#include "render/text.h"

#include <string.h>

sbp_buffer *sbp_grid_cell(grid *g)
{
    g->cells = sbp_grow(g->cells, g->count, sizeof *g->cells);
    g->cells[g->count] = (sbp_buffer){0};
    return g->cells + g->count++;
}

void sbp_grid_add(grid *g, const char *text)
{
    sbp_buffer_puts(sbp_grid_cell(g), text);
}

sbp_buffer *sbp_grid_column(grid *g)
{
    g->columns++;
    return sbp_grid_cell(g);
}

void sbp_grid_add_columns(grid *g, const char *headings)
{
    for (bool more = true; more; headings++) {
        const size_t length = strcspn(headings, "|");
        sbp_buffer_append(sbp_grid_column(g), headings, length);
        headings += length;
        more = *headings == '|';
    }
}

void sbp_grid_put_escaped(sbp_buffer *out, const char *text, grid_style style)
{
    if (style == GRID_LATEX) {
        sbp_put_latex(out, text);
        return;
    }
    for (; *text != '\0'; text++) {
        if (style == GRID_MARKDOWN && strchr("\\`*_[]<>|&~$!#", *text) != NULL) {
            sbp_buffer_puts(out, "\\");
        }
        sbp_buffer_append(out, text, 1);
    }
}

static size_t *column_widths(const grid *g)
{
    size_t *widths = sbp_allocate(g->columns, sizeof *widths);
    for (slong k = 0; k < g->count; k++) {
        size_t *width = widths + k % g->columns;
        *width = FLINT_MAX(*width, sbp_text_width(sbp_buffer_text(g->cells + k)));
    }
    return widths;
}

static void put_aligned(sbp_buffer *out, const grid *g)
{
    size_t *widths = column_widths(g);
    for (slong start = 0; start < g->count; start += g->columns) {
        slong used = FLINT_MIN(g->columns, g->count - start);
        while (used > 0 && g->cells[start + used - 1].length == 0) {
            used--;
        }
        for (slong j = 0; j < used; j++) {
            sbp_buffer_puts(out, "  ");
            sbp_put_padded(out, sbp_buffer_text(g->cells + start + j),
                           j + 1 < used ? widths[j] : 0);
        }
        sbp_buffer_puts(out, used > 0 ? "\n" : "");
    }
    flint_free(widths);
}

static void put_repeated(sbp_buffer *out, const char *before, const char *each, slong count,
                         const char *after)
{
    sbp_buffer_puts(out, before);
    for (slong k = 0; k < count; k++) {
        sbp_buffer_puts(out, each);
    }
    sbp_buffer_puts(out, after);
}

/* The key columns, and those in [first, end). */
static void put_marked_up(sbp_buffer *out, const grid *g, grid_style style, slong first, slong end)
{
    const bool latex = style == GRID_LATEX;
    const slong shown = g->keys + end - first;
    if (latex) {
        put_repeated(out, "\\noindent\\begin{tabular}{", "l", shown, "}\n\\hline\n");
    }
    for (slong start = 0; start < g->count; start += g->columns) {
        for (slong j = 0; j < shown; j++) {
            const char *const joints[2][2] = {{"| ", " | "}, {"", " & "}};
            const slong column = j < g->keys ? j : first + j - g->keys;
            sbp_buffer_puts(out, joints[latex][j > 0]);
            sbp_grid_put_escaped(out, sbp_buffer_text(g->cells + start + column), style);
        }
        sbp_buffer_puts(out, latex ? " \\\\\n" : " |\n");
        if (start == 0) {
            put_repeated(out, latex ? "\\hline" : "|", latex ? "" : " --- |", shown, "\n");
        }
    }
    sbp_buffer_puts(out, latex ? "\\hline\n\\end{tabular}\n" : "");
}

/* LaTeX lets a wide table run off the page, so it is cut into parts of at most 16 cm at 10 pt. */
static void put_latex_parts(sbp_buffer *out, const grid *g)
{
    enum { PAGE_CHARACTERS = 93, GAP = 3 };
    size_t *widths = column_widths(g);
    size_t key_width = 0;
    for (slong j = 0; j < g->keys; j++) {
        key_width += widths[j] + GAP;
    }
    for (slong first = g->keys, end = first; first < g->columns; first = end) {
        size_t used = key_width;
        do {
            used += widths[end++] + GAP;
        } while (end < g->columns && used + widths[end] + GAP <= PAGE_CHARACTERS);
        put_marked_up(out, g, GRID_LATEX, first, end);
        sbp_buffer_puts(out, "\\par\\medskip\n");
    }
    flint_free(widths);
}

void sbp_grid_finish(sbp_buffer *out, grid *g, grid_style style)
{
    if (style == GRID_TEXT) {
        put_aligned(out, g);
    } else if (style == GRID_LATEX) {
        put_latex_parts(out, g);
    } else {
        put_marked_up(out, g, style, g->keys, g->columns);
    }
    for (slong k = 0; k < g->count; k++) {
        sbp_buffer_clear(g->cells + k);
    }
    flint_free(g->cells);
}
