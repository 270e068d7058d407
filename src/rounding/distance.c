#include "rounding/distance.h"

#include "exact/decimal.h"
#include "operator/cache.h"
#include "operator/gauss.h"

enum { DIGITS = 2 };

void sbp_raise_to_gap(fmpq_t distance, const sbp_row *a, const sbp_row *b, const fmpq_t largest)
{
    sbp_row gap = {0};
    fmpq_t size;
    fmpq_init(size);
    sbp_row_set(&gap, a);
    sbp_row_addmul(&gap, b, sbp_minus_one, 0);
    sbp_band_largest(size, &(const sbp_band){1, &gap});
    fmpq_div(size, size, fmpq_is_zero(largest) ? sbp_one : largest);
    sbp_round_decimal(size, size, DIGITS, SBP_ROUND_UP);
    sbp_raise_to(distance, size);
    fmpq_clear(size);
    sbp_row_clear(&gap);
}

void sbp_add_distance(fmpq_t distance, const fmpq_t before)
{
    fmpq_addmul(distance, distance, before);
    fmpq_add(distance, distance, before);
    sbp_round_decimal(distance, distance, DIGITS, SBP_ROUND_UP);
}

static void compare_nodes(fmpq_t distance, const sbp_matrices *given, const sbp_matrices *exact)
{
    const slong count = FLINT_MAX(1, sbp_table_length(sbp_closure(given->op, SBP_PART_NODES)));
    fmpq_t largest;
    fmpq_init(largest);
    sbp_band_largest(largest, &(const sbp_band){1, &(sbp_row){0, count, given->space.x}});
    sbp_raise_to_gap(distance, &(const sbp_row){0, given->size, given->space.x},
                     &(const sbp_row){0, given->size, exact->space.x}, largest);
    if (given->op->size > 0) {
        sbp_raise_to_gap(
            distance, &(const sbp_row){0, 2, (fmpq[]){given->space.ends[0], given->space.ends[1]}},
            &(const sbp_row){0, 2, (fmpq[]){exact->space.ends[0], exact->space.ends[1]}}, largest);
    }
    fmpq_clear(largest);
}

static void compare_part(fmpq_t distance, sbp_cache *given, sbp_cache *exact, sbp_part part,
                         slong node)
{
    const sbp_operator *op = given->m.op;
    const bool at_ends = sbp_parts[part].shape == SBP_SHAPE_END_ROW;
    const slong n = sbp_range_of(&given->m, part)->size;
    fmpq_t largest;
    fmpq_init(largest);
    slong section = -1;
    for (slong i = 0; i < n; i += at_ends ? FLINT_MAX(n - 1, 1) : 1) {
        sbp_row_origin origin;
        const bool stated = sbp_find_row_origin(&origin, op, part, given->m.size, node, i);
        const sbp_row *rows[2];
        for (int k = 0; k < 2; k++) {
            sbp_cache *cache = k == 0 ? given : exact;
            rows[k] = at_ends ? sbp_cache_end_row(cache, part, i > 0, node)
                              : sbp_cache_get(cache, part, op->stated_as[part], node)->rows + i;
        }
        if (!stated) {
            sbp_band_largest(largest,
                             &(const sbp_band){
                                 1, &(sbp_row){rows[0]->start, rows[0]->length, rows[0]->entries}});
        } else if (origin.section != section) {
            sbp_table_largest(largest, op->sections + origin.section);
        }
        section = stated ? origin.section : -1;
        sbp_raise_to_gap(distance, rows[0], rows[1], largest);
    }
    fmpq_clear(largest);
}

void sbp_distance(fmpq_t distance, const sbp_operator *given, const sbp_operator *exact)
{
    enum { IRRATIONAL_DIGITS = 60 };
    sbp_operator *table = sbp_gauss_tabulate(exact, IRRATIONAL_DIGITS);
    const slong n =
        FLINT_MAX(sbp_operator_separated_size(given), sbp_operator_separated_size(exact));
    sbp_cache a, b;
    sbp_cache_init(&a, given, n, NULL);
    sbp_cache_init(&b, table != NULL ? table : exact, n, NULL);
    fmpq_zero(distance);
    compare_nodes(distance, &a.m, &b.m);
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        /* The user of an imported wide stencil may have given its D2. */
        const bool derived = part == SBP_PART_D2 && sbp_operator_is_wide(given) &&
                             !given->no_second_derivative && !fmpq_is_zero(given->distance);
        slong node = SBP_WHOLE;
        slong end = 0;
        if (part == SBP_PART_D2 && sbp_operator_has_blocks(given)) {
            sbp_cache_distinct_rows(&node, &end, &a);
        }
        for (; node < end && (sbp_operator_states(given, part) || derived); node++) {
            compare_part(distance, &a, &b, part, node);
        }
    }
    if (table != NULL) {
        sbp_add_distance(distance, table->tolerance);
    }
    sbp_cache_clear(&b);
    sbp_cache_clear(&a);
    sbp_operator_free(table);
}
