#include "io/matrix_file.h"

#include "exact/fraction.h"
#include "support/limits.h"

#include <math.h>

slong sbp_most_bytes(sbp_storage storage)
{
    return storage == SBP_AS_DOUBLES ? SBP_MAX_LARGE_FILE_BYTES : SBP_MAX_FILE_BYTES;
}

const char *sbp_too_large(sbp_storage storage)
{
    return storage == SBP_AS_DOUBLES
               ? "the data take more than the limit of 1024 MiB; save a smaller grid, or a sparse "
                 "matrix"
               : "the data take more than the limit of 64 MiB; save a smaller grid";
}

void sbp_matrix_file_clear(sbp_matrix_file *matrix)
{
    flint_free(matrix->origin);
    sbp_table_clear(&matrix->table);
    sbp_entries_clear(&matrix->list);
    *matrix = (sbp_matrix_file){0};
}

const char *sbp_matrix_file_set_shape(sbp_matrix_file *matrix, slong rows, slong columns,
                                      slong line)
{
    if (rows < 1 || columns < 1 || FLINT_MAX(rows, columns) > SBP_MAX_STORED_NODES) {
        return "the numbers of rows and columns must be from 1 to the limit of 2000000";
    }
    matrix->columns = columns;
    while (matrix->table.count < rows) {
        sbp_table_append(&matrix->table, line);
    }
    return NULL;
}

static const char *visit_place(sbp_matrix_file *matrix, slong row, slong column, slong line)
{
    if (row < 0 || column < 0 || row >= matrix->table.count || column >= matrix->columns) {
        return "the row or column is outside the matrix";
    }
    matrix->table.lines[row] = line;
    return NULL;
}

const char *sbp_matrix_file_add(sbp_matrix_file *matrix, slong row, slong column,
                                const fmpq_t value, slong line)
{
    const char *cause = visit_place(matrix, row, column, line);
    if (cause != NULL || fmpq_is_zero(value)) {
        return cause;
    }
    if (matrix->storage == SBP_AS_DOUBLES) {
        return sbp_entries_add_fraction(&matrix->list, row, column, value);
    }
    sbp_row *target = matrix->table.rows + row;
    matrix->stored -= target->length;
    fmpq *entry = sbp_row_slot(target, column);
    matrix->stored += target->length + (slong)(fmpq_height_bits(value) / FLINT_BITS) * 4;
    matrix->summed = matrix->summed || !fmpq_is_zero(entry);
    fmpq_add(entry, entry, value);
    return matrix->stored > SBP_MAX_NUMBER_BYTES / (slong)sizeof(fmpq)
               ? "the numbers take more than the limit of 256 MiB"
               : NULL;
}

const char *sbp_matrix_file_add_row(sbp_matrix_file *matrix, slong row, const sbp_row *values,
                                    slong line)
{
    const char *cause = visit_place(matrix, row, sbp_row_end(values) - 1, line);
    if (cause == NULL && matrix->storage == SBP_AS_FRACTIONS) {
        /* At once, since a row that grows is copied. */
        sbp_row *target = matrix->table.rows + row;
        matrix->stored -= target->length;
        sbp_row_reserve(target, values->start, sbp_row_end(values));
        matrix->stored += target->length;
    }
    for (slong k = 0; cause == NULL && k < values->length; k++) {
        cause = sbp_matrix_file_add(matrix, row, values->start + k, values->entries + k, line);
    }
    return cause;
}

const char *sbp_matrix_file_add_double(sbp_matrix_file *matrix, slong row, slong column,
                                       double value, bool rounded, slong line)
{
    if (matrix->storage == SBP_AS_DOUBLES) {
        const char *cause = visit_place(matrix, row, column, line);
        return cause != NULL ? cause
                             : sbp_entries_add_double(&matrix->list, row, column, value, rounded);
    }
    fmpq_t exact;
    fmpq_init(exact);
    sbp_from_double(exact, value);
    const char *cause = isfinite(value) ? sbp_matrix_file_add(matrix, row, column, exact, line)
                                        : "an entry is NaN or infinite";
    fmpq_clear(exact);
    return cause;
}

bool sbp_matrix_file_wants_fractions(const sbp_matrix_file *matrix)
{
    return matrix->storage == SBP_AS_FRACTIONS || sbp_entries_want_fractions(&matrix->list);
}

slong sbp_whole_number(const sbp_row *row, slong column)
{
    const fmpq *value = sbp_row_get(row, column);
    const bool fits = fmpz_is_one(fmpq_denref(value)) && fmpq_sgn(value) >= 0 &&
                      fmpz_cmp_si(fmpq_numref(value), SBP_MAX_FILE_BYTES) <= 0;
    return fits ? fmpz_get_si(fmpq_numref(value)) : -1;
}

bool sbp_matrix_get_vector(sbp_row *vector, const sbp_matrix_file *matrix)
{
    const sbp_table *table = &matrix->table;
    if (table->count != 1 && matrix->columns != 1 && !matrix->wrapped) {
        return false;
    }
    sbp_row_clear(vector);
    sbp_row_reserve(vector, 0, table->count * matrix->columns);
    for (slong k = 0; k < vector->length; k++) {
        fmpq_set(vector->entries + k,
                 sbp_row_get(table->rows + k / matrix->columns, k % matrix->columns));
    }
    return true;
}

void sbp_matrix_file_transpose(sbp_matrix_file *matrix)
{
    sbp_table old = matrix->table;
    matrix->table = (sbp_table){0};
    for (slong j = 0; j < matrix->columns; j++) {
        sbp_row *row = sbp_table_append(&matrix->table, old.lines[0]);
        sbp_row_reserve(row, 0, old.count);
        for (slong i = 0; i < old.count; i++) {
            fmpq_set(row->entries + i, sbp_row_get(old.rows + i, j));
        }
        sbp_row_trim(row);
    }
    matrix->columns = old.count;
    matrix->wrapped = false;
    sbp_table_clear(&old);
}
