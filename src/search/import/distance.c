/* How far the operator is from the numbers that the user gave. */
#include "search/import/sample.h"

#include "operator/matrices.h"
#include "rounding/distance.h"

/* Compares a row of the operator, at its own spacing, with the user's. */
static void compare_row(fmpq_t distance, const sbp_sample *s, sbp_part part, sbp_view view,
                        const sbp_row *own, const sbp_row *given, const fmpq_t largest)
{
    sbp_row scaled = {0};
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_pow_si(factor, s->has_interior ? &s->spacing : sbp_one, -sbp_view_derivative(part, view));
    sbp_row_addmul(&scaled, own, factor, 0);
    if (part == SBP_PART_NODES && s->has_interior) {
        /* The operator's interval starts at 0. */
        fmpq_sub(factor, sbp_row_get(given, 0), sbp_row_get(&scaled, 0));
        for (slong j = 0; j < s->size; j++) {
            fmpq *node = sbp_row_slot(&scaled, j);
            fmpq_add(node, node, factor);
        }
    }
    sbp_raise_to_gap(distance, &scaled, given, largest);
    fmpq_clear(factor);
    sbp_row_clear(&scaled);
}

static void compare_matrix(fmpq_t distance, const sbp_sample *s, const sbp_matrices *m,
                           sbp_part part, sbp_view view, const sbp_band *given,
                           const sbp_row *lambda)
{
    const slong last = sbp_range_of(m, part)->size - 1;
    const bool at_ends = sbp_parts[part].shape == SBP_SHAPE_END_ROW ||
                         (part == SBP_PART_DB && s->request->files[part].table.count != s->size);
    sbp_band own = {0};
    fmpq_t largest;
    fmpq_init(largest);
    sbp_band_largest(largest, given);
    sbp_band_zero(&own, last + 1);
    if (part == SBP_PART_NODES) {
        sbp_row_set(own.rows, &(const sbp_row){0, s->size, m->space.x});
    } else if (at_ends) {
        sbp_matrices_get_end_row(own.rows, m, part, SBP_LEFT, NULL);
        sbp_matrices_get_end_row(own.rows + last, m, part, SBP_RIGHT, NULL);
    } else {
        sbp_matrices_get(&own, m, part, view, lambda);
    }
    for (slong i = 0; i <= (part == SBP_PART_NODES ? 0 : last); i++) {
        /* The rows of Db that R does not reach have no part in the operator. */
        if (part != SBP_PART_DB || at_ends ||
            !fmpq_is_zero(sbp_row_get(m->space.R + SBP_LEFT, i)) ||
            !fmpq_is_zero(sbp_row_get(m->space.R + SBP_RIGHT, i))) {
            compare_row(distance, s, part, view, own.rows + i, given->rows + i, largest);
        }
    }
    fmpq_clear(largest);
    sbp_band_clear(&own);
}

/* The length of a stated interval is one of the user's numbers. */
static void compare_interval(fmpq_t distance, const sbp_sample *s)
{
    fmpq_t given, own;
    fmpq_init(given);
    fmpq_init(own);
    fmpq_sub(given, s->request->interval + 1, s->request->interval);
    fmpq_mul_si(own, &s->spacing, sbp_sample_cell_count(s));
    sbp_raise_to_gap(distance, &(const sbp_row){0, 1, own}, &(const sbp_row){0, 1, given}, given);
    fmpq_clear(given);
    fmpq_clear(own);
}

void sbp_sample_get_distance(fmpq_t distance, const sbp_sample *s, const sbp_operator *op)
{
    const slong n = s->size;
    sbp_row lambda = {0};
    sbp_matrices m;
    sbp_matrices_init(&m, op, n);
    fmpq_zero(distance);
    if (s->request->interval != NULL && !sbp_sample_is_given(s, SBP_PART_NODES)) {
        compare_interval(distance, s);
    }
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const sbp_band *view = s->given + sbp_view_input(part);
        if (s->given[part].size > 0 && sbp_operator_has(op, part)) {
            compare_matrix(distance, s, &m, part, SBP_VIEW_PLAIN, s->given + part, NULL);
        }
        if (view->size > 0) {
            compare_matrix(distance, s, &m, part, sbp_parts[part].other_view, view, NULL);
        }
    }
    for (slong k = 0; k < s->lambda_count; k++) {
        const sbp_band given = {n, s->request->files[SBP_INPUT_D2_LAMBDA].table.rows + k * n};
        for (slong i = 0; i < n; i++) {
            fmpq_set_si(sbp_row_slot(&lambda, i), i % s->lambda_count == k ? 2 : 1, 1);
        }
        compare_matrix(distance, s, &m, SBP_PART_D2, SBP_VIEW_PLAIN, &given, &lambda);
    }
    sbp_matrices_clear(&m);
    sbp_row_clear(&lambda);
}
