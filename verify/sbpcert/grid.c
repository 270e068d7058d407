#include "grid.h"

#include "output.h"

#include <string.h>

sbp_buffer *grid_cell(grid *g)
{
    if (g->count % g->columns == 0) {
        g->cells = sbp_reallocate(g->cells, g->count + g->columns, sizeof *g->cells);
    }
    g->cells[g->count] = (sbp_buffer){0};
    return g->cells + g->count++;
}

void grid_add(grid *g, const char *text)
{
    sbp_buffer_puts(grid_cell(g), text);
}

void grid_add_several(grid *g, const char *texts)
{
    for (bool more = true; more; texts++) {
        const size_t length = strcspn(texts, "|");
        sbp_buffer_append(grid_cell(g), texts, length);
        texts += length;
        more = *texts == '|';
    }
}

/* Returns the bytes used. Characters that pdfLaTeX may not know become "?". */
static size_t put_latex_character(sbp_buffer *out, const char *at)
{
    static const char *const replacements[][2] = {{"\\", "\\textbackslash{}"},
                                                  {"^", "\\textasciicircum{}"},
                                                  {"~", "\\textasciitilde{}"},
                                                  {"<", "\\textless{}"},
                                                  {">", "\\textgreater{}"},
                                                  {"|", "\\textbar{}"},
                                                  {"[", "{[}"},
                                                  {"*", "{*}"},
                                                  {"α", "$\\alpha$"},
                                                  {"λ", "$\\lambda$"},
                                                  {"≠", "$\\neq$"},
                                                  {"ᵀ", "$^T$"}};
    for (slong k = 0; k < SBP_COUNT(replacements); k++) {
        const size_t length = strlen(replacements[k][0]);
        if (strncmp(at, replacements[k][0], length) == 0) {
            sbp_buffer_puts(out, replacements[k][1]);
            return length;
        }
    }
    size_t length = 1;
    while (((unsigned char)at[length] & 0xC0) == 0x80) {
        length++;
    }
    const bool known = length == 1 || (unsigned char)*at == 0xC3;
    sbp_buffer_puts(out, strchr("#$%&_{}", *at) != NULL ? "\\" : "");
    sbp_buffer_append(out, known ? at : "?", known ? length : 1);
    return length;
}

void grid_put_escaped(sbp_buffer *out, const char *text, grid_style style)
{
    while (*text != '\0') {
        if (style == GRID_LATEX) {
            text += put_latex_character(out, text);
            continue;
        }
        if (style == GRID_MARKDOWN && strchr("\\`*_[]<>|&~$!", *text) != NULL) {
            sbp_buffer_puts(out, "\\");
        }
        sbp_buffer_append(out, text++, 1);
    }
}

static void put_aligned(sbp_buffer *out, const grid *g)
{
    size_t *widths = sbp_allocate(g->columns, sizeof *widths);
    for (slong k = 0; k < g->count; k++) {
        size_t *width = widths + k % g->columns;
        *width = FLINT_MAX(*width, output_width(sbp_buffer_text(g->cells + k)));
    }
    for (slong start = 0; start < g->count; start += g->columns) {
        slong used = FLINT_MIN(g->columns, g->count - start);
        while (used > 0 && g->cells[start + used - 1].length == 0) {
            used--;
        }
        for (slong j = 0; j < used; j++) {
            sbp_buffer_puts(out, "  ");
            output_put_padded(out, sbp_buffer_text(g->cells + start + j),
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

static void put_marked_up(sbp_buffer *out, const grid *g, grid_style style)
{
    const bool latex = style == GRID_LATEX;
    if (latex) {
        put_repeated(out, "\\begin{tabular}{", "l", g->columns, "}\n\\hline\n");
    }
    for (slong k = 0; k < g->count; k++) {
        const char *const joints[2][2] = {{"| ", " | "}, {"", " & "}};
        sbp_buffer_puts(out, joints[latex][k % g->columns > 0]);
        grid_put_escaped(out, sbp_buffer_text(g->cells + k), style);
        if ((k + 1) % g->columns == 0) {
            sbp_buffer_puts(out, latex ? " \\\\\n" : " |\n");
        }
        if (k + 1 == g->columns) {
            put_repeated(out, latex ? "\\hline" : "|", latex ? "" : " --- |", g->columns, "\n");
        }
    }
    sbp_buffer_puts(out, latex ? "\\hline\n\\end{tabular}\n" : "");
}

void grid_finish(sbp_buffer *out, grid *g, grid_style style)
{
    if (style == GRID_TEXT) {
        put_aligned(out, g);
    } else {
        put_marked_up(out, g, style);
    }
    for (slong k = 0; k < g->count; k++) {
        sbp_buffer_clear(g->cells + k);
    }
    flint_free(g->cells);
    *g = (grid){.columns = g->columns};
}
