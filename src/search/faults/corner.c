#include "search/faults/corner.h"

#include "rounding/rounding.h"

typedef struct {
    sbp_operator *op;
    slong section;
    sbp_part part;
    sbp_side side;
    const char *triangle; /* the only one that was given, or NULL */
    bool lacks_term, lacks_overlap;
} corner;

static const fmpq *entry_of(const corner *c, slong row, slong column)
{
    return sbp_table_get(c->op->sections + c->section, row, column);
}

/* entry += factor · source, with its rounding. The table grows to hold it. */
static void add_entry(const corner *c, slong row, slong column, const fmpq_t factor,
                      const sbp_operator *from, sbp_position source)
{
    sbp_table *table = c->op->sections + c->section;
    const fmpq *rounding = sbp_value_at(from->rounding, source);
    while (table->count <= row) {
        sbp_row_reserve(sbp_table_append(table, 0), 0, 1);
    }
    if (!fmpq_is_zero(sbp_value_at(from->sections, source))) {
        fmpq_addmul(sbp_row_slot(table->rows + row, column), factor,
                    sbp_value_at(from->sections, source));
    }
    if (!fmpq_is_zero(rounding)) {
        fmpq *own = sbp_rounding_slot(c->op, (sbp_position){c->section, row, column});
        (fmpq_sgn(factor) < 0 ? fmpq_submul : fmpq_addmul)(own, factor, rounding);
    }
}

/* Rows that each start at the diagonal, or just past it, get shorter one by one. */
static void unpack_triangle(const corner *c, const sbp_operator *given)
{
    const sbp_table *rows = given->sections + c->section;
    bool packed = rows->count > 1;
    for (slong i = 0; i < rows->count; i++) {
        packed = packed && sbp_row_end(rows->rows + i) == rows->count - i;
    }
    if (!packed) {
        return;
    }
    const slong past =
        sbp_parts[c->part].symmetry < 0 && !fmpq_is_zero(sbp_table_get(rows, rows->count - 1, 0));
    sbp_table *table = c->op->sections + c->section;
    sbp_table_clear(c->op->rounding + c->section);
    for (slong i = 0; i < rows->count; i++) {
        sbp_row_scale(table->rows + i, sbp_zero);
        sbp_row_reserve(table->rows + i, 0, 1);
        for (slong j = 0; j < rows->count - i; j++) {
            add_entry(c, i, i + j + past, sbp_one, given, (sbp_position){c->section, i, j});
        }
    }
}

/* The entry of the stencil that stands in this place of a row at the corner's end, and its sign. */
static int find_in_stencil(sbp_position *source, const corner *c, slong row, slong column)
{
    const bool mirrored = !sbp_part_states_stencil(c->part);
    const sbp_part owner = mirrored ? sbp_parts[c->part].mirror : c->part;
    const slong centre = sbp_table_length(sbp_stencil(c->op, owner)) / 2;
    const slong offset = mirrored != (c->side == SBP_RIGHT) ? row - column : column - row;
    *source = (sbp_position){sbp_stencil_section(owner), 0, centre + offset};
    return mirrored ? sbp_parts[c->part].mirror_sign : 1;
}

/* Columns past the rows are the overlap if they hold the stencil, and else part of the corner. */
static slong find_depth(const corner *c)
{
    enum { SPARE_BITS = 1 };
    const sbp_table *table = c->op->sections + c->section;
    slong depth = table->count;
    for (slong i = 0; i < table->count; i++) {
        for (slong j = depth; j < sbp_row_end(table->rows + i); j++) {
            sbp_position source;
            find_in_stencil(&source, c, i, j);
            if (!fmpq_is_zero(entry_of(c, i, j)) &&
                (source.column < 0 || !sbp_entry_could_be(sbp_value_at(c->op->sections, source),
                                                          c->op, (sbp_position){c->section, i, j},
                                                          c->op, source, SPARE_BITS))) {
                depth = j + 1;
            }
        }
    }
    return depth;
}

static void complete_triangle(corner *c)
{
    const slong depth = find_depth(c);
    bool given[2] = {false, false};
    for (slong i = 0; i < depth; i++) {
        for (slong j = 0; j < depth; j++) {
            given[i > j] = given[i > j] || (i != j && !fmpq_is_zero(entry_of(c, i, j)));
        }
    }
    if (given[0] == given[1]) {
        return;
    }
    c->triangle = given[0] ? "upper" : "lower";
    sbp_operator *half = sbp_operator_copy(c->op);
    for (slong i = 0; i < depth; i++) {
        for (slong j = 0; j < depth; j++) {
            if (i != j && !given[i > j]) {
                add_entry(c, i, j, &(const fmpq){sbp_parts[c->part].symmetry, 1}, half,
                          (sbp_position){c->section, j, i});
            }
        }
    }
    sbp_operator_free(half);
}

