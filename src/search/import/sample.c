#include "search/import/sample.h"

#include "support/limits.h"

bool sbp_sample_fail(const sbp_sample *s, int input, const char *format, ...)
{
    sbp_buffer cause = {0};
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&cause, format, arguments);
    va_end(arguments);
    *s->blamed = input < SBP_PART_COUNT ? sbp_sample_source(s, (sbp_part)input) : input;
    sbp_error_set(s->error, "%s: %s", s->request->files[*s->blamed].origin, cause.data);
    sbp_buffer_clear(&cause);
    return false;
}

void sbp_add_rounding(sbp_measured *a, const sbp_precision *precision, bool summed)
{
    enum { TERMS = 3 };
    const sbp_precision arithmetic = {.bits = precision->bits};
    fmpq_t largest, noise;
    fmpq_init(largest);
    fmpq_init(noise);
    for (slong i = 0; i < a->value.size; i++) {
        sbp_row *row = a->value.rows + i;
        sbp_band_largest(largest, &(const sbp_band){1, row});
        sbp_precision_get_noise(noise, &arithmetic, largest, largest);
        for (slong j = 0; j < row->length; j++) {
            if (sbp_is_within(row->entries + j, sbp_zero, noise)) {
                fmpq_zero(row->entries + j);
            }
        }
        sbp_row_trim(row);
        sbp_row_reserve(a->rounding.rows + i, row->start, sbp_row_end(row));
        for (slong j = 0; j < row->length; j++) {
            const fmpq *entry = row->entries + j;
            fmpq *rounding = a->rounding.rows[i].entries + j;
            /* The terms of a sum may have been as large as any entry of the row. */
            sbp_precision_get_rounding(rounding, precision, summed ? largest : entry);
            fmpq_mul_si(rounding, rounding, summed ? TERMS : 1);
            sbp_precision_get_noise(noise, precision, entry, largest);
            fmpq_add(rounding, rounding, fmpq_is_zero(entry) ? sbp_zero : noise);
        }
    }
    fmpq_clear(noise);
    fmpq_clear(largest);
}

static bool take_vector(sbp_band *a, const sbp_matrix_file *file, sbp_part part)
{
    const slong n = a->size;
    sbp_row vector = {0};
    sbp_matrix_get_vector(&vector, file);
    /* pandas heads a column with a 0. */
    const slong skipped =
        vector.length == n + 1 && file->columns == 1 && fmpq_is_zero(vector.entries);
    const bool fits = vector.length - skipped == n;
    for (slong j = 0; fits && j < n; j++) {
        fmpq_set(sbp_band_slot(a, sbp_part_is_norm(part) ? j : 0, j), vector.entries + skipped + j);
    }
    if (fits && sbp_parts[part].shape > SBP_SHAPE_NORM) {
        sbp_row_mirror(a->rows + n - 1, a->rows, n, sbp_parts[part].mirror_sign);
    }
    sbp_row_clear(&vector);
    return fits;
}

static bool read_matrix(sbp_measured *matrix, sbp_sample *s, int input)
{
    static const char *const shapes[] = {
        [SBP_SHAPE_NODES] = "a vector",
        [SBP_SHAPE_NORM] = "square, or its diagonal",
        [SBP_SHAPE_END_ROW] = "the left and the right row, or the left alone",
        [SBP_SHAPE_END_ROWS] = "square, or its left and right rows",
        [SBP_SHAPE_STENCIL] = "square"};
    const sbp_matrix_file *file = s->request->files + input;
    const sbp_part part = sbp_input_part(input);
    const sbp_shape shape = sbp_parts[part].shape;
    const slong n = sbp_grid_size(s->second, sbp_parts[part].to, s->size);
    const slong columns = sbp_grid_size(s->second, sbp_parts[part].from, s->size);
    const slong rows = file->table.count;
    const bool at_ends = shape == SBP_SHAPE_END_ROW || shape == SBP_SHAPE_END_ROWS;
    if (n > SBP_MAX_FIXED_SIZE && rows == n &&
        file->table.rows[n / 2].length > SBP_MAX_FIXED_SIZE) {
        return sbp_sample_fail(s, input,
                               "a dense matrix may have up to %d rows; save it on a smaller grid",
                               SBP_MAX_FIXED_SIZE);
    }
    sbp_band *a = &matrix->value;
    sbp_measured_zero(matrix, n);
    s->db_is_end_rows = part == SBP_PART_DB ? rows != n || file->columns != n : s->db_is_end_rows;
    if (file->columns == columns && shape != SBP_SHAPE_NODES &&
        (rows == n || (at_ends && rows == 2))) {
        for (slong i = 0; i < rows; i++) {
            if (shape != SBP_SHAPE_END_ROW || i == 0 || i == rows - 1) {
                sbp_row_set(a->rows + (i == rows - 1 ? n - 1 : i), file->table.rows + i);
            }
        }
        return true;
    }
    return (shape != SBP_SHAPE_STENCIL && take_vector(a, file, part)) ||
           sbp_sample_fail(s, input, "%s is %ld by %ld, but must be %s, on %ld nodes",
                           sbp_input_name(input), rows, file->columns, shapes[shape], n);
}

