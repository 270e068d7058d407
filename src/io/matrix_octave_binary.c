/* What Octave writes with save -binary. A variable states no length, so each must be read to find
 * the next. */
#include "io/array.h"
#include "io/matrix_formats.h"
#include "support/limits.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const unsigned char *at;
    slong left; /* negative once the file has ended too soon */
    bool big_endian;
} stream;

static sbp_array take(stream *s, slong count, sbp_array_kind kind, int size)
{
    if (count < 0 || s->left < 0 || count > s->left / size) {
        s->left = -1;
        count = 0;
    }
    const sbp_array array = {s->at, count, kind, size, s->big_endian};
    s->at += count * size;
    s->left -= count * size;
    return array;
}

static slong take_integer(stream *s, int size)
{
    const sbp_array array = take(s, 1, SBP_SIGNED, size);
    return sbp_array_index(&array, 0);
}

static sbp_array take_string(stream *s)
{
    return take(s, take_integer(s, 4), SBP_UNSIGNED, 1);
}

/* Floating-point numbers follow a byte that says as what they are stored. */
static sbp_array take_numbers(stream *s, const char *type, slong count)
{
    static const int sizes[] = {1, 2, 4, 1, 2, 4, 4, 8};
    enum { FIRST_SIGNED = 3, FIRST_FLOAT = 6 };
    const char *integer = strstr(type, "int");
    if (integer != NULL || strstr(type, "bool") != NULL || strstr(type, "string") != NULL) {
        const long bits = integer != NULL ? strtol(integer + strlen("int"), NULL, 10) : 8;
        const bool known = bits == 8 || bits == 16 || bits == 32 || bits == 64;
        return take(s, known ? count : -1, *type == 'u' ? SBP_UNSIGNED : SBP_SIGNED,
                    known ? (int)bits / 8 : 1);
    }
    const slong code = take_integer(s, 1);
    const bool known = code >= 0 && code < SBP_COUNT(sizes) && count >= 0 && count <= s->left;
    return take(s, known ? count * (strstr(type, "complex") != NULL ? 2 : 1) : -1,
                code >= FIRST_FLOAT ? SBP_FLOATS
                                    : (code >= FIRST_SIGNED ? SBP_SIGNED : SBP_UNSIGNED),
                known ? sizes[code] : 1);
}

/* Minus the number of dimensions, and then each. Returns how many entries there are. */
static slong take_shape(slong shape[2], stream *s)
{
    const sbp_array lengths = take(s, -take_integer(s, 4), SBP_SIGNED, 4);
    slong count = 1;
    for (slong k = 0; k < lengths.count; k++) {
        count =
            FLINT_MIN(count * FLINT_MAX(sbp_array_index(&lengths, k), 0), SBP_MAX_LARGE_FILE_BYTES);
    }
    shape[0] = lengths.count == 2 ? sbp_array_index(&lengths, 0) : -1;
    shape[1] = sbp_array_index(&lengths, 1);
    return count;
}

static const char *read_range(sbp_matrix_file *matrix, const sbp_array *fields)
{
    sbp_row numbers = {0};
    bool finite = true;
    for (slong k = 0; k < fields->count; k++) {
        finite = sbp_array_get(sbp_row_slot(&numbers, k), fields, k) && finite;
    }
    matrix->notation.bits = SBP_DOUBLE_BITS;
    const char *cause = finite ? sbp_read_range(matrix, &numbers, 0) : sbp_damaged;
    sbp_row_clear(&numbers);
    return cause;
}

static const char *read_diagonal(sbp_matrix_file *matrix, const slong shape[2],
                                 const sbp_array *values)
{
    const char *cause = sbp_matrix_file_set_shape(matrix, shape[0], shape[1], 0);
    for (slong k = 0; cause == NULL && k < values->count; k++) {
        cause = sbp_array_add(matrix, k, k, values, k);
    }
    return cause;
}

/* Passes over the value, and reads it too unless `matrix` is NULL. */
static const char *take_value(sbp_matrix_file *matrix, stream *s, const char *type)
{
    const bool range = strstr(type, "range") != NULL;
    const bool diagonal = strstr(type, "diagonal") != NULL;
    const bool permutation = strstr(type, "permutation") != NULL;
    const bool string = strstr(type, "string") != NULL;
    slong shape[] = {1, 1};
    slong count = range ? 3 : 1;
    sbp_compressed sparse = {.by_columns = true};
    if (permutation) {
        count = take_integer(s, 4);
        take(s, 1 + count * (slong)sizeof(slong), SBP_UNSIGNED, 1);
        return matrix != NULL ? sbp_not_a_matrix : NULL;
    }
    if (diagonal) {
        shape[0] = take_integer(s, 4);
        shape[1] = take_integer(s, 4);
        count = FLINT_MIN(shape[0], shape[1]);
    } else if (string || strstr(type, "matrix") != NULL) {
        count = take_shape(shape, s);
    } else if (strstr(type, "struct") != NULL ||
               !(range || strstr(type, "scalar") != NULL || strstr(type, "bool") != NULL)) {
        return "of save -binary, only numbers and strings are read; save this file with -v7 or "
               "-text";
    }
    if (strstr(type, "sparse") != NULL) {
        count = take_integer(s, 4);
        sparse.starts = take(s, shape[1] + 1, SBP_SIGNED, 4);
        sparse.indices = take(s, count, SBP_SIGNED, 4);
    }
    sparse.values = take_numbers(s, type, count);
    if (matrix == NULL || s->left < 0) {
        return NULL;
    }
    if (string || shape[0] < 0 || strstr(type, "complex") != NULL) {
        return string || shape[0] < 0 ? sbp_not_a_matrix : sbp_complex;
    }
    if (range || diagonal) {
        return range ? read_range(matrix, &sparse.values)
                     : read_diagonal(matrix, shape, &sparse.values);
    }
    return sparse.starts.count > 0
               ? sbp_array_read_compressed(matrix, shape[0], shape[1], &sparse)
               : sbp_array_read_dense(matrix, shape[0], shape[1], &sparse.values, true);
}

const char *sbp_pass_over_octave_binary(sbp_pass *pass)
{
    enum { ORDER_AT = 9, HEADER_BYTES = 11 };
    const sbp_buffer *file = pass->bytes;
    stream s = {(const unsigned char *)file->data, (slong)file->length,
                file->data[ORDER_AT] == 'B'};
    take(&s, HEADER_BYTES, SBP_UNSIGNED, 1);
    const char *cause = NULL;
    while (cause == NULL && s.left > 0 && !sbp_pass_is_over(pass)) {
        const sbp_array name = take_string(&s);
        /* Its documentation, whether it is global, and a mark that the type is given by name. */
        take_string(&s);
        take(&s, 2, SBP_UNSIGNED, 1);
        const sbp_array letters = take_string(&s);
        sbp_buffer type = {0};
        sbp_buffer_append(&type, (const char *)letters.bytes, (size_t)letters.count);
        const bool wanted = sbp_pass_visit(pass, (const char *)name.bytes, (size_t)name.count);
        cause = take_value(wanted ? pass->matrix : NULL, &s, sbp_buffer_text(&type));
        sbp_buffer_clear(&type);
    }
    return s.left < 0 ? sbp_damaged : cause;
}