/* Without the term ∓R Rᵀ/2, the first entries of a Q and of its adjoint cancel. */
static void complete_boundary_term(corner *c, const sbp_operator *given)
{
    const sbp_part adjoint = sbp_adjoint_part(c->part);
    const slong other =
        c->side == SBP_LEFT ? sbp_closure_section(adjoint) : sbp_right_section(adjoint);
    const slong R = sbp_end_section(c->op, SBP_PART_R, c->side);
    const slong width = sbp_table_width(c->op->sections + R);
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_add(factor, entry_of(c, 0, 0),
             sbp_table_get((other == c->section ? c->op : given)->sections + other, 0, 0));
    c->lacks_term = c->op->stated_as[c->part] == SBP_VIEW_WEIGHTED && fmpq_is_zero(factor) &&
                    width <= c->op->sections[c->section].count;
    const fmpq half = {c->side == SBP_LEFT ? -1 : 1, 2};
    if (c->lacks_term && width == 0) {
        fmpq *first = sbp_row_slot(c->op->sections[c->section].rows, 0);
        fmpq_add(first, first, &half);
    }
    for (slong i = 0; c->lacks_term && i < width; i++) {
        fmpq_mul(factor, &half, sbp_table_get(given->sections + R, 0, i));
        for (slong j = 0; j < width; j++) {
            add_entry(c, i, j, factor, given, (sbp_position){R, 0, j});
        }
    }
    fmpq_clear(factor);
}

/* A derivative itself has the overlap over the weights, if its norm is diagonal. */
static void complete_overlap(corner *c, const sbp_operator *given)
{
    const sbp_table *table = c->op->sections + c->section;
    const sbp_table *H = c->op->sections + sbp_end_section(c->op, SBP_PART_H, c->side);
    const bool plain = c->op->stated_as[c->part] == SBP_VIEW_PLAIN;
    const slong depth = table->count;
    if (sbp_table_width(table) > depth || (plain && H->count > 1)) {
        return;
    }
    const slong reach =
        sbp_table_length(sbp_stencil(given, FLINT_MIN(c->part, sbp_parts[c->part].mirror))) / 2;
    fmpq_t factor;
    fmpq_init(factor);
    for (slong i = 0; i < depth; i++) {
        const fmpq *weight = plain && i < sbp_table_length(H) ? sbp_table_get(H, 0, i) : sbp_one;
        for (slong j = depth; j <= i + reach && !fmpq_is_zero(weight); j++) {
            sbp_position source;
            fmpq_set_si(factor, find_in_stencil(&source, c, i, j), 1);
            fmpq_div(factor, factor, weight);
            add_entry(c, i, j, factor, given, source);
        }
    }
    fmpq_clear(factor);
    c->lacks_overlap = sbp_table_width(table) > depth;
}

static void put_convention(sbp_buffer *out, const corner *c)
{
    const bool skew = c->lacks_term && sbp_parts[c->part].mirror == c->part;
    sbp_buffer_puts(out, out->length > 0 ? "; and [" : "[");
    sbp_put_section_name(out, c->op, c->section);
    sbp_buffer_puts(out, "] is given as ");
    if (c->triangle != NULL) {
        sbp_buffer_printf(out, "the %s triangle of ", c->triangle);
    }
    sbp_buffer_printf(out, "its %scorner%s", skew ? "skew " : "",
                      c->lacks_term || c->lacks_overlap ? ", without " : "");
    if (c->lacks_term) {
        sbp_buffer_printf(out, "the %s1/2 of the boundary term%s", c->side == SBP_LEFT ? "-" : "+",
                          c->lacks_overlap ? " or " : "");
    }
    sbp_buffer_puts(out, c->lacks_overlap ? "the stencil's overlap" : "");
}

sbp_operator *sbp_complete_corners(sbp_buffer *cause, const sbp_operator *op)
{
    sbp_operator *completed = sbp_operator_copy(op);
    for (slong k = 0; op->size == 0 && k < 2 * SBP_PART_COUNT; k++) {
        const sbp_part part = (sbp_part)(k / 2);
        const sbp_side side = (sbp_side)(k % 2);
        const sbp_part_info *info = sbp_parts + part;
        corner c = {.op = completed,
                    .part = part,
                    .side = side,
                    .section =
                        side == SBP_LEFT ? sbp_closure_section(part) : sbp_right_section(part)};
        if (info->other_name == NULL || op->sections[c.section].count == 0) {
            continue;
        }
        if (op->stated_as[part] != SBP_VIEW_PLAIN && info->mirror == part) {
            unpack_triangle(&c, op);
            complete_triangle(&c);
        }
        complete_boundary_term(&c, op);
        complete_overlap(&c, op);
        if (c.triangle != NULL || c.lacks_term || c.lacks_overlap) {
            put_convention(cause, &c);
        }
    }
    if (cause->length == 0) {
        sbp_operator_free(completed);
        return NULL;
    }
    return completed;
}
