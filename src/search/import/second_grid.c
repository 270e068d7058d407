/* The maps between two grids, and the norm and traces of the second. */
#include "search/import/sample.h"

#include "exact/decimal.h"
#include "operator/compress.h"

static slong size_of_second(const sbp_sample *s)
{
    return sbp_grid_size(s->second, SBP_GRID_SECOND, s->size);
}

/* H tells the first grid from the second, which a map that is transposed would not. */
static slong size_of_norm(const sbp_matrix_file *H)
{
    sbp_row weights = {0};
    slong size = H->columns;
    if (sbp_matrix_get_vector(&weights, H) && H->table.count != H->columns) {
        /* pandas heads a column with a 0. */
        size = weights.length - (H->columns == 1 && fmpq_is_zero(sbp_row_get(&weights, 0)));
    }
    sbp_row_clear(&weights);
    return FLINT_MAX(size, 2);
}

/* The first map chooses the second grid, and the others must agree. */
static bool fit_shape(sbp_sample *s, sbp_part part)
{
    const sbp_matrix_file *file = s->request->files + part;
    sbp_buffer shapes = {0};
    bool fits = false;
    for (sbp_second_grid k = SBP_SECOND_MIDPOINTS; !fits && k < SBP_SECOND_COUNT; k++) {
        const slong rows = sbp_grid_size(k, sbp_parts[part].to, s->size);
        const slong columns = sbp_grid_size(k, sbp_parts[part].from, s->size);
        if (s->second == SBP_SECOND_NONE || s->second == k) {
            fits = file->table.count == rows && file->columns == columns;
            s->second = fits ? k : s->second;
            sbp_buffer_printf(&shapes, "%s%ld by %ld (%s)", shapes.length > 0 ? ", or " : "", rows,
                              columns, sbp_second_grid_name(k));
        }
    }
    if (!fits) {
        sbp_sample_fail(
            s, (int)part,
            "%s is %ld by %ld, which fits %s: with %ld nodes in the first grid, it must be %s",
            sbp_parts[part].name, file->table.count, file->columns,
            s->second == SBP_SECOND_NONE ? "no pair of grids" : "not the grids of the other maps",
            s->size, shapes.data);
    }
    sbp_buffer_clear(&shapes);
    return fits;
}

bool sbp_sample_find_second_grid(sbp_sample *s)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if (!sbp_part_joins_grids(part) || !sbp_sample_is_given(s, part)) {
            continue;
        }
        const sbp_part needs[] = {SBP_PART_H, SBP_PART_HS, sbp_adjoint_part(part)};
        for (slong k = 0; k < SBP_COUNT(needs); k++) {
            if (!sbp_sample_is_given(s, needs[k])) {
                return SBP_FAIL(s->error, "`%s` needs `%s`, which is in its identity",
                                sbp_parts[part].name, sbp_parts[needs[k]].name);
            }
        }
        s->size = s->size > 0 ? s->size : size_of_norm(s->request->files + SBP_PART_H);
        if (!fit_shape(s, part)) {
            return false;
        }
    }
    const int others[] = {SBP_PART_HS, SBP_PART_RS, SBP_INPUT_XS};
    for (slong k = 0; s->second == SBP_SECOND_NONE && k < SBP_COUNT(others); k++) {
        if (s->request->files[others[k]].origin != NULL) {
            return SBP_FAIL(s->error, "`%s` needs `grad` and `div`, or `prolong` and `restrict`",
                            sbp_input_name(others[k]));
        }
    }
    return s->second != SBP_SECOND_MIDPOINTS || !sbp_sample_is_given(s, SBP_PART_GRAD) ||
           sbp_sample_is_given(s, SBP_PART_RS) ||
           SBP_FAIL(s->error, "the second grid leaves out the ends, so `grad` needs `Rs`, the two "
                              "rows that extrapolate to them");
}

