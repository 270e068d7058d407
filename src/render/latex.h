/* Any text, as LaTeX that pdflatex sets with its default fonts and no package. */
#ifndef SBP_RENDER_LATEX_H
#define SBP_RENDER_LATEX_H

#include "support/buffer.h"

/* A character that those fonts lack is set as its code, such as <U+4E2D>. A long word or number
 * may break at the end of a line. */
void sbp_put_latex(sbp_buffer *out, const char *text);

#endif
