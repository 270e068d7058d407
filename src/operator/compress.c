#include "operator/compress.h"

void sbp_append_row(sbp_operator *op, slong section, const sbp_measured *a, slong i, slong start,
                    slong length)
{
    sbp_row *value = sbp_table_append(sbp_operator_table(op, section), 0);
    sbp_row *rounding = sbp_table_append(op->rounding + section, 0);
    const sbp_row *source = a->value.rows + i;
    length = FLINT_MAX(length, source->length > 0 ? sbp_row_end(source) - start : 1);
    sbp_row_reserve(value, 0, length);
    sbp_row_reserve(rounding, 0, length);
    for (slong j = 0; j < length; j++) {
        fmpq_set(value->entries + j, sbp_row_get(source, start + j));
        fmpq_set(rounding->entries + j, sbp_band_get(&a->rounding, i, start + j));
    }
}

void sbp_append_rows(sbp_operator *op, slong section, const sbp_measured *a, slong count)
{
    for (slong i = 0; i < count; i++) {
        sbp_append_row(op, section, a, i, 0, 1);
    }
}

void sbp_append_vector(sbp_operator *op, sbp_part part, const sbp_measured *a, slong count)
{
    sbp_measured vector = {0};
    sbp_measured_zero(&vector, 1);
    for (slong j = 0; j < count; j++) {
        const slong i = sbp_part_is_norm(part) ? j : 0;
        fmpq_set(sbp_band_slot(&vector.value, 0, j), sbp_band_get(&a->value, i, j));
        fmpq_set(sbp_band_slot(&vector.rounding, 0, j), sbp_band_get(&a->rounding, i, j));
    }
    sbp_append_row(op, sbp_closure_section(part), &vector, 0, 0, count);
    sbp_measured_clear(&vector);
}

slong sbp_radius_about(const sbp_row *row, slong centre)
{
    return row->length == 0 ? 0 : FLINT_MAX(centre - row->start, sbp_row_end(row) - 1 - centre);
}

void sbp_append_stencil(sbp_operator *op, sbp_part part, const sbp_measured *a)
{
    const slong middle = a->value.size / 2;
    const slong radius = sbp_radius_about(a->value.rows + middle, middle);
    sbp_append_row(op, sbp_stencil_section(part), a, middle, middle - radius, 2 * radius + 1);
}

slong sbp_closure_depth(const sbp_measured *a)
{
    const slong middle = a->value.size / 2;
    slong depth = middle;
    while (depth > 1 && sbp_row_differences(a, depth - 1, a, middle, depth - 1 - middle) == 0) {
        depth--;
    }
    return depth;
}

void sbp_operator_set_matrix(sbp_operator *op, sbp_part part, const sbp_band *a)
{
    const slong closure = sbp_closure_section(part);
    const slong middle = a->size / 2;
    const bool has_right = sbp_operator_has_right_tables(op);
    sbp_measured exact = {0};
    sbp_measured_zero(&exact, a->size);
    sbp_band_set(&exact.value, a);
    sbp_band_trim(&exact.value);
    /* The entries keep the rounding that they had. */
    sbp_table kept[] = {op->rounding[closure], op->rounding[closure + 1],
                        op->rounding[closure + 2]};
    for (slong k = 0; k < SBP_SECTIONS_OF_A_PART; k++) {
        sbp_table_clear(op->sections + closure + k);
        op->rounding[closure + k] = (sbp_table){0};
    }
    if (sbp_operator_is_whole(op)) {
        sbp_append_rows(op, closure, &exact, a->size);
    } else if (sbp_operator_has_closures(op)) {
        const slong radius = FLINT_MIN(middle, sbp_radius_about(a->rows + middle, middle));
        sbp_append_rows(op, closure, &exact, FLINT_MAX(sbp_closure_depth(&exact), radius));
    }
    if (has_right) {
        sbp_measured turned = {0};
        sbp_measured_mirror(&turned, &exact, 1);
        sbp_append_rows(op, sbp_right_section(part), &turned,
                        FLINT_MAX(sbp_closure_depth(&turned), sbp_closure(op, part)->count));
        sbp_measured_clear(&turned);
    }
    if (!sbp_operator_is_whole(op) && sbp_part_states_stencil(part)) {
        sbp_append_stencil(op, part, &exact);
    }
    for (slong k = 0; k < SBP_SECTIONS_OF_A_PART; k++) {
        sbp_table_clear(op->rounding + closure + k);
        op->rounding[closure + k] = kept[k];
    }
    sbp_measured_clear(&exact);
}

sbp_operator *sbp_operator_restate(const sbp_operator *op, bool weighted)
{
    sbp_operator *copy = sbp_operator_copy(op);
    sbp_matrices m;
    sbp_band a = {0};
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    sbp_operator_set_string(&copy->text, "");
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const bool in_blocks = part == SBP_PART_D2 && sbp_operator_has_blocks(op);
        copy->stated_as[part] = weighted ? sbp_parts[part].other_view : op->stated_as[part];
        if (sbp_operator_states(op, part) &&
            (in_blocks || copy->stated_as[part] != op->stated_as[part])) {
            sbp_matrices_get(&a, &m, part, copy->stated_as[part], NULL);
            sbp_operator_set_matrix(copy, part, &a);
        }
    }
    sbp_operator_drop_blocks(copy);
    sbp_band_clear(&a);
    sbp_matrices_clear(&m);
    return copy;
}
