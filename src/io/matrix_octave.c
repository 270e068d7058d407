/* Octave's text format: variables, each with lines "# field: value" and then its numbers. */
#include "io/matrix_formats.h"

#include "exact/decimal.h"
#include "io/lines.h"
#include "support/limits.h"

#include <stdlib.h>
#include <string.h>

static const char name_field[] = "# name:";

/* The value of a field among the comment lines that follow `line`; empty if it is not there. */
static sbp_span find_field(const sbp_text *text, sbp_span line, const char *field)
{
    while (sbp_text_next_line(&line, text) && *line.begin == '#' &&
           !sbp_span_starts_with(line, name_field)) {
        if (sbp_span_starts_with(line, field)) {
            line.begin += strlen(field);
            return sbp_span_trim(line);
        }
    }
    return (sbp_span){line.end, line.end, line.line};
}

static slong count_in_field(const sbp_text *text, sbp_span variable, const char *field)
{
    const sbp_span value = find_field(text, variable, field);
    const slong count = value.begin < value.end ? strtol(value.begin, NULL, 10) : -1;
    return count <= SBP_MAX_FILE_BYTES ? count : -1;
}

static bool contains(sbp_span span, const char *word)
{
    while (span.begin < span.end && !sbp_span_starts_with(span, word)) {
        span.begin++;
    }
    return span.begin < span.end;
}

bool sbp_octave_next_variable(sbp_span *variable, sbp_span *name, const sbp_text *text)
{
    while (sbp_text_next_line(variable, text)) {
        if (sbp_span_starts_with(*variable, name_field)) {
            const sbp_span type = find_field(text, *variable, "# type:");
            *name = sbp_span_trim(
                (sbp_span){variable->begin + strlen(name_field), variable->end, variable->line});
            if (type.begin < type.end) {
                return true;
            }
        }
    }
    return false;
}

static const char cut_off[] = "the numbers that follow do not fit the header; is the file cut off?";

const char *sbp_read_range(sbp_matrix_file *matrix, const sbp_row *fields, slong line)
{
    if (fields == NULL || fields->length != 3) {
        return "expected the base, the limit and the increment of a range";
    }
    const fmpq *base = fields->entries;
    const fmpq *limit = base + 1;
    const fmpq *increment = base + 2;
    if (fmpq_is_zero(increment)) {
        return "the increment of the range is zero";
    }
    /* Octave lets the last step pass the limit by a rounding error. */
    const fmpq overshoot = {1, 1000000000};
    fmpq_t value;
    fmpq_init(value);
    fmpq_sub(value, limit, base);
    fmpq_div(value, value, increment);
    fmpq_add(value, value, &overshoot);
    sbp_round_to_integer(value, SBP_ROUND_DOWN);
    const slong count = sbp_whole_number(&(sbp_row){0, 1, value}, 0) + 1;
    const char *cause = sbp_matrix_file_set_shape(matrix, 1, count, line);
    sbp_row values = {0};
    sbp_row_reserve(&values, 0, cause == NULL ? count : 0);
    fmpq_set(value, base);
    for (slong j = 0; j < values.length; j++) {
        fmpq_set(values.entries + j, value);
        fmpq_add(value, value, increment);
    }
    cause = cause != NULL ? cause : sbp_matrix_file_add_row(matrix, 0, &values, line);
    sbp_row_clear(&values);
    fmpq_clear(value);
    return cause;
}

typedef enum { BY_ROWS, BY_COLUMNS, DIAGONAL, PERMUTED_ROWS, PERMUTED_COLUMNS, SPARSE } storage;

/* The k-th line of the entries. */
static const char *read_line(storage kind, slong k, const sbp_lines *lines)
{
    sbp_matrix_file *matrix = lines->matrix;
    const slong rows = matrix->table.count;
    const slong index = sbp_lines_whole(lines, 0) - 1;
    if (kind == SPARSE) {
        return lines->length != 3
                   ? "expected a row, a column and a value"
                   : sbp_lines_add(lines, 2, 1, index, sbp_lines_whole(lines, 1) - 1);
    }
    if (lines->length != (kind == BY_ROWS ? matrix->columns : 1)) {
        return cut_off;
    }
    if (kind == PERMUTED_ROWS || kind == PERMUTED_COLUMNS) {
        return sbp_matrix_file_add(matrix, kind == PERMUTED_ROWS ? k : index,
                                   kind == PERMUTED_ROWS ? index : k, sbp_one, lines->line);
    }
    return kind == BY_ROWS ? sbp_lines_add_row(lines, k)
                           : sbp_lines_add(lines, 0, 1, k % rows, kind == DIAGONAL ? k : k / rows);
}

/* Moves `line` to the one at fault. */
static const char *read_entries(slong *line, sbp_lines *lines, const sbp_text *text,
                                sbp_span variable)
{
    const sbp_span type = find_field(text, variable, "# type:");
    const slong dimensions = count_in_field(text, variable, "# ndims:");
    slong rows = count_in_field(text, variable, "# rows:");
    slong columns = count_in_field(text, variable, "# columns:");
    slong count = rows;
    storage kind = BY_ROWS;
    if (dimensions >= 0) {
        if (dimensions != 2 || !sbp_lines_next(lines)) {
            return "this array has more than two dimensions";
        }
        kind = BY_COLUMNS;
        rows = sbp_lines_whole(lines, 0);
        columns = sbp_lines_whole(lines, 1);
        count = rows * columns;
    } else if (contains(type, "sparse")) {
        kind = SPARSE;
        count = count_in_field(text, variable, "# nnz:");
    } else if (contains(type, "diagonal")) {
        kind = DIAGONAL;
        count = FLINT_MIN(rows, columns);
    } else if (contains(type, "permutation")) {
        kind = contains(find_field(text, variable, "# orient:"), "c") ? PERMUTED_COLUMNS
                                                                      : PERMUTED_ROWS;
        rows = columns = count = count_in_field(text, variable, "# size:");
    } else if (contains(type, "scalar")) {
        rows = columns = count = 1;
    }
    const char *cause = sbp_matrix_file_set_shape(lines->matrix, rows, columns, *line);
    slong k = 0;
    for (; cause == NULL && k < count && sbp_lines_next(lines); k++) {
        cause = read_line(kind, k, lines);
        *line = cause != NULL ? lines->line : *line;
    }
    return cause == NULL && (k != count || sbp_lines_next(lines)) ? cut_off : cause;
}

static const char *read_range(sbp_lines *lines, slong line)
{
    const char *cause =
        sbp_read_range(lines->matrix, sbp_lines_next(lines) ? lines->fractions : NULL, line);
    return cause == NULL && sbp_lines_next(lines) ? cut_off : cause;
}

bool sbp_read_octave(sbp_matrix_file *matrix, const sbp_text *text, sbp_span variable,
                     sbp_error **error)
{
    const sbp_span type = find_field(text, variable, "# type:");
    const bool range = contains(type, "range");
    if (contains(type, "complex") || contains(type, "struct") ||
        !(range || contains(type, "matrix") || contains(type, "scalar"))) {
        return SBP_FAIL_AT(error, text, type, "expected a matrix of real numbers, not this type");
    }
    sbp_lines lines;
    slong line = type.line;
    sbp_lines_init(&lines, matrix, text, variable, name_field, error);
    const char *cause =
        range ? read_range(&lines, line) : read_entries(&line, &lines, text, variable);
    const bool ok = sbp_lines_finish(&lines, line, cause);
    matrix->notation.bits = contains(type, "float") ? SBP_SINGLE_BITS : 0;
    return ok;
}
