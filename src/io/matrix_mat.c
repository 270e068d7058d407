/* MATLAB's .mat files up to version 7, through matio. It trusts the sizes that a file states, and
 * reads a file that is cut off as zeros, so the sizes are checked here first. */
#include "io/array.h"
#include "io/matrix_formats.h"
#include "support/limits.h"
#include "support/optional.h"

#include <string.h>

#ifdef SBP_HAVE_MATIO

#include <matio.h>
#include <zlib.h>

#define CALL(name) SBP_FROM(matio, name)

enum { HEADER_BYTES = 128, TAG_BYTES = 8, DEEPEST_NESTING = 32 };

/* Version 4: five words, a name, and the numbers. A sparse matrix ends with its shape. */
static const char *check_version_4(const unsigned char *bytes, slong length)
{
    static const int sizes[] = {8, 4, 4, 2, 2, 1};
    enum { WORDS = 5, SPARSE = 2 };
    while (length > 0) {
        const sbp_array words = {bytes, length / 4, SBP_SIGNED, 4, length > 3 && bytes[2] != 0};
        const slong type = sbp_array_index(&words, 0) % 1000;
        const slong rows = sbp_array_index(&words, 1);
        const slong columns = sbp_array_index(&words, 2);
        const slong start = 4 * WORDS + sbp_array_index(&words, 4);
        if (type < 0 || type / 10 >= SBP_COUNT(sizes) || rows < 0 || columns < 0 ||
            start <= 4 * WORDS || rows * columns > length) {
            return sbp_damaged;
        }
        const slong end =
            start + rows * columns * sizes[type / 10] * (sbp_array_index(&words, 3) != 0 ? 2 : 1);
        if (end > length || (type % 10 == SPARSE && type != SPARSE)) {
            return sbp_damaged;
        }
        fmpq_t width;
        fmpq_init(width);
        const sbp_array values = {bytes + start, rows * columns, SBP_FLOATS, 8, words.big_endian};
        const bool fits = type != SPARSE || (sbp_array_get(width, &values, 2 * rows - 1) &&
                                             sbp_whole_number(&(sbp_row){0, 1, width}, 0) >= 0);
        fmpq_clear(width);
        if (!fits) {
            return sbp_damaged;
        }
        bytes += end;
        length -= end;
    }
    return NULL;
}

static const char *inflate_element(sbp_buffer *out, const unsigned char *bytes, slong length,
                                   sbp_storage storage)
{
    /* The first try gives only the tag, which has the size, and the class of the array. */
    enum { CLASS_AT = 4 };
    unsigned char tag[3 * TAG_BYTES] = {0};
    uLongf size = sizeof tag;
    SBP_FROM(z, uncompress)(tag, &size, bytes, (uLong)length);
    const sbp_array words = {tag, sizeof tag / 4, SBP_UNSIGNED, 4, tag[0] == 0};
    size = (uLongf)(TAG_BYTES + sbp_array_index(&words, 1));
    if (size > (uLongf)sbp_most_bytes(storage)) {
        /* A large dense array does no harm unless it is asked for, and then its shape is tested. */
        const slong kind = sbp_array_index(&words, CLASS_AT) & UINT8_MAX;
        return kind >= MAT_C_DOUBLE && kind <= MAT_C_UINT64 ? NULL : sbp_too_large(storage);
    }
    *out = (sbp_buffer){sbp_allocate((slong)size, 1), 0, size};
    const int status = SBP_FROM(z, uncompress)((Bytef *)out->data, &size, bytes, (uLong)length);
    out->length = size;
    return status == Z_OK ? NULL : sbp_damaged;
}

/* An array's second element has its dimensions, and all but a sparse one have a byte or more for
 * each entry. A cell or a struct has an element for each, on which matio spends far more. */
