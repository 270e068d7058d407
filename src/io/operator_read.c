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
    bool started;     /* something other than a comment has been read */
    bool in_rounding; /* the section gives the rounding of the entries, and not the entries */
    bool part_seen[SBP_PART_COUNT];
    sbp_error **error;
} reader;

static sbp_table *current_table(const reader *r)
{
    sbp_operator_table(r->op, r->section);
    return (r->in_rounding ? r->op->rounding : r->op->sections) + r->section;
}

/* A hyphen joins words, but for the sign in "D-" and "Q-". */
static void put_header_words(sbp_buffer *out, sbp_span name)
{
    name = sbp_span_trim(name);
    const sbp_span rest = {name.begin + 1, name.end, name.line};
    const char *sign = sbp_span_starts_with(rest, "−") ? "−" : "-";
    const char *after = rest.begin + strlen(sign);
    const bool signed_name = sbp_span_starts_with(rest, sign) &&
                             strchr("DdQq", *name.begin) != NULL &&
                             (after == name.end || sbp_space_length(after) > 0);
    sbp_buffer words = {0};
    if (signed_name) {
        sbp_buffer_printf(out, "%c-%s", *name.begin, after < name.end ? " " : "");
        name.begin = after;
    }
    sbp_put_normal_name(&words, name, " ");
    sbp_buffer_puts(out, words.data);
    sbp_buffer_clear(&words);
}

/* From the words after the part's name. */
static slong find_section(sbp_operator *op, sbp_part part, const char *words)
{
    static const char block[] = "lambda ";
    static const char right[] = "right ";
    const slong count = sbp_operator_block_count(op);
    slong node = 0;
    if (*words == '\0') {
        return sbp_closure_section(part);
    }
    if (strcmp(words, "interior") == 0 && sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
        return sbp_stencil_section(part);
    }
    if (strcmp(words, "right") == 0) {
        return sbp_right_section(part);
    }
    if (part != SBP_PART_D2 || strncmp(words, block, strlen(block)) != 0) {
        return NO_SECTION;
    }
    words += strlen(block);
    if (sbp_parse_count(&node, words, 1, SBP_MAX_FIXED_SIZE)) {
        return op->right_blocks > 0 && node > count ? NO_SECTION : SBP_SECTION_LAMBDA + node - 1;
    }
    if (count > 0 && strncmp(words, right, strlen(right)) == 0 &&
        sbp_parse_count(&node, words + strlen(right), 1, SBP_MAX_CLOSURE)) {
        sbp_operator_table(op, SBP_SECTION_LAMBDA + count + node - 1);
        op->right_blocks = FLINT_MAX(op->right_blocks, node);
        return SBP_SECTION_LAMBDA + count + node - 1;
    }
    return strcmp(words, "interior") == 0 ? SBP_SECTION_LAMBDA_INTERIOR : NO_SECTION;
}

static bool explain_unknown_section(const reader *r, const char *first, const char *words)
{
    if (strstr(first, "lambda") != NULL || strstr(words, "lambda") != NULL) {
        return SBP_FAIL_AT(
            r->error, r->text, r->header,
            "unknown section; expected [M lambda k] or [D2 lambda k], with k a node "
            "from 1 to %d or 'interior'; any with 'right k' come after those of the left end",
            SBP_MAX_FIXED_SIZE);
    }
    const bool right = strcmp(words, "right") == 0;
    sbp_suggestion nearest = {.word = first};
    sbp_buffer known = {0};
    for (const sbp_part_info *info = sbp_parts; info < sbp_parts + SBP_PART_COUNT; info++) {
        const char *const names[] = {info->name, info->other_name};
        for (int k = 0; k < 2 && names[k] != NULL; k++) {
            if (*words == '\0' || right || info->shape == SBP_SHAPE_STENCIL) {
                sbp_suggestion_offer(&nearest, names[k]);
            }
            const char *joint = k > 0 ? " or " : ", ";
            sbp_buffer_printf(&known, "%s%s", known.length > 0 ? joint : "", names[k]);
        }
    }
    if (nearest.best != NULL) {
        sbp_text_error(r->error, r->text, r->header, "unknown section; did you mean [%s%s]?",
                       nearest.best,
                       right            ? " right"
                       : *words != '\0' ? " interior"
                                        : "");
    } else {
        sbp_text_error(r->error, r->text, r->header, "unknown section; the sections are %s",
                       known.data);
    }
    sbp_buffer_clear(&known);
    return false;
}

/* A part and its mirror image are stated in one view throughout. */
static bool note_view(reader *r, sbp_part part, sbp_view view)
{
    const sbp_part_info *info = sbp_parts + part;
    const bool agrees = !r->part_seen[part] || r->op->stated_as[part] == view;
    r->op->stated_as[part] = r->op->stated_as[info->mirror] = view;
    r->part_seen[part] = r->part_seen[info->mirror] = true;
    return agrees || SBP_FAIL_AT(r->error, r->text, r->header,
                                 "give either %s or %s, the same for closure and interior",
                                 info->name, info->other_name);
}

