#include "render/document.h"

#include <sbpcert/base.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *before, *after;
} markup;

typedef struct {
    markup document, headings[3], label, code;
    markup blocks[SBP_BLOCK_COMMANDS + 1];
    size_t line_width; /* of a command */
    bool only_ascii;   /* in a command */
} syntax;

static const syntax markdown = {.document = {"", ""},
                                .headings = {{"# ", "\n"}, {"## ", "\n"}, {"### ", "\n"}},
                                .label = {"- **", ":** "},
                                .code = {"`", "`"},
                                .blocks = {{"", ""}, {"", ""}, {"```sh", "\n```\n"}},
                                .line_width = SIZE_MAX / 2};

static const syntax latex = {
    .document = {"\\documentclass[a4paper]{article}\n"
                 "\\usepackage[utf8]{inputenc}\n"
                 "\\usepackage[margin=2cm]{geometry}\n"
                 "\\setlength{\\parindent}{0pt}\n"
                 "\\setlength{\\parskip}{1ex}\n"
                 "\\renewcommand{\\labelitemi}{$\\bullet$}\n"
                 "% No line ends in a minus sign, or in a hyphen that a name does not have.\n"
                 "\\hyphenpenalty=10000 \\exhyphenpenalty=10000\n"
                 "% A command that is copied from the page needs straight quotes.\n"
                 "\\makeatletter\n"
                 "{\\catcode`\\'=\\active\n"
                 " \\gdef\\straightquotes{\\catcode`\\'=\\active \\def'{\\char13 }}}\n"
                 "\\g@addto@macro\\@noligs{\\straightquotes}\n"
                 "\\makeatother\n"
                 "\\begin{document}\n"
                 "\\raggedright\n"
                 "\\frenchspacing\n",
                 "\n\\end{document}\n"},
    .headings = {{"\\section*{", "}\n"}, {"\\subsection*{", "}\n"}, {"\\subsubsection*{", "}\n"}},
    .label = {"\\item \\textbf{", ":} "},
    .code = {"\\texttt{", "}"},
    .blocks = {{"", ""},
               {"\\begin{itemize}\\setlength{\\itemsep}{0pt}\\setlength{\\parskip}{2pt}\n",
                "\\end{itemize}\n"},
               {"\\begin{verbatim}", "\n\\end{verbatim}\n"}},
    .line_width = 88,
    .only_ascii = true};

static const syntax *syntax_of(const sbp_document *d)
{
    return d->style == GRID_LATEX ? &latex : &markdown;
}

/* Closes the open block unless it goes on, and leaves an empty line before a new one. */
static void enter(sbp_document *d, sbp_block block)
{
    if (block == SBP_BLOCK_NONE || block != d->open) {
        sbp_buffer_puts(d->out, syntax_of(d)->blocks[d->open].after);
        sbp_buffer_puts(d->out, d->out->length > 0 ? "\n" : "");
        sbp_buffer_puts(d->out, syntax_of(d)->blocks[block].before);
    }
    d->open = block;
}

/* A line break in a user's text could start a block of its own. */
static void put_text(sbp_document *d, markup around, const char *text)
{
    char *line = sbp_string_printable(text);
    for (char *at = strchr(line, '\n'); at != NULL; at = strchr(at, '\n')) {
        *at = ' ';
    }
    sbp_buffer_puts(d->out, around.before);
    sbp_grid_put_escaped(d->out, line, d->style);
    sbp_buffer_puts(d->out, around.after);
    sbp_string_free(line);
}

static void put_pending_text(sbp_document *d)
{
    put_text(d, (markup){"", "\n"}, sbp_buffer_text(&d->text));
    sbp_buffer_clear(&d->text);
}

void sbp_document_begin(sbp_document *d)
{
    sbp_buffer_puts(d->out, syntax_of(d)->document.before);
}

void sbp_document_end(sbp_document *d)
{
    sbp_buffer_puts(d->out, syntax_of(d)->blocks[d->open].after);
    sbp_buffer_puts(d->out, syntax_of(d)->document.after);
    sbp_buffer_clear(&d->text);
}

