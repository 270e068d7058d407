#include "io/matrix_sparse.h"

#include "support/limits.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_market_banner(sbp_layout *layout, const sbp_text *text, sbp_span line,
                               sbp_error **error)
{
    char words[4][20] = {""};
    sbp_buffer banner = {0};
    sbp_buffer_append(&banner, line.begin, (size_t)(line.end - line.begin));
    sscanf(banner.data, "%*s %19s %19s %19s %19s", words[0], words[1], words[2], words[3]);
    sbp_buffer_clear(&banner);
    const bool array = strcasecmp(words[1], "array") == 0;
    const bool real = strcasecmp(words[2], "real") == 0 || strcasecmp(words[2], "integer") == 0 ||
                      strcasecmp(words[2], "double") == 0;
    layout->kind = array ? SBP_LAYOUT_MARKET_ARRAY : SBP_LAYOUT_MARKET_COORDINATE;
    layout->mirror =
        (strcasecmp(words[3], "symmetric") == 0) - (strcasecmp(words[3], "skew-symmetric") == 0);
    if (strcasecmp(words[0], "matrix") != 0 || !real ||
        (!array && strcasecmp(words[1], "coordinate") != 0) ||
        (layout->mirror == 0 && strcasecmp(words[3], "general") != 0)) {
        return SBP_FAIL_AT(error, text, line,
                           "expected 'matrix', then 'coordinate' or 'array', 'real' or 'integer', "
                           "and 'general', 'symmetric' or 'skew-symmetric'");
    }
    return true;
}

static slong octave_field(const sbp_text *text, const char *field)
{
    const char *found = strstr(text->data, field);
    return found != NULL ? strtol(found + strlen(field), NULL, 10) : -1;
}

bool sbp_find_layout(sbp_layout *layout, const sbp_text *text, sbp_error **error)
{
    *layout = (sbp_layout){.kind = SBP_LAYOUT_ROWS};
    for (sbp_span line = {0}; sbp_text_next_line(&line, text);) {
        const sbp_span content = sbp_span_trim(line);
        if (strncasecmp(content.begin + strspn(content.begin, "%"), "MatrixMarket", 12) == 0) {
            return read_market_banner(layout, text, content, error);
        }
        if (sbp_span_starts_with(content, "# type: sparse matrix")) {
            *layout = (sbp_layout){SBP_LAYOUT_OCTAVE_SPARSE, 0, octave_field(text, "# rows:"),
                                   octave_field(text, "# columns:"), octave_field(text, "# nnz:")};
        }
    }
    return true;
}

/* The entry as an integer from 0 to `most`, or -1. */
static slong whole_number(const sbp_row *row, slong column, slong most)
{
    const fmpq *value = sbp_row_get(row, column);
    const bool fits = fmpz_is_one(fmpq_denref(value)) && fmpq_sgn(value) >= 0 &&
                      fmpz_cmp_si(fmpq_numref(value), most) <= 0;
    return fits ? fmpz_get_si(fmpq_numref(value)) : -1;
}

static const char *read_size_line(sbp_layout *layout, const sbp_row *line)
{
    const bool array = layout->kind == SBP_LAYOUT_MARKET_ARRAY;
    if (line->length != (array ? 2 : 3)) {
        return array ? "expected the numbers of rows and columns"
                     : "expected the numbers of rows, columns and entries";
    }
    layout->rows = whole_number(line, 0, SBP_MAX_STORED_NODES);
    layout->columns = whole_number(line, 1, SBP_MAX_STORED_NODES);
    layout->entries = whole_number(line, 2, SBP_MAX_FILE_BYTES);
    if (array) {
        layout->entries = layout->mirror == 0 ? layout->rows * layout->columns
                                              : layout->rows * (layout->rows + layout->mirror) / 2;
    }
    return NULL;
}

typedef struct {
    sbp_table table;
    slong stored;
} assembly;

static const char *store(assembly *a, slong i, slong j, const fmpq_t value, int sign, slong line)
{
    sbp_row *row = a->table.rows + i;
    a->table.lines[i] = line;
    if (fmpq_is_zero(value)) {
        return NULL;
    }
    if (!fmpq_is_zero(sbp_row_get(row, j))) {
        return "this entry was given before";
    }
    a->stored -= row->length;
    fmpq_mul_si(sbp_row_slot(row, j), value, sign);
    a->stored += row->length;
    return a->stored > SBP_MAX_NUMBER_BYTES / (slong)sizeof(fmpq)
               ? "the rows up to here take more than the limit of 256 MiB"
               : NULL;
}

/* `at` is the row and column of the entry before, and becomes that of this one. */
static const char *read_entry(assembly *a, slong at[2], const sbp_layout *layout,
                              const sbp_row *numbers, slong line)
{
    const bool array = layout->kind == SBP_LAYOUT_MARKET_ARRAY;
    if (numbers->length != (array ? 1 : 3)) {
        return array ? "expected one number" : "expected a row, a column and a value";
    }
    if (!array) {
        at[0] = whole_number(numbers, 0, layout->rows) - 1;
        at[1] = whole_number(numbers, 1, layout->columns) - 1;
    } else if (++at[0] == layout->rows) {
        at[1]++;
        at[0] = layout->mirror == 0 ? 0 : at[1] + (layout->mirror < 0);
    }
    if (at[0] < 0 || at[1] < 0) {
        return "the row or column is outside the matrix; they count from 1";
    }
    const fmpq *value = numbers->entries + numbers->length - 1;
    const char *cause = store(a, at[0], at[1], value, 1, line);
    return cause == NULL && layout->mirror != 0 && at[0] != at[1]
               ? store(a, at[1], at[0], value, layout->mirror, line)
               : cause;
}

static const char *shape_fault(const sbp_layout *layout, slong entries)
{
    if (layout->rows < 1 || layout->columns < 1 || layout->entries < 0 ||
        FLINT_MAX(layout->rows, layout->columns) > SBP_MAX_STORED_NODES) {
        return "the size must be whole numbers from 1 to the limit of 2000000";
    }
    if (layout->mirror != 0 && layout->rows != layout->columns) {
        return "a symmetric matrix must be square";
    }
    return entries != layout->entries
               ? "the header's count of entries is not the number that follow; is the file cut off?"
               : NULL;
}

bool sbp_apply_layout(sbp_matrix_file *matrix, sbp_layout *layout, const sbp_text *text,
                      sbp_error **error)
{
    sbp_table *lines = &matrix->table;
    const slong first = layout->kind == SBP_LAYOUT_OCTAVE_SPARSE ? 0 : 1;
    slong line = lines->lines[0];
    const char *cause = first > 0 ? read_size_line(layout, lines->rows) : NULL;
    cause = cause != NULL ? cause : shape_fault(layout, lines->count - first);
    assembly a = {0};
    sbp_table_append(&a.table, line);
    while (cause == NULL && a.table.count < layout->rows) {
        sbp_table_append(&a.table, line);
    }
    slong at[2] = {layout->mirror < 0 ? 0 : -1, 0};
    for (slong k = first; cause == NULL && k < lines->count; k++) {
        line = lines->lines[k];
        cause = read_entry(&a, at, layout, lines->rows + k, line);
    }
    sbp_table_clear(lines);
    matrix->table = a.table;
    matrix->columns = layout->columns;
    return cause == NULL || SBP_FAIL_AT(error, text, sbp_text_line(text->data, line), "%s", cause);
}
