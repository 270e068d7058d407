/* NumPy's .npy, and its .npz, a zip archive of them, in which SciPy also saves a sparse matrix. */
#include "io/array.h"
#include "io/matrix_formats.h"
#include "support/optional.h"

#include <stdlib.h>
#include <string.h>

#ifdef SBP_HAVE_LIBZIP
#include <zip.h>

#define CALL(name) SBP_FROM(zip, name)
#endif

enum { MOST_DIMENSIONS = 3 };

typedef struct {
    sbp_array values;
    slong dimensions, shape[MOST_DIMENSIONS];
    bool by_columns;
} npy;

/* What follows a key in the header, which is a Python dictionary. */
static const char *find_value(const char *header, const char *key)
{
    const char *found = strstr(header, key);
    return found != NULL ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

/* `available` is the number of bytes after the header. */
static const char *read_header(npy *array, const char *header, slong available, sbp_storage storage)
{
    const char *type = find_value(header, "descr");
    const char *shape = find_value(header, "shape");
    if (strlen(type) < 3 || *shape != '(') {
        return sbp_damaged;
    }
    const long size = strtol(type + 2, NULL, 10);
    const bool floats = type[1] == 'f';
    if (strchr("<>|", *type) == NULL || strchr("fiu", type[1]) == NULL ||
        !(size == 4 || size == 8 || (!floats && (size == 1 || size == 2)))) {
        return type[1] == 'c' ? sbp_complex
                              : "expected float64, float32 or integers; save a sparse matrix with "
                                "save_npz, or as its toarray()";
    }
    array->values.kind = floats ? SBP_FLOATS : (type[1] == 'i' ? SBP_SIGNED : SBP_UNSIGNED);
    array->values.size = (int)size;
    array->values.big_endian = *type == '>';
    array->values.count = 1;
    array->by_columns = *find_value(header, "fortran_order") == 'T';
    for (const char *c = shape + 1; *c != ')'; c += strspn(c, "L, ")) {
        char *end = NULL;
        const slong length = strtol(c, &end, 10);
        if (end == c || length < 0 || array->dimensions == MOST_DIMENSIONS) {
            return end == c || length < 0 ? sbp_damaged : sbp_not_a_matrix;
        }
        if (length > sbp_most_bytes(storage) ||
            array->values.count * length > sbp_most_bytes(storage)) {
            return sbp_too_large(storage);
        }
        array->shape[array->dimensions++] = length;
        array->values.count *= length;
        c = end;
    }
    return array->values.count * size > available ? sbp_damaged : NULL;
}

/* The array points into `file`. */
static const char *open_npy(npy *array, const sbp_buffer *file, sbp_storage storage)
{
    enum { VERSION_AT = 6, LENGTH_AT = 8, SHORTEST = 12 };
    const unsigned char *bytes = (const unsigned char *)file->data;
    *array = (npy){.shape = {1, 1, 1}};
    if (file->length < SHORTEST || memcmp(bytes, "\x93NUMPY", VERSION_AT) != 0) {
        return sbp_damaged;
    }
    const sbp_array field = {bytes + LENGTH_AT, 1, SBP_UNSIGNED, bytes[VERSION_AT] == 1 ? 2 : 4,
                             false};
    const slong length = sbp_array_index(&field, 0);
    const slong available = (slong)file->length - LENGTH_AT - field.size - length;
    if (available < 0) {
        return sbp_damaged;
    }
    sbp_buffer header = {0};
    sbp_buffer_append(&header, file->data + LENGTH_AT + field.size, (size_t)length);
    array->values.bytes = bytes + LENGTH_AT + field.size + length;
    const char *cause = read_header(array, sbp_buffer_text(&header), available, storage);
    sbp_buffer_clear(&header);
    return cause;
}

static const char *read_npy(sbp_matrix_file *matrix, const sbp_buffer *file)
{
    npy array;
    const char *cause = open_npy(&array, file, matrix->storage);
    cause = cause == NULL && array.dimensions > 2 ? sbp_not_a_matrix : cause;
    return cause != NULL ? cause
                         : sbp_array_read_dense(matrix, array.shape[0], array.shape[1],
                                                &array.values, array.by_columns);
}

const char *sbp_pass_over_npy(sbp_pass *pass)
{
    return sbp_pass_visit(pass, "", 0) ? read_npy(pass->matrix, pass->bytes) : NULL;
}

#ifdef SBP_HAVE_LIBZIP

static const char *unzip(sbp_buffer *bytes, zip_t *archive, const char *name, sbp_storage storage)
{
    zip_stat_t status;
    if (CALL(zip_stat)(archive, name, 0, &status) != 0) {
        return sbp_damaged;
    }
    if (status.size > (zip_uint64_t)sbp_most_bytes(storage)) {
        return sbp_too_large(storage);
    }
    zip_file_t *member = CALL(zip_fopen)(archive, name, 0);
    char chunk[4096];
    zip_int64_t count = member != NULL ? 1 : -1;
    /* The checksum is tested at the end of the member. */
    while (count > 0 && bytes->length <= status.size) {
        count = CALL(zip_fread)(member, chunk, sizeof chunk);
        sbp_buffer_append(bytes, chunk, (size_t)FLINT_MAX(count, 0));
    }
    if (member != NULL) {
        CALL(zip_fclose)(member);
    }
    return count == 0 ? NULL : sbp_damaged;
}

enum { SHAPE, DATA, MAJOR, MINOR, MEMBER_COUNT };

static const char *read_coordinates(sbp_matrix_file *matrix, const npy *members)
{
    const char *cause = NULL;
    for (slong k = 0; cause == NULL && k < members[DATA].values.count; k++) {
        cause = sbp_array_add(matrix, sbp_array_index(&members[MAJOR].values, k),
                              sbp_array_index(&members[MINOR].values, k), &members[DATA].values, k);
    }
    return cause;
}

/* Row d of the data holds the diagonal with the d-th offset, by its columns. */
static const char *read_diagonals(sbp_matrix_file *matrix, const npy *members)
{
    const npy *data = members + DATA;
    const char *cause = data->shape[0] == members[MAJOR].values.count ? NULL : sbp_damaged;
    for (slong k = 0; cause == NULL && k < data->values.count; k++) {
        const slong diagonal = data->by_columns ? k % data->shape[0] : k / data->shape[1];
        const slong column = data->by_columns ? k / data->shape[0] : k % data->shape[1];
        const slong offset = sbp_array_index(&members[MAJOR].values, diagonal);
        if (offset <= column && offset > column - matrix->table.count && column < matrix->columns) {
            cause = sbp_array_add(matrix, column - offset, column, &data->values, k);
        }
    }
    return cause;
}

static const char *read_members(sbp_matrix_file *matrix, const char *format, const npy *members)
{
    const slong rows = sbp_array_index(&members[SHAPE].values, 0);
    const slong columns = sbp_array_index(&members[SHAPE].values, 1);
    const npy *data = members + DATA;
    if (strcmp(format, "coo") == 0 || strcmp(format, "dia") == 0) {
        const char *cause = sbp_matrix_file_set_shape(matrix, rows, columns, 0);
        return cause != NULL
                   ? cause
                   : (*format == 'c' ? read_coordinates : read_diagonals)(matrix, members);
    }
    const sbp_compressed sparse = {members[MAJOR].values,
                                   members[MINOR].values,
                                   data->values,
                                   strcmp(format, "csc") == 0,
                                   {data->shape[1], data->shape[2]}};
    return data->by_columns ? sbp_damaged
                            : sbp_array_read_compressed(matrix, rows, columns, &sparse);
}

static const char *read_sparse(sbp_matrix_file *matrix, zip_t *archive)
{
    static const char *const formats[][3] = {{"csr", "indptr.npy", "indices.npy"},
                                             {"csc", "indptr.npy", "indices.npy"},
                                             {"bsr", "indptr.npy", "indices.npy"},
                                             {"coo", "row.npy", "col.npy"},
                                             {"dia", "offsets.npy", "offsets.npy"}};
    sbp_buffer label = {0};
    const char *const *format = NULL;
    const char *cause = unzip(&label, archive, "format.npy", matrix->storage);
    for (slong k = 0; cause == NULL && label.length >= 3 && k < SBP_COUNT(formats); k++) {
        format = strcmp(label.data + label.length - 3, formats[k][0]) == 0 ? formats[k] : format;
    }
    sbp_buffer_clear(&label);
    if (format == NULL) {
        return cause != NULL ? cause : "this sparse format is not known; save it as CSR";
    }
    const char *const names[] = {"shape.npy", "data.npy", format[1], format[2]};
    sbp_buffer files[MEMBER_COUNT] = {{0}};
    npy members[MEMBER_COUNT];
    for (int k = 0; cause == NULL && k < MEMBER_COUNT; k++) {
        cause = unzip(files + k, archive, names[k], matrix->storage);
        cause = cause != NULL ? cause : open_npy(members + k, files + k, matrix->storage);
    }
    cause = cause != NULL ? cause : read_members(matrix, format[0], members);
    for (int k = 0; k < MEMBER_COUNT; k++) {
        sbp_buffer_clear(files + k);
    }
    return cause;
}

static const char *pass_over_archive(sbp_pass *pass, zip_t *archive)
{
    if (CALL(zip_name_locate)(archive, "format.npy", 0) >= 0 &&
        CALL(zip_name_locate)(archive, "shape.npy", 0) >= 0) {
        return sbp_pass_visit(pass, "", 0) ? read_sparse(pass->matrix, archive) : NULL;
    }
    for (zip_int64_t k = 0; k < CALL(zip_get_num_entries)(archive, 0); k++) {
        const char *name = CALL(zip_get_name)(archive, (zip_uint64_t)k, 0);
        const char *suffix = name != NULL ? strrchr(name, '.') : NULL;
        if (suffix != NULL && strcmp(suffix, ".npy") == 0 &&
            sbp_pass_visit(pass, name, (size_t)(suffix - name))) {
            sbp_buffer file = {0};
            const char *cause = unzip(&file, archive, name, pass->storage);
            cause = cause != NULL ? cause : read_npy(pass->matrix, &file);
            sbp_buffer_clear(&file);
            return cause;
        }
    }
    return pass->count > 0 ? NULL
                           : "this zip archive holds no NumPy arrays; save a spreadsheet as CSV";
}

const char *sbp_pass_over_npz(sbp_pass *pass)
{
    if (!SBP_CAN_CALL(zip, zip_open_from_source)) {
        pass->lacks_library = true;
        return "libzip, which .npz files need, cannot be loaded; install it and build again";
    }
    zip_source_t *source =
        CALL(zip_source_buffer_create)(pass->bytes->data, pass->bytes->length, 0, NULL);
    zip_t *archive = source != NULL ? CALL(zip_open_from_source)(source, ZIP_RDONLY, NULL) : NULL;
    if (archive == NULL) {
        CALL(zip_source_free)(source);
        return sbp_damaged;
    }
    const char *cause = pass_over_archive(pass, archive);
    CALL(zip_discard)(archive);
    return cause;
}

#else

const char *sbp_pass_over_npz(sbp_pass *pass)
{
    pass->lacks_library = true;
    return "this build has no libzip, which .npz files need; install it and build again, or save "
           "each matrix as .npy";
}

#endif
