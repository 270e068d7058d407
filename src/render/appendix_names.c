#include "render/appendix_names.h"

/* The letter of a part's entries, its superscript, and what the part is. The second letter and
 * title are for its other view, Q or M. */
static const struct {
    const char *letters[2], *script, *titles[2];
} symbols[SBP_PART_COUNT] = {
    [SBP_PART_NODES] = {{"x"}, "", {"The nodes"}},
    [SBP_PART_H] = {{"h"}, "", {"The norm $H$"}},
    [SBP_PART_R] = {{"r"}, "", {"The extrapolation $R$ to the boundary"}},
    [SBP_PART_D1] = {{"d", "q"}, "(1)", {"The first derivative $D_1$", "The matrix $Q = H D_1$"}},
    [SBP_PART_D_PLUS] = {{"d", "q"},
                         "+",
                         {"The upwind operator $D_+$", "The matrix $Q_+ = H D_+$"}},
    [SBP_PART_D_MINUS] = {{"d", "q"},
                          "-",
                          {"The upwind operator $D_-$", "The matrix $Q_- = H D_-$"}},
    [SBP_PART_DB] = {{"s"}, "", {"The boundary derivative $D_b$"}},
    [SBP_PART_D2] = {{"d", "m"},
                     "(2)",
                     {"The second derivative $D_2$",
                      "The matrix $M$ of $D_2 = H^{-1} (E \\Lambda D_b - M)$"}},
    [SBP_PART_A] = {{"a"}, "", {"The artificial dissipation $A$"}},
    [SBP_PART_D3] = {{"d"}, "(3)", {"The third derivative $D_3$"}},
    [SBP_PART_D4] = {{"d"}, "(4)", {"The fourth derivative $D_4$"}},
    [SBP_PART_DB2] = {{"s"}, "(2)", {"The second derivative at the boundary"}},
    [SBP_PART_DB3] = {{"s"}, "(3)", {"The third derivative at the boundary"}},
    [SBP_PART_HS] = {{"h"}, "s", {"The norm $H_s$ of the second grid"}},
    [SBP_PART_RS] = {{"r"}, "s", {"The extrapolation $R_s$ from the second grid to the boundary"}},
    [SBP_PART_GRAD] = {{"\\mathrm{grad}"}, "", {"The derivative to the second grid"}},
    [SBP_PART_DIV] = {{"\\mathrm{div}"}, "", {"The derivative from the second grid"}},
    [SBP_PART_PROLONG] = {{"\\mathrm{prolong}"}, "", {"The interpolation to the second grid"}},
    [SBP_PART_RESTRICT] = {{"\\mathrm{restrict}"}, "", {"The interpolation from the second grid"}}};

/* The number, from 1, of a section's λ block at its end. */
static slong block_number(const sbp_operator *op, slong section)
{
    const bool right = sbp_section_side(op, section) == SBP_RIGHT;
    return section - SBP_SECTION_LAMBDA + 1 - (right ? sbp_operator_block_count(op) : 0);
}

static void put_letter(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const bool other = op->stated_as[part] != SBP_VIEW_PLAIN;
    sbp_buffer script = {0};
    sbp_buffer_puts(&script, other && sbp_parts[part].mirror == part ? "" : symbols[part].script);
    if (section >= SBP_SECTION_LAMBDA) {
        sbp_buffer_printf(&script, "\\lambda_{%ld}", block_number(op, section));
    }
    sbp_buffer_puts(&script, section == SBP_SECTION_LAMBDA_INTERIOR ? "\\lambda_i" : "");
    if (sbp_section_side(op, section) == SBP_RIGHT) {
        sbp_buffer_puts(&script, "\\,\\mathrm{right}");
    }
    sbp_buffer_printf(out, "%s%s%s%s", symbols[part].letters[other], script.length > 0 ? "^{" : "",
                      sbp_buffer_text(&script), script.length > 0 ? "}" : "");
    sbp_buffer_clear(&script);
}

static void put_interior_index(sbp_buffer *out, slong factor, slong offset)
{
    sbp_buffer_printf(out, "%.0ldi%s%.0ld", factor > 1 ? factor : 0, offset > 0 ? "+" : "", offset);
}

static void put_indices(sbp_buffer *out, const sbp_operator *op, sbp_position p)
{
    const sbp_part part = sbp_section_part(p.section);
    const sbp_table *table = op->sections + p.section;
    sbp_buffer_puts(out, "_{");
    if (p.section == SBP_SECTION_LAMBDA_INTERIOR) {
        put_interior_index(out, 1, p.row - table->count / 2);
        sbp_buffer_puts(out, ",");
        put_interior_index(out, 1, p.column - table->count / 2);
    } else if (sbp_section_is_interior(p.section)) {
        /* With indices from 1, the stencil's row is count · i + shift, here for some i inside. */
        enum { INSIDE = 1000 };
        const slong count = table->count;
        const slong shift = p.row + 1 - count;
        const slong row = count * INSIDE + shift - 1;
        const slong length = sbp_row_end(table->rows + p.row);
        const slong start = sbp_stencil_start(op->second, part, row, length);
        const slong step = sbp_stencil_start(op->second, part, row + count, length) - start;
        put_interior_index(out, count, shift);
        sbp_buffer_puts(out, ",");
        put_interior_index(out, step, start + p.column + 1 - step * INSIDE);
    } else if (part == SBP_PART_NODES) {
        sbp_buffer_printf(out, "%ld", p.column + 1);
    } else {
        sbp_buffer_printf(out, "%ld,%ld",
                          1 + (sbp_section_is_list(op, p.section) ? p.column : p.row),
                          p.column + 1);
    }
    sbp_buffer_puts(out, "}");
}

void sbp_put_section_title(sbp_buffer *out, const sbp_operator *op, slong section)
{
    const sbp_part part = sbp_section_part(section);
    const bool right = sbp_section_side(op, section) == SBP_RIGHT;
    sbp_buffer_printf(out, "%s", symbols[part].titles[op->stated_as[part] != SBP_VIEW_PLAIN]);
    if (section >= SBP_SECTION_LAMBDA) {
        sbp_buffer_printf(out, ", the block that $\\lambda$ at node %ld multiplies",
                          block_number(op, section));
    }
    sbp_buffer_puts(out, section == SBP_SECTION_LAMBDA_INTERIOR
                             ? ", the block that $\\lambda$ at each later node $i$ multiplies"
                         : sbp_section_is_interior(section) ? ", in the interior"
                         : right         ? ", at the right end and counted from there"
                         : op->size == 0 ? ", at the left end"
                                         : "");
}

void sbp_put_entry_name(sbp_buffer *out, const sbp_operator *op, sbp_position place)
{
    put_letter(out, op, place.section);
    put_indices(out, op, place);
}
