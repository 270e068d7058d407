/* MATLAB's .mat files of version 7.3, which are HDF5. matio could read them too, but it stops at
 * the first variable that it does not know, such as a function handle, as if the file ended there.
 * A dense matrix is a dataset; a sparse one and a struct are groups. */
#include "io/array.h"
#include "io/matrix_formats.h"
#include "support/limits.h"
#include "support/optional.h"

#include <string.h>

#ifdef SBP_HAVE_HDF5

/* Debian has a folder and a name for each build of the library. */
#if __has_include(<hdf5/serial/hdf5.h>)
#include <hdf5/serial/hdf5.h>
#else
#include <hdf5.h>
#endif
#ifdef SBP_FILE_hdf5_serial
#define SBP_FILE_hdf5 SBP_FILE_hdf5_serial
#endif

#define CALL(name) SBP_FROM(hdf5, name)

enum { LONGEST_CLASS = 64 };

/* Closes anything but a file. An id that stands for a failure does no harm, here or elsewhere. */
static void release(hid_t id)
{
    CALL(H5Idec_ref)(id);
}

/* Leaves `bytes` as they are, unless the attribute is there and fits. */
static void read_attribute(void *bytes, size_t room, hid_t object, const char *name)
{
    const hid_t attribute = CALL(H5Aopen)(object, name, H5P_DEFAULT);
    const hid_t stored = CALL(H5Aget_type)(attribute);
    const hid_t type = CALL(H5Tget_native_type)(stored, H5T_DIR_ASCEND);
    const hid_t space = CALL(H5Aget_space)(attribute);
    if (CALL(H5Sget_simple_extent_npoints)(space) == 1 && CALL(H5Tis_variable_str)(type) == 0) {
        const size_t size = CALL(H5Tget_size)(type);
        if (CALL(H5Tget_class)(type) == H5T_STRING ? size < room : size == room) {
            CALL(H5Aread)(attribute, type, bytes);
        }
    }
    release(space);
    release(type);
    release(stored);
    release(attribute);
}

static bool has_class(hid_t object, const char *prefix)
{
    char name[LONGEST_CLASS + 1] = "";
    read_attribute(name, LONGEST_CLASS, object, "MATLAB_class");
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

/* All the numbers of a dataset, and its shape in HDF5's order, which is columns first. */
typedef struct {
    sbp_array array;
    unsigned char *bytes;
    int rank;
    hsize_t shape[H5S_MAX_RANK];
} dataset;

static const char *read_dataset(dataset *d, hid_t id, sbp_storage storage)
{
    const hid_t type = CALL(H5Dget_type)(id);
    const hid_t space = CALL(H5Dget_space)(id);
    const H5T_class_t kind = CALL(H5Tget_class)(type);
    const size_t size = CALL(H5Tget_size)(type);
    const slong count = CALL(H5Sget_simple_extent_npoints)(space);
    const bool small_integer = kind == H5T_INTEGER && (size == 1 || size == 2);
    const char *cause = NULL;
    d->rank = CALL(H5Sget_simple_extent_dims)(space, d->shape, NULL);
    if (kind != H5T_FLOAT && kind != H5T_INTEGER) {
        cause = kind == H5T_COMPOUND ? sbp_complex : sbp_not_a_matrix;
    } else if (count < 0 || (size != 4 && size != 8 && !small_integer)) {
        cause = sbp_damaged;
    } else if (count > sbp_most_bytes(storage) / (slong)sizeof(double)) {
        cause = sbp_too_large(storage);
    } else {
        const bool positive = kind == H5T_INTEGER && CALL(H5Tget_sign)(type) == H5T_SGN_NONE;
        d->bytes = sbp_allocate(count, size);
        d->array =
            (sbp_array){d->bytes, count,
                        kind == H5T_FLOAT ? SBP_FLOATS : (positive ? SBP_UNSIGNED : SBP_SIGNED),
                        (int)size, CALL(H5Tget_order)(type) == H5T_ORDER_BE};
        cause = CALL(H5Dread)(id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, d->bytes) < 0 ? sbp_damaged
                                                                                     : NULL;
    }
    release(space);
    release(type);
    return cause;
}

static const char *read_dense(sbp_matrix_file *matrix, hid_t id)
{
    dataset d = {0};
    const char *cause = read_dataset(&d, id, matrix->storage);
    if (cause == NULL) {
        cause = d.rank == 2 ? sbp_array_read_dense(matrix, (slong)d.shape[1], (slong)d.shape[0],
                                                   &d.array, true)
                            : sbp_not_a_matrix;
    }
    flint_free(d.bytes);
    return cause;
}

/* A matrix of zeros has only the starts of its columns. */
static const char *read_sparse(sbp_matrix_file *matrix, hid_t group)
{
    const char *const names[] = {"jc", "ir", "data"};
    dataset parts[SBP_COUNT(names)] = {0};
    uint64_t rows = 0;
    const char *cause = NULL;
    read_attribute(&rows, sizeof rows, group, "MATLAB_sparse");
    for (slong k = 0; cause == NULL && k < SBP_COUNT(names); k++) {
        const hid_t id = CALL(H5Oopen)(group, names[k], H5P_DEFAULT);
        cause = id >= 0 ? read_dataset(parts + k, id, matrix->storage) : NULL;
        release(id);
    }
    const sbp_compressed sparse = {parts[0].array, parts[1].array, parts[2].array,
                                   .by_columns = true};
    if (cause == NULL) {
        cause = sbp_array_read_compressed(matrix, (slong)FLINT_MIN(rows, (uint64_t)WORD_MAX),
                                          sparse.starts.count - 1, &sparse);
    }
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        flint_free(parts[k].bytes);
    }
    return cause;
}