/* It cuts up the name. */
static bool read_section_name(reader *r, sbp_buffer *name)
{
    static const char suffix[] = " rounding";
    char *tail = name->data + name->length - FLINT_MIN(name->length, strlen(suffix));
    r->in_rounding = strcmp(tail, suffix) == 0;
    if (r->in_rounding) {
        *tail = '\0';
    }
    char *words = name->data + strcspn(name->data, " ");
    if (*words != '\0') {
        *words++ = '\0';
    }
    sbp_part part = SBP_PART_NODES;
    sbp_view view = SBP_VIEW_PLAIN;
    r->section =
        sbp_find_part(&part, &view, name->data) ? find_section(r->op, part, words) : NO_SECTION;
    return r->section != NO_SECTION ? note_view(r, part, view)
                                    : explain_unknown_section(r, name->data, words);
}

/* Nodes and weights are often pasted one to a line. */
static void lay_column_flat(const reader *r)
{
    sbp_table *table = current_table(r);
    const sbp_parameters *p = &r->op->parameters;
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
    for (slong k = 0; !r->in_rounding && k < p->term_count; k++) {
        if (p->terms[k].section == r->section) {
            p->terms[k].column = p->terms[k].row;
            p->terms[k].row = 0;
        }
    }
}

static bool close_section(reader *r, sbp_span place)
{
    if (r->section == NO_SECTION) {
        return true;
    }
    sbp_table *table = current_table(r);
    if (!sbp_scan_end(table, &r->scanner, place, r->error)) {
        return false;
    }
    if (table->count == 0) {
        return SBP_FAIL_AT(r->error, r->text, r->header, "this section has no numbers");
    }
    if (sbp_parts[sbp_section_part(r->section)].shape <= SBP_SHAPE_NORM) {
        lay_column_flat(r);
    }
    return true;
}

static bool open_section(reader *r, sbp_span header)
{
    if (!close_section(r, header)) {
        return false;
    }
    r->header = header;
    if (sbp_span_find(header, ']') != header.end - 1) {
        return SBP_FAIL_AT(r->error, r->text, header,
                           "a section's name stands alone on its line, in square brackets");
    }
    sbp_buffer name = {0};
    put_header_words(&name, (sbp_span){header.begin + 1, header.end - 1, header.line});
    bool ok = read_section_name(r, &name);
    sbp_buffer_clear(&name);
    r->scanner.parameters = r->in_rounding ? NULL : &r->op->parameters;
    r->scanner.section = r->section;
    if (ok && current_table(r)->count > 0) {
        ok = SBP_FAIL_AT(r->error, r->text, header, "this section is already given, from line %ld",
                         current_table(r)->lines[0]);
    }
    return ok;
}

static bool is_header(sbp_span content)
{
    if (content.begin == content.end || *content.begin != '[') {
        return false;
    }
    content.begin++;
    return sbp_line_is_title(sbp_span_trim(content));
}

static bool read_numbers(reader *r, sbp_span content)
{
    sbp_table *table = current_table(r);
    if (sbp_line_is_title(sbp_line_numbers(content))) {
        if (sbp_span_find(content, '=') != NULL) {
            return SBP_FAIL_AT(r->error, r->text, content, "keys come before the first section");
        }
        /* A title names the columns. Where a word stands before a number, a row would be lost. */
        bool words_only = table->count == 0 && r->op->parameters.count == 0;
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
    const sbp_span bare = sbp_span_unpad(content);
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
                       (sbp_span_find(bare, '=') == NULL || sbp_span_starts_with(bare, "sep="));
    return title || sbp_read_key(r->op, &r->keys, r->text, bare, r->error);
}

sbp_operator *sbp_operator_read(const sbp_text *text, sbp_error **error)
{
    reader r = {.op = sbp_operator_new(), .text = text, .section = NO_SECTION, .error = error};
    sbp_operator_set_string(&r.op->origin, text->origin);
    sbp_operator_set_string(&r.op->text, text->data);
    sbp_scanner_init(&r.scanner, text);
    bool ok = text->data[strspn(text->data, " \t\r\n")] != '\0' ||
              SBP_FAIL(error, "%s:1: the input is empty; expected an operator file", text->origin);
    sbp_span line = {0};
    while (ok && sbp_text_next_line(&line, text)) {
        /* In a key's text, % is no comment. */
        sbp_span content = sbp_line_content(line);
        if (r.section == NO_SECTION && sbp_span_find(content, '=') != NULL) {
            content.end = content.begin + strcspn(content.begin, "#\n");
        }
        ok = read_line(&r, sbp_span_trim(content));
    }
    ok = ok && close_section(&r, line) && sbp_finish_keys(r.op, &r.keys, text, error) &&
         sbp_operator_validate(r.op, error);
    sbp_scanner_clear(&r.scanner);
    sbp_parameters_collect(&r.op->parameters);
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
    const sbp_text text = {.origin = op->origin, .data = op->text};
    const sbp_span line = sbp_text_line(&text, table->lines[row]);
    sbp_table scratch = {0};
    sbp_scanner scanner;
    sbp_scanner_init(&scanner, &text);
    scanner.found = (sbp_span){line.begin, line.begin, line.line};
    scanner.sought = row > 0 && table->lines[row - 1] == line.line ? -1 : column;
    /* An operator at given values has forgotten the names that its entries use. */
    sbp_operator *file =
        strstr(op->text, "parameters") != NULL ? sbp_operator_read(&text, NULL) : NULL;
    scanner.parameters = file != NULL ? &file->parameters : NULL;
    sbp_scan_line(&scratch, &scanner, sbp_line_content(line), NULL);
    sbp_operator_free(file);
    sbp_put_place(out, &text, scanner.found, message);
    sbp_scanner_clear(&scanner);
    sbp_table_clear(&scratch);
}
