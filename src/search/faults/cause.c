/* A fault in words. */
#include "exact/decimal.h"
#include "search/faults/fault.h"
#include "search/faults/padding.h"

static void put_table(sbp_buffer *out, const sbp_operator *op, slong section)
{
    sbp_buffer_puts(out, "[");
    sbp_put_section_name(out, op, section);
    sbp_buffer_puts(out, "]");
}

static void put_view(sbp_buffer *out, sbp_part part, sbp_view view)
{
    const sbp_part_info *info = sbp_parts + part;
    if (view == SBP_VIEW_PLAIN || (info->other_name != NULL && view == info->other_view)) {
        sbp_buffer_puts(out, view == SBP_VIEW_PLAIN ? info->name : info->other_name);
    } else {
        const bool form = view == SBP_VIEW_FORM;
        sbp_buffer_printf(out, "%s%s %s%s", form && info->form_sign < 0 ? "-" : "",
                          sbp_parts[sbp_norm_part(part)].name, info->name,
                          form && info->term_count > 0 ? " without its boundary terms" : "");
    }
}

static void put_tables(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *op)
{
    const sbp_part part = sbp_section_part(fault->section);
    const sbp_part last = sbp_section_part(fault->section_end - 1);
    if (fault->section >= SBP_SECTION_LAMBDA && op->right_blocks > 0) {
        sbp_buffer_puts(out, "each λ block of the two ends");
        return;
    }
    if (fault->section >= SBP_SECTION_LAMBDA) {
        sbp_buffer_printf(out, "each λ block from node %ld to %ld",
                          fault->section - SBP_SECTION_LAMBDA + 1,
                          fault->section_end - SBP_SECTION_LAMBDA);
        return;
    }
    sbp_buffer_puts(out, last != part ? "the pair " : "all of ");
    put_view(out, part, op->stated_as[part]);
    if (last != part) {
        sbp_buffer_puts(out, " and ");
        put_view(out, last, op->stated_as[last]);
    }
}

static void put_place(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *op)
{
    const slong section = fault->section;
    const slong count = op->sections[section].count;
    const slong end = FLINT_MIN(fault->row_end, count);
    const sbp_shape shape = sbp_parts[sbp_section_part(section)].shape;
    const bool whole_matrix = op->size > 0 && section < SBP_SECTION_LAMBDA;
    const char *side = fault->row == 0 ? "left" : "right";
    const bool at_end = whole_matrix && (fault->row == 0 || end == count);
    if (fault->section_end > section + 1) {
        put_tables(out, fault, op);
        return;
    }
    if (end - fault->row == count) {
        sbp_buffer_puts(out, section >= SBP_SECTION_LAMBDA_INTERIOR        ? "the block "
                             : sbp_section_is_interior(section)            ? "the stencil "
                             : shape == SBP_SHAPE_STENCIL && op->size == 0 ? "the closure "
                                                                           : "");
    } else if (end - fault->row > 1) {
        sbp_buffer_printf(out, "the %s%s of ", at_end ? side : "interior",
                          at_end ? " closure" : "");
    } else if (at_end) {
        sbp_buffer_printf(out, "the %s %srow of ", side,
                          shape == SBP_SHAPE_STENCIL ? "boundary " : "");
    } else {
        sbp_buffer_printf(out, "row %ld of ", end);
    }
    put_table(out, op, section);
    if (end - fault->row > 1 && end - fault->row < count) {
        sbp_buffer_printf(out, " (rows %ld to %ld)", fault->row + 1, end);
    }
}

