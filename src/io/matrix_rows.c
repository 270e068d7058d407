/* A row to a line, as in CSV, with what programs print around the rows: the labels of pandas, and
 * the scale factors, groups of columns and sparse entries that Octave and MATLAB display. */
#include "io/matrix_formats.h"

#include "exact/decimal.h"
#include "io/lines.h"
#include "io/sparse_display.h"
#include "support/limits.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    sbp_matrix_file *matrix;
    const sbp_text *text;
    sbp_scanner scanner;
    sbp_table lines; /* of the present group of columns */
    sbp_span group;  /* its line "Columns 9 through 13", if any */
    bool labelled;   /* a header row has an empty corner, so each row starts with a label */
    bool sparse;     /* the lines are "(i, j) value" */
    sbp_sparse_heading heading;
    slong base;        /* from which their indices count */
    fmpq factor;       /* of all the numbers */
    slong empty_lines; /* the gaps between two rows */
    slong first_empty; /* the line of the first gap */
    slong last_empty;  /* since the last row */
    slong commas;      /* the lines of numbers that end in one */
    sbp_error **error;
} reader;

static bool scan_line(sbp_table *lines, sbp_scanner *scanner, sbp_span content, sbp_error **error)
{
    return sbp_scan_line(lines, scanner, content, error) &&
           (lines->count <= SBP_MAX_STORED_NODES ||
            SBP_FAIL_AT(error, scanner->text, content, "more than the limit of %d rows",
                        SBP_MAX_STORED_NODES));
}

/* Whether the entries of a row, or the first entries of the rows, count from 0 or 1. */
static bool counts(const sbp_row *rows, slong length, bool down)
{
    const slong base = sbp_whole_number(rows, 0);
    bool rises = base == 0 || base == 1;
    for (slong k = 0; rises && k < length; k++) {
        rises = sbp_whole_number(down ? rows + k : rows, down ? 0 : k) == base + k;
    }
    return rises;
}

/* pandas and spreadsheets number the rows and columns. Without an empty corner, that shows only in
 * a shape that no operator's matrix has: square but for them, or a vector, or two end rows.
 * Returns the number of header rows. */
static slong find_labels(reader *r)
{
    const sbp_row *rows = r->lines.rows;
    const slong count = r->lines.count;
    const slong width = rows[count - 1].length;
    const bool shorter = count > 2 && rows->length == width - 1;
    if (r->text->has_columns && !shorter) {
        return 0;
    }
    const bool header = !r->labelled && counts(rows, rows->length, false) &&
                        (shorter ? counts(rows + 1, count - 1, true)
                                 : width > 2 && (count == width + 1 || (count == 3 && width > 3)));
    const bool spare_column =
        count > 2 ? width == count + 1 || width == 2 : count == 2 && width > 3;
    r->labelled = r->labelled || (header ? shorter : spare_column && counts(rows, count, true));
    return header ? 1 : 0;
}

/* The lines inside one pair of brackets are the rows of a matrix or the pieces of a vector. If they
 * are equally long, the matrix's use decides. NumPy fills all but the last, and a list that other
 * programs wrap has a comma at each break. */
static void join_wrapped_lines(reader *r)
{
    sbp_table *lines = &r->lines;
    const slong last = lines->count - 1;
    slong total = lines->rows[last].length;
    bool filled = true;
    for (slong i = 0; i < last; i++) {
        filled = filled && lines->rows[i].length == lines->rows->length;
        total += lines->rows[i].length;
    }
    const slong spare = lines->rows->length - lines->rows[last].length;
    r->matrix->wrapped = filled && spare == 0;
    if (r->matrix->wrapped || !((filled && spare > 0) || r->commas >= last)) {
        return;
    }
    sbp_table joined = {0};
    sbp_row *row = sbp_table_append(&joined, lines->lines[0]);
    sbp_row_reserve(row, 0, total);
    for (slong i = 0, k = 0; i <= last; i++) {
        for (slong j = 0; j < lines->rows[i].length; j++) {
            fmpq_swap(row->entries + k++, lines->rows[i].entries + j);
        }
    }
    sbp_table_clear(lines);
    *lines = joined;
}

