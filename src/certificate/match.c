#include "certificate/match.h"

#include "exact/decimal.h"
#include "judge/problem.h"
#include "operator/matrices.h"
#include "rounding/distance.h"
#include "rounding/rounding.h"

#include <string.h>

static bool differ_if(sbp_buffer *difference, bool in_certificate, bool in_operator,
                      const char *property, const char *name)
{
    if (in_certificate != in_operator) {
        sbp_buffer_printf(difference, "only the %s %s%s",
                          in_certificate ? "certificate" : "operator", property, name);
    }
    return in_certificate != in_operator;
}

static bool kinds_differ(sbp_buffer *difference, const sbp_operator *a, const sbp_operator *b)
{
    if (strcmp(sbp_space_kind(a), sbp_space_kind(b)) != 0) {
        sbp_buffer_printf(
            difference,
            "they differ in their family: %s in the certificate, and %s in the operator",
            sbp_space_kind(a), sbp_space_kind(b));
        return true;
    }
    if (a->size != b->size) {
        sbp_buffer_puts(difference, "they differ in their fixed size");
        return true;
    }
    if (a->second != b->second) {
        sbp_buffer_puts(difference, "they differ in their second grid");
        return true;
    }
    const bool wide = sbp_operator_is_wide(a);
    bool differ =
        differ_if(difference, wide, sbp_operator_is_wide(b), "has the wide stencil for its D2",
                  wide ? "; `wide` takes that of the operator" : "") ||
        differ_if(difference, sbp_operator_has_blocks(a), sbp_operator_has_blocks(b),
                  "has λ blocks", "") ||
        differ_if(difference, sbp_part_is_end_rows(a, SBP_PART_DB),
                  sbp_part_is_end_rows(b, SBP_PART_DB), "gives Db at the two ends alone", "") ||
        differ_if(difference, wide && a->no_second_derivative && !b->no_second_derivative, false,
                  "leaves out the checks of the wide stencil", "");
    for (sbp_part part = 0; !differ && part < SBP_PART_COUNT; part++) {
        differ = differ_if(difference, sbp_operator_has(a, part), sbp_operator_has(b, part), "has ",
                           sbp_parts[part].name);
        if (!differ && part >= SBP_PART_R && sbp_operator_has(a, part) &&
            sbp_operator_claimed_degree(a, part) < sbp_operator_claimed_degree(b, part)) {
            sbp_buffer_printf(difference, "the certificate claims the degree %ld for %s, not %ld",
                              sbp_operator_claimed_degree(a, part), sbp_parts[part].name,
                              sbp_operator_claimed_degree(b, part));
            differ = true;
        }
    }
    return differ;
}

/* The rows that a part has on the matrices' size. */
static void get_rows(sbp_band *rows, const sbp_matrices *m, sbp_part part, const sbp_row *lambda)
{
    const sbp_shape shape = sbp_parts[part].shape;
    if (shape == SBP_SHAPE_NODES) {
        sbp_band_zero(rows, 2);
        sbp_row_set(rows->rows, &(const sbp_row){0, m->space.node_count, m->space.x});
        sbp_row_set(rows->rows + 1,
                    &(const sbp_row){0, 2, (fmpq[]){m->space.ends[0], m->space.ends[1]}});
    } else if (shape == SBP_SHAPE_END_ROW) {
        sbp_band_zero(rows, 2);
        sbp_matrices_get_end_row(rows->rows, m, part, SBP_LEFT, NULL);
        sbp_matrices_get_end_row(rows->rows + 1, m, part, SBP_RIGHT, NULL);
    } else {
        sbp_matrices_get(rows, m, part,
                         m->space.norm_invertible ? SBP_VIEW_PLAIN : SBP_VIEW_WEIGHTED, lambda);
    }
}