static bool check_node(const sbp_sample *s, const sbp_measured *xs, slong column, slong node)
{
    const sbp_measured *x = s->parts + SBP_PART_NODES;
    slong parents[2];
    fmpq_t mean, allowance;
    fmpq_init(mean);
    fmpq_init(allowance);
    sbp_find_parent_nodes(parents, s->second, SBP_GRID_SECOND, s->size, node);
    fmpq_add(mean, sbp_sample_node(s, parents[0]), sbp_sample_node(s, parents[1]));
    fmpq_div_2exp(mean, mean, 1);
    fmpq_add(allowance, sbp_band_get(&x->rounding, 0, parents[0]),
             sbp_band_get(&x->rounding, 0, parents[1]));
    fmpq_add(allowance, allowance, sbp_band_get(&xs->rounding, 0, column));
    const fmpq *given = sbp_band_get(&xs->value, 0, column);
    const bool fits =
        sbp_is_within(given, mean, allowance) ||
        sbp_sample_fail(s, SBP_INPUT_XS,
                        "node %ld is at %.15g, but the second grid (%s) has it at %.15g", node + 1,
                        sbp_to_double(given), sbp_second_grid_name(s->second), sbp_to_double(mean));
    fmpq_clear(allowance);
    fmpq_clear(mean);
    return fits;
}

bool sbp_sample_check_second_nodes(sbp_sample *s)
{
    const sbp_matrix_file *file = s->request->files + SBP_INPUT_XS;
    if (file->origin == NULL) {
        return true;
    }
    if (!sbp_sample_is_given(s, SBP_PART_NODES)) {
        return SBP_FAIL(s->error,
                        "`xs` needs `x`, on which it lies; evenly spaced grids need neither");
    }
    const slong size = size_of_second(s);
    sbp_measured xs = {0};
    sbp_measured_zero(&xs, 1);
    const bool is_vector = sbp_matrix_get_vector(xs.value.rows, file);
    const slong skipped = xs.value.rows->length == size + 1 && file->columns == 1 &&
                          fmpq_is_zero(sbp_band_get(&xs.value, 0, 0));
    bool fits =
        (is_vector && xs.value.rows->length - skipped == size) ||
        sbp_sample_fail(s, SBP_INPUT_XS, "xs is %ld by %ld, but must be a vector, on %ld nodes",
                        file->table.count, file->columns, size);
    sbp_add_rounding(&xs, s->precisions + SBP_INPUT_XS, file->summed);
    for (slong node = 0; fits && node < size; node++) {
        fits = check_node(s, &xs, node + skipped, node);
    }
    sbp_measured_clear(&xs);
    return fits;
}

/* The row at or just before the middle that has the same stencil as row i. */
static slong model_row(const sbp_sample *s, sbp_part part, slong i)
{
    const slong middle = s->parts[part].value.size / 2;
    return middle - (middle + i) % sbp_stencil_count(s->second, part);
}

static bool is_moved_copy(const sbp_sample *s, sbp_part part, slong i, slong model)
{
    const slong shift =
        (sbp_twice_the_centre(s->second, part, i) - sbp_twice_the_centre(s->second, part, model)) /
        2;
    return sbp_row_differences(s->parts + part, i, s->parts + part, model, shift) == 0;
}

bool sbp_sample_maps_repeat(const sbp_sample *s)
{
    bool repeat = false;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        const slong count = sbp_stencil_count(s->second, part);
        const slong rows = sbp_part_joins_grids(part) ? s->parts[part].value.size : 0;
        for (slong i = count + 1; !repeat && i + 1 < rows; i++) {
            repeat = is_moved_copy(s, part, i, i - count);
        }
    }
    return repeat;
}

static slong closure_depth(const sbp_sample *s, sbp_part part)
{
    slong depth = s->parts[part].value.size / 2;
    while (depth > 1 && is_moved_copy(s, part, depth - 1, model_row(s, part, depth - 1))) {
        depth--;
    }
    return depth;
}

static void state_stencils(sbp_operator *op, const sbp_sample *s, sbp_part part)
{
    for (slong k = 0; k < sbp_stencil_count(s->second, part); k++) {
        const slong i = model_row(s, part, k);
        const sbp_row *row = s->parts[part].value.rows + i;
        const slong centre = sbp_twice_the_centre(s->second, part, i);
        const slong length =
            1 + (row->length == 0
                     ? centre % 2
                     : FLINT_MAX(centre - 2 * row->start, 2 * (sbp_row_end(row) - 1) - centre));
        sbp_append_row(op, sbp_stencil_section(part), s->parts + part, i,
                       sbp_stencil_start(s->second, part, i, length), length);
    }
}

