#include "io/matrix_read.h"

#include "io/matrix_sparse.h"
#include "io/scanner.h"
#include "support/limits.h"

#include <string.h>

void sbp_matrix_file_clear(sbp_matrix_file *matrix)
{
    flint_free(matrix->origin);
    sbp_table_clear(&matrix->table);
    *matrix = (sbp_matrix_file){0};
}

/* Julia prints "20×20 Matrix{Float64}:" or "20-element Vector{Float64}:" above the numbers. */
static bool is_heading(sbp_span content)
{
    return sbp_line_is_title(sbp_line_numbers(content)) ||
           (content.end - content.begin > 2 && memcmp(content.end - 2, "}:", 2) == 0);
}

static bool scan_all(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error)
{
    sbp_scanner scanner;
    sbp_scanner_init(&scanner, text);
    bool ok = true;
    sbp_span line = {0};
    while (ok && sbp_text_next_line(&line, text)) {
        const sbp_span content = sbp_line_content(line);
        if (matrix->table.count > 0 || scanner.count > 0 || !is_heading(content)) {
            ok = sbp_scan_line(&matrix->table, &scanner, content, error);
        }
        if (ok && matrix->table.count > SBP_MAX_STORED_NODES) {
            ok = SBP_FAIL_AT(error, text, line, "more than the limit of %d rows",
                             SBP_MAX_STORED_NODES);
        }
    }
    ok = ok && sbp_scan_end(&matrix->table, &scanner, line, error);
    matrix->digits = scanner.digits;
    matrix->places = scanner.least_places == scanner.most_places ? scanner.most_places : -1;
    sbp_scanner_clear(&scanner);
    return ok &&
           (matrix->table.count > 0 || SBP_FAIL_AT(error, text, line, "the file holds no numbers"));
}

/* pandas and spreadsheets head a square matrix with the column numbers. */
static void drop_column_numbers(sbp_table *table)
{
    const sbp_row *first = table->rows;
    bool numbers = first->length > 2 && table->count == first->length + 1;
    const slong base = fmpq_is_one(first->entries) ? 1 : 0;
    for (slong j = 0; numbers && j < first->length; j++) {
        numbers = fmpq_equal_si(first->entries + j, base + j) != 0;
    }
    if (numbers) {
        sbp_row_clear(table->rows);
        table->count--;
        memmove(table->rows, table->rows + 1, (size_t)table->count * sizeof *table->rows);
        memmove(table->lines, table->lines + 1, (size_t)table->count * sizeof *table->lines);
    }
}

static bool shape_dense(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error)
{
    sbp_table *table = &matrix->table;
    drop_column_numbers(table);
    matrix->columns = table->rows->length;
    for (slong i = 0; i < table->count; i++) {
        if (table->rows[i].length != matrix->columns) {
            return SBP_FAIL_AT(error, text, sbp_text_line(text->data, table->lines[i]),
                               "this row has %ld numbers, but the first has %ld",
                               table->rows[i].length, matrix->columns);
        }
        sbp_row_trim(table->rows + i);
    }
    return true;
}

bool sbp_matrix_read(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error)
{
    *matrix = (sbp_matrix_file){.origin = sbp_copy_string(text->origin)};
    sbp_layout layout;
    if (!sbp_find_layout(&layout, text, error) || !scan_all(matrix, text, error)) {
        return false;
    }
    return layout.kind == SBP_LAYOUT_ROWS ? shape_dense(matrix, text, error)
                                          : sbp_apply_layout(matrix, &layout, text, error);
}

bool sbp_matrix_load(sbp_matrix_file *matrix, const char *path, sbp_error **error)
{
    sbp_text text;
    *matrix = (sbp_matrix_file){0};
    if (!sbp_text_init_file(&text, path, error)) {
        return false;
    }
    const bool ok = sbp_matrix_read(matrix, &text, error);
    sbp_text_clear(&text);
    return ok;
}

bool sbp_matrix_get_vector(sbp_row *vector, const sbp_matrix_file *matrix)
{
    const sbp_table *table = &matrix->table;
    if (table->count != 1 && matrix->columns != 1) {
        return false;
    }
    sbp_row_clear(vector);
    sbp_row_reserve(vector, 0, table->count * matrix->columns);
    for (slong k = 0; k < vector->length; k++) {
        fmpq_set(vector->entries + k,
                 sbp_row_get(table->rows + k / matrix->columns, k % matrix->columns));
    }
    return true;
}

bool sbp_read_lambda(sbp_row *values, const char *path, sbp_error **error)
{
    sbp_matrix_file file;
    bool ok = sbp_matrix_load(&file, path, error);
    if (ok && !sbp_matrix_get_vector(values, &file)) {
        ok = SBP_FAIL(error,
                      "%s:%ld: expected the values of λ in one row or one column, not %ld by %ld",
                      file.origin, file.table.lines[0], file.table.count, file.columns);
    }
    if (ok && values->length > SBP_MAX_STORED_NODES) {
        ok = SBP_FAIL(error, "%s: more than the limit of %d values", file.origin,
                      SBP_MAX_STORED_NODES);
    }
    for (slong k = 0; ok && k < values->length; k++) {
        ok = fmpq_sgn(values->entries + k) > 0 ||
             SBP_FAIL(error, "%s:%ld: value %ld is not positive, as λ must be", file.origin,
                      file.table.lines[k / file.columns], k + 1);
    }
    sbp_matrix_file_clear(&file);
    return ok;
}
