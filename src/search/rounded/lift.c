#include "search/rounded/lift.h"

#include "exact/decimal.h"
#include "exact/fraction.h"
#include "operator/forms.h"

#include <math.h>

/* Gauss-Jordan elimination that takes the largest diagonal entry as its pivot, while there is one
 * above the threshold. */
static void eliminate(fmpq_mat_t a, bool *is_pivot, const fmpq_t threshold)
{
    const slong n = fmpq_mat_nrows(a);
    fmpq_t factor;
    fmpq_init(factor);
    for (slong best = 0; best >= 0;) {
        best = -1;
        for (slong i = 0; i < n; i++) {
            const fmpq *bar = best < 0 ? threshold : fmpq_mat_entry(a, best, best);
            best = !is_pivot[i] && fmpq_cmp(fmpq_mat_entry(a, i, i), bar) > 0 ? i : best;
        }
        for (slong i = 0; best >= 0 && i < n; i++) {
            fmpq_div(factor, fmpq_mat_entry(a, i, best), fmpq_mat_entry(a, best, best));
            for (slong j = 0; i != best && !fmpq_is_zero(factor) && j < n; j++) {
                fmpq_submul(fmpq_mat_entry(a, i, j), factor, fmpq_mat_entry(a, best, j));
            }
            is_pivot[best] = true;
        }
    }
    fmpq_clear(factor);
}

static void read_null_vector(sbp_row *vector, const fmpq_mat_t reduced, const bool *is_pivot,
                             slong column, const fmpq_t threshold)
{
    enum { DIGITS = 24 };
    for (slong i = 0; i < fmpq_mat_nrows(reduced); i++) {
        fmpq *entry = sbp_row_slot(vector, i);
        if (is_pivot[i]) {
            fmpq_div(entry, fmpq_mat_entry(reduced, i, column), fmpq_mat_entry(reduced, i, i));
            fmpq_neg(entry, entry);
            if (!sbp_recover_fraction(entry, threshold)) {
                sbp_round_decimal(entry, entry, DIGITS, SBP_ROUND_NEAREST);
            }
        }
    }
    fmpq_one(sbp_row_slot(vector, column));
    sbp_row_trim(vector);
}

static sbp_form_condition *add_condition(sbp_conditions *c, sbp_part part, slong node,
                                         const sbp_row *right)
{
    c->list = sbp_reallocate(c->list, c->count + 1, sizeof *c->list);
    c->list[c->count] =
        (sbp_form_condition){.part = part, .node = node, .exact = true, .value = {0, 1}};
    sbp_row_set(&c->list[c->count].right, right);
    return c->list + c->count++;
}

static bool annihilates(const sbp_band *block, const sbp_row *vector, const fmpq_t threshold)
{
    sbp_row image = {0};
    fmpq_t image_size;
    fmpq_t size;
    fmpq_init(image_size);
    fmpq_init(size);
    sbp_band_combine_rows(&image, vector, block);
    sbp_row_magnitude(image_size, &image);
    sbp_row_magnitude(size, vector);
    fmpq_mul(size, size, threshold);
    const bool small = fmpq_cmp(image_size, size) <= 0;
    fmpq_clear(size);
    fmpq_clear(image_size);
    sbp_row_clear(&image);
    return small;
}

/* Keeps the null vectors (x - x_node)^k exactly, and takes as many columns as they span off the
 * free ones. */
static void keep_powers(sbp_conditions *c, bool *is_free, const sbp_band *block,
                        const sbp_matrices *m, slong node, const fmpq_t threshold)
{
    const slong highest = m->op->degrees[SBP_PART_D2];
    fmpq_mat_t coordinates;
    sbp_row power = {0};
    fmpq_mat_init(coordinates, highest + 1, m->size);
    for (slong k = 0; k <= highest; k++) {
        for (slong j = 0; j < m->size; j++) {
            if (!sbp_row_is_zero(block->rows + j)) {
                fmpq *entry = sbp_row_slot(&power, j);
                fmpq_sub(entry, m->space.x + j, m->space.x + node);
                fmpq_pow_si(entry, entry, k);
            }
        }
        const bool null = annihilates(block, &power, threshold);
        for (slong j = 0; null && j < m->size; j++) {
            fmpq_set(fmpq_mat_entry(coordinates, k, j),
                     is_free[j] ? sbp_row_get(&power, j) : sbp_zero);
        }
        if (null && k > 0) {
            add_condition(c, SBP_PART_D2, node, &power);
        }
    }
    const slong rank = fmpq_mat_rref(coordinates, coordinates);
    for (slong k = 0, j = 0; k < rank; j++) {
        if (!fmpq_is_zero(fmpq_mat_entry(coordinates, k, j))) {
            is_free[j] = false;
            k++;
        }
    }
    sbp_row_clear(&power);
    fmpq_mat_clear(coordinates);
}