static bool is_mirror_image(const sbp_sample *s, sbp_part part, slong i)
{
    const sbp_measured *a = s->parts + part;
    const slong columns = sbp_grid_size(s->second, sbp_parts[part].from, s->size);
    const slong other = a->value.size - 1 - i;
    sbp_measured image = {0};
    sbp_measured_zero(&image, 1);
    sbp_row_mirror(image.value.rows, a->value.rows + other, columns, sbp_parts[part].mirror_sign);
    sbp_row_mirror(image.rounding.rows, a->rounding.rows + other, columns, 1);
    const bool same = sbp_row_differences(a, i, &image, 0, 0) == 0;
    sbp_measured_clear(&image);
    return same;
}

static void find_misfit(sbp_buffer *why, const sbp_sample *s, sbp_part part, slong depth)
{
    const sbp_measured *a = s->parts + part;
    const char *name = sbp_parts[part].name;
    const slong rows = a->value.size;
    const bool banded = sbp_parts[part].shape != SBP_SHAPE_END_ROW;
    fmpq spacing = *sbp_grid_spacing(s->second, SBP_GRID_SECOND);
    const sbp_measured weight = {{1, &(sbp_row){0, 1, &spacing}}, {1, &(sbp_row){0}}};
    if (why->length == 0 && banded && 2 * (depth + sbp_stencil_count(s->second, part)) > rows) {
        sbp_buffer_printf(why, "the middle rows of %s do not repeat one stencil", name);
    }
    for (slong i = depth; why->length == 0 && i < rows; i++) {
        if (i >= rows - depth && !is_mirror_image(s, part, i)) {
            sbp_buffer_printf(why, "row %ld and row %ld of %s are not mirror images", rows - i,
                              i + 1, name);
        } else if (i < rows - depth && sbp_part_is_norm(part) &&
                   sbp_row_differences(a, i, &weight, 0, i) > 0) {
            sbp_buffer_printf(why, "row %ld of %s is not the spacing of its grid", i + 1, name);
        } else if (i < rows - depth && sbp_part_joins_grids(part) &&
                   !is_moved_copy(s, part, i, model_row(s, part, i))) {
            sbp_buffer_printf(why, "row %ld of %s is not the stencil", i + 1, name);
        }
    }
}

static bool takes_end_nodes(const sbp_sample *s)
{
    const sbp_band *Rs = &s->parts[SBP_PART_RS].value;
    const slong last = Rs->size - 1;
    return s->second != SBP_SECOND_MIDPOINTS && Rs->rows->length == 1 &&
           Rs->rows[last].length == 1 && fmpq_is_one(sbp_band_get(Rs, 0, 0)) &&
           fmpq_is_one(sbp_band_get(Rs, last, last));
}

void sbp_sample_state_second_grid(sbp_operator *op, sbp_buffer *why, const sbp_sample *s)
{
    op->second = s->second;
    for (sbp_part part = 0; s->second != SBP_SECOND_NONE && part < SBP_PART_COUNT; part++) {
        const sbp_measured *a = s->parts + part;
        const slong rows = a->value.size;
        const slong section = sbp_closure_section(part);
        const bool at_ends = sbp_parts[part].shape == SBP_SHAPE_END_ROW;
        if (!sbp_part_uses_second_grid(part) || rows == 0 || (at_ends && takes_end_nodes(s))) {
            continue;
        }
        const slong depth = at_ends ? 1 : op->size > 0 ? rows : closure_depth(s, part);
        if (sbp_part_is_norm(part) && sbp_band_is_diagonal(&a->value)) {
            sbp_append_vector(op, part, a, depth);
        } else {
            sbp_append_rows(op, section, a, depth);
        }
        if (op->size > 0 && at_ends) {
            sbp_append_row(op, section, a, rows - 1, 0, 1);
        } else if (op->size == 0) {
            if (sbp_part_joins_grids(part)) {
                state_stencils(op, s, part);
                sbp_sample_add_printed_zeros(op, s, part);
            }
            find_misfit(why, s, part, depth);
        }
    }
}
