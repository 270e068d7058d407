/* Whether the sections of an operator fit together. */
#include "io/operator_read.h"
#include "operator/space.h"
#include "support/limits.h"

static bool SBP_PRINTF(5, 6) fault(sbp_error **error, const sbp_operator *op, slong section,
                                   slong row, const char *format, ...)
{
    sbp_buffer message = {0};
    sbp_buffer_puts(&message, "[");
    sbp_put_section_name(&message, op, section);
    sbp_buffer_puts(&message, "] ");
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    const bool present = section < op->section_count && row < op->sections[section].count;
    const sbp_text text = {.origin = op->origin, .data = op->text};
    if (*op->text == '\0') {
        sbp_error_set(error, "%s", message.data);
    } else if (present) {
        sbp_check_line(error, &text, op->sections[section].lines[row], message.data);
    } else {
        sbp_error_set(error, "%s:%ld: %s", op->origin, sbp_text_line(&text, WORD_MAX).line,
                      message.data);
    }
    sbp_buffer_clear(&message);
    return false;
}

/* Whether another part that the operator states has this one in its boundary terms. */
static bool is_used_at_the_ends(const sbp_operator *op, sbp_part part)
{
    bool used = false;
    for (sbp_part user = 0; user < SBP_PART_COUNT; user++) {
        used = used || (sbp_operator_states(op, user) && sbp_is_in_terms_of(part, user));
    }
    return used;
}

/* Why the operator cannot have this section, or NULL. */
static const char *objection_to(const sbp_operator *op, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const bool interior = sbp_section_is_interior(section);
    const bool right = sbp_section_side(op, section) == SBP_RIGHT;
    if (right && sbp_operator_is_whole(op)) {
        return "does not go with 'size', where matrices are given whole";
    }
    if (section == sbp_right_section(part) && !op->periodic && sbp_closure(op, part)->count == 0) {
        return "needs the section of the left end too";
    }
    if (right && op->second != SBP_SECOND_NONE) {
        return "does not go with a second grid, whose ends are mirror images unless it has a "
               "'size'";
    }
    if (sbp_part_uses_second_grid(part) &&
        (op->second == SBP_SECOND_NONE || sbp_end_count(op) == 0)) {
        return sbp_end_count(op) == 0
                   ? "needs a grid with ends"
                   : "needs the key 'second-grid': midpoints, midpoints-and-ends or twice-as-fine";
    }

    if (interior ? op->size > 0 && (!op->periodic || section == SBP_SECTION_LAMBDA_INTERIOR)
                 : op->periodic) {
        return interior ? "does not go with 'size', where matrices are given whole"
                        : "does not go with 'periodic', where there are only interior sections";
    }
    if (interior && !sbp_part_states_stencil(part)) {
        return "follows from the other stencil of the pair, so leave it out";
    }
    if (part == SBP_PART_D2 && section < SBP_SECTION_LAMBDA_INTERIOR &&
        sbp_operator_has_blocks(op)) {
        return "does not go with λ blocks, which already define it";
    }
    if (part == SBP_PART_D1 && sbp_operator_states(op, SBP_PART_D_PLUS)) {
        return "does not go with an upwind pair, whose mean it is";
    }
    if (part == SBP_PART_DB && !is_used_at_the_ends(op, part)) {
        return "needs a [D2] or an [M]: a wide stencil has Db = D1";
    }
    return NULL;
}

static bool is_needed(const sbp_operator *op, slong section)
{
    const sbp_part part = sbp_section_part(section);
    if (section >= SBP_SECTION_LAMBDA_INTERIOR) {
        return sbp_operator_has_blocks(op);
    }
    if (sbp_parts[part].shape == SBP_SHAPE_STENCIL) {
        /* H is in every identity, so where its ends differ, those of each part do. */
        return sbp_operator_states(op, part) &&
               (section != sbp_right_section(part) || sbp_part_has_right_tables(op, SBP_PART_H));
    }
    const bool takes_end_nodes =
        part == SBP_PART_R || (part == SBP_PART_RS && op->second != SBP_SECOND_MIDPOINTS);
    return section == sbp_closure_section(part) &&
           (sbp_part_is_norm(part) || (!takes_end_nodes && is_used_at_the_ends(op, part)));
}

