/* A fault looks the same on a shorter grid, on which the search for it is quick. */
#include "search/import/sample.h"

/* Whether a row is the one before it, moved along; or a node is one spacing past the one before. */
static bool repeats(const sbp_sample *s, sbp_part part, slong i)
{
    const sbp_measured *a = s->parts + part;
    if (part != SBP_PART_NODES || i == 0) {
        return i > 0 && sbp_row_differences(a, i, a, i - 1, 1) == 0;
    }
    fmpq_t gap, allowance;
    fmpq_init(gap);
    fmpq_init(allowance);
    fmpq_sub(gap, sbp_sample_node(s, i), sbp_sample_node(s, i - 1));
    fmpq_add(allowance, sbp_band_get(&a->rounding, 0, i), sbp_band_get(&a->rounding, 0, i - 1));
    const bool even = sbp_is_within(gap, sbp_one, allowance);
    fmpq_clear(gap);
    fmpq_clear(allowance);
    return even;
}

/* Lists the nodes that a stencil links to one where the repetition breaks, and counts them. */
static slong choose_nodes(slong *kept, const sbp_sample *s)
{
    const slong n = s->size;
    slong margin = 1;
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        margin = FLINT_MAX(margin,
                           sbp_sample_has(s, part) ? s->parts[part].value.rows[n / 2].length : 0);
    }
    bool *wanted = sbp_allocate(n, sizeof *wanted);
    for (sbp_part part = 0; s->has_interior && part < SBP_PART_COUNT; part++) {
        for (slong i = 0; sbp_sample_has(s, part) && i < n; i++) {
            const sbp_row *row = s->parts[part].value.rows + i;
            const bool reaches = part != SBP_PART_NODES && row->length > 0;
            const slong first = FLINT_MIN(i, reaches ? row->start : i) - margin;
            const slong end =
                repeats(s, part, i) ? 0 : FLINT_MAX(i + 1, reaches ? sbp_row_end(row) : 0) + margin;
            for (slong j = FLINT_MAX(first, 0); j < FLINT_MIN(end, n); j++) {
                wanted[j] = true;
            }
        }
    }
    slong count = 0;
    for (slong i = 0; i < n; i++) {
        if (wanted[i] || !s->has_interior) {
            kept[count++] = i;
        }
    }
    flint_free(wanted);
    return count;
}

static void shorten_part(sbp_measured *a, const sbp_sample *s, sbp_part part, const slong *kept,
                         slong count)
{
    const sbp_measured *source = s->parts + part;
    sbp_measured_zero(a, count);
    for (slong k = 0; k < count; k++) {
        const slong dropped = kept[k] - k;
        if (part == SBP_PART_NODES) {
            fmpq_sub_si(sbp_band_slot(&a->value, 0, k), sbp_sample_node(s, kept[k]), dropped);
            fmpq_set(sbp_band_slot(&a->rounding, 0, k),
                     sbp_band_get(&source->rounding, 0, kept[k]));
        } else {
            sbp_row_addmul(a->value.rows + k, source->value.rows + kept[k], sbp_one, -dropped);
            sbp_row_addmul(a->rounding.rows + k, source->rounding.rows + kept[k], sbp_one,
                           -dropped);
        }
    }
}

sbp_operator *sbp_sample_shorten(slong **kept, const sbp_sample *s, const fmpq_t proportion)
{
    const fmpq *unit = s->has_interior ? &s->spacing : sbp_one;
    /* It owns only its parts and its right end. */
    sbp_sample shorter = *s;
    *kept = sbp_allocate(s->size, sizeof **kept);
    shorter.size = choose_nodes(*kept, s);
    shorter.has_interior = false;
    shorter.lambda_count = 0;
    shorter.second = SBP_SECOND_NONE;
    shorter.error = NULL;
    fmpq *right = shorter.ends + 1;
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_init(right);
    fmpq_sub_si(right, s->ends + 1, s->size - shorter.size);
    fmpq_mul(right, right, unit);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        shorter.parts[part] = (sbp_measured){0};
        if (sbp_sample_has(s, part)) {
            shorten_part(shorter.parts + part, s, part, *kept, shorter.size);
            fmpq_pow_si(factor, unit, -sbp_view_derivative(part, s->stated_as[part]));
            sbp_measured_scale(shorter.parts + part, factor,
                               sbp_sample_is_given(s, part) ? proportion : sbp_zero);
        }
    }
    sbp_buffer why = {0};
    sbp_operator *op = sbp_sample_get_operator(&why, &shorter);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_measured_clear(shorter.parts + part);
    }
    fmpq_clear(right);
    fmpq_clear(factor);
    sbp_buffer_clear(&why);
    return op;
}
