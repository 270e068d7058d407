/* Whether the matrices repeat a stencil, and whether they are periodic. */
#include "search/import/sample.h"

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

/* Moves each row round the circle, so that its own node stands in the middle. */
static void centre_rows(sbp_band *a)
{
    const slong n = a->size;
    for (slong i = 0; i < n; i++) {
        sbp_row turned = {0};
        for (slong j = a->rows[i].start; j < sbp_row_end(a->rows + i); j++) {
            if (!fmpq_is_zero(sbp_band_get(a, i, j))) {
                fmpq_set(sbp_row_slot(&turned, (j - i + n / 2 + n) % n), sbp_band_get(a, i, j));
            }
        }
        sbp_row_clear(a->rows + i);
        a->rows[i] = turned;
    }
}

static bool wraps_around(const sbp_band *a)
{
    const slong n = a->size;
    const sbp_row *middle = a->rows + n / 2;
    /* Round the circle, the first or the last entry of the stencil lands in a far corner. */
    const bool corner = !fmpq_is_zero(sbp_band_get(a, 0, n + middle->start - n / 2)) ||
                        !fmpq_is_zero(sbp_band_get(a, n - 1, sbp_row_end(middle) - n / 2 - 2));
    /* A first row that has no gap is dense, or a closure on a small grid. */
    slong entries = 0;
    for (slong j = 0; j < n; j++) {
        entries += !fmpq_is_zero(sbp_band_get(a, 0, j));
    }
    return corner && entries <= middle->length &&
           (middle->length < n || fmpq_equal(sbp_band_get(a, 0, 0), sbp_row_get(middle, n / 2)));
}

/* Whether it is a circulant, but for a faulty row, whose stencil leaves at most one node out. */
static bool goes_all_round(const sbp_measured *a)
{
    const slong n = a->value.size;
    if (n < 4 || a->value.rows[n / 2].length < n - 1) {
        return false;
    }
    sbp_measured centred = {0};
    sbp_measured_zero(&centred, n);
    sbp_measured_addmul(&centred, a, sbp_one);
    centre_rows(&centred.value);
    centre_rows(&centred.rounding);
    const bool circulant = sbp_row_differences(&centred, 0, &centred, n / 2, 0) == 0 ||
                           sbp_row_differences(&centred, 1, &centred, n - 1, 0) == 0;
    sbp_measured_clear(&centred);
    return circulant;
}

static bool keep_middle_row(sbp_measured *a, const sbp_sample *s, int input)
{
    const slong middle = s->size / 2;
    centre_rows(&a->value);
    centre_rows(&a->rounding);
    const bool typical = sbp_row_differences(a, 0, a, middle, 0) == 0 ||
                         sbp_row_differences(a, 1, a, middle, 0) == 0 ||
                         sbp_row_differences(a, 0, a, 1, 0) > 0;
    for (slong i = 0; i < s->size; i++) {
        if (i != middle && sbp_row_differences(a, i, a, middle, 0) > 0) {
            return sbp_sample_fail(s, input,
                                   "row %ld of %s is not the stencil of the other rows. The "
                                   "matrices wrap around, so they are taken as periodic",
                                   (typical ? i : middle) + 1, sbp_input_name(input));
        }
        if (i != middle) {
            sbp_row_clear(a->value.rows + i);
            sbp_row_clear(a->rounding.rows + i);
        }
    }
    return true;
}

bool sbp_sample_find_structure(sbp_sample *s)
{
    bool all_wrap = s->second == SBP_SECOND_NONE;
    s->has_interior = sbp_sample_maps_repeat(s);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const sbp_measured *a = (sbp_sample_has(s, part) ? s->parts : s->views) + part;
        if (sbp_parts[part].shape == SBP_SHAPE_STENCIL && a->value.size > 0) {
            const bool all_round = goes_all_round(a);
            s->all_round = s->all_round || all_round;
            s->has_interior = s->has_interior || repeats_a_stencil(a);
            all_wrap = all_wrap && (all_round || wraps_around(&a->value));
        }
    }
    s->all_round = s->all_round && all_wrap;
    s->has_interior = s->has_interior || s->all_round;
    s->end_count = s->has_interior && all_wrap ? 0 : 2;
    for (sbp_part part = SBP_PART_H; s->end_count == 0 && part < SBP_PART_COUNT; part++) {
        const sbp_shape shape = sbp_parts[part].shape;
        if (sbp_sample_has(s, part) && shape != SBP_SHAPE_STENCIL && shape != SBP_SHAPE_NORM) {
            return sbp_sample_fail(s, (int)part, "the matrices are periodic, so they have no ends");
        }
        if ((sbp_sample_has(s, part) && !keep_middle_row(s->parts + part, s, (int)part)) ||
            (s->views[part].value.size > 0 &&
             !keep_middle_row(s->views + part, s, sbp_view_input(part)))) {
            return false;
        }
    }
    return s->end_count == 0 || sbp_sample_has(s, SBP_PART_H) ||
           SBP_FAIL(s->error, "import needs `H`, unless the matrices are periodic");
}