/* Puts the rows that were read to the right of the earlier groups of columns. */
static bool end_group(reader *r)
{
    sbp_matrix_file *matrix = r->matrix;
    const bool grouped = r->group.line > 0;
    if (r->lines.count == 0) {
        return !grouped || sbp_check_line(r->error, r->text, r->group.line,
                                          "no rows follow; is the file cut off?");
    }
    const bool one_list = r->scanner.breaks > 0 && r->scanner.breaks == r->lines.count - 1;
    if (one_list) {
        join_wrapped_lines(r);
    }
    const slong first = grouped || one_list ? 0 : find_labels(r);
    const slong skipped = r->labelled ? 1 : 0;
    const slong length = r->lines.rows[first].length;
    if (matrix->columns > 0 && r->lines.count != matrix->table.count) {
        return sbp_check_line(r->error, r->text, r->group.line,
                              "these columns have not as many rows as the first");
    }
    if (grouped && strtol(strchr(r->group.begin, ' '), NULL, 10) != matrix->columns + 1) {
        return sbp_check_line(r->error, r->text, r->group.line,
                              "these columns do not follow on the last ones");
    }
    const slong start = matrix->columns;
    for (slong i = first; i < r->lines.count; i++) {
        sbp_row *row = r->lines.rows + i;
        if (row->length == skipped) {
            return sbp_check_line(r->error, r->text, r->lines.lines[i],
                                  "the cell after this row's label is empty");
        }
        if (row->length != length) {
            return SBP_FAIL_AT(r->error, r->text, sbp_text_line(r->text, r->lines.lines[i]),
                               "this row has %ld numbers, but the first has %ld", row->length,
                               length);
        }
        const slong line = start > 0 ? matrix->table.lines[i - first] : r->lines.lines[i];
        sbp_row entries = {start, length - skipped, row->entries + skipped};
        if (r->scanner.notation.scale != 0) {
            sbp_row_scale(&entries, &r->factor);
        }
        const char *cause =
            sbp_matrix_file_set_shape(matrix, i - first + 1, sbp_row_end(&entries), line);
        cause = cause != NULL ? cause : sbp_matrix_file_add_row(matrix, i - first, &entries, line);
        if (cause != NULL) {
            return sbp_check_line(r->error, r->text, r->lines.lines[i], cause);
        }
        sbp_row_clear(row);
    }
    sbp_table_clear(&r->lines);
    return true;
}

/* Without a heading that gives the shape, and whether the indices count from 0, they are looked
 * through first, from `line` on. */
static bool begin_sparse(reader *r, sbp_span line)
{
    const slong first = line.line;
    slong shape[] = {0, 0};
    slong count = 0;
    r->sparse = true;
    r->base = r->heading.from_zero ? 0 : 1;
    do {
        const sbp_span content = sbp_line_content(line);
        slong place[] = {0, 0};
        if (content.begin + strspn(content.begin, " \t,;\"") >= content.end) {
            continue;
        }
        if (r->lines.count > 0 || r->matrix->columns > 0 ||
            !sbp_scan_sparse_place(place, content)) {
            return SBP_FAIL_AT(r->error, r->text, content,
                               "expected (row, column) and a value; are entries left out?");
        }
        for (int k = 0; k < 2; k++) {
            r->base = place[k] == 0 ? 0 : r->base;
            shape[k] = FLINT_MAX(shape[k], place[k]);
        }
        count++;
    } while (sbp_text_next_line(&line, r->text));
    for (int k = 0; k < 2; k++) {
        shape[k] = r->heading.line > 0 ? r->heading.shape[k] : shape[k] + 1 - r->base;
    }
    if (r->heading.line > 0 && r->heading.count >= 0 && r->heading.count != count) {
        return sbp_check_line(r->error, r->text, r->heading.line,
                              "nnz entries do not follow; is the file cut off?");
    }
    return sbp_check_line(r->error, r->text, first,
                          sbp_matrix_file_set_shape(r->matrix, shape[0], shape[1], first));
}