/* Asks that the form be `amount` times the identity on the rows of `vectors`, or that it grow by as
 * much from `form`. */
static void lift(sbp_conditions *c, sbp_part part, slong node, const sbp_band *vectors,
                 const sbp_band *form, const fmpq_t amount)
{
    sbp_row image = {0};
    for (slong i = 0; i < vectors->size; i++) {
        if (form != NULL) {
            sbp_band_combine_rows(&image, vectors->rows + i, form);
        }
        for (slong j = i; vectors->rows[i].length > 0 && j < vectors->size; j++) {
            if (vectors->rows[j].length > 0) {
                sbp_form_condition *condition = add_condition(c, part, node, vectors->rows + j);
                condition->exact = false;
                sbp_row_set(&condition->left, vectors->rows + i);
                sbp_row_dot(&condition->value, &image, vectors->rows + j);
                fmpq_add(&condition->value, &condition->value, i == j ? amount : sbp_zero);
            }
        }
    }
    sbp_row_clear(&image);
}

static void add_block(sbp_conditions *c, sbp_cache *cache, slong node, bool of_remainder,
                      const fmpq_t tolerance, const fmpq_t proportion)
{
    const sbp_matrices *m = &cache->m;
    sbp_band block = {0};
    sbp_band vectors = {0};
    fmpq_mat_t dense;
    fmpq_t threshold;
    fmpq_init(threshold);
    const slong first = c->count;
    sbp_band_largest(threshold, sbp_cache_get(cache, SBP_PART_D2, SBP_VIEW_FORM, node));
    (of_remainder ? sbp_get_remainder : sbp_get_symmetric_form)(&block, cache, SBP_PART_D2, node);
    fmpq_mul(threshold, threshold, tolerance);
    sbp_band_get_dense(dense, &block);
    bool *is_pivot = sbp_allocate(m->size, sizeof *is_pivot);
    bool *is_free = sbp_allocate(m->size, sizeof *is_free);
    eliminate(dense, is_pivot, threshold);
    for (slong j = 0; j < m->size; j++) {
        is_free[j] = !is_pivot[j] && !sbp_row_is_zero(block.rows + j);
    }
    keep_powers(c, is_free, &block, m, node, threshold);
    sbp_band_zero(&vectors, m->size);
    for (slong j = 0; j < m->size; j++) {
        if (is_free[j]) {
            read_null_vector(vectors.rows + j, dense, is_pivot, j, threshold);
        }
    }
    /* The other null vectors are irrational, so their eigenvalues are lifted instead. */
    fmpq_mul(threshold, threshold, proportion);
    lift(c, SBP_PART_D2, node, &vectors, NULL, threshold);
    for (slong k = first; k < c->count; k++) {
        c->list[k].of_remainder = of_remainder;
    }
    flint_free(is_free);
    flint_free(is_pivot);
    fmpq_mat_clear(dense);
    fmpq_clear(threshold);
    sbp_band_clear(&vectors);
    sbp_band_clear(&block);
}

void sbp_keep_blocks_semidefinite(sbp_conditions *conditions, sbp_cache *cache, bool of_remainder,
                                  const fmpq_t rounding, const fmpq_t proportion)
{
    const sbp_operator *op = cache->m.op;
    for (slong s = SBP_SECTION_LAMBDA; s < op->section_count; s++) {
        /* A block that is exact, as the interior ones of a fixed size often are, needs no help. */
        if (of_remainder || sbp_table_width(op->rounding + s) > 0) {
            add_block(conditions, cache, sbp_block_node(op, s, cache->m.size), of_remainder,
                      rounding, proportion);
        }
    }
    if (sbp_table_width(op->rounding + SBP_SECTION_LAMBDA_INTERIOR) > 0) {
        add_block(conditions, cache, cache->m.size / 2, of_remainder, rounding, proportion);
    }
}

