/* The nodes and the ends of the matrices' grid, and the way from it to unit spacing. */
#include "search/import/sample.h"

#include "exact/decimal.h"
#include "search/rounded/fractions.h"

static void space_evenly(sbp_sample *s, const fmpq_t h)
{
    sbp_measured *x = s->parts + SBP_PART_NODES;
    sbp_measured_zero(x, s->size);
    sbp_row_reserve(x->value.rows, 0, s->size);
    for (slong i = 0; i < s->size; i++) {
        fmpq_mul_si(x->value.rows->entries + i, h, i);
        fmpq_add(x->value.rows->entries + i, x->value.rows->entries + i, s->ends);
    }
    fmpq_set(s->ends + 1, sbp_sample_node(s, s->size - 1));
}

/* The mean gap between two nodes, and its rounding. */
static void get_gap(fmpq_t gap, fmpq_t rounding, const sbp_measured *x, slong from, slong to)
{
    const fmpq proportion = {1, to - from};
    fmpq_sub(gap, sbp_band_get(&x->value, 0, to), sbp_band_get(&x->value, 0, from));
    fmpq_add(rounding, sbp_band_get(&x->rounding, 0, to), sbp_band_get(&x->rounding, 0, from));
    fmpq_mul(gap, gap, &proportion);
    fmpq_mul(rounding, rounding, &proportion);
}

/* The gap of the longest run of evenly spaced nodes. Returns whether that run is all of them. */
static bool find_even_run(fmpq_t h, fmpq_t rounding, const sbp_measured *x)
{
    fmpq_t gap, allowance;
    fmpq_init(gap);
    fmpq_init(allowance);
    slong from = 0;
    slong length = 0;
    for (slong start = 0, i = 1; i < x->value.size; i++) {
        get_gap(gap, allowance, x, i - 1, i);
        get_gap(h, rounding, x, start, FLINT_MAX(i - 1, start + 1));
        fmpq_add(allowance, allowance, rounding);
        start = sbp_is_within(gap, h, allowance) ? start : i - 1;
        from = i - start > length ? start : from;
        length = FLINT_MAX(length, i - start);
    }
    const bool all = length == x->value.size - 1;
    /* The ends of a part may be uneven by less than their rounding. */
    const slong margin = all ? 0 : length / 4;
    get_gap(h, rounding, x, from + margin, from + length - margin);
    fmpq_clear(gap);
    fmpq_clear(allowance);
    return all;
}

/* Whether an end node and that end of the interval agree, but for the rounding of each. A node that
 * is printed as 0 has no rounding of its own, so that of its neighbour counts too. */
static bool could_be_end(const sbp_sample *s, int side, const fmpq_t rounding)
{
    const fmpq *stated = s->request->interval + side;
    const sbp_row *roundings = s->parts[SBP_PART_NODES].rounding.rows;
    fmpq_t allowance;
    fmpq_init(allowance);
    sbp_get_last_place(allowance, stated);
    fmpq_add(allowance, allowance, rounding);
    fmpq_add(allowance, allowance, sbp_row_get(roundings, side == SBP_LEFT ? 1 : s->size - 2));
    const bool could = sbp_is_within(s->ends + side, stated, allowance);
    fmpq_clear(allowance);
    return could;
}

/* The ends are R x, unless the interval is given. */
static bool find_ends(fmpq_t rounding, sbp_sample *s)
{
    const fmpq *interval = s->request->interval;
    const slong n = s->size;
    for (slong i = 1; i < n; i++) {
        if (fmpq_cmp(sbp_sample_node(s, i - 1), sbp_sample_node(s, i)) >= 0) {
            return sbp_sample_fail(s, SBP_PART_NODES,
                                   "the nodes must increase, but node %ld does not", i + 1);
        }
    }
    const bool extrapolated = sbp_sample_is_given(s, SBP_PART_R);
    bool agree = true;
    for (int side = 1; side >= 0; side--) {
        const slong i = side * (n - 1);
        sbp_sample_apply(s->ends + side, rounding, s, s->parts + SBP_PART_R, i,
                         sbp_sample_node(s, i), 1);
        fmpq_add(s->ends + side, s->ends + side, sbp_sample_node(s, i));
        if (interval != NULL && side * sbp_sample_cell_count(s) < n) {
            agree = agree && (extrapolated || could_be_end(s, side, rounding));
        }
        if (interval != NULL && extrapolated) {
            fmpq_set(s->ends + side, interval + side);
            fmpq_zero(rounding);
        }
        sbp_take_fraction(s->ends + side, rounding, fmpq_numref(sbp_one),
                          sbp_odds_for(sbp_sample_node(s, n - 1), rounding));
    }
    if (fmpq_cmp(s->ends, s->ends + 1) >= 0) {
        return SBP_BAD_OPTION(s->error,
                              "`R`: R x gives a left end that is not below the right end");
    }
    return agree ||
           sbp_sample_fail(s, SBP_PART_NODES,
                           "the nodes do not start and end with `interval`; if there is "
                           "no node on the boundary, give the extrapolation rows with `R`");
}