static void put_entries(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *faulty,
                        const sbp_operator *corrected)
{
    const sbp_row *found = faulty->sections[fault->section].rows + fault->row;
    const sbp_row *expected = corrected->sections[fault->section].rows + fault->row;
    const bool stencil = sbp_section_is_stencil(fault->section);
    slong columns[SBP_MAX_DIRECTIONS] = {0};
    slong count = 0;
    for (slong j = 0; j < sbp_row_end(found) && count < SBP_MAX_DIRECTIONS; j++) {
        if (!fmpq_equal(sbp_row_get(found, j), sbp_row_get(expected, j))) {
            columns[count++] = j;
        }
    }
    /* A stencil between two nodes has no middle entry to count from. */
    const bool centred = stencil && found->length % 2 == 1;
    const slong first = centred ? found->length / 2 : stencil ? SBP_PADDING - 1 : -1;
    const char *place = centred ? "at offset" : "in column";
    const bool with_values = count <= 2;
    sbp_buffer_puts(out, " has ");
    if (!with_values) {
        sbp_buffer_printf(out, "%ld wrong entries, %ss ", count, place);
    }
    for (slong k = 0; k < count; k++) {
        sbp_buffer_puts(out, k == 0 ? "" : k < count - 1 ? ", " : " and ");
        if (with_values) {
            sbp_put_brief(out, sbp_row_get(found, columns[k]));
            sbp_buffer_puts(out, " for ");
            sbp_put_brief(out, sbp_row_get(expected, columns[k]));
            sbp_buffer_printf(out, " %s ", place);
        }
        sbp_buffer_printf(out, "%ld", columns[k] - first);
    }
}

static void put_missing_row(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *corrected)
{
    static const char *const ordinals[] = {"a first", "a second", "a third",   "a fourth",
                                           "a fifth", "a sixth",  "a seventh", "an eighth",
                                           "a ninth", "a tenth"};
    const sbp_table *table = corrected->sections + fault->section;
    put_table(out, corrected, fault->section);
    if (fault->row == table->count - 1 && fault->row < SBP_COUNT(ordinals)) {
        sbp_buffer_printf(out, " needs %s closure row,", ordinals[fault->row]);
    } else {
        sbp_buffer_printf(out, " lacks its closure row %ld,", fault->row + 1);
    }
    for (slong j = 0; j < sbp_row_width(table, fault->row); j++) {
        sbp_buffer_puts(out, " ");
        sbp_put_exact(out, sbp_table_get(table, fault->row, j));
    }
}

static void put_factor(sbp_buffer *out, const sbp_factor *factor)
{
    const fmpq *value = &factor->value;
    if (fmpq_is_zero(value) || fmpq_equal(value, sbp_minus_one)) {
        sbp_buffer_puts(out, fmpq_is_zero(value) ? " is missing" : " has the wrong sign");
        return;
    }
    if (factor->power != 0) {
        sbp_buffer_printf(out, " has the wrong power of h: it is %sh^%ld = ",
                          fmpq_sgn(value) < 0 ? "-" : "", factor->power);
    } else {
        sbp_buffer_puts(out, " is ");
    }
    sbp_put_brief(out, value);
    sbp_buffer_puts(out, " times what it should be");
}

/* Whether the fault's rows have the right entries, but for their places and signs. */
static bool is_rearranged(const sbp_fault *fault, const sbp_operator *faulty,
                          const sbp_operator *corrected)
{
    const sbp_operator *both[] = {faulty, corrected};
    double sums[2] = {0};
    for (int k = 0; k < 2; k++) {
        const sbp_table *table = both[k]->sections + fault->section;
        for (slong i = fault->row; i < FLINT_MIN(fault->row_end, table->count); i++) {
            for (slong j = 0; j < sbp_row_end(table->rows + i); j++) {
                const double value = sbp_to_double(sbp_table_get(table, i, j));
                sums[k] += value * value;
            }
        }
    }
    const double agreement = 1e-9;
    return sums[0] >= sums[1] * (1 - agreement) && sums[0] <= sums[1] * (1 + agreement);
}

static void put_mirror_fault(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *faulty,
                             const sbp_operator *corrected)
{
    const bool blocks = fault->section >= SBP_SECTION_LAMBDA;
    const bool left = blocks ? fault->section == SBP_SECTION_LAMBDA : fault->row == 0;
    if (sbp_section_is_stencil(fault->section)) {
        sbp_buffer_puts(out, " is the mirror image of the right one, and so leans the wrong way");
    } else if (!blocks && is_rearranged(fault, faulty, corrected)) {
        sbp_buffer_printf(out, " is not reversed: it should be the mirror image of the %s one",
                          left ? "right" : "left");
    } else {
        sbp_buffer_printf(out, " is not the mirror image of the %s one", left ? "right" : "left");
    }
}

