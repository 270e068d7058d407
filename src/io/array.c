#include "io/array.h"

#include "exact/fraction.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

const char sbp_damaged[] = "the file is damaged or cut off";
const char sbp_complex[] = "the matrix is complex; save its real part";
const char sbp_not_a_matrix[] = "expected a matrix or a vector of real numbers";

/* With the sign extended. */
static uint64_t get_bits(const sbp_array *array, slong k)
{
    const unsigned char *bytes = array->bytes + k * array->size;
    const bool negative = bytes[array->big_endian ? 0 : array->size - 1] > INT8_MAX;
    uint64_t bits = negative && array->kind == SBP_SIGNED ? UINT64_MAX : 0;
    for (int b = 0; b < array->size; b++) {
        bits = bits << 8 | bytes[array->big_endian ? b : array->size - 1 - b];
    }
    return bits;
}

slong sbp_array_index(const sbp_array *array, slong k)
{
    return k >= 0 && k < array->count && array->kind != SBP_FLOATS ? (slong)get_bits(array, k) : -1;
}

static double get_float(const sbp_array *array, slong k)
{
    const uint64_t bits = get_bits(array, k);
    const uint32_t low = (uint32_t)bits;
    float single = 0;
    double number = 0;
    memcpy(&single, &low, sizeof single);
    memcpy(&number, &bits, sizeof number);
    return array->size == sizeof single ? single : number;
}

bool sbp_array_get(fmpq_t value, const sbp_array *array, slong k)
{
    if (k < 0 || k >= array->count) {
        return false;
    }
    const uint64_t bits = get_bits(array, k);
    if (array->kind == SBP_UNSIGNED) {
        fmpq_set_ui(value, bits, 1);
        return true;
    }
    if (array->kind == SBP_SIGNED || bits == 0) {
        fmpq_set_si(value, (slong)bits, 1);
        return true;
    }
    const double number = get_float(array, k);
    sbp_from_double(value, number);
    return isfinite(number);
}

const char *sbp_array_add(sbp_matrix_file *matrix, slong row, slong column, const sbp_array *array,
                          slong k)
{
    if (k < 0 || k >= array->count) {
        return sbp_damaged;
    }
    if (array->kind == SBP_FLOATS) {
        matrix->notation.bits = array->size == sizeof(float) ? SBP_SINGLE_BITS : SBP_DOUBLE_BITS;
        return sbp_matrix_file_add_double(matrix, row, column, get_float(array, k), false, 0);
    }
    fmpq_t value;
    fmpq_init(value);
    sbp_array_get(value, array, k);
    const char *cause = sbp_matrix_file_add(matrix, row, column, value, 0);
    fmpq_clear(value);
    return cause;
}

const char *sbp_array_read_dense(sbp_matrix_file *matrix, slong rows, slong columns,
                                 const sbp_array *values, bool by_columns)
{
    const char *cause = sbp_matrix_file_set_shape(matrix, rows, columns, 0);
    cause = cause == NULL && values->count != rows * columns ? sbp_damaged : cause;
    for (slong k = 0; cause == NULL && k < values->count; k++) {
        const slong i = k / columns;
        const slong j = k % columns;
        cause = sbp_array_add(matrix, i, j, values, by_columns ? j * rows + i : k);
    }
    return cause;
}

const char *sbp_array_read_compressed(sbp_matrix_file *matrix, slong rows, slong columns,
                                      const sbp_compressed *sparse)
{
    const slong height = FLINT_MAX(sparse->block[0], 1);
    const slong width = FLINT_MAX(sparse->block[1], 1);
    const slong lines = sparse->by_columns ? columns : rows / height;
    const char *cause = sbp_matrix_file_set_shape(matrix, rows, columns, 0);
    for (slong line = 0; cause == NULL && line < lines; line++) {
        const slong start = sbp_array_index(&sparse->starts, line);
        const slong end = sbp_array_index(&sparse->starts, line + 1);
        if (start < 0 || end < start || end > sparse->values.count / height / width) {
            return sbp_damaged;
        }
        for (slong k = start * height * width; cause == NULL && k < end * height * width; k++) {
            const slong index = sbp_array_index(&sparse->indices, k / width / height);
            if (index < 0 || index >= FLINT_MAX(rows, columns)) {
                return sbp_damaged;
            }
            cause = sbp_array_add(
                matrix, (sparse->by_columns ? index : line) * height + k / width % height,
                (sparse->by_columns ? line : index) * width + k % width, &sparse->values, k);
        }
    }
    return cause;
}
