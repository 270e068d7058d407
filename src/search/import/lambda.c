/* D2(λ) = Σ λ_k B_k, and B_k is zero far from node k. So a λ that is 2 at every P-th node and 1
 * elsewhere gives, less D2(1), the blocks of all those nodes side by side. */
#include "search/import/sample.h"

#include "operator/compress.h"

/* The rows and columns that the closure of D2 takes, and how far its stencil reaches. */
static slong left_corner_size(const sbp_measured *D2)
{
    const slong depth = sbp_closure_depth(D2);
    slong size = depth;
    for (slong i = 0; i < depth; i++) {
        size = FLINT_MAX(size, sbp_row_end(D2->value.rows + i));
    }
    return size;
}

static slong corner_size(const sbp_sample *s)
{
    sbp_measured reversed = {0};
    sbp_measured_mirror(&reversed, s->parts + SBP_PART_D2, 1);
    const slong left = left_corner_size(s->parts + SBP_PART_D2);
    const slong right = left_corner_size(&reversed);
    sbp_measured_clear(&reversed);
    return FLINT_MAX(left, right);
}

/* The least P for which each entry depends on at most P nodes in succession. */
static slong least_period(const sbp_sample *s)
{
    const slong radius = s->parts[SBP_PART_D2].value.rows[s->size / 2].length / 2;
    const slong corner = s->end_count > 0 ? corner_size(s) : 0;
    const bool apart = s->has_interior && 2 * corner <= s->size;
    return apart ? FLINT_MIN(s->size, FLINT_MAX(corner, radius + 1) + radius) : s->size;
}

/* The number of entries in which a, which this spoils, is not b; and the first of them. */
static slong list_differences(sbp_buffer *out, sbp_measured *a, const sbp_measured *b)
{
    enum { MOST_LISTED = 24 };
    slong count = 0;
    sbp_measured_addmul(a, b, sbp_minus_one);
    sbp_measured_drop_noise(a);
    for (slong i = 0; i < a->value.size; i++) {
        for (slong j = a->value.rows[i].start; j < sbp_row_end(a->value.rows + i); j++) {
            if (!fmpq_is_zero(sbp_band_get(&a->value, i, j)) && ++count <= MOST_LISTED) {
                sbp_buffer_printf(out, "%s(%ld,%ld)", count > 1 ? ", " : "", i + 1, j + 1);
            }
        }
    }
    sbp_buffer_puts(out, count > MOST_LISTED ? " and more" : "");
    return count;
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

/* D2 for λ = 1, of which a periodic sample keeps one row. */
static void get_whole_d2(sbp_measured *D2, const sbp_sample *s)
{
    sbp_measured_zero(D2, s->size);
    sbp_measured_addmul(D2, s->parts + SBP_PART_D2, sbp_one);
    for (slong shift = 1; s->end_count == 0 && shift < s->size; shift++) {
        add_turned(D2, s->parts + SBP_PART_D2, shift);
    }
}

/* On a circle every node has the block of the middle one, so that must give back each matrix. */
static bool check_one_block(const sbp_sample *s)
{
    sbp_measured block = {0};
    sbp_measured expected = {0};
    sbp_buffer entries = {0};
    bool fits = true;
    sbp_sample_get_block(&block, s, s->size / 2);
    for (slong k = 0; fits && k < s->lambda_count; k++) {
        get_whole_d2(&expected, s);
        for (slong node = k; node < s->size; node += s->lambda_count) {
            add_turned(&expected, &block, node - s->size / 2);
        }
        fits = list_differences(&entries, &expected, s->d2_by_lambda + k) == 0 ||
               sbp_sample_fail(s, SBP_INPUT_D2_LAMBDA,
                               "the matrices are periodic, but λ does not enter D2 at every node "
                               "as it does at node %ld. "
                               "By row and column, matrix %ld differs in %s",
                               s->size / 2 + 1, k + 1, entries.data);
    }
    sbp_buffer_clear(&entries);
    sbp_measured_clear(&expected);
    sbp_measured_clear(&block);
    return fits;
}

bool sbp_sample_check_d2_by_lambda(const sbp_sample *s)
{
    if (!s->request->variable && s->lambda_count == 0) {
        return true;
    }
    if (!sbp_sample_has(s, SBP_PART_D2)) {
        return SBP_FAIL(s->error, "a variable coefficient needs `D2`, for λ = 1");
    }
    if (s->all_round) {
        return SBP_FAIL(
            s->error, "a variable coefficient needs stencils that do not go all round the circle");
    }
    const slong period = least_period(s);
    if (s->lambda_count < period) {
        return SBP_FAIL(
            s->error,
            "a variable coefficient needs D2 for %ld more λ. For k = 1 to %ld, let λ "
            "be 2 at the nodes k, k + %ld, k + %ld, ... and 1 at the others. Save those "
            "matrices one under the other, and give that file as `D2-lambda`",
            period, period, period, 2 * period);
    }
    /* These λ sum to the constant P + 1. */
    sbp_measured sum = {0};
    sbp_measured_zero(&sum, s->size);
    for (slong k = 0; k < s->lambda_count; k++) {
        sbp_measured_addmul(&sum, s->d2_by_lambda + k, sbp_one);
    }
    sbp_measured_scale(&sum, &(const fmpq){1, s->lambda_count + 1}, sbp_zero);
    sbp_buffer entries = {0};
    sbp_measured D2 = {0};
    get_whole_d2(&D2, s);
    const slong wrong = list_differences(&entries, &sum, &D2);
    sbp_measured_clear(&D2);
    if (wrong > 0) {
        sbp_sample_fail(s, SBP_INPUT_D2_LAMBDA,
                        "D2 is not linear in λ, or these are not the λ that `variable` asks "
                        "for: in %ld entries, the %ld matrices do not sum to %ld times D2. By row "
                        "and column, they are %s",
                        wrong, s->lambda_count, s->lambda_count + 1, entries.data);
    }
    sbp_buffer_clear(&entries);
    sbp_measured_clear(&sum);
    return wrong == 0 && (s->end_count > 0 || check_one_block(s));
}

void sbp_sample_get_block(sbp_measured *block, const sbp_sample *s, slong node)
{
    const slong n = s->size;
    const slong period = s->lambda_count;
    const slong corner = s->end_count > 0 ? corner_size(s) : 0;
    sbp_measured D2 = {0};
    get_whole_d2(&D2, s);
    sbp_measured_zero(block, n);
    sbp_measured_addmul(block, s->d2_by_lambda + node % period, sbp_one);
    sbp_measured_addmul(block, &D2, sbp_minus_one);
    sbp_measured_clear(&D2);
    for (slong i = 0; i < n; i++) {
        const sbp_row *row = block->value.rows + i;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            /* The first of the P nodes on which the entry may depend. */
            slong first = (i + j) / 2 - (period - 1) / 2;
            first = FLINT_MAX(i, j) < corner ? 0 : (FLINT_MIN(i, j) >= n - corner ? n : first);
            first = FLINT_MAX(0, FLINT_MIN(first, n - period));
            const bool wraps = s->end_count == 0 && 2 * FLINT_ABS(i - j) > n;
            if (wraps || node < first || node >= first + period) {
                fmpq_zero(sbp_band_slot(&block->value, i, j));
            }
        }
    }
    sbp_measured_drop_noise(block);
}