/* A missing row, and a matrix in the place of another, are told in one piece. */
static void put_subject(sbp_buffer *out, const sbp_fault *fault, const sbp_operator *op)
{
    const sbp_part part = sbp_section_part(fault->section);
    const sbp_fault_kind kind = fault->kind;
    if (kind == SBP_FAULT_ROWS_EXCHANGED) {
        sbp_buffer_printf(out, "rows %ld and %ld of ", fault->row + 1, fault->amount + 1);
        put_table(out, op, fault->section);
    } else if (kind == SBP_FAULT_TABLES_EXCHANGED) {
        put_table(out, op, fault->section);
        sbp_buffer_puts(out, " and ");
        put_table(out, op, fault->amount);
    } else if (kind == SBP_FAULT_BOUNDARY_FACTOR || kind == SBP_FAULT_FORM_FACTOR) {
        sbp_buffer_puts(out, kind == SBP_FAULT_FORM_FACTOR ? "all but " : "");
        sbp_buffer_puts(out, "the boundary term of ");
        put_view(out, part, op->stated_as[part]);
        if (fault->row_end < WORD_MAX) {
            sbp_buffer_printf(out, " at the %s end", fault->row == 0 ? "left" : "right");
        }
    } else if (kind == SBP_FAULT_STENCIL_SIGN) {
        const sbp_part_info *info = sbp_parts + part;
        sbp_buffer_printf(out, "the interior stencil of %s",
                          info->other_name != NULL ? info->other_name : info->name);
    } else if (kind != SBP_FAULT_MISSING_ROW && kind != SBP_FAULT_VIEW) {
        put_place(out, fault, op);
    }
}

void sbp_put_cause(sbp_buffer *out, const sbp_fault *fault, const sbp_factor *factor,
                   const sbp_operator *faulty, const sbp_operator *corrected)
{
    const sbp_part part = sbp_section_part(fault->section);
    const slong distance = FLINT_ABS(fault->amount);
    const bool at_right_end = faulty->size > 0 && fault->row > 0 &&
                              fault->row_end == faulty->sections[fault->section].count;
    put_subject(out, fault, faulty);
    switch (fault->kind) {
    case SBP_FAULT_SIGN:
    case SBP_FAULT_STENCIL_SIGN:
        sbp_buffer_puts(out, " has the wrong sign");
        break;
    case SBP_FAULT_SHIFT:
        sbp_buffer_printf(out, " is shifted %ld column%s too far %s", distance,
                          distance > 1 ? "s" : "", fault->amount > 0 ? "right" : "left");
        break;
    case SBP_FAULT_DIAGONAL_SHIFT:
        sbp_buffer_printf(out, " is shifted one node too far %s",
                          fault->amount > 0 ? "right" : "left");
        break;
    case SBP_FAULT_REVERSED:
    case SBP_FAULT_NOT_MIRROR:
        if (fault->kind == SBP_FAULT_REVERSED && !at_right_end) {
            sbp_buffer_puts(out, " is reversed");
        } else {
            put_mirror_fault(out, fault, faulty, corrected);
        }
        break;
    case SBP_FAULT_TRANSPOSED:
        sbp_buffer_puts(out, " is transposed");
        break;
    case SBP_FAULT_INVERSE:
        sbp_buffer_puts(out, " is the inverse of the norm");
        break;
    case SBP_FAULT_VIEW:
        put_view(out, part, (sbp_view)fault->amount);
        sbp_buffer_puts(out, " is given for ");
        put_view(out, part, faulty->stated_as[part]);
        break;
    case SBP_FAULT_ENTRIES:
        put_entries(out, fault, faulty, corrected);
        break;
    case SBP_FAULT_MISSING_ROW:
        put_missing_row(out, fault, corrected);
        break;
    case SBP_FAULT_ROWS_EXCHANGED:
    case SBP_FAULT_TABLES_EXCHANGED:
        sbp_buffer_puts(out, " are exchanged");
        break;
    case SBP_FAULT_FACTOR:
    case SBP_FAULT_BOUNDARY_FACTOR:
    case SBP_FAULT_FORM_FACTOR:
        put_factor(out, factor);
    }
}
