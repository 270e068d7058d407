#include "operator/compress.h"

/* Whether two rows agree, to `error` times the largest entry of the first, once the second is moved
 * `shift` columns to the right. */
static bool rows_agree(const sbp_row *a, const sbp_row *b, slong shift, const fmpq_t error)
{
    sbp_row gap = {0};
    fmpq_t largest_gap, allowed;
    fmpq_init(largest_gap);
    fmpq_init(allowed);
    sbp_row_set(&gap, a);
    sbp_row_addmul(&gap, b, sbp_minus_one, shift);
    for (slong j = gap.start; j < sbp_row_end(&gap); j++) {
        sbp_raise_to(largest_gap, sbp_row_get(&gap, j));
        sbp_raise_to(allowed, sbp_row_get(a, j));
    }
    fmpq_mul(allowed, allowed, error);
    const bool agree = fmpq_cmp(largest_gap, allowed) <= 0;
    fmpq_clear(allowed);
    fmpq_clear(largest_gap);
    sbp_row_clear(&gap);
    return agree;
}

void sbp_compress(sbp_table *closure, sbp_table *stencil, const sbp_band *a, const fmpq_t error)
{
    const slong middle = a->size / 2;
    const sbp_row *centre = a->rows + middle;
    const slong radius = centre->length == 0
                             ? 0
                             : FLINT_MAX(middle - centre->start, sbp_row_end(centre) - 1 - middle);
    slong depth = middle;
    while (depth > FLINT_MAX(radius, 1) &&
           rows_agree(centre, a->rows + depth - 1, middle - depth + 1, error)) {
        depth--;
    }
    sbp_table_set_rows(closure, a->rows, depth);
    sbp_table_clear(stencil);
    sbp_row *row = sbp_table_append(stencil, 0);
    sbp_row_reserve(row, 0, 2 * radius + 1);
    sbp_row_addmul(row, centre, sbp_one, radius - middle);
}

void sbp_operator_set_matrix(sbp_operator *op, sbp_part part, const sbp_band *a, const fmpq_t error)
{
    sbp_table *closure = op->sections + sbp_closure_section(part);
    if (op->size > 0) {
        sbp_table_set_rows(closure, a->rows, a->size);
        return;
    }
    sbp_compress(closure, op->sections + sbp_stencil_section(part), a, error);
    if (op->periodic) {
        sbp_table_clear(closure);
    }
    if (!sbp_part_states_stencil(part)) {
        sbp_table_clear(op->sections + sbp_stencil_section(part));
    }
}

sbp_operator *sbp_operator_restate(const sbp_operator *op, bool weighted, const fmpq_t error)
{
    sbp_operator *copy = sbp_operator_copy(op);
    sbp_matrices m;
    sbp_band a = {0};
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    sbp_operator_set_string(&copy->text, "");
    sbp_operator_drop_blocks(copy);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool in_blocks = part == SBP_PART_D2 && sbp_operator_has_blocks(op);
        copy->stated_as[part] = weighted ? sbp_parts[part].other_view : op->stated_as[part];
        if (sbp_operator_states(op, part) &&
            (in_blocks || copy->stated_as[part] != op->stated_as[part])) {
            sbp_matrices_get(&a, &m, part, copy->stated_as[part], NULL);
            sbp_operator_set_matrix(copy, part, &a, error);
        }
    }
    sbp_band_clear(&a);
    sbp_matrices_clear(&m);
    return copy;
}