/* `node` is the one at which λ is 1, with 0 elsewhere; or SBP_WHOLE. */
static bool parts_differ(sbp_buffer *difference, const sbp_matrices *certified,
                         const sbp_matrices *given, sbp_part part, slong node)
{
    sbp_band a = {0};
    sbp_band b = {0};
    const sbp_row unit = {node, 1, (fmpq[]){{1, 1}}};
    get_rows(&a, certified, part, node == SBP_WHOLE ? NULL : &unit);
    get_rows(&b, given, part, node == SBP_WHOLE ? NULL : &unit);
    slong i = 0;
    while (i < a.size && sbp_row_equal(a.rows + i, b.rows + i)) {
        i++;
    }
    const bool differ = i < a.size;
    if (differ) {
        slong j = 0;
        while (fmpq_equal(sbp_band_get(&a, i, j), sbp_band_get(&b, i, j))) {
            j++;
        }
        sbp_buffer_printf(difference, "on %ld nodes, ", given->size);
        if (node != SBP_WHOLE) {
            sbp_buffer_printf(difference, "in the block of λ at node %ld, ", node + 1);
        }
        if (part == SBP_PART_NODES) {
            sbp_buffer_printf(difference, "%s %ld is at ", i == 0 ? "node" : "end", j + 1);
        } else {
            sbp_buffer_printf(difference, "%s (%ld,%ld) is ", sbp_parts[part].name, i + 1, j + 1);
        }
        sbp_put_exact(difference, sbp_band_get(&a, i, j));
        sbp_buffer_puts(difference, " in the certificate, and ");
        sbp_put_exact(difference, sbp_band_get(&b, i, j));
        sbp_buffer_puts(difference, " in the operator");
    }
    sbp_band_clear(&a);
    sbp_band_clear(&b);
    return differ;
}

static bool matrices_differ(sbp_buffer *difference, const sbp_operator *a, const sbp_operator *b,
                            slong size)
{
    sbp_matrices certified;
    sbp_matrices given;
    sbp_matrices_init(&certified, a, size);
    sbp_matrices_init(&given, b, size);
    bool differ = false;
    for (sbp_part part = 0; !differ && part < SBP_PART_COUNT; part++) {
        /* The mean of a pair would hide which of the two differs. */
        const bool derived = part > SBP_PART_R && !sbp_operator_states(a, part);
        differ = sbp_operator_has(a, part) && !derived &&
                 parts_differ(difference, &certified, &given, part, SBP_WHOLE);
    }
    for (slong node = 0; !differ && sbp_operator_has_blocks(a) && node < size; node++) {
        differ = parts_differ(difference, &certified, &given, SBP_PART_D2, node);
    }
    sbp_matrices_clear(&certified);
    sbp_matrices_clear(&given);
    return differ;
}

static bool are_the_same(sbp_buffer *difference, const sbp_operator *certified,
                         const sbp_operator *given)
{
    const slong separated =
        FLINT_MAX(sbp_operator_separated_size(certified), sbp_operator_separated_size(given));
    /* Tables of one kind give the same rows on every size. But the boundary terms that turn one
     * kind into another may reach the other end of a small grid. */
    slong first = separated;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (certified->stated_as[part] != given->stated_as[part]) {
            first =
                FLINT_MAX(sbp_operator_smallest_size(certified), sbp_operator_smallest_size(given));
        }
    }
    bool differ = false;
    for (slong n = separated; !differ && n >= first; n--) {
        differ = matrices_differ(difference, certified, given, n);
    }
    return !differ;
}

/* Another release may find another exact operator, so any that is about as near will do. */
static bool is_near(sbp_buffer *difference, fmpq_t distance, const sbp_operator *certified,
                    const sbp_problem *problem)
{
    enum { TIMES_AS_FAR = 10 };
    fmpq_t most;
    fmpq_init(most);
    sbp_distance(distance, problem->written, certified);
    sbp_relative_rounding(most, problem->written);
    sbp_raise_to(most, &problem->correction);
    fmpq_mul_si(most, most, TIMES_AS_FAR);
    const bool near = fmpq_cmp(distance, most) <= 0;
    if (!near) {
        are_the_same(difference, certified, problem->written);
        sbp_buffer_puts(difference, "; their distance is ");
        sbp_put_decimal(difference, distance, 2, SBP_ROUND_UP);
        sbp_buffer_puts(difference, ", which the rounding does not explain");
    }
    sbp_add_distance(distance, problem->written->distance);
    fmpq_clear(most);
    return near;
}

bool sbp_operators_match(sbp_buffer *difference, fmpq_t distance, const sbp_operator *certified,
                         const sbp_problem *problem)
{
    fmpq_set(distance, &problem->distance);
    if (kinds_differ(difference, certified, problem->op)) {
        return false;
    }
    if (problem->search == NULL) {
        return are_the_same(difference, certified, problem->op);
    }
    if (problem->search->kind == SBP_NEARBY_BROKEN && sbp_rounding_explains(certified, true)) {
        sbp_buffer_puts(difference, "the operator misses an identity by more than its rounding, "
                                    "and that of the certificate does not");
        return false;
    }
    return is_near(difference, distance, certified, problem);
}
