/* The syntax of operator files: keys, then sections of numbers. */
#include "io/operator_read.h"

#include "io/number.h"
#include "io/operator_keys.h"
#include "io/scanner.h"
#include "support/limits.h"

#include <string.h>

enum { NO_SECTION = -1 };

typedef struct {
    sbp_operator *op;
    const sbp_text *text;
    sbp_scanner scanner;
    sbp_keys keys;
    slong section;
    sbp_span header;
    bool started; /* something other than a comment has been read */
    bool first_known;
    sbp_error **error;
} reader;

static const struct {
    const char *name, *title;
    sbp_section section;
} headers[] = {{"nodes", "nodes", SBP_SECTION_NODES},
               {"h", "H", SBP_SECTION_H},
               {"r", "R", SBP_SECTION_R},
               {"db", "Db", SBP_SECTION_DB},
               {"d1", "D1", SBP_SECTION_FIRST},
               {"q", "Q", SBP_SECTION_FIRST},
               {"d2", "D2", SBP_SECTION_SECOND},
               {"m", "M", SBP_SECTION_SECOND},
               {"d1 interior", "D1 interior", SBP_SECTION_FIRST_INTERIOR},
               {"q interior", "Q interior", SBP_SECTION_FIRST_INTERIOR},
               {"d2 interior", "D2 interior", SBP_SECTION_SECOND_INTERIOR},
               {"m interior", "M interior", SBP_SECTION_SECOND_INTERIOR},
               {"d2 lambda interior", "D2 lambda interior", SBP_SECTION_LAMBDA_INTERIOR},
               {"m lambda interior", "M lambda interior", SBP_SECTION_LAMBDA_INTERIOR}};

static slong find_section(const reader *r, const char *name)
{
    const char *blocks[] = {"d2 lambda ", "m lambda "};
    for (slong k = 0; k < SBP_COUNT(blocks); k++) {
        slong node = 0;
        if (strncmp(name, blocks[k], strlen(blocks[k])) == 0 &&
            sbp_parse_count(&node, name + strlen(blocks[k]), 1, SBP_MAX_FIXED_SIZE)) {
            return SBP_SECTION_LAMBDA + node - 1;
        }
    }
    sbp_suggestion nearest = {.word = name};
    for (slong k = 0; k < SBP_COUNT(headers); k++) {
        if (strcmp(name, headers[k].name) == 0) {
            return headers[k].section;
        }
        sbp_suggestion_offer(&nearest, headers[k].title);
    }
    if (strstr(name, "lambda") != NULL) {
        sbp_text_error(r->error, r->text, r->header,
                       "unknown section; expected [M lambda k] or [D2 lambda k], with k a node "
                       "from 1 to %d or 'interior'",
                       SBP_MAX_FIXED_SIZE);
    } else if (nearest.best != NULL) {
        sbp_text_error(r->error, r->text, r->header, "unknown section; did you mean [%s]?",
                       nearest.best);
    } else {
        sbp_text_error(r->error, r->text, r->header,
                       "unknown section; the sections are nodes, H, R, D1 or Q, D2 or M, and Db");
    }
    return NO_SECTION;
}

static bool note_form(reader *r, char initial)
{
    sbp_operator *op = r->op;
    if (r->section == SBP_SECTION_FIRST || r->section == SBP_SECTION_FIRST_INTERIOR) {
        const sbp_first_form form = initial == 'q' ? SBP_FIRST_Q : SBP_FIRST_D1;
        const bool agrees = !r->first_known || op->first == form;
        op->first = form;
        r->first_known = true;
        return agrees || SBP_FAIL_AT(r->error, r->text, r->header,
                                     "give either D1 or Q, the same for closure and interior");
    }
    if (r->section >= SBP_SECTION_SECOND) {
        const sbp_second_form form = initial == 'm' ? SBP_SECOND_M : SBP_SECOND_D2;
        const bool agrees = op->second == SBP_SECOND_WIDE || op->second == form;
        op->second = form;
        return agrees || SBP_FAIL_AT(r->error, r->text, r->header,
                                     "give either D2 or M, the same for closure and interior");
    }
    return true;
}

/* Nodes and weights are often pasted one to a line. */
static void lay_column_flat(sbp_table *table)
{
    for (slong i = 0; i < table->count; i++) {
        if (table->rows[i].length != 1) {
            return;
        }
    }
    sbp_table flat = {0};
    sbp_row *row = sbp_table_append(&flat, table->lines[0]);
    sbp_row_reserve(row, 0, table->count);
    for (slong i = 0; i < table->count; i++) {
        fmpq_swap(row->entries + i, table->rows[i].entries);
    }
    sbp_table_clear(table);
    *table = flat;
}

static bool close_section(reader *r, sbp_span place)
{
    if (r->section == NO_SECTION) {
        return true;
    }
    sbp_table *table = r->op->sections + r->section;
    if (!sbp_scan_end(table, &r->scanner, place, r->error)) {
        return false;
    }
    if (table->count == 0) {
        return SBP_FAIL_AT(r->error, r->text, r->header, "this section has no numbers");
    }
    if (r->section == SBP_SECTION_NODES || r->section == SBP_SECTION_H) {
        lay_column_flat(table);
    }
    return true;
}

