#include "io/scanner.h"

#include "exact/decimal.h"
#include "io/expression.h"
#include "io/number.h"
#include "support/limits.h"

#include <stdlib.h>
#include <string.h>

/* What stands between the last number and the cursor. */
typedef struct {
    char mark; /* the explicit separator, if any */
    int marks;
    bool space, wide_space;
} gap;

typedef struct {
    sbp_scanner *scanner;
    sbp_table *table;
    sbp_span rest;
    gap before;
    bool fresh; /* no number of the pending row is on this line yet */
    bool semicolon_ends_row;
    bool continues;
    sbp_error **error;
} cursor;

void sbp_scanner_init(sbp_scanner *scanner, const sbp_text *text)
{
    *scanner = (sbp_scanner){.text = text, .comma = sbp_find_comma_meaning(text), .sought = -1};
}

void sbp_scanner_clear(sbp_scanner *scanner)
{
    sbp_row_clear(&(sbp_row){0, scanner->count, scanner->pending});
}

static void end_row(sbp_table *table, sbp_scanner *s)
{
    if (s->count > 0) {
        *sbp_table_append(table, s->pending_line) =
            (sbp_row){0, s->count, sbp_reallocate(s->pending, s->count, sizeof(fmpq))};
        s->pending = NULL;
        s->count = 0;
        s->sought = -1;
    }
    s->separator = '\0';
}

static void end_row_here(cursor *c)
{
    end_row(c->table, c->scanner);
    c->before = (gap){0};
    c->fresh = true;
    c->scanner->line_broke_list = false;
}

static bool fail(const cursor *c, const char *cause)
{
    sbp_span place = c->rest;
    place.end = FLINT_MIN(place.end, place.begin + strcspn(place.begin, " \t,;&"));
    return SBP_FAIL_AT(c->error, c->scanner->text, place, "%s", cause);
}

static char kind_of(const gap *g)
{
    return (char)(g->marks == 0 ? ' ' : g->mark);
}

/* Why the gap cannot stand before another number of the row, or NULL. */
static const char *gap_fault(const cursor *c)
{
    const sbp_scanner *s = c->scanner;
    const gap *g = &c->before;
    const char *at = c->rest.begin;
    const int allowed = c->fresh && g->mark != '|' ? 0 : 1;
    if (g->marks > allowed) {
        return "an empty cell stands before this number; write 0 if that is what it means";
    }
    if (c->fresh) {
        return NULL;
    }
    if (g->marks == 0 && !g->space) {
        return "expected a space or a comma before this";
    }
    if (g->wide_space && g->marks == 0 && strspn(at, "0123456789") == 3) {
        return "this space may group the digits of one number; remove it, or use a plain space";
    }
    if (g->mark == ',' && s->comma == SBP_COMMA_AMBIGUOUS && !g->space && sbp_is_digit(*at)) {
        return "this comma may be a decimal mark or a separator; write decimals with a point, or "
               "separate the numbers with semicolons or spaces";
    }
    if (s->separator != '\0' && s->separator != kind_of(g)) {
        return "the row mixes separators, so a comma or space may be part of a number; use one "
               "kind";
    }
    return NULL;
}

static fmpq *next_slot(sbp_scanner *s)
{
    s->pending = sbp_grow(s->pending, s->count, sizeof(fmpq));
    fmpq_init(s->pending + s->count);
    return s->pending + s->count++;
}

static bool ends_number(const char *at, const char *end)
{
    return at >= end || sbp_space_length(at) > 0 || strchr(",;&|])}\"'$\\", *at) != NULL ||
           strncmp(at, "/)", 2) == 0;
}

/* Fortran has no room for the E of an exponent with three digits, as in 1.5-121. */
static void scan_bare_exponent(fmpq_t value, sbp_spelling *spelling, const char **end,
                               const char *line_end)
{
    enum { DIGITS = 3 };
    const char *at = *end;
    if (spelling->places > 0 && (*at == '-' || *at == '+') && at[1] != '0' &&
        strspn(at + 1, "0123456789") == DIGITS && ends_number(at + 1 + DIGITS, line_end)) {
        fmpq_t power;
        fmpq_init(power);
        sbp_power_of_ten(power, strtol(at, NULL, 10));
        fmpq_mul(value, value, power);
        fmpq_clear(power);
        spelling->places = -1;
        *end += 1 + DIGITS;
    }
}

/* Fortran's list-directed output writes 3*0.5 for three numbers. Inside brackets, and in an
 * operator file, that would be a product. Moves past the count, and returns it. */
static slong scan_repeats(const sbp_scanner *s, const char **at)
{
    const char *star = *at + strspn(*at, "0123456789");
    if (s->parameters != NULL || s->depth > 0 || **at < '1' || **at > '9' || *star != '*' ||
        strchr("+-.0123456789", star[1]) == NULL || strncmp(star, "*10^", strlen("*10^")) == 0) {
        return 1;
    }
    const slong repeats = strtol(*at, NULL, 10);
    *at = star + 1;
    return FLINT_MIN(repeats, SBP_MAX_NUMBER_BYTES);
}

