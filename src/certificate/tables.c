#include "certificate/tables.h"

#include "exact/decimal.h"
#include "io/number.h"
#include "io/operator_read.h"
#include "operator/gauss.h"
#include "support/limits.h"

#include <string.h>

static const char *const families[] = {"tables", "legendre-gauss", "legendre-gauss-lobatto"};

void sbp_put_fractions(sbp_buffer *out, const sbp_row *row, slong length)
{
    for (slong j = 0; j < length; j++) {
        sbp_buffer_puts(out, j > 0 ? " " : "");
        sbp_put_fraction(out, sbp_row_get(row, j));
    }
    sbp_buffer_puts(out, "\n");
}

/* The section's name as one word. */
static void get_table_name(sbp_buffer *name, const sbp_operator *op, slong section)
{
    sbp_buffer_clear(name);
    sbp_put_section_name(name, op, section);
    for (char *space = strchr(name->data, ' '); space != NULL; space = strchr(space, ' ')) {
        *space = '-';
    }
}

static void put_table(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const sbp_table *table = op->sections + section;
    slong columns = FLINT_MAX(1, sbp_table_width(table));
    if (sbp_parts[sbp_section_part(section)].shape <= SBP_SHAPE_NORM ||
        sbp_section_is_interior(section)) {
        columns = table->count > 1 ? table->count : sbp_table_length(table);
    }
    sbp_buffer name = {0};
    get_table_name(&name, op, section);
    /* The stencils of a map between grids differ in length, so each is a table of its own. */
    const bool singly =
        sbp_section_is_interior(section) && sbp_part_joins_grids(sbp_section_part(section));
    for (slong i = 0; i < table->count; i++) {
        columns = singly ? sbp_row_end(table->rows + i) : columns;
        if (i == 0 || singly) {
            sbp_buffer_printf(out, "table %s %ld %ld\n", name.data, singly ? 1 : table->count,
                              columns);
        }
        sbp_put_fractions(out, table->rows + i, columns);
    }
    sbp_buffer_clear(&name);
}

static void put_label(sbp_buffer *out, const char *name)
{
    enum { LONGEST_LABEL = 64 };
    sbp_buffer_puts(out, *name != '\0' ? "name " : "name _");
    for (int k = 0; k < LONGEST_LABEL && name[k] != '\0'; k++) {
        sbp_buffer_append(out, name[k] > ' ' && name[k] <= '~' ? name + k : "_", 1);
    }
}

void sbp_put_certified_operator(sbp_buffer *out, const sbp_operator *op, bool without_wide)
{
    put_label(out, op->name);
    sbp_buffer_printf(out, "\nfamily %s\ndegrees %ld %ld\n", families[op->family],
                      op->degrees[SBP_PART_D1], op->degrees[SBP_PART_D2]);
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        if (sbp_operator_states(op, part) && sbp_parts[part].degree_key != NULL) {
            sbp_buffer_printf(out, "%s %ld\n", sbp_parts[part].degree_key, op->degrees[part]);
        }
    }
    sbp_buffer_puts(out, without_wide ? "no-second-derivative\n" : "");
    if (op->second != SBP_SECOND_NONE) {
        sbp_buffer_printf(out, "second-grid %s\n", sbp_second_grid_name(op->second));
    }
    sbp_buffer_puts(out, op->periodic ? "periodic\n" : "");
    if (op->size > 0 && sbp_operator_has_tables(op)) {
        sbp_buffer_printf(out, "size %ld ", op->size);
        sbp_put_fractions(out, &(const sbp_row){0, 2, (fmpq[]){*op->left, *op->right}}, 2);
    }
    for (slong section = 0; section < op->section_count; section++) {
        if (op->sections[section].count > 0) {
            put_table(out, op, section);
        }
    }
}

/* The words of a certificate. After the first fault, nothing more is accepted. */
typedef struct {
    const sbp_text *text;
    sbp_span place;
    sbp_buffer word;
    sbp_error **error;
    bool failed;
} reader;

static void advance(reader *r)
{
    sbp_span *place = &r->place;
    for (place->begin = place->end; *place->begin != '\0' && strchr(" \t\n", *place->begin) != NULL;
         place->begin++) {
        place->line += *place->begin == '\n' && place->begin[1] != '\0';
    }
    place->end = place->begin + strcspn(place->begin, " \t\n");
    sbp_buffer_clear(&r->word);
    sbp_buffer_append(&r->word, place->begin, (size_t)(place->end - place->begin));
}

static bool require(reader *r, bool found, const char *what)
{
    if (!found && !r->failed && r->word.length == 0) {
        sbp_error_set(r->error, "%s:%ld: the certificate ends where %s should be", r->text->origin,
                      r->place.line, what);
    } else if (!found && !r->failed) {
        sbp_text_error(r->error, r->text, r->place, "a certificate has %s here", what);
    }
    r->failed = r->failed || !found;
    return !r->failed;
}

static bool accept(reader *r, const char *keyword)
{
    const bool found = !r->failed && strcmp(sbp_buffer_text(&r->word), keyword) == 0;
    if (found) {
        advance(r);
    }
    return found;
}

static slong read_count(reader *r, slong least, slong most)
{
    slong count = least;
    if (require(r, sbp_parse_count(&count, sbp_buffer_text(&r->word), least, most),
                "a whole number within the limits")) {
        advance(r);
    }
    return r->failed ? least : count;
}