/* Makes the left end 0. A node that stands there stays there. */
static void move_to_origin(sbp_sample *s, const fmpq_t end_rounding)
{
    sbp_measured *x = s->parts + SBP_PART_NODES;
    for (slong i = 0; i < x->value.size; i++) {
        fmpq *node = sbp_band_slot(&x->value, 0, i);
        fmpq *rounding = sbp_band_slot(&x->rounding, 0, i);
        fmpq_sub(node, node, s->ends);
        fmpq_add(rounding, rounding, end_rounding);
    }
    sbp_measured_drop_noise(x);
    fmpq_sub(s->ends + 1, s->ends + 1, s->ends);
    fmpq_zero(s->ends);
}

/* A wrong h scales all entries of a derivative alike, which the operator's `spacing_rounding` says
 * of those that are rounded. Any others get it as a rounding of their own; so do the nodes and the
 * weights, which are compared with 1. */
static void scale(sbp_measured *a, const sbp_sample *s, slong derivative)
{
    fmpq_t factor, proportion;
    fmpq_init(factor);
    fmpq_init(proportion);
    sbp_band_largest(factor, &a->rounding);
    if (derivative < 0 || fmpq_is_zero(factor)) {
        fmpq_mul_si(proportion, &s->spacing_rounding, FLINT_ABS(derivative));
    }
    fmpq_pow_si(factor, s->has_interior ? &s->spacing : sbp_one, derivative);
    sbp_measured_scale(a, factor, proportion);
    fmpq_clear(factor);
    fmpq_clear(proportion);
}

static void place_on_grid(sbp_sample *s, const fmpq_t stated, const fmpq_t stated_rounding)
{
    const fmpq *unit = s->has_interior ? &s->spacing : sbp_one;
    sbp_measured given = s->parts[SBP_PART_NODES];
    fmpq_t right;
    fmpq_init(right);
    fmpq_set(right, s->ends + 1);
    s->parts[SBP_PART_NODES] = (sbp_measured){0};
    space_evenly(s, sbp_one);
    sbp_sample_elect_spacing(s, stated, stated_rounding);
    if (s->even) {
        space_evenly(s, sbp_sample_own_spacing(s));
        sbp_measured_clear(&given);
    } else {
        sbp_measured_clear(s->parts + SBP_PART_NODES);
        s->parts[SBP_PART_NODES] = given;
        fmpq_div(s->ends + 1, right, unit);
    }
    for (sbp_part part = s->even ? SBP_PART_H : SBP_PART_NODES; part < SBP_PART_COUNT; part++) {
        scale(s->parts + part, s, sbp_parts[part].derivative);
        scale(s->views + part, s, sbp_view_derivative(part, sbp_parts[part].other_view));
    }
    for (slong k = 0; k < s->lambda_count; k++) {
        scale(s->d2_by_lambda + k, s, sbp_parts[SBP_PART_D2].derivative);
    }
    fmpq_clear(right);
}

bool sbp_sample_find_grid(sbp_sample *s)
{
    const slong n = s->size;
    const fmpq *interval = s->request->interval;
    const bool given = sbp_sample_is_given(s, SBP_PART_NODES);
    fmpq_t stated, rounding, end_rounding;
    fmpq_init(stated);
    fmpq_init(rounding);
    fmpq_init(end_rounding);
    const bool found = !given || find_ends(end_rounding, s);
    s->even = !given || (find_even_run(stated, rounding, s->parts + SBP_PART_NODES) &&
                         s->parts[SBP_PART_R].value.rows[0].length == 1 &&
                         s->parts[SBP_PART_R].value.rows[n - 1].length == 1);
    if (!given && interval != NULL) {
        fmpq_set(s->ends, interval);
        fmpq_sub(stated, interval + 1, interval);
        fmpq_div(stated, stated, &(const fmpq){sbp_sample_cell_count(s), 1});
    }
    fmpq_set(&s->spacing, stated);
    if (found && s->has_interior) {
        move_to_origin(s, end_rounding);
    }
    if (found && (s->even || s->has_interior)) {
        place_on_grid(s, stated, rounding);
        sbp_buffer_printf(s->remarks, "%ld nodes, %s the spacing h = ", n,
                          given ? "with" : "taken as evenly spaced (else give `x`), with");
        sbp_put_brief(s->remarks, &s->spacing);
        sbp_buffer_puts(s->remarks, s->has_interior ? "; the file is at unit spacing\n" : "\n");
    }
    fmpq_clear(stated);
    fmpq_clear(rounding);
    fmpq_clear(end_rounding);
    return found;
}
