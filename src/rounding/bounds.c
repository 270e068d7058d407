#include "rounding/bounds.h"

#include "rounding/rounding.h"

static sbp_operator *take_sizes(const sbp_operator *op, bool grown)
{
    sbp_operator *copy = sbp_operator_copy(op);
    sbp_numbering entries;
    sbp_numbering_init(&entries, op);
    for (const sbp_position *p = entries.positions; p < entries.positions + entries.count; p++) {
        if (sbp_section_part(p->section) != SBP_PART_NODES) {
            fmpq *entry = sbp_slot_at(copy, *p);
            fmpq_abs(entry, entry);
            fmpq_add(entry, entry, grown ? sbp_value_at(op->rounding, *p) : sbp_zero);
            /* As in a mirror image, so that the boundary terms add up alike at both ends. */
            if (sbp_section_side(op, p->section) == SBP_RIGHT) {
                fmpq_mul_si(entry, entry, sbp_parts[sbp_section_part(p->section)].mirror_sign);
            }
        }
    }
    sbp_numbering_clear(&entries);
    sbp_operator_drop_rounding(copy);
    return copy;
}

void sbp_form_bounds_init(sbp_form_bounds *bounds, const sbp_operator *op, slong size,
                          const sbp_row *lambda)
{
    bounds->sizes = take_sizes(op, false);
    bounds->grown = take_sizes(op, true);
    sbp_cache_init(&bounds->of_sizes, bounds->sizes, size, lambda);
    sbp_cache_init(&bounds->of_grown, bounds->grown, size, lambda);
}

void sbp_form_bounds_clear(sbp_form_bounds *bounds)
{
    sbp_cache_clear(&bounds->of_sizes);
    sbp_cache_clear(&bounds->of_grown);
    sbp_operator_free(bounds->sizes);
    sbp_operator_free(bounds->grown);
}

/* bound += |a - b|. */
static void add_gap(sbp_band *bound, const sbp_band *a, const sbp_band *b)
{
    sbp_band gap = {0};
    sbp_band_set(&gap, a);
    sbp_band_addmul(&gap, b, sbp_minus_one);
    for (sbp_row *row = gap.rows; row < gap.rows + gap.size; row++) {
        for (slong j = 0; j < row->length; j++) {
            fmpq_abs(row->entries + j, row->entries + j);
        }
    }
    sbp_band_addmul(bound, &gap, sbp_one);
    sbp_band_clear(&gap);
}

static void add_view(sbp_band *bound, sbp_form_bounds *bounds, sbp_part part, sbp_view view,
                     slong node)
{
    add_gap(bound, sbp_cache_get(&bounds->of_grown, part, view, node),
            sbp_cache_get(&bounds->of_sizes, part, view, node));
}

void sbp_bound_view(sbp_band *bound, sbp_form_bounds *bounds, sbp_part part, sbp_view view,
                    slong node)
{
    sbp_band_zero(bound, sbp_range_of(&bounds->of_sizes.m, part)->size);
    add_view(bound, bounds, part, view, node);
}

void sbp_bound_form(sbp_band *bound, sbp_form_bounds *bounds, sbp_part part, slong node,
                    bool of_remainder)
{
    sbp_band sum = {0};
    sbp_bound_view(&sum, bounds, sbp_minuend_of(part), SBP_VIEW_FORM, node);
    if (sbp_parts[part].mirror != part) {
        add_view(&sum, bounds, sbp_parts[part].mirror, SBP_VIEW_FORM, node);
    }
    if (of_remainder) {
        sbp_band grown = {0};
        sbp_band sizes = {0};
        sbp_get_image_energy(&grown, &bounds->of_grown, part, node);
        sbp_get_image_energy(&sizes, &bounds->of_sizes, part, node);
        add_gap(&sum, &grown, &sizes);
        sbp_band_clear(&sizes);
        sbp_band_clear(&grown);
    }
    sbp_band_symmetric_part(bound, &sum);
    sbp_band_clear(&sum);
}

void sbp_get_raised_form(sbp_band *form, sbp_cache *written, sbp_form_bounds *bounds, sbp_part part,
                         slong node, bool of_remainder)
{
    sbp_band bound = {0};
    fmpq_t sum;
    fmpq_init(sum);
    (of_remainder ? sbp_get_remainder : sbp_get_symmetric_form)(form, written, part, node);
    sbp_bound_form(&bound, bounds, part, node, of_remainder);
    for (slong i = 0; i < form->size; i++) {
        sbp_row_sum(sum, bound.rows + i);
        if (!fmpq_is_zero(sum)) {
            fmpq *entry = sbp_band_slot(form, i, i);
            fmpq_add(entry, entry, sum);
        }
    }
    fmpq_clear(sum);
    sbp_band_clear(&bound);
}