static bool has_room_for_entries(const sbp_array *words)
{
    enum { FLAGS_AT = 2, SHAPE_BYTES_AT = 5, MOST_MEMBERS = 100000 };
    const slong kind = sbp_array_index(words, FLAGS_AT) & UINT8_MAX;
    const slong most = kind <= MAT_C_OBJECT ? MOST_MEMBERS : 4 * words->count;
    slong entries = 1;
    for (slong k = 0; entries <= most && 4 * k < sbp_array_index(words, SHAPE_BYTES_AT); k++) {
        const slong length = sbp_array_index(words, SHAPE_BYTES_AT + 1 + k);
        entries = length < 0 ? most + 1 : entries * length;
    }
    return entries <= most || kind == MAT_C_SPARSE || kind > MAT_C_UINT64;
}

/* Version 5: elements with a type and a length, which may hold further elements. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is limited. */
static const char *check_elements(const unsigned char *bytes, slong length, bool big_endian,
                                  sbp_storage storage, int depth)
{
    const char *cause = depth > DEEPEST_NESTING ? sbp_damaged : NULL;
    while (cause == NULL && length > 0) {
        const sbp_array tag = {bytes, length / 4, SBP_UNSIGNED, 4, big_endian};
        const slong type = sbp_array_index(&tag, 0);
        /* Up to four bytes of data stand in the tag itself. */
        const slong size = type > UINT16_MAX ? 0 : sbp_array_index(&tag, 1);
        if (size < 0 || TAG_BYTES + size > length || type >> 16 > 4) {
            return sbp_damaged;
        }
        if (type == MAT_T_COMPRESSED) {
            sbp_buffer inner = {0};
            cause =
                depth > 0 ? sbp_damaged : inflate_element(&inner, bytes + TAG_BYTES, size, storage);
            cause = cause != NULL
                        ? cause
                        : check_elements((const unsigned char *)inner.data, (slong)inner.length,
                                         big_endian, storage, depth + 1);
            sbp_buffer_clear(&inner);
        } else if (type == MAT_T_MATRIX && size > 0) {
            const sbp_array words = {bytes + TAG_BYTES, size / 4, SBP_UNSIGNED, 4, big_endian};
            cause = has_room_for_entries(&words)
                        ? check_elements(words.bytes, size, big_endian, storage, depth + 1)
                        : sbp_damaged;
        }
        const slong padding = type == MAT_T_COMPRESSED ? 0 : -size & (TAG_BYTES - 1);
        const slong step = FLINT_MIN(length, TAG_BYTES + size + padding);
        bytes += step;
        length -= step;
    }
    return cause;
}

static const char *check_sizes(const sbp_buffer *file, sbp_storage storage)
{
    const unsigned char *bytes = (const unsigned char *)file->data;
    const slong length = (slong)file->length;
    if (strncmp(file->data, "MATLAB", strlen("MATLAB")) != 0) {
        return check_version_4(bytes, length);
    }
    if (length < HEADER_BYTES) {
        return sbp_damaged;
    }
    const bool big_endian = bytes[HEADER_BYTES - 2] == 'M';
    const sbp_array version = {bytes + HEADER_BYTES - 4, 1, SBP_UNSIGNED, 2, big_endian};
    return sbp_array_index(&version, 0) != MAT_FT_MAT5
               ? sbp_damaged
               : check_elements(bytes + HEADER_BYTES, length - HEADER_BYTES, big_endian, storage,
                                0);
}

/* Numbers in memory; none if the type is not numeric. */
static sbp_array view(const void *data, size_t count, enum matio_types type)
{
    const uint16_t one = 1;
    const bool floats = type == MAT_T_SINGLE || type == MAT_T_DOUBLE;
    const bool positive =
        type == MAT_T_UINT8 || type == MAT_T_UINT16 || type == MAT_T_UINT32 || type == MAT_T_UINT64;
    const int size = (int)CALL(Mat_SizeOf)(type);
    return (sbp_array){data, data != NULL && size > 0 ? (slong)count : 0,
                       floats ? SBP_FLOATS : (positive ? SBP_UNSIGNED : SBP_SIGNED), size,
                       *(const unsigned char *)&one == 0};
}