static bool take_matrix(sbp_sample *s, int input)
{
    const sbp_matrix_file *file = s->request->files + input;
    sbp_measured *a = (input < SBP_INPUT_VIEWS ? s->parts : s->views) + sbp_input_part(input);
    if (file->origin != NULL && !read_matrix(a, s, input)) {
        return false;
    }
    sbp_band_set(s->given + input, &a->value);
    sbp_add_rounding(a, s->precisions + input, file->summed);
    return true;
}

/* Unless it is given, R takes the end nodes. */
static void default_to_end_nodes(sbp_sample *s)
{
    sbp_measured *R = s->parts + SBP_PART_R;
    if (!sbp_sample_has(s, SBP_PART_R)) {
        sbp_measured_zero(R, s->size);
        fmpq_one(sbp_band_slot(&R->value, 0, 0));
        fmpq_one(sbp_band_slot(&R->value, s->size - 1, s->size - 1));
    }
}

static bool take_d2_by_lambda(sbp_sample *s)
{
    const sbp_matrix_file *file = s->request->files + SBP_INPUT_D2_LAMBDA;
    const slong n = s->size;
    if (file->columns != n || file->table.count % n != 0) {
        return sbp_sample_fail(s, SBP_INPUT_D2_LAMBDA,
                               "this is %ld by %ld, but must be matrices of %ld by %ld, one under "
                               "the other",
                               file->table.count, file->columns, n, n);
    }
    s->lambda_count = file->table.count / n;
    s->d2_by_lambda = sbp_allocate(s->lambda_count, sizeof *s->d2_by_lambda);
    for (slong k = 0; k < s->lambda_count; k++) {
        sbp_measured_zero(s->d2_by_lambda + k, n);
        sbp_band_set(&s->d2_by_lambda[k].value, &(const sbp_band){n, file->table.rows + k * n});
        sbp_add_rounding(s->d2_by_lambda + k, s->precisions + SBP_INPUT_D2_LAMBDA, file->summed);
    }
    return true;
}

bool sbp_sample_take(sbp_sample *s)
{
    const sbp_matrix_file *files = s->request->files;
    fmpq_init(s->ends);
    fmpq_init(s->ends + 1);
    fmpq_init(&s->spacing);
    fmpq_init(&s->spacing_rounding);
    int first = 0; /* the derivative that gives the size */
    for (int k = SBP_INPUT_COUNT - 1; k >= 0; k--) {
        const sbp_table *table = &files[k].table;
        if (files[k].origin != NULL) {
            s->precisions[k] =
                s->request->precision != NULL
                    ? *s->request->precision
                    : sbp_find_precision(table->rows, table->count, &files[k].notation);
            if (k < SBP_PART_COUNT && sbp_parts[k].shape == SBP_SHAPE_STENCIL &&
                !sbp_part_joins_grids((sbp_part)k)) {
                first = k;
                s->size = FLINT_MAX(files[k].columns, 2);
            }
        }
    }
    if (!sbp_sample_find_second_grid(s)) {
        return false;
    }
    for (int k = SBP_INPUT_VIEWS; s->size == 0 && k < SBP_INPUT_COUNT; k++) {
        if (files[k].origin != NULL) {
            first = k;
            s->size = FLINT_MAX(files[k].columns, 2);
        }
    }
    if (s->size == 0) {
        return SBP_FAIL(s->error, "import needs `H`, and a derivative such as `D1` or `D2`");
    }
    /* If that one is not square, the others are not to blame for their size. */
    bool ok = take_matrix(s, first);
    for (int k = 0; ok && k < SBP_INPUT_COUNT; k++) {
        ok = k == first || (k >= SBP_PART_COUNT && k < SBP_INPUT_VIEWS) || take_matrix(s, k);
    }
    if (!ok || (files[SBP_INPUT_D2_LAMBDA].origin != NULL && !take_d2_by_lambda(s)) ||
        !sbp_sample_check_second_nodes(s) || !sbp_sample_find_structure(s)) {
        return false;
    }
    default_to_end_nodes(s);
    return sbp_sample_resolve_views(s);
}