void sbp_keep_sawtooth(sbp_conditions *conditions, sbp_cache *cache, sbp_part part,
                       const fmpq_t rounding)
{
    const slong middle = cache->m.size / 2;
    sbp_band form = {0};
    sbp_row u = {0};
    fmpq_t value, allowed, size;
    fmpq_init(value);
    fmpq_init(allowed);
    fmpq_init(size);
    sbp_get_symmetric_form(&form, cache, part, SBP_WHOLE);
    const sbp_row *stencil = form.rows + middle;
    bool null = true;
    for (slong power = 0; null && power + 1 < stencil->length; power += 2) {
        for (slong j = stencil->start; j < sbp_row_end(stencil); j++) {
            fmpq *entry = sbp_row_slot(&u, j);
            fmpq_pow_si(entry, &(const fmpq){j - middle, 1}, power);
            fmpq_mul_si(entry, entry, (j - middle) % 2 == 0 ? 1 : -1);
        }
        sbp_row_dot(value, stencil, &u);
        sbp_table_largest(allowed, sbp_stencil(cache->m.op, part));
        sbp_row_magnitude(size, &u);
        fmpq_mul(allowed, allowed, size);
        fmpq_mul(allowed, allowed, rounding);
        null = sbp_is_within(value, sbp_zero, allowed);
        if (null) {
            fmpq_one(sbp_row_slot(&add_condition(conditions, part, SBP_WHOLE, &u)->left, middle));
        }
    }
    fmpq_clear(size);
    fmpq_clear(allowed);
    fmpq_clear(value);
    sbp_row_clear(&u);
    sbp_band_clear(&form);
}

static void lift_end(sbp_conditions *conditions, sbp_cache *cache, sbp_part part, slong degree,
                     const fmpq_t rounding, int side)
{
    const slong depth = sbp_operator_part_depth(cache->m.op, part, side);
    const slong first = side == SBP_LEFT ? 0 : cache->m.size - depth;
    double *polynomials = sbp_allocate(depth * depth, sizeof *polynomials);
    sbp_band vectors = {0};
    sbp_band form = {0};
    sbp_band_zero(&vectors, depth);
    for (slong k = 0; k < depth; k++) {
        double *p = polynomials + k * depth;
        for (slong j = 0; j < depth; j++) {
            p[j] = k == 0 ? 1 : p[j - depth] * sbp_to_double(cache->m.space.x + first + j);
        }
        sbp_orthonormalize(polynomials, k, depth, depth, 0);
        for (slong j = 0; k > degree && j < depth; j++) {
            sbp_from_double(sbp_band_slot(&vectors, k, first + j), p[j]);
        }
    }
    fmpq_t amount;
    fmpq_init(amount);
    fmpq_mul_si(amount, rounding, -sbp_parts[part].form_sign * depth);
    sbp_band_symmetric_part(&form, sbp_cache_get(cache, part, SBP_VIEW_FORM, SBP_WHOLE));
    lift(conditions, part, SBP_WHOLE, &vectors, &form, amount);
    fmpq_clear(amount);
    sbp_band_clear(&form);
    sbp_band_clear(&vectors);
    flint_free(polynomials);
}

void sbp_lift_dissipation(sbp_conditions *conditions, sbp_cache *cache, sbp_part part, slong degree,
                          const fmpq_t rounding)
{
    lift_end(conditions, cache, part, degree, rounding, SBP_LEFT);
    if (sbp_part_has_right_tables(cache->m.op, part)) {
        lift_end(conditions, cache, part, degree, rounding, SBP_RIGHT);
    }
}

void sbp_conditions_clear(sbp_conditions *conditions)
{
    for (slong k = 0; k < conditions->count; k++) {
        sbp_row_clear(&conditions->list[k].left);
        sbp_row_clear(&conditions->list[k].right);
        fmpq_clear(&conditions->list[k].value);
    }
    flint_free(conditions->list);
}
