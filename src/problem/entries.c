/* Matrices from memory: into a setup as a list of doubles, and out of it as if from a file. */
#include "problem/options.h"

#include <string.h>

bool sbp_setup_entries(sbp_setup *setup, const char *name, long rows, long columns, long count,
                       const long *row_of, const long *column_of, const double *values, int bits,
                       sbp_error **error)
{
    if (strcmp(name, "lambda") == 0) {
        return SBP_FAIL(error, "`lambda` takes a whole vector, not a list of entries");
    }
    if (bits != 0 && bits != SBP_SINGLE_BITS && bits != SBP_DOUBLE_BITS) {
        return SBP_FAIL(error, "`%s`: numbers are rounded to 53 or 24 bits, not %d", name, bits);
    }
    sbp_matrix_file file = {.storage = SBP_AS_DOUBLES};
    const char *cause = sbp_matrix_file_set_shape(&file, rows, columns, 0);
    bool ok = cause == NULL || SBP_FAIL(error, "`%s`: %s", name, cause);
    for (long k = 0; ok && k < count; k++) {
        cause = sbp_matrix_file_add_double(&file, row_of[k], column_of[k], values[k], false, 0);
        ok = cause == NULL || SBP_FAIL(error, "`%s`: row %ld, column %ld, counted from 0: %s", name,
                                       row_of[k], column_of[k], cause);
    }
    const sbp_matrix matrix = {.count = rows,
                               .columns = columns,
                               .digits = bits == SBP_SINGLE_BITS ? SBP_SINGLE_DIGITS
                                                                 : (bits > 0) * SBP_DOUBLE_DIGITS,
                               .listed = file.list.items,
                               .listed_count = file.list.count};
    ok = ok && sbp_setup_matrix(setup, name, &matrix, error);
    sbp_matrix_file_clear(&file);
    return ok;
}

bool sbp_matrix_get_file(sbp_matrix_file *file, const sbp_matrix *matrix, const char *name,
                         sbp_storage storage, sbp_error **error)
{
    const bool single = matrix->listed_count > 0 && matrix->digits == SBP_SINGLE_DIGITS;
    *file = (sbp_matrix_file){.origin = sbp_copy_string(name),
                              .storage = storage,
                              .notation.bits = single ? SBP_SINGLE_BITS
                                                      : (matrix->digits > 0) * SBP_DOUBLE_BITS};
    const char *cause = sbp_matrix_file_set_shape(file, matrix->count, matrix->columns, 0);
    for (slong k = 0; cause == NULL && k < matrix->listed_count; k++) {
        const sbp_entry *item = matrix->listed + k;
        cause = sbp_matrix_file_add_double(file, item->row, item->column, item->value, false, 0);
    }
    for (slong i = 0; cause == NULL && i < matrix->count; i++) {
        if (matrix->rows[i].length > 0) {
            cause = sbp_matrix_file_add_row(file, i, matrix->rows + i, 0);
        }
        file->table.lines[i] = i + 1;
        sbp_row_trim(file->table.rows + i);
    }
    return cause == NULL || SBP_FAIL(error, "`%s`: %s", name, cause);
}