static const char *read_variable(sbp_matrix_file *matrix, hid_t id)
{
    const char *const numeric[] = {"double", "single", "int", "uint", "logical"};
    bool is_numeric = false;
    for (slong k = 0; k < SBP_COUNT(numeric); k++) {
        is_numeric = is_numeric || has_class(id, numeric[k]);
    }
    if (!is_numeric || CALL(H5Aexists)(id, "MATLAB_object_decode") > 0) {
        return sbp_not_a_matrix;
    }
    if (CALL(H5Aexists)(id, "MATLAB_empty") > 0) {
        return "the matrix is empty";
    }
    return CALL(H5Iget_type)(id) == H5I_GROUP ? read_sparse(matrix, id) : read_dense(matrix, id);
}

/* The file's variables; or with `owner`, the fields of that struct, which count as OWNER.FIELD. */
/* NOLINTNEXTLINE(misc-no-recursion): it goes one level down. */
static const char *visit_group(sbp_pass *pass, hid_t group, const char *owner)
{
    enum { LONGEST_NAME = 2048 };
    H5G_info_t info = {0};
    const char *cause = CALL(H5Gget_info)(group, &info) < 0 ? sbp_damaged : NULL;
    for (hsize_t k = 0; cause == NULL && !sbp_pass_is_over(pass) && k < info.nlinks; k++) {
        char name[LONGEST_NAME + 1] = "";
        CALL(H5Lget_name_by_idx)
        (group, ".", H5_INDEX_NAME, H5_ITER_INC, k, name, sizeof name, H5P_DEFAULT);
        const hid_t id = CALL(H5Oopen)(group, name, H5P_DEFAULT);
        sbp_buffer whole = {0};
        sbp_buffer_printf(&whole, "%s%s%s", owner, *owner != '\0' ? "." : "", name);
        if (id < 0) {
            cause = sbp_damaged;
        } else if (*owner == '\0' && CALL(H5Iget_type)(id) == H5I_GROUP &&
                   has_class(id, "struct")) {
            cause = visit_group(pass, id, name);
        } else if (*name != '#' && sbp_pass_visit(pass, whole.data, whole.length)) {
            cause = read_variable(pass->matrix, id);
        }
        sbp_buffer_clear(&whole);
        release(id);
    }
    return cause;
}

const char *sbp_pass_over_hdf5(sbp_pass *pass)
{
    /* The macro for this flag would need the library at link time. */
    enum { READ_ONLY = 0 };
    if (!SBP_CAN_CALL(hdf5, H5Fopen)) {
        pass->lacks_library = true;
        return "HDF5, which .mat files of version 7.3 need, cannot be loaded; install it and build "
               "again";
    }
    H5E_auto2_t printer = NULL;
    void *printers_data = NULL;
    CALL(H5Eget_auto2)(H5E_DEFAULT, &printer, &printers_data);
    CALL(H5Eset_auto2)(H5E_DEFAULT, NULL, NULL);
    const hid_t file = CALL(H5Fopen)(pass->path, READ_ONLY, H5P_DEFAULT);
    const char *cause = file >= 0 ? visit_group(pass, file, "") : sbp_damaged;
    CALL(H5Fclose)(file);
    CALL(H5Eclear2)(H5E_DEFAULT);
    CALL(H5Eset_auto2)(H5E_DEFAULT, printer, printers_data);
    return cause;
}

#else

const char *sbp_pass_over_hdf5(sbp_pass *pass)
{
    pass->lacks_library = true;
    return "this build has no HDF5, which .mat files of version 7.3 need; install it and build "
           "again, or save with -v7";
}

#endif
