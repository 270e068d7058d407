#include "search/import/circle.h"

#include "io/operator_read.h"
#include "operator/compress.h"
#include "search/import/lambda.h"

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

/* On an even number of nodes, the mirror image of the middle row stands one node before it. */
static void move_down(sbp_band *a)
{
    const slong middle = a->size / 2;
    sbp_row_addmul(a->rows + middle, a->rows + middle - 1, sbp_one, 1);
    sbp_row_clear(a->rows + middle - 1);
}

static bool complete(sbp_sample *s)
{
    if (!s->even) {
        return sbp_sample_fail(s, SBP_PART_NODES, "a periodic grid must be evenly spaced");
    }
    if (s->request->wide) {
        return SBP_BAD_OPTION(s->error, SBP_WIDE_NEEDS);
    }
    const sbp_part added = sbp_sample_mirror_pair(s);
    for (int k = 0; k < 2 && added != SBP_PART_COUNT && s->size % 2 == 0; k++) {
        sbp_measured *a = (k == 0 ? s->parts : s->views) + added;
        if (a->value.size > 0) {
            move_down(&a->value);
            move_down(&a->rounding);
        }
    }
    const bool is_mean = sbp_sample_drop_mean(s);
    sbp_sample_state_views(s);
    return is_mean;
}

/* Each entry that the user gave gets a `proportion` of its size as more rounding. */
static sbp_operator *state_stencils(const sbp_sample *s, const fmpq_t proportion, bool with_d2)
{
    sbp_operator *op = sbp_sample_new_operator(s);
    op->periodic = true;
    op->size = s->all_round ? s->size : 0;
    sbp_measured a = {0};
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (sbp_sample_has(s, part) && sbp_part_states_stencil(part) &&
            (with_d2 || part != SBP_PART_D2)) {
            sbp_measured_zero(&a, s->size);
            sbp_measured_addmul(&a, s->parts + part, sbp_one);
            sbp_measured_scale(&a, sbp_one, sbp_sample_is_given(s, part) ? proportion : sbp_zero);
            sbp_append_stencil(op, part, &a);
        }
    }
    sbp_measured_clear(&a);
    return op;
}

static bool check_derivatives(const sbp_sample *s)
{
    sbp_operator *op = state_stencils(s, sbp_gross_fault, true);
    const bool fits = !sbp_operator_validate(op, NULL) ||
                      sbp_sample_check_derivatives(s, op, SBP_PART_D1, SBP_PART_COUNT);
    sbp_operator_free(op);
    return fits;
}

/* a += the rows of `source`, moved `shift` nodes round the circle. */
static void add_turned(sbp_measured *a, const sbp_measured *source, slong shift)
{
    const slong n = a->value.size;
    sbp_band *sums[] = {&a->value, &a->rounding};
    const sbp_band *terms[] = {&source->value, &source->rounding};
    for (slong k = 0; k < 2 * n; k++) {
        const sbp_row *row = terms[k % 2]->rows + k / 2;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            fmpq *sum = sbp_band_slot(sums[k % 2], (k / 2 + shift + n) % n, (j + shift + n) % n);
            fmpq_add(sum, sum, sbp_row_get(row, j));
        }
    }
}

/* Every node has the block of the middle one, so that must give back each matrix. */
static bool check_one_block(const sbp_probes *probes, const sbp_measured *block)
{
    const sbp_sample *s = probes->sample;
    sbp_measured expected = {0};
    sbp_buffer entries = {0};
    bool fits = true;
    for (slong k = 0; fits && k < s->lambda_count; k++) {
        sbp_measured_zero(&expected, s->size);
        sbp_measured_addmul(&expected, probes->D2, sbp_one);
        for (slong node = k; node < s->size; node += s->lambda_count) {
            add_turned(&expected, block, node - s->size / 2);
        }
        fits = sbp_list_differences(&entries, &expected, s->d2_by_lambda + k) == 0 ||
               sbp_sample_fail(s, SBP_INPUT_D2_LAMBDA,
                               "the matrices are periodic, but λ does not enter D2 at every node "
                               "as it does at node %ld. "
                               "By row and column, matrix %ld differs in %s",
                               s->size / 2 + 1, k + 1, entries.data);
    }
    sbp_buffer_clear(&entries);
    sbp_measured_clear(&expected);
    return fits;
}

