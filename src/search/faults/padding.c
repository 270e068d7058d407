#include "search/faults/padding.h"

/* Makes the row its `length` entries from column `first` on. */
static void reframe(sbp_table *table, slong row, slong first, slong length)
{
    if (row < table->count) {
        sbp_row framed = {0};
        sbp_row_reserve(&framed, 0, length);
        for (slong j = 0; j < length; j++) {
            fmpq_set(framed.entries + j, sbp_row_get(table->rows + row, first + j));
        }
        sbp_row_clear(table->rows + row);
        table->rows[row] = framed;
    }
}

static void reframe_row(sbp_operator *op, slong section, slong row, slong first, slong length)
{
    reframe(op->sections + section, row, first, length);
    reframe(op->rounding + section, row, first, length);
}

/* The shape that holds each of the tables that could stand in this one's place. */
static void find_shape(slong *rows, slong *columns, const sbp_operator *op, slong section)
{
    enum { MOST_PADDED_ENTRIES = 40000 };
    const sbp_part part = sbp_section_part(section);
    const bool block = section >= SBP_SECTION_LAMBDA;
    const slong mirror =
        sbp_closure_section(part == SBP_PART_NODES ? part : sbp_parts[part].mirror);
    *rows = op->sections[section].count;
    *columns =
        FLINT_MAX(sbp_table_width(op->sections + section), sbp_table_width(op->sections + mirror));
    for (slong s = SBP_SECTION_LAMBDA; block && s < op->section_count; s++) {
        *rows = FLINT_MAX(*rows, op->sections[s].count);
        *columns = FLINT_MAX(*columns, sbp_table_width(op->sections + s));
    }
    if (sbp_part_is_norm(part) || section == SBP_SECTION_LAMBDA_INTERIOR) {
        *columns = *rows;
    } else {
        *columns = op->size > 0 ? sbp_column_count(op, part, op->size)
                                : *columns + (block ? 1 : SBP_PADDING);
    }
    if (*rows * *columns * (block ? sbp_operator_block_count(op) : 1) > MOST_PADDED_ENTRIES) {
        *rows = op->sections[section].count;
        *columns = 0;
    }
}

sbp_operator *sbp_pad(const sbp_operator *op)
{
    sbp_operator *padded = sbp_operator_copy(op);
    sbp_operator_set_string(&padded->text, "");
    for (slong s = 0; s < op->section_count; s++) {
        sbp_table *table = padded->sections + s;
        const slong length = sbp_table_length(table);
        if (sbp_section_is_stencil(s)) {
            for (slong i = 0; i < table->count; i++) {
                reframe_row(padded, s, i, -SBP_PADDING,
                            sbp_row_end(table->rows + i) + 2 * (slong)SBP_PADDING);
            }
        } else if (sbp_section_is_list(op, s)) {
            if (sbp_part_is_norm(sbp_section_part(s)) && op->size == 0) {
                fmpq_set(sbp_row_slot(table->rows, length),
                         sbp_interior_weight(op, sbp_section_part(s)));
            }
        } else if (table->count > 0) {
            slong rows = 0;
            slong columns = 0;
            find_shape(&rows, &columns, op, s);
            for (slong i = 0; i < rows; i++) {
                sbp_row *row = i < table->count ? table->rows + i : sbp_table_append(table, 0);
                reframe(table, i, 0, columns > 0 ? columns : sbp_row_end(row));
            }
        }
    }
    return padded;
}

static void unpad_stencil(sbp_operator *op, slong section, slong i, const sbp_table *written)
{
    const sbp_row *row = op->sections[section].rows + i;
    sbp_row centred = {0};
    sbp_row_addmul(&centred, written->rows + i, sbp_one, SBP_PADDING);
    slong margin = sbp_row_equal(&centred, row) ? SBP_PADDING : 0;
    while (!sbp_row_equal(&centred, row) && 2 * margin + 2 < row->length &&
           fmpq_is_zero(row->entries + margin) &&
           fmpq_is_zero(row->entries + row->length - 1 - margin)) {
        margin++;
    }
    reframe_row(op, section, i, margin, row->length - 2 * margin);
    sbp_row_clear(&centred);
}

static void drop_rows(sbp_table *table, slong count)
{
    while (table->count > count) {
        sbp_row_clear(table->rows + --table->count);
    }
}

static void unpad_rows(sbp_operator *op, slong section, const sbp_table *written)
{
    sbp_table *table = op->sections + section;
    bool same = true;
    slong used = 1;
    for (slong i = 0; i < table->count; i++) {
        const bool kept = i < written->count && sbp_row_equal(table->rows + i, written->rows + i);
        const slong width = sbp_row_width(table, i);
        reframe_row(op, section, i, 0, kept ? sbp_row_end(written->rows + i) : FLINT_MAX(width, 1));
        same = same && (kept || (i >= written->count && width == 0));
        used = width > 0 ? i + 1 : used;
    }
    if (section >= SBP_SECTION_LAMBDA) {
        drop_rows(table, same ? written->count : used);
        drop_rows(op->rounding + section, table->count);
    }
}

static void unpad_weights(sbp_operator *op, slong section, const sbp_table *written)
{
    const sbp_table *table = op->sections + section;
    slong length = sbp_table_length(table);
    const fmpq *inner = sbp_interior_weight(op, sbp_section_part(section));
    while (length > 1 && fmpq_equal(sbp_table_get(table, 0, length - 1), inner) &&
           !fmpq_equal(sbp_table_get(written, 0, length - 1), inner)) {
        length--;
    }
    reframe_row(op, section, 0, 0, length);
}

sbp_operator *sbp_unpad(const sbp_operator *padded, const sbp_operator *written)
{
    sbp_operator *op = sbp_operator_copy(padded);
    for (slong s = 0; s < op->section_count; s++) {
        const sbp_table *table = op->sections + s;
        if (table->count > 0 && sbp_section_is_stencil(s)) {
            for (slong i = 0; i < table->count; i++) {
                unpad_stencil(op, s, i, written->sections + s);
            }
        } else if (!sbp_section_is_list(op, s)) {
            unpad_rows(op, s, written->sections + s);
        } else if (sbp_part_is_norm(sbp_section_part(s)) && op->size == 0) {
            unpad_weights(op, s, written->sections + s);
        }
    }
    return op;
}

void sbp_insert_row(sbp_operator *padded, slong section, slong row)
{
    sbp_table *tables[] = {padded->sections + section, padded->rounding + section};
    const slong length = sbp_table_length(tables[0]) + 1;
    for (int k = 0; k < 2 && row <= tables[k]->count && tables[k]->count > 0; k++) {
        sbp_row_reserve(sbp_table_append(tables[k], 0), 0, length);
        for (slong i = tables[k]->count - 1; i > row; i--) {
            const sbp_row moved = tables[k]->rows[i - 1];
            tables[k]->rows[i - 1] = tables[k]->rows[i];
            tables[k]->rows[i] = moved;
        }
    }
}
