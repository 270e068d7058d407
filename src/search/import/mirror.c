/* Whether closures and stencils can stand for the whole matrices. */
#include "search/import/sample.h"

/* The mirror image of the nodes is their distance from the right end. */
static void mirror_nodes(sbp_measured *mirrored, const sbp_sample *s)
{
    const sbp_measured *x = s->parts + SBP_PART_NODES;
    const slong last = s->size - 1;
    const slong centre = last / 2;
    sbp_measured_zero(mirrored, s->size);
    for (slong j = 0; j <= last; j++) {
        fmpq *node = sbp_band_slot(&mirrored->value, 0, j);
        fmpq *rounding = sbp_band_slot(&mirrored->rounding, 0, j);
        fmpq_add(node, sbp_sample_node(s, centre), sbp_sample_node(s, last - centre));
        fmpq_sub(node, node, sbp_sample_node(s, last - j));
        fmpq_mul_si(rounding, sbp_band_get(&x->rounding, 0, last - centre), 2);
        fmpq_add(rounding, rounding, sbp_band_get(&x->rounding, 0, last - j));
    }
}

static void get_with_mirror_image(sbp_measured *a, sbp_measured *mirrored, const sbp_sample *s,
                                  sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    sbp_measured other = {0};
    sbp_sample_get_end_rows(a, s, part);
    sbp_sample_get_end_rows(&other, s, info->mirror);
    if (part == SBP_PART_NODES) {
        mirror_nodes(mirrored, s);
    } else {
        sbp_measured_mirror(mirrored, &other, info->mirror_sign);
    }
    sbp_measured_clear(&other);
}

bool sbp_sample_is_mirrored(const sbp_sample *s, sbp_part part)
{
    sbp_measured a = {0};
    sbp_measured mirrored = {0};
    get_with_mirror_image(&a, &mirrored, s, part);
    const bool same = sbp_measured_differences(&a, &mirrored) == 0;
    sbp_measured_clear(&a);
    sbp_measured_clear(&mirrored);
    return same;
}

void sbp_sample_reverse(sbp_sample *reversed, const sbp_sample *s)
{
    const sbp_row *rounding = s->parts[SBP_PART_NODES].rounding.rows;
    const slong last = s->size - 1;
    *reversed = *s;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        reversed->parts[part] = (sbp_measured){0};
        if (part != SBP_PART_NODES && sbp_sample_has(s, part)) {
            sbp_measured_mirror(reversed->parts + part, s->parts + part, 1);
        }
    }
    sbp_measured *x = reversed->parts + SBP_PART_NODES;
    sbp_measured_zero(x, s->size);
    for (slong j = 0; j <= last; j++) {
        fmpq_sub(sbp_band_slot(&x->value, 0, j), s->ends + SBP_RIGHT, sbp_sample_node(s, last - j));
        fmpq_add(sbp_band_slot(&x->rounding, 0, j), sbp_row_get(rounding, last),
                 sbp_row_get(rounding, last - j));
    }
    sbp_measured_drop_noise(x);
}

/* The right half of each part has its own tables, or is the mirror image of a left half, whose rows
 * past the closure are the stencil. A stencil that is not its own mirror image is for `check` to
 * name. */
void sbp_sample_find_misfit(sbp_buffer *why, const sbp_operator *op, const sbp_sample *s,
                            sbp_part part, slong first, slong end)
{
    const sbp_part_info *info = sbp_parts + part;
    const slong n = s->size;
    const slong left_depth = sbp_operator_part_depth(op, part, SBP_LEFT);
    const slong right_depth = sbp_operator_part_depth(op, part, SBP_RIGHT);
    const bool banded = info->shape == SBP_SHAPE_STENCIL || info->shape == SBP_SHAPE_NORM;
    const bool own_stencil = info->shape == SBP_SHAPE_NORM || sbp_part_states_stencil(part);
    sbp_measured a = {0};
    sbp_measured mirrored = {0};
    get_with_mirror_image(&a, &mirrored, s, part);
    const sbp_measured unit = {{1, &(sbp_row){0, 1, &(fmpq){1, 1}}}, {1, &(sbp_row){0}}};
    for (slong i = first; i < end; i++) {
        const slong k = own_stencil ? n / 2 : n - 1 - n / 2;
        slong count = 0;
        const bool at_right_end = i >= n - (banded ? right_depth : 1);
        if (part == SBP_PART_NODES || at_right_end) {
            count = sbp_part_has_right_tables(op, part)
                        ? 0
                        : sbp_row_differences(&a, i, &mirrored, i, 0);
        } else if (i >= left_depth && part == SBP_PART_H) {
            count = sbp_row_differences(&a, i, &unit, 0, i);
        } else if (i >= left_depth && banded) {
            count = sbp_row_differences(&a, i, own_stencil ? &a : &mirrored, k, i - k);
        }
        if (count > 0 && why->length == 0 && (part == SBP_PART_NODES || at_right_end)) {
            sbp_buffer_printf(why, "row %ld of %s and row %ld of %s are not mirror images", n - i,
                              sbp_sample_name(s, info->mirror), i + 1, sbp_sample_name(s, part));
        } else if (count > 0 && why->length == 0) {
            sbp_buffer_printf(why, "row %ld of %s is not %s", i + 1, sbp_sample_name(s, part),
                              part == SBP_PART_H ? "the spacing h" : "the stencil");
        }
    }
    sbp_measured_clear(&a);
    sbp_measured_clear(&mirrored);
}
