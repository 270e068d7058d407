#include "scheme/mesh_table.h"

#include "exact/decimal.h"
#include "io/dialect.h"
#include "io/number.h"

#include <string.h>

static const char *const column_names[SBP_COLUMN_COUNT] = {"operator", "nodes", "width", "lambda"};

static bool is_empty(sbp_span cell)
{
    return cell.begin == cell.end;
}

/* Where the unit in brackets that starts here ends, or NULL. It is the first closing bracket that
 * the end of the span or a space follows. */
static const char *find_unit_end(sbp_span span)
{
    static const char *const brackets[][2] = {{"(", ")"}, {"[", "]"}, {"（", "）"}};
    span = sbp_span_trim(span);
    for (slong k = 0; k < SBP_COUNT(brackets); k++) {
        for (sbp_span rest = span;
             sbp_span_starts_with(span, brackets[k][0]) && rest.begin < rest.end; rest.begin++) {
            const char *end = rest.begin + strlen(brackets[k][1]);
            if (sbp_span_starts_with(rest, brackets[k][1]) &&
                (end == span.end || sbp_space_length(end) > 0)) {
                return end;
            }
        }
    }
    return NULL;
}

static bool at_delimiter(const char *c, char delimiter)
{
    return delimiter == ' ' ? sbp_space_length(c) > 0 : *c == delimiter;
}

/* Cuts the first cell off a line. Returns false if there is none. */
static bool next_cell(sbp_span *cell, sbp_span *rest, char delimiter)
{
    if (rest->begin > rest->end) {
        return false;
    }
    *rest = delimiter == ' ' ? sbp_span_trim(*rest) : *rest;
    const char *c = rest->begin;
    for (bool quoted = false; c < rest->end && (quoted || !at_delimiter(c, delimiter)); c++) {
        quoted = quoted != (*c == '"');
    }
    /* Between spaces, a unit belongs to the cell before it. */
    const char *unit_end =
        delimiter == ' ' ? find_unit_end((sbp_span){c, rest->end, rest->line}) : NULL;
    c = unit_end != NULL ? unit_end : c;
    *cell = sbp_span_trim((sbp_span){rest->begin, c, rest->line});
    rest->begin = c + (delimiter == ' ' && c < rest->end ? sbp_space_length(c) : 1);
    if (cell->end - cell->begin >= 2 && strchr("\"'", *cell->begin) != NULL &&
        cell->end[-1] == *cell->begin) {
        *cell = sbp_span_trim((sbp_span){cell->begin + 1, cell->end - 1, cell->line});
    }
    return true;
}

/* A unit may follow the word, as in "width (m)" or "λ [m²/s]". */
static bool spells(sbp_span cell, const char *word)
{
    const char *end = sbp_skip_word(cell.begin, word);
    if (end == NULL || end >= cell.end) {
        return end == cell.end;
    }
    return find_unit_end((sbp_span){end, cell.end, cell.line}) == cell.end;
}

/* SBP_COLUMN_COUNT for any other name. */
static int column_named(sbp_span cell)
{
    int column = 0;
    while (column < SBP_COLUMN_COUNT && !spells(cell, column_names[column])) {
        column++;
    }
    return spells(cell, "λ") || spells(cell, "Λ") ? SBP_COLUMN_LAMBDA : column;
}

/* The line without its comment. White space at its start stays, as it may part empty cells. */
static sbp_span content_of(sbp_span line)
{
    const sbp_span content = sbp_line_content(line);
    return (sbp_span){is_empty(content) ? content.end : line.begin, content.end, line.line};
}

static int count_names(sbp_span line, char delimiter)
{
    int count = 0;
    for (sbp_span cell; next_cell(&cell, &line, delimiter);) {
        count += column_named(cell) < SBP_COLUMN_COUNT;
    }
    return count;
}

/* A title may hold some of the words too, so the header is the first line with the most. */
static bool find_header(sbp_mesh_table *table)
{
    enum { FEWEST_NAMES = 2, LINES_SEARCHED = 100 };
    int most = FEWEST_NAMES - 1;
    for (sbp_span line = {0};
         line.line < LINES_SEARCHED && sbp_text_next_line(&line, table->text);) {
        for (const char *delimiter = ",;\t|& "; *delimiter != '\0'; delimiter++) {
            const int names = count_names(content_of(line), *delimiter);
            if (names > most) {
                most = names;
                table->line = line;
                table->delimiter = *delimiter;
            }
        }
    }
    return most >= FEWEST_NAMES;
}