static bool open_section(reader *r, sbp_span header)
{
    if (!close_section(r, header)) {
        return false;
    }
    r->header = header;
    if (memchr(header.begin, ']', (size_t)(header.end - header.begin)) != header.end - 1) {
        return SBP_FAIL_AT(r->error, r->text, header,
                           "a section's name stands alone on its line, in square brackets");
    }
    sbp_buffer name = {0};
    sbp_put_normal_name(&name, (sbp_span){header.begin + 1, header.end - 1, header.line}, " ");
    r->section = find_section(r, name.data);
    bool ok = r->section != NO_SECTION && note_form(r, name.data[0]);
    sbp_buffer_clear(&name);
    if (ok && sbp_operator_table(r->op, r->section)->count > 0) {
        ok = SBP_FAIL_AT(r->error, r->text, header, "this section is already given, from line %ld",
                         r->op->sections[r->section].lines[0]);
    }
    return ok;
}

/* A spreadsheet pads every line with empty cells. */
static sbp_span without_padding(sbp_span content)
{
    while (content.end > content.begin && strchr(",; \t", content.end[-1]) != NULL) {
        content.end--;
    }
    return content;
}

static bool is_header(sbp_span content)
{
    if (content.begin == content.end || *content.begin != '[') {
        return false;
    }
    content.begin++;
    return sbp_line_is_title(sbp_span_trim(content));
}

static bool has_equals(sbp_span content)
{
    return memchr(content.begin, '=', (size_t)(content.end - content.begin)) != NULL;
}

static bool read_numbers(reader *r, sbp_span content)
{
    sbp_table *table = r->op->sections + r->section;
    if (sbp_line_is_title(sbp_line_numbers(content))) {
        if (has_equals(content)) {
            return SBP_FAIL_AT(r->error, r->text, content, "keys come before the first section");
        }
        /* A title names the columns. Where a word stands before a number, a row would be lost. */
        bool words_only = table->count == 0;
        for (const char *c = content.begin + 1; words_only && c < content.end; c++) {
            words_only = strchr(" \t,;&|", c[-1]) == NULL || strchr("0123456789+-.\\", *c) == NULL;
        }
        if (words_only) {
            return true;
        }
    }
    if (table->count > SBP_MAX_FIXED_SIZE) {
        return SBP_FAIL_AT(r->error, r->text, content, "more than the limit of %d rows",
                           SBP_MAX_FIXED_SIZE);
    }
    return sbp_scan_line(table, &r->scanner, content, r->error);
}

static bool read_line(reader *r, sbp_span content)
{
    const sbp_span bare = without_padding(content);
    if (bare.begin == bare.end) {
        return true;
    }
    const bool first = !r->started;
    r->started = true;
    if (is_header(bare)) {
        return open_section(r, bare);
    }
    if (r->section != NO_SECTION) {
        return read_numbers(r, content);
    }
    const bool title = first && sbp_line_is_title(bare) && !sbp_line_names_key(bare) &&
                       (!has_equals(bare) || sbp_span_starts_with(bare, "sep="));
    return title || sbp_read_key(r->op, &r->keys, r->text, bare, r->error);
}

sbp_operator *sbp_operator_read(const sbp_text *text, sbp_error **error)
{
    reader r = {.op = sbp_operator_new(), .text = text, .section = NO_SECTION, .error = error};
    sbp_operator_set_string(&r.op->origin, text->origin);
    sbp_operator_set_string(&r.op->text, text->data);
    sbp_scanner_init(&r.scanner, text);
    bool ok = true;
    sbp_span line = {0};
    while (ok && sbp_text_next_line(&line, text)) {
        /* In a key's text, % is no comment. */
        sbp_span content = sbp_line_content(line);
        if (r.section == NO_SECTION && has_equals(content)) {
            content.end = content.begin + strcspn(content.begin, "#\n");
        }
        ok = read_line(&r, sbp_span_trim(content));
    }
    ok = ok && close_section(&r, line) && sbp_finish_keys(r.op, &r.keys, text, error) &&
         sbp_operator_validate(r.op, error);
    sbp_scanner_clear(&r.scanner);
    if (!ok) {
        sbp_operator_free(r.op);
        return NULL;
    }
    return r.op;
}

void sbp_put_entry_place(sbp_buffer *out, const sbp_operator *op, slong section, slong row,
                         slong column, const char *message)
{
    const sbp_table *table = op->sections + section;
    const sbp_text text = {op->origin, op->text};
    const sbp_span line = sbp_text_line(op->text, table->lines[row]);
    sbp_table scratch = {0};
    sbp_scanner scanner;
    sbp_scanner_init(&scanner, &text);
    scanner.found = (sbp_span){line.begin, line.begin, line.line};
    scanner.sought = row > 0 && table->lines[row - 1] == line.line ? -1 : column;
    sbp_scan_line(&scratch, &scanner, sbp_line_content(line), NULL);
    sbp_put_place(out, &text, scanner.found, message);
    sbp_scanner_clear(&scanner);
    sbp_table_clear(&scratch);
}