static void read_fraction(fmpq_t value, reader *r)
{
    const char *word = sbp_buffer_text(&r->word);
    if (require(r,
                word[strspn(word, "-0123456789/")] == '\0' && sbp_parse_number(value, word) == NULL,
                "a fraction")) {
        advance(r);
    }
}

/* Reads the next table if it is that of this section, under either name of its part. */
static bool read_table(sbp_operator *op, reader *r, slong section)
{
    const sbp_part part = sbp_section_part(section);
    sbp_buffer name = {0};
    get_table_name(&name, op, section);
    bool found = accept(r, name.data);
    const bool begun = sbp_closure(op, part)->count + sbp_stencil(op, part)->count > 0 ||
                       sbp_operator_has_blocks(op);
    if (!found && !begun && sbp_parts[part].other_name != NULL) {
        op->stated_as[part] = sbp_parts[part].other_view;
        get_table_name(&name, op, section);
        found = accept(r, name.data);
        op->stated_as[part] = found ? op->stated_as[part] : SBP_VIEW_PLAIN;
    }
    sbp_buffer_clear(&name);
    const slong rows = found ? read_count(r, 1, SBP_MAX_FIXED_SIZE) : 0;
    const slong columns = found ? read_count(r, 1, SBP_MAX_FIXED_SIZE) : 0;
    for (slong i = 0; i < rows && !r->failed; i++) {
        sbp_row *row = sbp_table_append(sbp_operator_table(op, section), 0);
        sbp_row_reserve(row, 0, columns);
        for (slong j = 0; j < columns; j++) {
            read_fraction(row->entries + j, r);
        }
    }
    return found;
}

static void read_keys(sbp_operator *op, reader *r)
{
    require(r, accept(r, "sbpcert-certificate"), "'sbpcert-certificate'");
    require(r, accept(r, "1") || accept(r, "2") || accept(r, "3"), "the version 1, 2 or 3");
    if (require(r, accept(r, "name"), "'name'")) {
        advance(r);
    }
    require(r, accept(r, "family"), "'family'");
    slong family = 0;
    while (family < SBP_COUNT(families) && !accept(r, families[family])) {
        family++;
    }
    require(r, family < SBP_COUNT(families) && accept(r, "degrees"), "a family and its 'degrees'");
    op->degrees[SBP_PART_D1] = read_count(r, family > 0, SBP_MAX_DEGREE);
    op->degrees[SBP_PART_D2] = read_count(r, 0, SBP_MAX_DEGREE + 1);
    if (!r->failed && family != SBP_FAMILY_TABULATED) {
        sbp_gauss_define(op, (sbp_operator_family)family, op->degrees[SBP_PART_D1]);
        return;
    }
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        if (sbp_parts[part].degree_key != NULL && accept(r, sbp_parts[part].degree_key)) {
            op->degrees[part] = read_count(r, 0, SBP_MAX_DEGREE);
        }
    }
    op->no_second_derivative = accept(r, "no-second-derivative");
    if (accept(r, "second-grid")) {
        for (sbp_second_grid k = SBP_SECOND_MIDPOINTS; k < SBP_SECOND_COUNT; k++) {
            op->second = op->second == SBP_SECOND_NONE && accept(r, sbp_second_grid_name(k))
                             ? k
                             : op->second;
        }
        require(r, op->second != SBP_SECOND_NONE, "the name of a second grid");
    }
    op->periodic = accept(r, "periodic");
    if (!op->periodic && accept(r, "size")) {
        op->size = read_count(r, 2, SBP_MAX_FIXED_SIZE);
        read_fraction(op->left, r);
        read_fraction(op->right, r);
    }
}

sbp_operator *sbp_read_certified_operator(const sbp_text *text, sbp_error **error)
{
    reader r = {text, {text->data, text->data, 1}, .error = error};
    sbp_operator *op = sbp_operator_new();
    advance(&r);
    read_keys(op, &r);
    bool pending = sbp_operator_has_tables(op) && accept(&r, "table");
    for (slong s = 0; pending && s < SBP_SECTION_LAMBDA + SBP_MAX_FIXED_SIZE; s++) {
        pending = !read_table(op, &r, s) || accept(&r, "table");
        if (pending && sbp_section_is_interior(s) &&
            sbp_stencil_count(op->second, sbp_section_part(s)) > 1) {
            pending = !read_table(op, &r, s) || accept(&r, "table");
        }
    }
    require(&r, !pending && accept(&r, "claim"), "the next table, or its claim,");
    sbp_error *cause = NULL;
    if (!r.failed && !sbp_operator_validate(op, &cause)) {
        sbp_error_set(error, "%s: %s", text->origin, sbp_error_message(cause));
        r.failed = true;
    }
    sbp_error_free(cause);
    sbp_buffer_clear(&r.word);
    if (r.failed) {
        sbp_operator_free(op);
    }
    return r.failed ? NULL : op;
}

void sbp_move_certified_operator(sbp_operator *certified, const sbp_operator *op)
{
    if (!sbp_operator_has_tables(certified)) {
        fmpq_set(certified->left, op->left);
        fmpq_set(certified->right, op->right);
    }
}