/* Returns NULL, or why there is no entry; the rest of the line then starts at that fault. */
static const char *scan_entry(cursor *c, fmpq_t value, sbp_spelling *spelling, const char **end)
{
    sbp_scanner *s = c->scanner;
    const char point = s->comma == SBP_COMMA_DECIMAL ? ',' : '.';
    /* Julia prints this dot for a zero that is not stored. */
    if (strncmp(*end, "⋅", strlen("⋅")) == 0) {
        *end += strlen("⋅");
        return NULL;
    }
    if (s->parameters == NULL || s->parameters->count == 0) {
        const char *cause = sbp_scan_number(value, spelling, end, point);
        if (cause == NULL && s->parameters == NULL) {
            scan_bare_exponent(value, spelling, end, c->rest.end);
        }
        return cause == NULL && s->parameters != NULL && sbp_continues_expression(*end)
                   ? "unknown parameter: the file has no line 'parameters = NAME=VALUE ...'"
                   : cause;
    }
    const sbp_term place = {.section = s->section, .row = c->table->count, .column = s->count - 1};
    slong term = s->parameters->term_count;
    const char *cause = sbp_scan_expression(value, s->parameters, &place, end, point);
    for (; term < s->parameters->term_count; term++) {
        s->bytes += (slong)(sizeof place + fmpq_height_bits(&s->parameters->terms[term].slope) / 8);
    }
    c->rest.begin = cause != NULL ? FLINT_MIN(*end, c->rest.end) : c->rest.begin;
    return cause;
}

static bool read_number(cursor *c)
{
    sbp_scanner *s = c->scanner;
    const char *cause = gap_fault(c);
    if (cause != NULL) {
        return fail(c, cause);
    }
    if (!c->fresh) {
        s->separator = kind_of(&c->before);
    }
    s->pending_line = s->count == 0 ? c->rest.line : s->pending_line;
    s->breaks += s->line_broke_list;
    s->line_broke_list = false;
    fmpq *value = next_slot(s);
    const char *end = c->rest.begin;
    const slong repeats = scan_repeats(s, &end);
    sbp_spelling spelling = {0, -1};
    cause = scan_entry(c, value, &spelling, &end);
    if (cause == NULL && !ends_number(end, c->rest.end)) {
        cause = "expected a number, such as -3, 0.25, 1e-3 or 17/48";
    }
    s->bytes += repeats * (slong)(sizeof *value + fmpq_height_bits(value) / 8);
    if (cause == NULL && s->bytes > SBP_MAX_NUMBER_BYTES) {
        cause = "the numbers up to here take more than the limit of 256 MiB";
    }
    if (cause != NULL) {
        return fail(c, cause);
    }
    if (s->count - 1 == s->sought) {
        s->found = (sbp_span){c->rest.begin, end, c->rest.line};
    }
    for (slong k = 1; k < repeats; k++) {
        fmpq *copy = next_slot(s);
        fmpq_set(copy, copy - 1);
    }
    sbp_notation_add(&s->notation, spelling);
    c->rest.begin = end;
    c->before = (gap){0};
    c->fresh = false;
    return true;
}

static bool accept(cursor *c, const char *word)
{
    const bool found = sbp_span_starts_with(c->rest, word);
    c->rest.begin += found ? strlen(word) : 0;
    return found;
}

/* Accountants write (5) for -5. */
static bool parenthesizes_one_number(const cursor *c)
{
    const char *inside = c->rest.begin + 1;
    return *c->rest.begin == '(' && inside[strcspn(inside, " \t,;[()\n")] == ')';
}

static bool read_bracket(cursor *c)
{
    sbp_scanner *s = c->scanner;
    const char bracket = *c->rest.begin;
    if (parenthesizes_one_number(c)) {
        return fail(c, "a number in parentheses may be meant as negative; write it with its sign");
    }
    const bool opens = strchr("[({", bracket) != NULL;
    if (opens && s->count > 0) {
        return fail(c, "a bracket opens in the middle of a row");
    }
    /* The ( of array([...]) is cut off with the name, so its ) stands alone. */
    if (!opens && s->depth == 0 && bracket != ')') {
        return fail(c, "this bracket closes nothing");
    }
    s->depth = FLINT_MAX(0, s->depth + (opens ? 1 : -1));
    c->rest.begin += sbp_span_starts_with(c->rest, "(/") ? 2 : 1;
    if (!opens && c->rest.begin < c->rest.end && *c->rest.begin == '\'') {
        return fail(c, "a transposed matrix is not read; write it the right way round");
    }
    end_row_here(c);
    return true;
}