static const char *read_variable(sbp_matrix_file *matrix, mat_t *file, matvar_t *variable)
{
    if (variable->class_type < MAT_C_SPARSE || variable->class_type > MAT_C_UINT64 ||
        variable->rank != 2 || variable->dims == NULL) {
        return sbp_not_a_matrix;
    }
    const size_t *shape = variable->dims;
    const bool dense = variable->class_type != MAT_C_SPARSE;
    if (FLINT_MAX(shape[0], shape[1]) > SBP_MAX_STORED_NODES ||
        (dense && shape[0] * shape[1] > (size_t)sbp_most_bytes(matrix->storage) / sizeof(double))) {
        return sbp_too_large(matrix->storage);
    }
    if (CALL(Mat_VarReadDataAll)(file, variable) != 0 || variable->data == NULL) {
        return shape[0] * shape[1] == 0 ? "the matrix is empty" : sbp_damaged;
    }
    if (variable->isComplex != 0) {
        return sbp_complex;
    }
    const slong rows = (slong)variable->dims[0];
    const slong columns = (slong)variable->dims[1];
    if (dense) {
        const size_t size = FLINT_MAX(CALL(Mat_SizeOf)(variable->data_type), 1);
        const sbp_array values = view(variable->data, variable->nbytes / size, variable->data_type);
        return sbp_array_read_dense(matrix, rows, columns, &values, true);
    }
    const mat_sparse_t *data = variable->data;
    const sbp_compressed sparse = {.starts = view(data->jc, data->njc, MAT_T_UINT32),
                                   .indices = view(data->ir, data->nir, MAT_T_UINT32),
                                   .values = view(data->data, data->ndata, variable->data_type),
                                   .by_columns = true};
    return sbp_array_read_compressed(matrix, rows, columns, &sparse);
}

/* The fields of a struct count as the variables NAME.FIELD. */
static const char *visit(sbp_pass *pass, mat_t *file, matvar_t *variable)
{
    const bool record = variable->class_type == MAT_C_STRUCT && variable->rank == 2 &&
                        variable->dims[0] * variable->dims[1] == 1;
    const char *cause = NULL;
    for (size_t k = 0; k < (record ? CALL(Mat_VarGetNumberOfFields)(variable) : 1); k++) {
        matvar_t *member = record ? CALL(Mat_VarGetStructFieldByIndex)(variable, k, 0) : variable;
        if (member == NULL || member->name == NULL || variable->name == NULL) {
            continue;
        }
        sbp_buffer name = {0};
        sbp_buffer_printf(&name, "%s%s%s", record ? variable->name : "", record ? "." : "",
                          member->name);
        if (sbp_pass_visit(pass, sbp_buffer_text(&name), name.length)) {
            cause = read_variable(pass->matrix, file, member);
        }
        sbp_buffer_clear(&name);
    }
    return cause;
}

static void ignore_message(int level, const char *message)
{
    (void)level;
    (void)message;
}

const char *sbp_pass_over_mat(sbp_pass *pass)
{
    if (!SBP_CAN_CALL(matio, Mat_Open) || !SBP_CAN_CALL(z, uncompress)) {
        pass->lacks_library = true;
        return "matio, which .mat files need, cannot be loaded; install it and build again";
    }
    const char *cause = pass->matrix == NULL ? check_sizes(pass->bytes, pass->storage) : NULL;
    if (cause != NULL) {
        return cause;
    }
    /* The message is const only in newer versions of matio; this fits both. */
    __extension__ CALL(Mat_LogInitFunc)("sbpcert", (void *)ignore_message);
    mat_t *file = CALL(Mat_Open)(pass->path, MAT_ACC_RDONLY);
    if (file == NULL) {
        return sbp_damaged;
    }
    for (matvar_t *variable = NULL; cause == NULL && !sbp_pass_is_over(pass) &&
                                    (variable = CALL(Mat_VarReadNextInfo)(file)) != NULL;
         CALL(Mat_VarFree)(variable)) {
        cause = visit(pass, file, variable);
    }
    CALL(Mat_Close)(file);
    return cause;
}

#else

const char *sbp_pass_over_mat(sbp_pass *pass)
{
    pass->lacks_library = true;
    return "this build has no matio, which .mat files need; install it and build again, or save "
           "the matrices as text";
}

#endif