void sbp_document_heading(sbp_document *d, int level, const char *text)
{
    enter(d, SBP_BLOCK_NONE);
    put_text(d, syntax_of(d)->headings[level - 1], text);
}

void sbp_document_paragraph(sbp_document *d)
{
    enter(d, SBP_BLOCK_NONE);
    put_pending_text(d);
}

void sbp_document_item(sbp_document *d, const char *label)
{
    enter(d, SBP_BLOCK_LIST);
    put_text(d, syntax_of(d)->label, label);
    put_pending_text(d);
}

void sbp_document_code_item(sbp_document *d, const char *label, const char *word)
{
    const syntax *s = syntax_of(d);
    enter(d, SBP_BLOCK_LIST);
    put_text(d, s->label, label);
    sbp_buffer_printf(d->out, "%s%s%s\n", s->code.before, word, s->code.after);
}

void sbp_document_table(sbp_document *d, grid *table)
{
    enter(d, SBP_BLOCK_NONE);
    sbp_grid_finish(d->out, table, d->style);
}

/* The shell drops a backslash and the line break after it, even within a word. */
static void put_code(sbp_document *d, const char *gap, const char *code)
{
    sbp_buffer_puts(d->out, gap);
    d->column += strlen(gap);
    if (d->column + strlen(code) >= syntax_of(d)->line_width) {
        sbp_buffer_puts(d->out, "\\\n");
        d->column = 0;
    }
    sbp_buffer_puts(d->out, code);
    d->column += strlen(code);
}

void sbp_document_command(sbp_document *d, const char *code)
{
    enter(d, SBP_BLOCK_COMMANDS);
    sbp_buffer_puts(d->out, "\n");
    d->column = 0;
    put_code(d, "", code);
}

void sbp_document_shell(sbp_document *d, const char *code)
{
    put_code(d, " ", code);
}

/* Bytes that the page cannot show are left to printf. So is a backslash, which could end LaTeX's
 * verbatim, and a backquote, which a PDF shows as a quotation mark. */
static void quote(sbp_buffer *out, const char *bytes, bool only_ascii)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-=.,:/";
    char *printable = sbp_string_printable(bytes);
    bool shows = strcmp(printable, bytes) == 0 && strpbrk(bytes, "\n\\`") == NULL;
    sbp_string_free(printable);
    for (const char *at = bytes; *at != '\0'; at++) {
        shows = shows && !(only_ascii && (unsigned char)*at > '~');
    }
    if (bytes[strspn(bytes, plain)] == '\0') {
        sbp_buffer_puts(out, bytes);
        return;
    }
    sbp_buffer_puts(out, shows ? "'" : "\"$(printf '%b' '");
    for (const char *at = bytes; *at != '\0'; at++) {
        if (shows ? *at != '\'' : *at == ' ' || strchr(plain, *at) != NULL) {
            sbp_buffer_append(out, at, 1);
        } else if (shows) {
            sbp_buffer_puts(out, "'\\''");
        } else {
            sbp_buffer_printf(out, "\\0%03o", (unsigned char)*at);
        }
    }
    sbp_buffer_puts(out, shows ? "'" : "')\"");
}

/* An argument that is longer than a line is quoted in pieces, which the shell joins. */
void sbp_document_argument(sbp_document *d, const char *bytes)
{
    const syntax *s = syntax_of(d);
    for (const char *gap = " "; *bytes != '\0'; gap = "") {
        sbp_buffer quoted = {0};
        size_t length = FLINT_MIN(strlen(bytes), s->line_width) + 1;
        /* The output of printf would lose a line break at its end. */
        do {
            sbp_buffer piece = {0};
            sbp_buffer_append(&piece, bytes, --length);
            sbp_buffer_clear(&quoted);
            quote(&quoted, piece.data, s->only_ascii);
            sbp_buffer_clear(&piece);
        } while (length > 1 && (quoted.length >= s->line_width ||
                                (bytes[length - 1] == '\n' && bytes[length] != '\0')));
        put_code(d, gap, quoted.data);
        sbp_buffer_clear(&quoted);
        bytes += length;
    }
}
