/* D2(λ) = Σ λ_k B_k, and B_k is zero far from node k. So a λ that is 2 at every P-th node and 1
 * elsewhere gives, less D2(1), the blocks of all those nodes side by side. */
#include "search/import/lambda.h"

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
static slong least_period(const sbp_sample *s, slong corner)
{
    const slong radius = s->parts[SBP_PART_D2].value.rows[s->size / 2].length / 2;
    const bool apart = s->has_interior && 2 * corner <= s->size;
    return apart ? FLINT_MIN(s->size, FLINT_MAX(corner, radius + 1) + radius) : s->size;
}

slong sbp_list_differences(sbp_buffer *out, sbp_measured *a, const sbp_measured *b)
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

sbp_probes sbp_sample_probes(const sbp_sample *s)
{
    const bool variable = sbp_sample_is_variable(s) && sbp_sample_has(s, SBP_PART_D2);
    return (sbp_probes){s, s->parts + SBP_PART_D2, variable ? corner_size(s) : 0};
}

bool sbp_check_probes(const sbp_probes *probes)
{
    const sbp_sample *s = probes->sample;
    if (!sbp_sample_is_variable(s)) {
        return true;
    }
    if (!sbp_sample_has(s, SBP_PART_D2)) {
        return SBP_FAIL(s->error, "a variable coefficient needs `D2`, for λ = 1");
    }
    const slong period = least_period(s, probes->corner);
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
    const slong wrong = sbp_list_differences(&entries, &sum, probes->D2);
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

void sbp_get_probed_block(sbp_measured *block, const sbp_probes *probes, slong node)
{
    const sbp_sample *s = probes->sample;
    const slong n = s->size;
    const slong period = s->lambda_count;
    const slong corner = probes->corner;
    sbp_measured_zero(block, n);
    sbp_measured_addmul(block, s->d2_by_lambda + node % period, sbp_one);
    sbp_measured_addmul(block, probes->D2, sbp_minus_one);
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

slong sbp_state_interior_block(sbp_operator *op, const sbp_measured *block)
{
    const slong n = block->value.size;
    const slong middle = n / 2;
    slong radius = 0;
    for (slong i = 0; i < n; i++) {
        if (block->value.rows[i].length > 0) {
            radius = FLINT_MAX(radius, FLINT_ABS(i - middle));
            radius = FLINT_MAX(radius, sbp_radius_about(block->value.rows + i, middle));
        }
    }
    radius = FLINT_MIN(radius, n - 1 - middle);
    for (slong i = middle - radius; i <= middle + radius; i++) {
        sbp_append_row(op, SBP_SECTION_LAMBDA_INTERIOR, block, i, middle - radius, 2 * radius + 1);
    }
    return radius;
}