static bool check_presence(const sbp_operator *op, sbp_error **error)
{
    const slong blocks = op->size > 0 ? op->size : 1;
    bool has_derivative = false;
    for (slong s = 0; s < FLINT_MAX(op->section_count, SBP_SECTION_LAMBDA + blocks); s++) {
        const bool present = s < op->section_count && op->sections[s].count > 0;
        const char *objection = objection_to(op, s);
        if (present ? objection != NULL : objection == NULL && is_needed(op, s)) {
            return fault(error, op, s, 0, "%s", present ? objection : "is missing");
        }
        has_derivative = has_derivative ||
                         (present && sbp_parts[sbp_section_part(s)].shape == SBP_SHAPE_STENCIL);
    }
    if (sbp_part_has_right_tables(op, SBP_PART_H) && sbp_operator_has_blocks(op) &&
        op->right_blocks == 0) {
        return fault(error, op, sbp_right_section(SBP_PART_H), 0,
                     "needs the λ blocks of the right end too");
    }
    return has_derivative ||
           fault(error, op, sbp_closure_section(SBP_PART_D1) + op->periodic, 0, "is missing");
}

static bool check_extent(const sbp_operator *op, slong section, slong rows, slong columns,
                         sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    if (table->count > rows) {
        return fault(error, op, section, rows, "can have at most %ld row%s", rows,
                     rows > 1 ? "s" : "");
    }
    for (slong i = 0; i < table->count; i++) {
        const slong width = sbp_table_width(&(const sbp_table){1, table->rows + i, NULL});
        if (width > columns || table->rows[i].length > FLINT_MAX(columns, SBP_MAX_FIXED_SIZE)) {
            return fault(error, op, section, i, "can have at most %ld columns", columns);
        }
    }
    return true;
}

/* How far the entries that are not zero stand from the centre, to the left (-1) or right (1). */
static slong reach_of(const sbp_table *table, slong centre, int direction, bool square)
{
    slong reach = 0;
    for (slong i = 0; i < table->count; i++) {
        for (slong j = 0; j < table->rows[i].length; j++) {
            if (!fmpq_is_zero(table->rows[i].entries + j)) {
                reach = FLINT_MAX(reach, direction * (j - centre));
                reach = FLINT_MAX(reach, square ? direction * (i - centre) : 0);
            }
        }
    }
    return reach;
}

static bool check_stencil(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const bool square = section == SBP_SECTION_LAMBDA_INTERIOR;
    const slong width = square ? table->count : table->rows->length;
    const slong widest = op->size > 0 ? op->size + 1 : SBP_MAX_STENCIL;
    if (width > widest) {
        return fault(error, op, section, 0, "is wider than the limit of %ld", widest);
    }
    if (!check_extent(op, section, square ? width : 1, width, error)) {
        return false;
    }
    if (width % 2 == 0) {
        return fault(error, op, section, 0, "is centred, so it has an odd number of %s, not %ld",
                     square ? "rows" : "entries", width);
    }
    const sbp_part part = sbp_section_part(section);
    for (int side = 0; side < sbp_end_count(op); side++) {
        const slong reach = reach_of(table, width / 2, 2 * side - 1, square);
        const slong depth = sbp_operator_part_depth(op, part, side);
        const slong room = sbp_operator_part_depth(op, part, 1 - side) -
                           reach_of(table, width / 2, 1 - 2 * side, square);
        if (reach > depth) {
            return fault(error, op, section, 0,
                         "reaches %ld nodes to the %s, so the closure needs %ld %s, not %ld%s",
                         reach, side == 0 ? "left" : "right", reach, square ? "blocks" : "rows",
                         depth,
                         reach - depth <= room ? "; or it is shifted too far that way: its middle "
                                                 "entry belongs on the diagonal"
                                               : "");
        }
    }
    return true;
}

/* The stencils of a map between two grids. At the right end, their mirror images count. */
static bool check_map_stencils(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const sbp_part part = sbp_section_part(section);
    const slong count = sbp_stencil_count(op->second, part);
    const slong depth = sbp_operator_part_depth(op, part, SBP_LEFT);
    if (table->count != count) {
        return fault(
            error, op, section, 0, "%s",
            count == 1
                ? "is one row"
                : "is two rows: the stencil at a node of the first grid, and that between two");
    }
    for (slong row = depth; row < depth + count; row++) {
        const sbp_row *stencil = table->rows + row % count;
        const slong length = stencil->length;
        const bool between = sbp_twice_the_centre(op->second, part, row) % 2 != 0;
        if (length > SBP_MAX_STENCIL) {
            return fault(error, op, section, row % count, "is wider than the limit of %d",
                         SBP_MAX_STENCIL);
        }
        if (between != (length % 2 == 0)) {
            return fault(error, op, section, row % count,
                         "is centred %s, so it has an %s number of entries, not %ld",
                         between ? "between two nodes" : "on a node", between ? "even" : "odd",
                         length);
        }
        for (slong j = 0; j + sbp_stencil_start(op->second, part, row, length) < 0 && j < length;
             j++) {
            if (!fmpq_is_zero(stencil->entries + j) ||
                !fmpq_is_zero(stencil->entries + length - 1 - j)) {
                return fault(error, op, section, row % count,
                             "reaches past the end in row %ld, so the closure needs that row too",
                             row + 1);
            }
        }
    }
    return true;
}