static bool read_sparse_entry(reader *r, sbp_span content)
{
    if (!r->sparse && !begin_sparse(r, content)) {
        return false;
    }
    slong place[] = {0, 0};
    const sbp_span value = {sbp_scan_sparse_place(place, content), content.end, content.line};
    const slong i = place[0] - r->base;
    const slong j = place[1] - r->base;
    const char *cause = "expected (row, column) and one value";
    sbp_plain_row plain;
    if (value.begin == NULL) {
        return sbp_check_line(r->error, r->text, content.line, cause);
    }
    if (!sbp_matrix_file_wants_fractions(r->matrix) && r->scanner.notation.scale == 0 &&
        sbp_scan_plain_row(&plain, &r->scanner.notation, value) && plain.count == 1) {
        cause = sbp_matrix_file_add_double(r->matrix, i, j, *plain.values, *plain.rounded,
                                           content.line);
    } else if (!sbp_scan_line(&r->lines, &r->scanner, value, r->error)) {
        return false;
    } else if (r->lines.count == 1 && r->lines.rows->length == 1) {
        sbp_row_scale(r->lines.rows, &r->factor);
        cause = sbp_matrix_file_add(r->matrix, i, j, r->lines.rows->entries, content.line);
    }
    sbp_table_clear(&r->lines);
    return sbp_check_line(r->error, r->text, content.line, cause);
}

/* "1.0e+03 *", or "Common scale factor is 1000". Returns where the number starts, or NULL. */
static const char *find_scale_factor(sbp_span content)
{
    static const char words[] = "Common scale factor is ";
    if (sbp_span_starts_with(content, words)) {
        return content.begin + strlen(words);
    }
    return content.end[-1] == '*' && *content.begin == '1' ? content.begin : NULL;
}

static bool read_scale_factor(reader *r, sbp_span content)
{
    const char *cursor = find_scale_factor(content);
    fmpq_t factor, power;
    fmpq_init(factor);
    fmpq_init(power);
    const bool number = sbp_scan_number(factor, NULL, &cursor, '.') == NULL &&
                        fmpq_sgn(factor) > 0 && cursor + strspn(cursor, " *") >= content.end;
    const slong exponent =
        number ? fmpz_flog_ui(fmpq_numref(factor), 10) - fmpz_flog_ui(fmpq_denref(factor), 10) : 0;
    sbp_power_of_ten(power, exponent);
    const bool ok = number && fmpq_equal(power, factor) && FLINT_ABS(exponent) <= DBL_MAX_10_EXP;
    r->scanner.notation.scale = exponent;
    fmpq_set(&r->factor, power);
    fmpq_clear(factor);
    fmpq_clear(power);
    return ok || SBP_FAIL_AT(r->error, r->text, content, "expected a power of ten as the factor");
}

/* Julia prints "20×20 Matrix{Float64}:" above the numbers, and MATLAB "20×20 single matrix".
 * SciPy starts with "<Compressed Sparse Row". */
static bool is_heading(sbp_span content)
{
    const char *after_count = content.begin + strspn(content.begin, "0123456789");
    const bool shape = after_count > content.begin &&
                       (strncmp(after_count, "×", strlen("×")) == 0 || *after_count == 'x');
    return sbp_line_is_title(sbp_line_numbers(content)) || sbp_span_starts_with(content, ">>") ||
           (*content.begin == '<' && sbp_is_letter(content.begin[1])) ||
           strncmp(after_count, "-element", strlen("-element")) == 0 ||
           (shape && strchr("0123456789}", content.end[-1]) == NULL);
}

