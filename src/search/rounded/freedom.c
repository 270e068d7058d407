#include "search/rounded/freedom.h"

#include "operator/cache.h"
#include "rounding/rounding.h"

void sbp_end_at_end_nodes(sbp_operator *op)
{
    const slong section = sbp_closure_section(SBP_PART_NODES);
    if (op->size > 0 && sbp_operator_states(op, SBP_PART_NODES) &&
        !sbp_operator_states(op, SBP_PART_R)) {
        fmpq_set(op->left, sbp_table_get(op->sections + section, 0, 0));
        fmpq_set(op->right, sbp_table_get(op->sections + section, 0, op->size - 1));
    }
}

static void even_out_end(sbp_operator *op, slong section)
{
    fmpq_t next;
    fmpq_init(next);
    for (slong k = sbp_table_length(op->sections + section) - 1; op->size == 0 && k > 0; k--) {
        const sbp_position node = {section, 0, k};
        fmpq *x = op->sections[section].rows->entries;
        fmpq_add_si(next, x + k - 1, 1);
        if (sbp_entry_could_be(next, op, node, op, node, 1) && !fmpq_is_zero(x + k - 1)) {
            fmpq_sub_si(x + k - 1, x + k, 1);
        }
    }
    fmpq_clear(next);
}

void sbp_even_out_nodes(sbp_operator *op)
{
    even_out_end(op, sbp_closure_section(SBP_PART_NODES));
    even_out_end(op, sbp_right_section(SBP_PART_NODES));
    sbp_end_at_end_nodes(op);
}

/* Unlike sbp_operator_depth, this leaves out the nodes, Db and the λ blocks. */
static slong closure_depth(const sbp_operator *op, int side)
{
    slong depth = sbp_operator_part_depth(op, SBP_PART_H, side);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool has_stencil = sbp_parts[part].shape == SBP_SHAPE_STENCIL;
        const slong rows = has_stencil ? op->sections[sbp_end_section(op, part, side)].count : 0;
        depth = FLINT_MAX(depth, rows / sbp_grid_density(op->second, sbp_parts[part].to));
    }
    return depth;
}

slong sbp_most_freedom(const sbp_operator *op)
{
    enum { MOST_NEW_ROWS = 4 };
    /* Only a closure has zeros that may be filled. */
    if (closure_depth(op, SBP_LEFT) == 0) {
        return SBP_FREE_NONZERO;
    }
    return SBP_FREE_ZEROS + (op->size > 0 || sbp_operator_has_blocks(op) ? 0 : MOST_NEW_ROWS);
}

sbp_operator *sbp_make_room(const sbp_operator *op, slong freedom)
{
    sbp_operator *roomy = sbp_operator_copy(op);
    if (freedom < SBP_FREE_ZEROS) {
        return roomy;
    }
    const slong more = freedom - SBP_FREE_ZEROS;
    sbp_cache cache;
    sbp_cache_init(
        &cache, op,
        op->size > 0
            ? op->size
            : sbp_operator_separated_size(op) +
                  2 * (FLINT_MAX(sbp_operator_depth(op), closure_depth(op, SBP_LEFT)) + more),
        NULL);
    for (slong s = sbp_closure_section(SBP_PART_H); s < op->section_count; s++) {
        const sbp_part part = sbp_section_part(s);
        const sbp_shape shape = sbp_parts[part].shape;
        sbp_table *table = roomy->sections + s;
        if (table->count == 0 || sbp_section_is_interior(s) ||
            (shape != SBP_SHAPE_STENCIL && shape != SBP_SHAPE_NORM)) {
            continue;
        }
        const sbp_side side = sbp_section_side(op, s);

        const bool block = s >= SBP_SECTION_LAMBDA;
        const slong density = sbp_grid_density(op->second, sbp_parts[part].to);
        const slong depth = op->size > 0 ? 0 : (closure_depth(op, side) + more) * density;
        if (sbp_section_is_list(op, s)) {
            for (slong j = sbp_table_length(table); j < depth; j++) {
                fmpq_set(sbp_row_slot(table->rows, j), sbp_interior_weight(op, part));
            }
            continue;
        }
        for (slong i = table->count; !block && i < depth; i++) {
            const sbp_band *a = sbp_cache_get(&cache, part, op->stated_as[part], SBP_WHOLE);
            sbp_row *row = sbp_table_append(table, 0);
            if (side == SBP_LEFT) {
                sbp_row_set(row, a->rows + i);
            } else {
                sbp_row_mirror(row, a->rows + a->size - 1 - i, a->size, 1);
            }
        }
        const slong columns =
            table->count * sbp_grid_density(op->second, sbp_parts[part].from) / density;
        for (slong i = 0; i < table->count; i++) {
            sbp_row_reserve(table->rows + i, 0, op->size > 0 ? 1 : columns);
        }
    }
    sbp_cache_clear(&cache);
    return roomy;
}

static bool may_be_filled(const sbp_operator *op, sbp_position p)
{
    const sbp_table *table = op->sections + p.section;
    const sbp_shape shape = sbp_parts[sbp_section_part(p.section)].shape;
    if (sbp_section_is_interior(p.section) ||
        (shape != SBP_SHAPE_STENCIL && sbp_operator_has_diagonal_norm(op))) {
        return false;
    }
    if (p.section >= SBP_SECTION_LAMBDA) {
        return p.column < table->count && !sbp_row_is_zero(table->rows + p.row) &&
               !sbp_row_is_zero(table->rows + p.column);
    }
    /* In a whole matrix, only between the entries of a row. */
    return op->size == 0 ||
           !sbp_row_is_zero(&(const sbp_row){0, p.column, table->rows[p.row].entries});
}

void sbp_free_entries(sbp_operator *op, slong freedom, const fmpq_t rounding)
{
    sbp_numbering entries;
    fmpq_t typical;
    sbp_numbering_init(&entries, op);
    fmpq_init(typical);
    for (const sbp_position *p = entries.positions; p < entries.positions + entries.count; p++) {
        if (p->row == 0 && p->column == 0) {
            sbp_table_largest(typical, op->sections + p->section);
            fmpq_mul(typical, typical, rounding);
        }
        const bool zero = fmpq_is_zero(sbp_value_at(op->sections, *p));
        const bool is_free =
            zero ? freedom >= SBP_FREE_ZEROS && may_be_filled(op, *p) : freedom >= SBP_FREE_NONZERO;
        if (is_free && fmpq_is_zero(sbp_value_at(op->rounding, *p))) {
            fmpq_set(sbp_rounding_slot(op, *p), typical);
        }
    }
    fmpq_clear(typical);
    sbp_numbering_clear(&entries);
}