void sbp_sample_clear(sbp_sample *s)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_measured_clear(s->parts + part);
        sbp_measured_clear(s->views + part);
        sbp_band_clear(s->given + part);
        sbp_band_clear(s->given + sbp_view_input(part));
    }
    for (slong k = 0; k < s->lambda_count; k++) {
        sbp_measured_clear(s->d2_by_lambda + k);
    }
    flint_free(s->d2_by_lambda);
    fmpq_clear(s->ends);
    fmpq_clear(s->ends + 1);
    fmpq_clear(&s->spacing);
    fmpq_clear(&s->spacing_rounding);
}

void sbp_sample_get_end_rows(sbp_measured *rows, const sbp_sample *s, sbp_part part)
{
    if (part == SBP_PART_DB && !s->db_is_end_rows) {
        sbp_measured_mul(rows, s->parts + SBP_PART_R, s->parts + part);
    } else {
        sbp_measured_zero(rows, s->size);
        sbp_measured_addmul(rows, s->parts + part, sbp_one);
    }
}

void sbp_sample_apply(fmpq_t result, fmpq_t allowance, const sbp_sample *s, const sbp_measured *a,
                      slong row, const fmpq_t origin, slong power)
{
    const sbp_row *entries = a->value.rows + row;
    const sbp_row *node_rounding = s->parts[SBP_PART_NODES].rounding.rows;
    fmpq_t distance, term, largest;
    fmpq_init(distance);
    fmpq_init(term);
    fmpq_init(largest);
    fmpq_zero(result);
    fmpq_zero(allowance);
    for (slong j = entries->start; j < sbp_row_end(entries); j++) {
        fmpq_sub(distance, sbp_sample_node(s, j), origin);
        fmpq_pow_si(term, distance, power);
        fmpq_mul(term, term, sbp_row_get(entries, j));
        fmpq_add(result, result, term);
        /* The allowance is the largest that the term can be, less what it is. */
        fmpq_abs(term, term);
        fmpq_sub(allowance, allowance, term);
        fmpq_abs(distance, distance);
        fmpq_add(distance, distance, sbp_row_get(node_rounding, j));
        fmpq_add(distance, distance, sbp_row_get(node_rounding, row));
        fmpq_pow_si(term, distance, power);
        fmpq_abs(largest, sbp_row_get(entries, j));
        fmpq_add(largest, largest, sbp_band_get(&a->rounding, row, j));
        fmpq_addmul(allowance, term, largest);
    }
    fmpq_one(term);
    fmpz_fac_ui(fmpq_denref(term), (ulong)power);
    fmpq_mul(result, result, term);
    fmpq_mul(allowance, allowance, term);
    fmpq_clear(distance);
    fmpq_clear(term);
    fmpq_clear(largest);
}

bool sbp_sample_is_exact(const sbp_sample *s, const sbp_measured *a, slong row, const fmpq_t origin,
                         slong derivative, slong degree, const fmpq_t noise)
{
    fmpq_t value, allowance, unit;
    fmpq_init(value);
    fmpq_init(allowance);
    fmpq_init(unit);
    bool exact = true;
    for (slong power = 0; exact && power <= degree; power++) {
        sbp_sample_apply(value, allowance, s, a, row, origin, power);
        fmpq_pow_si(unit, sbp_sample_own_spacing(s), power - derivative);
        fmpq_addmul(allowance, unit, noise);
        fmpq_addmul(allowance, &s->spacing_rounding,
                    &(const fmpq){power == derivative ? derivative : 0, 1});
        exact = sbp_is_within(value, power == derivative ? sbp_one : sbp_zero, allowance);
    }
    fmpq_clear(value);
    fmpq_clear(allowance);
    fmpq_clear(unit);
    return exact;
}