/* An entry in a far corner belongs to a node near the seam, and not to the middle one. */
static void drop_far_corners(sbp_measured *block)
{
    const slong n = block->value.size;
    for (slong i = 0; i < n; i++) {
        const sbp_row *row = block->value.rows + i;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            if (2 * FLINT_ABS(i - j) > n) {
                fmpq_zero(sbp_band_slot(&block->value, i, j));
            }
        }
    }
    sbp_measured_drop_noise(block);
}

static bool state_block(sbp_operator *op, const sbp_sample *s)
{
    if (s->all_round && sbp_sample_has(s, SBP_PART_D2)) {
        return SBP_FAIL(
            s->error, "a variable coefficient needs stencils that do not go all round the circle");
    }
    sbp_measured D2 = {0};
    sbp_measured block = {0};
    sbp_measured_zero(&D2, s->size);
    for (slong shift = 0; sbp_sample_has(s, SBP_PART_D2) && shift < s->size; shift++) {
        add_turned(&D2, s->parts + SBP_PART_D2, shift);
    }
    const sbp_probes probes = {s, &D2, 0};
    bool fits = sbp_check_probes(&probes);
    if (fits) {
        sbp_get_probed_block(&block, &probes, s->size / 2);
        drop_far_corners(&block);
        sbp_state_interior_block(op, &block);
        fits = check_one_block(&probes, &block);
    }
    sbp_measured_clear(&block);
    sbp_measured_clear(&D2);
    return fits;
}

static bool gives_back_the_matrices(const sbp_operator *op, const sbp_sample *s)
{
    enum { LEAST_SIZE = 4 };
    sbp_buffer why = {0};
    if (!sbp_operator_validate(op, NULL) || sbp_operator_smallest_size(op) > s->size + 1 ||
        s->size < LEAST_SIZE) {
        sbp_buffer_puts(&why, "the middle rows do not repeat one stencil");
    }
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        if (sbp_sample_has(s, part) && part != SBP_PART_R) {
            sbp_sample_find_misfit(&why, op, s, part, s->size / 2, s->size / 2 + 1);
        }
    }
    const bool fits =
        why.length == 0 ||
        SBP_FAIL(s->error, "%s, and periodic matrices cannot be kept whole", why.data);
    sbp_buffer_clear(&why);
    return fits;
}

static sbp_operator *get_operator(sbp_sample *s)
{
    if (!complete(s) || !check_derivatives(s)) {
        return NULL;
    }
    const bool variable = sbp_sample_is_variable(s);
    sbp_operator *op = state_stencils(s, sbp_zero, !variable);
    if ((variable && !state_block(op, s)) || !gives_back_the_matrices(op, s)) {
        sbp_operator_free(op);
        return NULL;
    }
    sbp_buffer_puts(s->remarks,
                    s->all_round ? "the matrices are periodic, on this one size: their stencils go "
                                   "all round, and a degree counts waves\n"
                                 : "the matrices are periodic\n");
    return op;
}

static bool any_goes_all_round(const sbp_sample *s)
{
    bool any = false;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const sbp_measured *a = sbp_sample_stencil_matrix(s, part);
        any = any || (a != NULL && goes_all_round(a));
    }
    return any;
}

bool sbp_sample_wraps_around(const sbp_sample *s)
{
    bool all = s->second == SBP_SECOND_NONE;
    for (sbp_part part = 0; all && part < SBP_PART_COUNT; part++) {
        const sbp_measured *a = sbp_sample_stencil_matrix(s, part);
        all = a == NULL || goes_all_round(a) || wraps_around(&a->value);
    }
    return all && (s->has_interior || any_goes_all_round(s));
}

bool sbp_sample_close_circle(sbp_sample *s)
{
    s->all_round = any_goes_all_round(s);
    s->has_interior = true;
    s->end_count = 0;
    s->get_operator = get_operator;
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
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
    return true;
}
