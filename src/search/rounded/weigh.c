#include "search/rounded/weigh.h"

#include "operator/matrices.h"
#include "rounding/rounding.h"

/* With `sizes`, the factors count by their absolute values. A table that ends inside a block of H
 * gains its rows. */
static void multiply_rows(sbp_table *table, const sbp_band *left, bool sizes)
{
    sbp_band product = {0};
    fmpq_t factor;
    fmpq_init(factor);
    const slong count = table->count > 0 ? sbp_row_end(left->rows + table->count - 1) : 0;
    sbp_band_zero(&product, FLINT_MAX(count, table->count));
    for (slong i = 0; i < product.size; i++) {
        const sbp_row *factors = left->rows + i;
        for (slong k = factors->start; k < FLINT_MIN(sbp_row_end(factors), table->count); k++) {
            (sizes ? fmpq_abs : fmpq_set)(factor, sbp_row_get(factors, k));
            sbp_row_reserve(product.rows + i, 0, sbp_row_end(table->rows + k));
            sbp_row_addmul(product.rows + i, table->rows + k, factor, 0);
        }
    }
    for (slong i = 0; i < product.size; i++) {
        sbp_row *row = i < table->count ? table->rows + i : sbp_table_append(table, 0);
        sbp_row_set(row, product.rows + i);
    }
    fmpq_clear(factor);
    sbp_band_clear(&product);
}

/* H X is rounded wherever H is, even if X is not. */
static void add_rounding_of_norm(sbp_operator *op, slong section, const sbp_band *H)
{
    const slong norm = sbp_end_section(op, sbp_norm_part(sbp_section_part(section)),
                                       sbp_section_side(op, section));
    const sbp_table *of_norm = op->rounding + norm;
    const bool weights = sbp_section_is_list(op, norm);
    const sbp_table *table = op->sections + section;
    fmpq_t proportion, rounding;
    fmpq_init(proportion);
    fmpq_init(rounding);
    for (slong i = 0; i < table->count; i++) {
        const fmpq *weight = sbp_band_get(H, i, i);
        fmpq_div(proportion, sbp_table_get(of_norm, weights ? 0 : i, i),
                 fmpq_is_zero(weight) ? sbp_one : weight);
        for (slong j = 0; !fmpq_is_zero(proportion) && j < sbp_row_end(table->rows + i); j++) {
            fmpq_mul(rounding, proportion, sbp_table_get(table, i, j));
            sbp_raise_to(sbp_rounding_slot(op, (sbp_position){section, i, j}), rounding);
        }
    }
    fmpq_clear(rounding);
    fmpq_clear(proportion);
}

/* H X has its stencil only where H is constant. So a closure of X that ends before that of H takes
 * the next rows of the stencil. */
static void deepen_to_norm(sbp_operator *op, sbp_part part)
{
    const slong section = sbp_closure_section(part);
    const slong depth = sbp_operator_part_depth(op, sbp_norm_part(part), SBP_LEFT);
    const slong size = sbp_operator_separated_size(op);
    const sbp_table *stencil = sbp_stencil(op, part);
    for (slong i = op->sections[section].count; stencil->count > 0 && i > 0 && i < depth; i++) {
        sbp_row_origin origin;
        sbp_find_row_origin(&origin, op, part, size, SBP_WHOLE, i);
        sbp_row *row = sbp_table_append(op->sections + section, 0);
        const slong end = origin.shift + sbp_row_end(stencil->rows + origin.row);
        sbp_row_reserve(row, 0, end);
        for (slong j = FLINT_MAX(0, origin.shift); j < end; j++) {
            fmpq_set(row->entries + j, sbp_table_get(stencil, origin.row, j - origin.shift));
            fmpq_set(sbp_rounding_slot(op, (sbp_position){section, i, j}),
                     sbp_table_get(op->rounding + origin.section, origin.row, j - origin.shift));
        }
    }
}

static void scale_table(sbp_table *table, const fmpq_t factor)
{
    sbp_band_scale(&(sbp_band){table->count, table->rows}, factor);
}

/* Takes the parts in the view `from` to those of `to`. */
static bool change_views(sbp_operator *op, sbp_view from, const sbp_view to[SBP_PART_COUNT])
{
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    const bool weighs = from == SBP_VIEW_PLAIN;
    sbp_band right_factor = {0};
    sbp_band right_norm = {0};
    sbp_band_reverse(&right_factor, weighs ? &m.space.H : &m.space.H_inverse);
    sbp_band_reverse(&right_norm, &m.space.H);
    const bool invertible =
        m.space.norm_invertible && (m.second.size == 0 || m.second.norm_invertible);
    for (slong s = 0; invertible && s < op->section_count; s++) {
        const sbp_part part = sbp_section_part(s);
        const sbp_space *range = sbp_range_of(&m, part);
        if (op->stated_as[part] != from || to[part] == from) {
            continue;
        }
        if (sbp_section_is_interior(s)) {
            const fmpq density = {sbp_grid_density(op->second, range->grid), 1};
            scale_table(op->sections + s, weighs ? sbp_interior_weight(op, part) : &density);
            scale_table(op->rounding + s, weighs ? sbp_interior_weight(op, part) : &density);
            continue;
        }
        if (sbp_part_joins_grids(part)) {
            deepen_to_norm(op, part);
        }
        const bool right = sbp_section_side(op, s) == SBP_RIGHT;
        const sbp_band *factor = right ? &right_factor : weighs ? &range->H : &range->H_inverse;
        multiply_rows(op->sections + s, factor, false);
        multiply_rows(op->rounding + s, factor, true);
        add_rounding_of_norm(op, s, right ? &right_norm : &range->H);
    }
    for (sbp_part part = 0; invertible && part < SBP_PART_COUNT; part++) {
        op->stated_as[part] = to[part];
    }
    sbp_band_clear(&right_norm);
    sbp_band_clear(&right_factor);
    sbp_matrices_clear(&m);
    return invertible;
}

bool sbp_weigh_closures(sbp_operator *op)
{
    sbp_view weighted[SBP_PART_COUNT];
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool plain =
            sbp_parts[part].shape == SBP_SHAPE_STENCIL && op->stated_as[part] == SBP_VIEW_PLAIN;
        weighted[part] = plain ? SBP_VIEW_WEIGHTED : op->stated_as[part];
    }
    return change_views(op, SBP_VIEW_PLAIN, weighted);
}

bool sbp_unweigh_closures(sbp_operator *op, const sbp_view before[SBP_PART_COUNT])
{
    sbp_operator_drop_rounding(op);
    return change_views(op, SBP_VIEW_WEIGHTED, before);
}