static void read_separator(cursor *c)
{
    const char mark = *c->rest.begin++;
    if (mark == ';' && (c->semicolon_ends_row || c->scanner->depth > 0)) {
        end_row_here(c);
    } else if (mark != ',' || c->scanner->depth == 0 || c->scanner->count > 0) {
        c->before.marks++;
        c->before.mark = mark;
    }
}

/* Fortran's comment, and what NumPy and pandas print after the numbers. */
static bool starts_remark(const cursor *c)
{
    const bool has_names = c->scanner->parameters != NULL && c->scanner->parameters->count > 0;
    return (*c->rest.begin == '!' && (c->fresh || c->before.space)) ||
           (c->fresh && !has_names &&
            (sbp_span_starts_with(c->rest, "dtype") || sbp_span_starts_with(c->rest, "Name: ")));
}

/* Where LaTeX's & stands between cells, Fortran's stands after a comma or inside brackets. */
static bool continues_in_fortran(const cursor *c)
{
    if (*c->rest.begin != '&') {
        return false;
    }
    const char *next = c->rest.begin + 1 + strspn(c->rest.begin + 1, " \t");
    const bool last = next >= c->rest.end || *next == '!';
    return c->fresh ? c->scanner->count > 0 || (last && c->scanner->depth > 0)
                    : last && (c->before.mark == ',' || c->scanner->depth > 0);
}

/* Julia's dots, and the braille in which it sketches a large sparse matrix. */
static bool leaves_entries_out(sbp_span rest)
{
    static const char *const marks[] = {"…",        "⋮",        "⋱",        "⎡",
                                        "\xE2\xA0", "\xE2\xA1", "\xE2\xA2", "\xE2\xA3"};
    bool found = false;
    for (slong k = 0; *rest.begin == *marks[0] && k < SBP_COUNT(marks); k++) {
        found = found || sbp_span_starts_with(rest, marks[k]);
    }
    return found;
}

static bool read_token(cursor *c)
{
    const char *at = c->rest.begin;
    const size_t space = sbp_space_length(at);
    if (space > 0) {
        c->before.space = true;
        c->before.wide_space = space > 1 && !c->fresh && sbp_is_digit(at[-1]);
        c->rest.begin += space;
    } else if (starts_remark(c)) {
        c->rest.begin = c->rest.end;
    } else if (continues_in_fortran(c)) {
        c->continues = c->continues || !c->fresh;
        c->rest.begin++;
    } else if (sbp_span_starts_with(c->rest, "/)")) {
        c->rest.begin++;
    } else if (strchr(",;&|", *at) != NULL) {
        read_separator(c);
    } else if (strchr("[](){}", *at) != NULL) {
        return read_bracket(c);
    } else if (accept(c, "\\\\")) {
        end_row_here(c);
    } else if (sbp_span_starts_with(c->rest, "...")) {
        c->continues = c->rest.end - at == 3;
        return c->continues ? accept(c, "...")
                            : fail(c, "entries are left out; save the whole matrix");
    } else if (leaves_entries_out(c->rest)) {
        return fail(c, "entries are left out; save the whole matrix");
    } else if (!accept(c, "\"") && !accept(c, "'") && !accept(c, "$") && !accept(c, "\\hline")) {
        return read_number(c);
    }
    return true;
}

/* In `1 2; 3 4` a semicolon ends a row, and in `1,5; 2; 3` it separates cells. */
static bool semicolons_end_rows(sbp_span line, sbp_comma comma)
{
    const char *semicolon = sbp_span_find(line, ';');
    if (semicolon == NULL) {
        return false;
    }
    const sbp_span first = sbp_span_trim((sbp_span){line.begin, semicolon, line.line});
    for (const char *c = first.begin; c + 1 < first.end; c++) {
        const bool spaced = sbp_space_length(c) == 1 && strchr("/\\ \t", c[1]) == NULL &&
                            strchr("/", c[-1]) == NULL;
        if (spaced || (*c == ',' && comma == SBP_COMMA_SEPARATES && c[1] == ' ')) {
            return true;
        }
    }
    return false;
}

bool sbp_scan_line(sbp_table *table, sbp_scanner *scanner, sbp_span content, sbp_error **error)
{
    cursor c = {.scanner = scanner,
                .table = table,
                .rest = sbp_line_numbers(content),
                .fresh = true,
                .error = error};
    c.semicolon_ends_row = semicolons_end_rows(c.rest, scanner->comma);
    while (c.rest.begin < c.rest.end) {
        if (!read_token(&c)) {
            return false;
        }
    }
    /* NumPy wraps a long row inside its own brackets. */
    if (!c.continues && scanner->depth < 2) {
        scanner->line_broke_list |= scanner->depth == 1 && scanner->count > 0;
        end_row(table, scanner);
    }
    return true;
}

bool sbp_scan_end(sbp_table *table, sbp_scanner *scanner, sbp_span place, sbp_error **error)
{
    end_row(table, scanner);
    return scanner->depth == 0 ||
           SBP_FAIL_AT(error, scanner->text, place, "a bracket before this point is never closed");
}