static bool check_closure(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const sbp_shape shape = sbp_parts[sbp_section_part(section)].shape;
    if (sbp_section_is_interior(section)) {
        return (sbp_part_joins_grids(sbp_section_part(section))
                    ? check_map_stencils
                    : check_stencil)(op, section, error);
    }
    if ((section - SBP_SECTION_LAMBDA >= SBP_MAX_CLOSURE &&
         sbp_section_side(op, section) == SBP_LEFT) ||
        (shape <= SBP_SHAPE_NORM && table->rows->length > SBP_MAX_CLOSURE)) {
        return fault(error, op, section, 0, "is past the limit of %d closure nodes",
                     SBP_MAX_CLOSURE);
    }
    const bool vector = shape == SBP_SHAPE_NODES || shape == SBP_SHAPE_END_ROW;
    const bool dense_norm = shape == SBP_SHAPE_NORM && table->count > 1;
    return check_extent(op, section, vector ? 1 : SBP_MAX_CLOSURE,
                        dense_norm ? table->count : 2 * SBP_MAX_CLOSURE, error);
}

static bool check_whole(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const sbp_shape shape = sbp_parts[sbp_section_part(section)].shape;
    const slong n = sbp_row_count(op, sbp_section_part(section), op->size);
    const slong columns = sbp_column_count(op, sbp_section_part(section), op->size);
    const char *size = sbp_parts[sbp_section_part(section)].to == SBP_GRID_FIRST
                           ? "the size"
                           : "the size of the second grid";
    if (section - SBP_SECTION_LAMBDA >= n) {
        return fault(error, op, section, 0, "names a node past the size %ld", n);
    }
    if (!check_extent(op, section, shape == SBP_SHAPE_NODES ? 1 : FLINT_MAX(n, 2), columns,
                      error)) {
        return false;
    }
    if (shape <= SBP_SHAPE_NORM && table->count == 1) {
        return table->rows->length == n ||
               fault(error, op, section, 0, "has %ld numbers, but %s is %ld", table->rows->length,
                     size, n);
    }
    if (shape == SBP_SHAPE_END_ROW) {
        return table->count == 2 || fault(error, op, section, 0, "needs a left and a right row");
    }
    return table->count == n || section >= SBP_SECTION_LAMBDA ||
           (shape == SBP_SHAPE_END_ROWS && table->count == 2) ||
           fault(error, op, section, table->count - 1, "has %ld rows, but %s is %ld", table->count,
                 size, n);
}

static bool check_nodes(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    if (table->count == 0) {
        return true;
    }
    const sbp_row *x = table->rows;
    for (slong i = 1; i < x->length; i++) {
        if (fmpq_cmp(x->entries + i - 1, x->entries + i) >= 0) {
            return fault(error, op, section, 0, "must increase, but node %ld does not", i + 1);
        }
    }
    return op->size > 0 || fmpq_sgn(x->entries + x->length - 1) >= 0 ||
           fault(error, op, section, 0, "must end inside the domain, which starts at 0");
}

static bool check_rounding(const sbp_operator *op, slong section, sbp_error **error)
{
    const sbp_table *table = op->sections + section;
    const sbp_table *rounding = op->rounding + section;
    if (rounding->count > table->count) {
        return fault(error, op, section, 0, "has %ld rows, but its rounding has %ld", table->count,
                     rounding->count);
    }
    for (slong i = 0; i < rounding->count; i++) {
        for (slong j = 0; j < sbp_row_end(rounding->rows + i); j++) {
            if (fmpq_sgn(sbp_table_get(rounding, i, j)) < 0) {
                return fault(error, op, section, i, "has a negative rounding in column %ld", j + 1);
            }
        }
    }
    return true;
}

bool sbp_operator_validate(const sbp_operator *op, sbp_error **error)
{
    if (!sbp_operator_has_tables(op)) {
        return true;
    }
    bool ok = check_presence(op, error);
    for (slong s = 0; ok && s < op->section_count; s++) {
        if (op->sections[s].count > 0) {
            ok =
                sbp_operator_is_whole(op) ? check_whole(op, s, error) : check_closure(op, s, error);
        }
        ok = ok && check_rounding(op, s, error);
    }
    return ok && check_nodes(op, sbp_closure_section(SBP_PART_NODES), error) &&
           check_nodes(op, sbp_right_section(SBP_PART_NODES), error);
}
