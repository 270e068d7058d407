#include "io/lines.h"

#include "support/limits.h"

#include <math.h>

bool sbp_scan_plain_row(sbp_plain_row *row, sbp_notation *notation, sbp_span content)
{
    sbp_spelling spellings[SBP_MOST_PLAIN];
    slong count = 0;
    for (const char *c = content.begin; c < content.end;) {
        if (*c == ' ' || *c == '\t') {
            c++;
        } else if (count == SBP_MOST_PLAIN ||
                   !sbp_scan_double(row->values + count, row->rounded + count, spellings + count,
                                    &c) ||
                   (c < content.end && *c != ' ' && *c != '\t')) {
            return false;
        } else {
            count++;
        }
    }
    row->count = count;
    for (slong k = 0; k < count; k++) {
        sbp_notation_add(notation, spellings[k]);
    }
    return count > 0;
}

void sbp_lines_init(sbp_lines *lines, sbp_matrix_file *matrix, const sbp_text *text, sbp_span line,
                    const char *stop, sbp_error **error)
{
    *lines =
        (sbp_lines){.line = line.line, .matrix = matrix, .at = line, .stop = stop, .error = error};
    sbp_scanner_init(&lines->scanner, text);
}

static bool take_plain_row(sbp_lines *lines)
{
    sbp_scanner *s = &lines->scanner;
    return !sbp_matrix_file_wants_fractions(lines->matrix) && s->count == 0 && s->depth == 0 &&
           s->comma == SBP_COMMA_SEPARATES &&
           sbp_scan_plain_row(&lines->plain, &s->notation, lines->at);
}

bool sbp_lines_next(sbp_lines *lines)
{
    sbp_scanner *s = &lines->scanner;
    while (lines->taken == lines->waiting.count && lines->state == SBP_LINES_OPEN) {
        sbp_table_clear(&lines->waiting);
        lines->taken = 0;
        s->bytes = s->count > 0 ? s->bytes : 0;
        if (!sbp_text_next_line(&lines->at, s->text) ||
            (lines->stop != NULL && sbp_span_starts_with(lines->at, lines->stop))) {
            const bool closed = sbp_scan_end(&lines->waiting, s, lines->at, lines->error);
            lines->state = closed ? SBP_LINES_ENDED : SBP_LINES_FAILED;
        } else if (take_plain_row(lines)) {
            lines->fractions = NULL;
            lines->length = lines->plain.count;
            lines->line = lines->at.line;
            return true;
        } else if (!sbp_scan_line(&lines->waiting, s, sbp_line_content(lines->at), lines->error)) {
            lines->state = SBP_LINES_FAILED;
        }
    }
    if (lines->state == SBP_LINES_FAILED || lines->taken == lines->waiting.count) {
        return false;
    }
    lines->fractions = lines->waiting.rows + lines->taken;
    lines->length = lines->fractions->length;
    lines->line = lines->waiting.lines[lines->taken++];
    return true;
}

slong sbp_lines_whole(const sbp_lines *lines, slong k)
{
    if (lines->fractions != NULL) {
        return sbp_whole_number(lines->fractions, k);
    }
    const double value = k < lines->length ? lines->plain.values[k] : 0;
    return value >= 0 && value <= SBP_MAX_FILE_BYTES && value == floor(value) ? (slong)value : -1;
}

const char *sbp_lines_add(const sbp_lines *lines, slong k, int sign, slong row, slong column)
{
    if (lines->fractions == NULL) {
        return sbp_matrix_file_add_double(lines->matrix, row, column, sign * lines->plain.values[k],
                                          lines->plain.rounded[k], lines->line);
    }
    fmpq_t value;
    fmpq_init(value);
    fmpq_mul_si(value, lines->fractions->entries + k, sign);
    const char *cause = sbp_matrix_file_add(lines->matrix, row, column, value, lines->line);
    fmpq_clear(value);
    return cause;
}

const char *sbp_lines_add_row(const sbp_lines *lines, slong row)
{
    if (lines->fractions != NULL) {
        return sbp_matrix_file_add_row(lines->matrix, row, lines->fractions, lines->line);
    }
    const char *cause = NULL;
    for (slong k = 0; cause == NULL && k < lines->length; k++) {
        cause = sbp_lines_add(lines, k, 1, row, k);
    }
    return cause;
}

bool sbp_lines_finish(sbp_lines *lines, slong line, const char *cause)
{
    lines->matrix->notation = lines->scanner.notation;
    sbp_table_clear(&lines->waiting);
    sbp_scanner_clear(&lines->scanner);
    return lines->state != SBP_LINES_FAILED &&
           sbp_check_line(lines->error, lines->scanner.text, line, cause);
}
