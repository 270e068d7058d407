#include "operator/compress.h"

bool sbp_rows_agree(const sbp_row *a, const sbp_row *b, slong shift, const fmpq_t error)
{
    sbp_row gap = {0};
    fmpq *heights = _fmpq_vec_init(2);
    sbp_row_set(&gap, a);
    sbp_row_addmul(&gap, b, sbp_minus_one, shift);
    for (slong j = gap.start; j < sbp_row_end(&gap); j++) {
        sbp_raise_to(heights, sbp_row_get(&gap, j));
        sbp_raise_to(heights + 1, sbp_row_get(a, j));
    }
    fmpq_mul(heights + 1, heights + 1, error);
    const bool agree = fmpq_cmp(heights, heights + 1) <= 0;
    _fmpq_vec_clear(heights, 2);
    sbp_row_clear(&gap);
    return agree;
}

void sbp_table_set_rows(sbp_table *table, const sbp_row *rows, slong count)
{
    sbp_table_clear(table);
    for (slong i = 0; i < count; i++) {
        sbp_row *row = sbp_table_append(table, 0);
        sbp_row_set(row, rows + i);
        sbp_row_trim(row);
        sbp_row_reserve(row, 0, FLINT_MAX(1, sbp_row_end(row)));
    }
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
           sbp_rows_agree(centre, a->rows + depth - 1, middle - depth + 1, error)) {
        depth--;
    }
    sbp_table_set_rows(closure, a->rows, depth);
    sbp_table_clear(stencil);
    sbp_row *row = sbp_table_append(stencil, 0);
    sbp_row_reserve(row, 0, 2 * radius + 1);
    sbp_row_addmul(row, centre, sbp_one, radius - middle);
}

static void restate(sbp_operator *op, slong section, const sbp_band *a, const fmpq_t error)
{
    if (op->size > 0) {
        sbp_table_set_rows(op->sections + section, a->rows, a->size);
    } else {
        sbp_compress(op->sections + section, op->sections + section + 1, a, error);
    }
}

sbp_operator *sbp_operator_restate(const sbp_operator *op, bool weighted, const fmpq_t error)
{
    sbp_operator *copy = sbp_operator_copy(op);
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    sbp_operator_set_string(&copy->text, "");
    if (weighted && op->first == SBP_FIRST_D1) {
        copy->first = SBP_FIRST_Q;
        restate(copy, SBP_SECTION_FIRST, &m.Q, error);
    }
    if (sbp_operator_block_count(op) > 0 || (weighted && op->second == SBP_SECOND_D2)) {
        sbp_diffusion d;
        sbp_band D2 = {0};
        sbp_diffusion_init(&d, &m, NULL);
        sbp_diffusion_get_d2(&D2, &d, &m);
        copy->second = weighted ? SBP_SECOND_M : op->second;
        for (slong s = SBP_SECTION_LAMBDA_INTERIOR; s < copy->section_count; s++) {
            sbp_table_clear(copy->sections + s);
        }
        copy->section_count = SBP_SECTION_LAMBDA;
        restate(copy, SBP_SECTION_SECOND, copy->second == SBP_SECOND_M ? &d.M : &D2, error);
        sbp_band_clear(&D2);
        sbp_diffusion_clear(&d);
    }
    sbp_matrices_clear(&m);
    return copy;
}