bool sbp_mesh_table_init(sbp_mesh_table *table, const sbp_text *text, sbp_error **error)
{
    *table = (sbp_mesh_table){.text = text, .places = {-1, -1, -1, -1}};
    if (!find_header(table)) {
        return SBP_FAIL(error,
                        "%s:1: expected a header that names the columns, such as "
                        "operator,nodes,width,lambda",
                        text->origin);
    }
    sbp_span rest = content_of(table->line);
    sbp_span unknown = {0};
    for (sbp_span cell; next_cell(&cell, &rest, table->delimiter); table->width++) {
        const int column = column_named(cell);
        if (column == SBP_COLUMN_COUNT) {
            unknown = is_empty(cell) ? unknown : cell;
        } else if (table->places[column] >= 0) {
            return SBP_FAIL_AT(error, text, cell, "a second column %s", column_names[column]);
        } else {
            table->places[column] = table->width;
        }
    }
    /* Other columns are notes, unless one of them may be a missing column under a wrong name. */
    for (int column = 0; column < SBP_COLUMN_COUNT; column++) {
        const bool required = column == SBP_COLUMN_OPERATOR || column == SBP_COLUMN_WIDTH;
        if (table->places[column] < 0 && !is_empty(unknown)) {
            return SBP_FAIL_AT(error, text, unknown, "unknown column, and there is no column %s",
                               column_names[column]);
        }
        if (table->places[column] < 0 && required) {
            return SBP_FAIL_AT(error, text, table->line, "the header has no column %s",
                               column_names[column]);
        }
    }
    return true;
}

/* An empty row, a rule or fence of Markdown, or the header again. */
static bool says_nothing(sbp_span content, char delimiter)
{
    return content.begin + strspn(content.begin, ",;|&:-\" \t") >= content.end ||
           sbp_span_starts_with(content, "```") || count_names(content, delimiter) > 1;
}

bool sbp_mesh_table_next(sbp_mesh_table *table)
{
    while (sbp_text_next_line(&table->line, table->text)) {
        if (!says_nothing(content_of(table->line), table->delimiter)) {
            return true;
        }
    }
    return false;
}

bool sbp_mesh_table_split(sbp_mesh_table *table, sbp_error **error)
{
    sbp_span rest = content_of(table->line);
    for (int column = 0; column < SBP_COLUMN_COUNT; column++) {
        table->cells[column] = (sbp_span){rest.end, rest.end, rest.line};
    }
    sbp_span cell;
    for (slong place = 0; next_cell(&cell, &rest, table->delimiter); place++) {
        if (place >= table->width && !is_empty(cell)) {
            return SBP_FAIL_AT(error, table->text, cell,
                               "the row has more cells than the header's %ld", table->width);
        }
        for (int column = 0; column < SBP_COLUMN_COUNT; column++) {
            table->cells[column] = table->places[column] == place ? cell : table->cells[column];
        }
    }
    return true;
}

/* Returns NULL, or why the mark cannot be trusted. */
static const char *note_mark(sbp_mesh_table *table, char mark, const char *number)
{
    const size_t whole = strcspn(number, ",");
    const bool like_thousands = mark == ',' && *number != '0' && whole <= 3 &&
                                strlen(number) == whole + 4 && table->delimiter != ';';
    if (table->decimal_mark == 0 && like_thousands) {
        return "this comma may mark decimals or thousands; write a point, or no mark";
    }
    if (table->decimal_mark == 0) {
        table->decimal_mark = mark;
    }
    return table->decimal_mark == mark
               ? NULL
               : "the table has both points and commas in its numbers; keep one, for decimals";
}

bool sbp_mesh_table_get(sbp_buffer *value, bool *is_number, sbp_mesh_table *table,
                        sbp_mesh_column column, sbp_error **error)
{
    const sbp_span cell = table->cells[column];
    sbp_buffer_clear(value);
    sbp_buffer_append(value, cell.begin, (size_t)(cell.end - cell.begin));
    const char mark = strchr(value->data, ',') != NULL ? ',' : '.';
    const char *cursor = value->data;
    const char *ambiguity = NULL;
    sbp_spelling spelling;
    fmpq_t number;
    fmpq_init(number);
    *is_number = column != SBP_COLUMN_OPERATOR &&
                 sbp_scan_number(number, &spelling, &cursor, mark) == NULL && *cursor == '\0';
    if (*is_number) {
        ambiguity = strchr(value->data, mark) != NULL ? note_mark(table, mark, value->data) : NULL;
        sbp_buffer_clear(value);
        sbp_put_exact(value, number);
    }
    fmpq_clear(number);
    return ambiguity == NULL || SBP_FAIL_AT(error, table->text, cell, "%s", ambiguity);
}
