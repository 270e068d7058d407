/* Whether the matrices repeat a stencil, and on which space they live. */
#include "search/import/circle.h"
#include "search/import/lambda.h"

/* Whether two rows in succession are one stencil, to a few digits. */
static bool repeats_a_stencil(const sbp_measured *a)
{
    const fmpq loosely = {1, 2000};
    bool repeats = false;
    for (slong k = 0; !repeats && k + 3 < a->value.size; k++) {
        const slong i = 2 + (a->value.size / 2 - 2 + k) % (a->value.size - 3);
        sbp_measured pair = {0};
        sbp_band_set(&pair.value, &(const sbp_band){2, a->value.rows + i - 1});
        sbp_band_set(&pair.rounding, &(const sbp_band){2, a->rounding.rows + i - 1});
        sbp_measured_scale(&pair, sbp_one, &loosely);
        repeats = pair.value.rows->length > 0 && sbp_row_differences(&pair, 1, &pair, 0, 1) == 0;
        sbp_measured_clear(&pair);
    }
    return repeats;
}

static void describe(sbp_buffer *out, const sbp_operator *op, const sbp_buffer *why_whole)
{
    if (op->size > 0) {
        sbp_buffer_printf(out, "the matrices are kept whole, at this one size: %s\n",
                          why_whole->data);
    } else if (sbp_operator_has_right_tables(op)) {
        sbp_buffer_printf(
            out,
            "a closure of %ld rows at the left end, another of %ld at the right, and a stencil\n",
            sbp_operator_end_depth(op, SBP_LEFT), sbp_operator_end_depth(op, SBP_RIGHT));
    } else if (op->second != SBP_SECOND_NONE) {
        sbp_buffer_printf(out, "mirrored closures and stencils, for %ld nodes or more\n",
                          sbp_operator_smallest_size(op));
    } else {
        sbp_buffer_printf(out, "a closure of %ld row%s, mirrored, and a stencil\n",
                          sbp_operator_depth(op), sbp_operator_depth(op) > 1 ? "s" : "");
    }
}

static sbp_operator *get_operator_with_ends(sbp_sample *s)
{
    if (!sbp_sample_complete(s) || !sbp_sample_find_faults(s)) {
        return NULL;
    }
    const sbp_probes probes = sbp_sample_probes(s);
    if (!sbp_check_probes(&probes)) {
        return NULL;
    }
    sbp_buffer why_whole = {0};
    sbp_operator *op = sbp_sample_get_operator(&why_whole, s);
    if (op != NULL) {
        describe(s->remarks, op, &why_whole);
    }
    sbp_buffer_clear(&why_whole);
    return op;
}

bool sbp_sample_find_structure(sbp_sample *s)
{
    s->has_interior = sbp_sample_maps_repeat(s);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const sbp_measured *a = sbp_sample_stencil_matrix(s, part);
        s->has_interior = s->has_interior || (a != NULL && repeats_a_stencil(a));
    }
    if (sbp_sample_wraps_around(s)) {
        return sbp_sample_close_circle(s);
    }
    s->end_count = 2;
    s->get_operator = get_operator_with_ends;
    return sbp_sample_has(s, SBP_PART_H) ||
           SBP_FAIL(s->error, "import needs `H`, unless the matrices are periodic");
}
