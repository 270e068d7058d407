/* A document of headings, paragraphs, lists, tables and shell commands, in Markdown or LaTeX. All
 * that is passed as text stays text. */
#ifndef SBP_RENDER_DOCUMENT_H
#define SBP_RENDER_DOCUMENT_H

#include "render/grid.h"

typedef enum { SBP_BLOCK_NONE, SBP_BLOCK_LIST, SBP_BLOCK_COMMANDS } sbp_block;

/* Start from {out, style}. Write the text of a heading, a paragraph or an item to `text`, and then
 * call the function that sets it. */
typedef struct {
    sbp_buffer *out;
    grid_style style;
    sbp_buffer text;
    sbp_block open; /* items, or commands, that follow each other share a block */
    size_t column;  /* in the line of a command */
} sbp_document;

void sbp_document_begin(sbp_document *d);
void sbp_document_end(sbp_document *d);

/* The title has the level 1, and the least heading 3. */
void sbp_document_heading(sbp_document *d, int level, const char *text);
void sbp_document_paragraph(sbp_document *d);

/* An item under a label in bold. The second has no text but a word of letters and digits, which is
 * set as code and never broken. */
void sbp_document_item(sbp_document *d, const char *label);
void sbp_document_code_item(sbp_document *d, const char *label, const char *word);

/* It clears the table. */
void sbp_document_table(sbp_document *d, grid *table);

/* A new command that starts with this shell code; more shell code; and any bytes as one argument,
 * quoted for a POSIX shell. */
void sbp_document_command(sbp_document *d, const char *code);
void sbp_document_shell(sbp_document *d, const char *code);
void sbp_document_argument(sbp_document *d, const char *bytes);

#endif
