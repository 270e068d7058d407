#include "problem/matrix.h"

#include "exact/fraction.h"
#include "exact/real.h"
#include "io/number.h"
#include "support/error.h"
#include "support/limits.h"

#include <math.h>
#include <string.h>

sbp_matrix *sbp_matrix_of_rows(const sbp_row *rows, slong count, slong columns, slong digits)
{
    sbp_matrix *matrix = sbp_allocate(1, sizeof *matrix);
    *matrix = (sbp_matrix){.rows = sbp_allocate(count, sizeof(sbp_row)),
                           .count = count,
                           .columns = columns,
                           .digits = digits};
    for (slong i = 0; rows != NULL && i < count; i++) {
        sbp_row_set(matrix->rows + i, rows + i);
    }
    return matrix;
}

sbp_matrix *sbp_matrix_copy(const sbp_matrix *matrix)
{
    sbp_matrix *copy =
        sbp_matrix_of_rows(matrix->rows, matrix->count, matrix->columns, matrix->digits);
    if (matrix->listed != NULL) {
        copy->listed_count = matrix->listed_count;
        copy->listed = sbp_allocate(copy->listed_count, sizeof *copy->listed);
        memcpy(copy->listed, matrix->listed, (size_t)copy->listed_count * sizeof *copy->listed);
    }
    return copy;
}

void sbp_matrix_free(sbp_matrix *matrix)
{
    if (matrix != NULL) {
        for (slong i = 0; i < matrix->count; i++) {
            sbp_row_clear(matrix->rows + i);
        }
        flint_free(matrix->rows);
        flint_free(matrix->listed);
        flint_free(matrix);
    }
}

static bool set_entry(sbp_matrix *matrix, long i, long j, const fmpq_t value, const char *fault,
                      sbp_error **error)
{
    if (i < 0 || i >= matrix->count || j < 0 || j >= matrix->columns) {
        fault = "outside the matrix";
    }
    if (fault != NULL) {
        return SBP_FAIL(error, "row %ld, column %ld, counted from 0: %s", i, j, fault);
    }
    sbp_row *row = matrix->rows + i;
    matrix->stored -= row->length;
    if (!fmpq_equal(value, sbp_row_get(row, j))) {
        fmpq_set(sbp_row_slot(row, j), value);
    }
    matrix->stored += row->length;
    return matrix->stored <= SBP_MAX_NUMBER_BYTES / (slong)sizeof(fmpq) ||
           SBP_PAST_LIMIT(error, "the matrix takes more than the limit of %d MiB",
                          SBP_MAX_NUMBER_BYTES >> 20);
}

bool sbp_matrix_set_double(sbp_matrix *matrix, long row, long column, double value,
                           sbp_error **error)
{
    fmpq_t exact;
    fmpq_init(exact);
    sbp_from_double(exact, value);
    const bool set =
        set_entry(matrix, row, column, exact, isfinite(value) ? NULL : "not finite", error);
    matrix->digits = set ? SBP_DOUBLE_DIGITS : matrix->digits;
    fmpq_clear(exact);
    return set;
}

bool sbp_matrix_set_text(sbp_matrix *matrix, long row, long column, const char *value,
                         sbp_error **error)
{
    fmpq_t exact;
    fmpq_init(exact);
    const bool set = set_entry(matrix, row, column, exact, sbp_parse_number(exact, value), error);
    fmpq_clear(exact);
    return set;
}

static bool set_rational(sbp_matrix *matrix, long i, long j, mpq_srcptr value, sbp_error **error)
{
    const bool defined = mpz_sgn(mpq_denref(value)) != 0;
    fmpq_t exact;
    fmpq_init(exact);
    if (defined) {
        fmpq_set_mpq(exact, value);
        fmpq_canonicalise(exact);
    }
    const bool set = set_entry(matrix, i, j, exact, defined ? NULL : "division by zero", error);
    fmpq_clear(exact);
    return set;
}

static sbp_matrix *from_array(long rows, long columns, const double *doubles, mpq_srcptr rationals,
                              sbp_error **error)
{
    if (FLINT_MIN(rows, columns) < 1 || FLINT_MAX(rows, columns) > SBP_MAX_STORED_NODES) {
        sbp_error_set(error, "a matrix has from 1 to %d rows and columns, not %ld by %ld",
                      SBP_MAX_STORED_NODES, rows, columns);
        return NULL;
    }
    sbp_matrix *matrix = sbp_matrix_of_rows(NULL, rows, columns, 0);
    for (long k = 0; (doubles != NULL || rationals != NULL) && k < rows * columns; k++) {
        const long i = k / columns;
        const long j = k % columns;
        if (doubles != NULL ? !sbp_matrix_set_double(matrix, i, j, doubles[k], error)
                            : !set_rational(matrix, i, j, rationals + k, error)) {
            sbp_matrix_free(matrix);
            return NULL;
        }
    }
    return matrix;
}

sbp_matrix *sbp_matrix_from_doubles(long rows, long columns, const double *values,
                                    sbp_error **error)
{
    return from_array(rows, columns, values, NULL, error);
}

sbp_matrix *sbp_matrix_from_rationals(long rows, long columns, mpq_srcptr values, sbp_error **error)
{
    return from_array(rows, columns, NULL, values, error);
}

long sbp_matrix_rows(const sbp_matrix *matrix)
{
    return matrix->count;
}

long sbp_matrix_columns(const sbp_matrix *matrix)
{
    return matrix->columns;
}

static const sbp_row *row_at(const sbp_matrix *matrix, long row)
{
    static const sbp_row zero = {0};
    return row >= 0 && row < matrix->count ? matrix->rows + row : &zero;
}

void sbp_matrix_row_span(const sbp_matrix *matrix, long row, long *first, long *end)
{
    *first = row_at(matrix, row)->start;
    *end = sbp_row_end(row_at(matrix, row));
}

void sbp_matrix_get_mpq(mpq_t value, const sbp_matrix *matrix, long row, long column)
{
    fmpq_get_mpq(value, sbp_row_get(row_at(matrix, row), column));
}

double sbp_matrix_get_double(const sbp_matrix *matrix, long row, long column)
{
    const fmpq *entry = sbp_row_get(row_at(matrix, row), column);
    const sbp_real point = {.lower = {*entry}, .upper = {*entry}};
    return sbp_real_get_double(&point, SBP_ROUND_NEAREST);
}