/* pandas and R leave the corner above the labels of the rows empty: ",0,1,2" or ",name". */
static bool has_empty_corner(sbp_span content)
{
    const char *c = content.begin + (sbp_span_starts_with(content, "\"\"") ? 2 : 0);
    if (*c != ',' && *c != ';') {
        return false;
    }
    const char *label = c + 1 + strspn(c + 1, " \"");
    if (*label == *c || sbp_line_is_title(content)) {
        return *label != *c;
    }
    /* Numbers in the header count from 0 or 1. */
    fmpq_t number;
    fmpq_init(number);
    bool numbered = true;
    for (slong next = 0, k = 0; numbered && label < content.end; k++) {
        numbered = sbp_scan_number(number, NULL, &label, '.') == NULL &&
                   (fmpq_equal_si(number, next) || (k == 0 && fmpq_is_one(number)));
        next = k == 0 && fmpq_is_one(number) ? 2 : next + 1;
        label += strspn(label, ",; \"");
    }
    fmpq_clear(number);
    return numbered;
}

static bool is_group_heading(sbp_span content)
{
    const char *space = content.begin + strcspn(content.begin, " \n");
    return (sbp_span_starts_with(content, "Column ") ||
            sbp_span_starts_with(content, "Columns ")) &&
           space[1] >= '1' && space[1] <= '9';
}

static bool read_line(reader *r, sbp_span line)
{
    const sbp_span content = sbp_line_content(line);
    const bool started = r->lines.count > 0 || r->scanner.count > 0 || r->matrix->columns > 0;
    if (line.begin + strspn(line.begin, " \t,;\"") >= line.end) {
        const bool cell = sbp_span_find(line, '"') != NULL;
        r->last_empty = started ? line.line : 0;
        r->matrix->empty_line = cell ? line.line : r->matrix->empty_line;
        return true;
    }
    if (content.begin == content.end) {
        r->last_empty = 0;
        return true;
    }
    if (is_group_heading(content) && (!started || r->group.line > 0)) {
        const bool ok = end_group(r);
        r->group = content;
        return ok;
    }
    if (!started && find_scale_factor(content) != NULL) {
        return read_scale_factor(r, content);
    }
    if (!started && has_empty_corner(content)) {
        r->labelled = true;
        r->matrix->empty_line = 0;
        return true;
    }
    if (!started && is_heading(content)) {
        r->matrix->empty_line = 0;
        sbp_sparse_heading_read(&r->heading, content);
        return true;
    }
    const slong count = r->lines.count;
    r->commas += content.end[-1] == ',';
    const bool ok = r->sparse || sbp_scan_sparse_place((slong[2]){0}, content) != NULL
                        ? read_sparse_entry(r, content)
                        : scan_line(&r->lines, &r->scanner, content, r->error);
    if (r->last_empty > 0 && r->lines.count > count && r->empty_lines++ == 0) {
        r->first_empty = r->last_empty;
    }
    r->last_empty = 0;
    return ok;
}

bool sbp_read_rows(sbp_matrix_file *matrix, const sbp_text *text, sbp_error **error)
{
    reader r = {.matrix = matrix, .text = text, .factor = {1, 1}, .error = error};
    sbp_scanner_init(&r.scanner, text);
    bool ok = true;
    sbp_span line = {0};
    while (ok && sbp_text_next_line(&line, text)) {
        ok = read_line(&r, line);
    }
    ok = ok && sbp_scan_end(&r.lines, &r.scanner, line, error) && (r.sparse || end_group(&r)) &&
         (matrix->columns > 0 || SBP_FAIL_AT(error, text, line, "the file holds no numbers"));
    /* An empty line after every row is only double spacing, and an empty cell keeps its label. */
    if (matrix->empty_line == 0 && !r.labelled &&
        r.empty_lines < FLINT_MAX(2, matrix->table.count - 1)) {
        matrix->empty_line = r.first_empty;
    }
    matrix->notation = r.scanner.notation;
    fmpq_clear(&r.factor);
    sbp_table_clear(&r.lines);
    sbp_scanner_clear(&r.scanner);
    return ok;
}
