/* D2(λ) = Σ λ_k B_k, and B_k is zero far from node k. So a λ that is 2 at every P-th node and 1
 * elsewhere gives, less D2(1), the blocks of all those nodes side by side. */
#include "search/import/sample.h"

#include "operator/compress.h"

/* The rows and columns that the closure of D2 takes, and how far its stencil reaches. */
static slong corner_size(const sbp_sample *s)
{
    const sbp_measured *D2 = s->parts + SBP_PART_D2;
    const slong depth = sbp_closure_depth(D2);
    slong size = depth;
    for (slong i = 0; i < depth; i++) {
        size = FLINT_MAX(size, sbp_row_end(D2->value.rows + i));
    }
    return size;
}

/* The least P for which each entry depends on at most P nodes in succession. */
static slong least_period(const sbp_sample *s)
{
    const slong radius = s->parts[SBP_PART_D2].value.rows[s->size / 2].length / 2;
    const slong corner = corner_size(s);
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

bool sbp_sample_check_d2_by_lambda(const sbp_sample *s)
{
    if (!s->request->variable && s->lambda_count == 0) {
        return true;
    }
    if (!sbp_sample_has(s, SBP_PART_D2) || s->end_count == 0) {
        return SBP_FAIL(s->error,
                        "a variable coefficient needs `D2`, for λ = 1, on a grid with ends");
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
    const slong wrong = list_differences(&entries, &sum, s->parts + SBP_PART_D2);
    if (wrong > 0) {
        sbp_sample_fail(s, SBP_INPUT_D2_LAMBDA,
                        "D2 is not linear in λ, or these are not the λ that `variable` asks "
                        "for: in %ld entries, the %ld matrices do not sum to %ld times D2. By row "
                        "and column, they are %s",
                        wrong, s->lambda_count, s->lambda_count + 1, entries.data);
    }
    sbp_buffer_clear(&entries);
    sbp_measured_clear(&sum);
    return wrong == 0;
}

void sbp_sample_get_block(sbp_measured *block, const sbp_sample *s, slong node)
{
    const slong n = s->size;
    const slong period = s->lambda_count;
    const slong corner = corner_size(s);
    sbp_measured_zero(block, n);
    sbp_measured_addmul(block, s->d2_by_lambda + node % period, sbp_one);
    sbp_measured_addmul(block, s->parts + SBP_PART_D2, sbp_minus_one);
    for (slong i = 0; i < n; i++) {
        const sbp_row *row = block->value.rows + i;
        for (slong j = row->start; j < sbp_row_end(row); j++) {
            /* The first of the P nodes on which the entry may depend. */
            slong first = (i + j) / 2 - (period - 1) / 2;
            first = FLINT_MAX(i, j) < corner ? 0 : (FLINT_MIN(i, j) >= n - corner ? n : first);
            first = FLINT_MAX(0, FLINT_MIN(first, n - period));
            if (node < first || node >= first + period) {
                fmpq_zero(sbp_band_slot(&block->value, i, j));
            }
        }
    }
    sbp_measured_drop_noise(block);
}
