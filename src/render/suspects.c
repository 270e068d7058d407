#include "render/suspects.h"

#include "exact/decimal.h"
#include "io/operator_read.h"
#include "render/text.h"
#include "search/faults/suspects.h"

enum { MOST_ENTRIES_OF_A_ROW = 3, MOST_ROWS = 12 };

typedef struct {
    const sbp_operator *op;
    sbp_buffer *out;
    json_t *list;
    slong rows;
    bool quotes; /* the lines of the file, as a compiler does */
} listing;

/* The first column from `column` on that differs, or -1. */
static slong next_suspect(const sbp_suspect_row *row, slong column)
{
    for (; column < FLINT_MAX(sbp_row_end(row->found), sbp_row_end(row->expected)); column++) {
        if (!fmpq_equal(sbp_row_get(row->found, column), sbp_row_get(row->expected, column))) {
            return column;
        }
    }
    return -1;
}

/* A row that the file lacks is shown at the last that it has. */
static slong written_row(const sbp_operator *op, const sbp_suspect_row *row)
{
    return FLINT_MIN(row->row, op->sections[row->section].count - 1);
}

static void put_suspect(const listing *l, const sbp_suspect_row *row, slong column, bool whole_row)
{
    sbp_buffer message = {0};
    sbp_buffer_puts(&message, l->quotes ? "suspect: [" : "[");
    sbp_put_section_name(&message, l->op, row->section);
    sbp_buffer_printf(&message, "] row %ld", row->row + 1);
    if (whole_row) {
        sbp_buffer_puts(&message, " should be ");
        sbp_put_vector(&message, row->expected, FLINT_MAX(1, sbp_row_end(row->expected)));
    } else {
        sbp_buffer_printf(&message, ", column %ld is ", column + 1);
        sbp_put_exact(&message, sbp_row_get(row->found, column));
        sbp_buffer_puts(&message, ", and should be ");
        sbp_put_exact(&message, sbp_row_get(row->expected, column));
    }
    if (*l->op->text == '\0' || row->row != written_row(l->op, row)) {
        sbp_buffer_puts(l->out, message.data);
    } else if (!l->quotes) {
        sbp_buffer_printf(l->out, "%s (line %ld)", message.data,
                          l->op->sections[row->section].lines[row->row]);
    } else {
        sbp_put_entry_place(l->out, l->op, row->section, row->row, column, message.data);
    }
    sbp_buffer_puts(l->out, "\n");
    sbp_buffer_clear(&message);
}

static void put_row(void *context, const sbp_suspect_row *row)
{
    listing *l = context;
    if (++l->rows > MOST_ROWS) {
        return;
    }
    slong count = 0;
    for (slong j = next_suspect(row, 0); j >= 0; j = next_suspect(row, j + 1)) {
        count++;
    }
    const bool whole_row = count > MOST_ENTRIES_OF_A_ROW;
    for (slong j = next_suspect(row, 0); j >= 0; j = whole_row ? -1 : next_suspect(row, j + 1)) {
        put_suspect(l, row, j, whole_row);
    }
}

void sbp_put_cause_line(sbp_buffer *out, const sbp_diagnosis *diagnosis)
{
    if (diagnosis->corrected != NULL) {
        sbp_buffer_printf(
            out, "cause: %s.%s\n", diagnosis->cause.data,
            diagnosis->is_convention ? " 'sbpcert repair --apply-suspects' reads it so." : "");
    }
}

static void put_rows(listing *l, const sbp_diagnosis *diagnosis)
{
    sbp_visit_suspects(l->op, diagnosis->corrected, put_row, l);
    if (l->rows > MOST_ROWS) {
        sbp_buffer_printf(l->out, "%s%ld more row%s, which the JSON lists\n",
                          l->quotes ? "suspect: " : "", l->rows - MOST_ROWS,
                          l->rows - MOST_ROWS > 1 ? "s" : "");
    }
}

void sbp_put_suspects(sbp_buffer *out, const sbp_operator *op, const sbp_diagnosis *diagnosis)
{
    if (sbp_next_place(&(sbp_place){0}, &diagnosis->location)) {
        sbp_buffer_puts(out, "location: ");
        sbp_put_location(out, &diagnosis->location, op);
        sbp_buffer_puts(out, ".\n");
    }
    put_rows(&(listing){.op = op, .out = out, .quotes = true}, diagnosis);
}

void sbp_put_suspect_lines(sbp_buffer *out, const sbp_operator *op, const sbp_diagnosis *diagnosis)
{
    put_rows(&(listing){.op = op, .out = out}, diagnosis);
}

static void add_json_row(void *context, const sbp_suspect_row *row)
{
    const listing *l = context;
    const slong line = l->op->sections[row->section].lines[written_row(l->op, row)];
    sbp_buffer name = {0};
    sbp_put_section_name(&name, l->op, row->section);
    for (slong j = next_suspect(row, 0); j >= 0; j = next_suspect(row, j + 1)) {
        json_array_append_new(
            l->list,
            json_pack("{s:s, s:I, s:I, s:o, s:o, s:I}", "section", name.data, "row",
                      (json_int_t)row->row + 1, "column", (json_int_t)j + 1, "found",
                      sbp_json_fraction(sbp_row_get(row->found, j)), "expected",
                      sbp_json_fraction(sbp_row_get(row->expected, j)), "line", (json_int_t)line));
    }
    sbp_buffer_clear(&name);
}

void sbp_add_json_diagnosis(json_t *object, const sbp_operator *op, const sbp_diagnosis *diagnosis)
{
    listing l = {.op = op, .list = json_array()};
    sbp_visit_suspects(op, diagnosis->corrected, add_json_row, &l);
    json_object_set_new(object, "cause",
                        diagnosis->corrected != NULL ? json_string(diagnosis->cause.data)
                                                     : json_null());
    json_object_set_new(object, "suspects", l.list);
    json_t *places = json_array();
    for (sbp_place p = {0}; sbp_next_place(&p, &diagnosis->location);) {
        const bool stencil = p.first == p.end;
        json_array_append_new(
            places,
            json_pack("{s:s, s:b, s:o, s:o}", "matrix", sbp_stated_name(op, p.part), "stencil",
                      stencil, "first_row", stencil ? json_null() : json_integer(p.first + 1),
                      "last_row", stencil ? json_null() : json_integer(p.end)));
        if (p.side == SBP_RIGHT && !stencil) {
            json_object_set_new(json_array_get(places, json_array_size(places) - 1), "from_right",
                                json_true());
        }
    }
    json_object_set_new(object, "location", places);
}
