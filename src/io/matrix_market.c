/* Matrix Market: dense or sparse, general, symmetric or skew-symmetric. */
#include "io/lines.h"
#include "io/matrix_formats.h"

#include <string.h>

typedef struct {
    bool array;
    int mirror; /* 1 if symmetric, -1 if skew-symmetric, else 0 */
} layout;

static bool find_banner(sbp_span *line, const sbp_text *text)
{
    for (*line = (sbp_span){0}; sbp_text_next_line(line, text);) {
        *line = sbp_span_trim(*line);
        if (sbp_skip_word(line->begin + strspn(line->begin, "%"), "MatrixMarket") != NULL) {
            return true;
        }
    }
    return false;
}

bool sbp_is_market(const sbp_text *text)
{
    sbp_span line;
    return find_banner(&line, text);
}

static const char *read_banner(layout *form, sbp_span line)
{
    char words[4][20] = {""};
    sbp_buffer banner = {0};
    sbp_buffer_append(&banner, line.begin, (size_t)(line.end - line.begin));
    sscanf(banner.data, "%*s %19s %19s %19s %19s", words[0], words[1], words[2], words[3]);
    sbp_buffer_clear(&banner);
    const bool real = sbp_is_word(words[2], "real") || sbp_is_word(words[2], "integer") ||
                      sbp_is_word(words[2], "double");
    form->array = sbp_is_word(words[1], "array");
    form->mirror =
        (int)sbp_is_word(words[3], "symmetric") - (int)sbp_is_word(words[3], "skew-symmetric");
    if (!sbp_is_word(words[0], "matrix") || !real ||
        (!form->array && !sbp_is_word(words[1], "coordinate")) ||
        (form->mirror == 0 && !sbp_is_word(words[3], "general"))) {
        return "expected 'matrix', then 'coordinate' or 'array', 'real' or 'integer', and "
               "'general', 'symmetric' or 'skew-symmetric'";
    }
    return NULL;
}

/* `count` gets the number of lines that must follow. */
static const char *read_size(slong *count, const layout *form, sbp_lines *lines)
{
    if (!sbp_lines_next(lines) || lines->length != (form->array ? 2 : 3)) {
        return form->array ? "expected the numbers of rows and columns"
                           : "expected the numbers of rows, columns and entries";
    }
    const slong rows = sbp_lines_whole(lines, 0);
    const slong columns = sbp_lines_whole(lines, 1);
    const slong all = form->mirror == 0 ? rows * columns : rows * (rows + form->mirror) / 2;
    const char *cause = sbp_matrix_file_set_shape(lines->matrix, rows, columns, lines->line);
    *count = form->array ? all : sbp_lines_whole(lines, 2);
    return cause == NULL && form->mirror != 0 && rows != columns
               ? "a symmetric matrix must be square"
               : cause;
}

/* `row` and `column` are those of the entry before, and become those of this one. */
static const char *read_entry(slong *row, slong *column, const layout *form, const sbp_lines *lines)
{
    if (lines->length != (form->array ? 1 : 3)) {
        return form->array ? "expected one number" : "expected a row, a column and a value";
    }
    if (!form->array) {
        *row = sbp_lines_whole(lines, 0) - 1;
        *column = sbp_lines_whole(lines, 1) - 1;
    } else if (++*row == lines->matrix->table.count) {
        ++*column;
        *row = form->mirror == 0 ? 0 : *column + (form->mirror < 0);
    }
    if (*row == -1 || *column == -1) {
        return "rows and columns count from 1";
    }
    const char *cause = sbp_lines_add(lines, lines->length - 1, 1, *row, *column);
    return cause == NULL && form->mirror != 0 && *row != *column
               ? sbp_lines_add(lines, lines->length - 1, form->mirror, *column, *row)
               : cause;
}

bool sbp_read_market(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error)
{
    sbp_span banner;
    layout form;
    find_banner(&banner, text);
    const char *cause = read_banner(&form, banner);
    if (cause != NULL) {
        return SBP_FAIL_AT(error, text, banner, "%s", cause);
    }
    sbp_lines lines;
    slong left = 0;
    slong row = form.mirror < 0 ? 0 : -1;
    slong column = 0;
    sbp_lines_init(&lines, matrix, text, banner, NULL, error);
    cause = read_size(&left, &form, &lines);
    const slong header = lines.line;
    for (; cause == NULL && left > 0 && sbp_lines_next(&lines); left--) {
        cause = read_entry(&row, &column, &form, &lines);
    }
    if (cause == NULL && (left != 0 || sbp_lines_next(&lines))) {
        return sbp_lines_finish(
            &lines, header,
            "the header's count of entries is not the number that follow; is the file cut off?");
    }
    return sbp_lines_finish(&lines, lines.line, cause);
}
