#include "io/matrix_read.h"

#include "io/matrix_formats.h"
#include "support/limits.h"
#include "support/stop.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef const char *(*pass_function)(sbp_pass *pass);

bool sbp_pass_visit(sbp_pass *pass, const char *name, size_t length)
{
    if (pass->names != NULL) {
        sbp_put_printable(pass->names, name, length);
        sbp_buffer_puts(pass->names, "\n");
    }
    return pass->count++ == pass->wanted && pass->matrix != NULL;
}

/* The libraries behind a walker keep state, so a task is not stopped in the middle of one. */
static const char *take_pass(pass_function binary, sbp_pass *pass)
{
    const int stop = sbp_forbid_stop();
    const char *cause = binary != NULL ? binary(pass) : NULL;
    sbp_restore_stop(stop);
    return cause;
}

static const char *refuse_packed(sbp_pass *pass)
{
    return *pass->bytes->data == '\x1f'
               ? "the file is compressed with gzip; unpack it first"
               : "plain HDF5 is not read; save the matrices as .mat, .npz or text";
}

/* NULL for text. The content decides, since Octave saves text under any name. */
static pass_function find_pass(const sbp_container *container)
{
    static const struct {
        const char *magic;
        pass_function pass;
    } formats[] = {{"\x93NUMPY", sbp_pass_over_npy},
                   {"PK\x03\x04", sbp_pass_over_npz},
                   {"MATLAB 5.0 MAT", sbp_pass_over_mat},
                   {"MATLAB 7.3 MAT", sbp_pass_over_hdf5},
                   {"Octave-1-", sbp_pass_over_octave_binary},
                   {"\x1f\x8b", refuse_packed},
                   {"\x89HDF", refuse_packed}};
    const char *bytes = sbp_buffer_text(&container->bytes);
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        if (strncmp(bytes, formats[k].magic, strlen(formats[k].magic)) == 0) {
            return formats[k].pass;
        }
    }
    /* Version 4 has no mark, but starts with a small integer. */
    const char *suffix = strrchr(container->path, '.');
    return suffix != NULL && strcmp(suffix, ".mat") == 0 && container->bytes.length > 1 &&
                   strlen(bytes) < 2
               ? sbp_pass_over_mat
               : NULL;
}

bool sbp_container_open(sbp_container *container, const char *path, sbp_error **error)
{
    struct dirent **files = NULL;
    const int count = strcmp(path, "-") != 0 ? scandir(path, &files, NULL, alphasort) : -1;
    if (count < 0) {
        return sbp_container_open_as(container, path, SBP_AS_FRACTIONS, error);
    }
    *container = (sbp_container){sbp_copy_string(path), SBP_AS_FRACTIONS, .is_folder = true};
    sbp_pass pass = {.names = &container->names};
    for (int k = 0; k < count; k++) {
        const char *extension = strrchr(files[k]->d_name, '.');
        if (extension != NULL && strcmp(extension, ".csv") == 0) {
            sbp_pass_visit(&pass, files[k]->d_name, (size_t)(extension - files[k]->d_name));
        }
        free(files[k]);
    }
    free((void *)files);
    container->count = pass.count;
    return true;
}

bool sbp_container_open_as(sbp_container *container, const char *path, sbp_storage storage,
                           sbp_error **error)
{
    *container = (sbp_container){.path = sbp_copy_string(path), .storage = storage};
    const char *origin = sbp_origin_of_path(path);
    if (!sbp_read_bytes_up_to(&container->bytes, path, sbp_most_bytes(storage), error)) {
        return false;
    }
    sbp_pass pass = {
        .path = path, .bytes = &container->bytes, .storage = storage, .names = &container->names};
    const pass_function binary = find_pass(container);
    struct stat status;
    const bool reopens = binary == sbp_pass_over_mat || binary == sbp_pass_over_hdf5;
    if (reopens && (stat(path, &status) != 0 || !S_ISREG(status.st_mode))) {
        return SBP_FAIL(error, "%s: a .mat file cannot come through a pipe; give its path", origin);
    }
    const char *cause = take_pass(binary, &pass);
    if (binary == NULL) {
        if (!sbp_text_decode(&container->text, container->bytes.data, container->bytes.length,
                             origin, error)) {
            return false;
        }
        sbp_buffer_clear(&container->bytes);
        for (sbp_span line = {0}, name; sbp_octave_next_variable(&line, &name, &container->text);) {
            sbp_pass_visit(&pass, name.begin, (size_t)(name.end - name.begin));
        }
    }
    cause =
        cause == NULL && binary != NULL && pass.count == 0 ? "the file is empty or cut off" : cause;
    container->count = pass.count;
    return cause == NULL ||
           SBP_FAIL_AS(pass.lacks_library ? SBP_ERROR_UNAVAILABLE : SBP_ERROR_INPUT, error,
                       "%s: %s", origin, cause);
}

void sbp_container_close(sbp_container *container)
{
    flint_free(container->path);
    sbp_buffer_clear(&container->bytes);
    sbp_buffer_clear(&container->names);
    sbp_text_clear(&container->text);
}

/* The variables of this name, or else the fields of this name in structs. Returns their number. */
static slong find_variable(slong *index, const sbp_container *container, const char *name)
{
    const size_t length = strlen(name);
    slong found = 0;
    for (int field = 0; field < (container->is_folder ? 1 : 2) && found == 0; field++) {
        const char *line = container->names.data;
        for (slong k = 0; k < container->count; k++) {
            const size_t size = strcspn(line, "\n");
            if ((field ? size > length && line[size - length - 1] == '.' : size == length) &&
                strncmp(line + size - length, name, length) == 0) {
                *index = k;
                found++;
            }
            line += size + 1;
        }
    }
    return found;
}

bool sbp_container_has(const sbp_container *container, const char *name)
{
    slong index = 0;
    return find_variable(&index, container, name) > 0;
}

void sbp_put_variables(sbp_buffer *out, const sbp_container *container)
{
    enum { MOST_SHOWN = 20, LONGEST_SHOWN = 64 };
    const char *line = container->names.data;
    sbp_buffer_puts(out, container->names.length > 1 ? "it has " : "it names none");
    for (slong k = 0; container->names.length > 1 && k < FLINT_MIN(container->count, MOST_SHOWN);
         k++) {
        const size_t size = strcspn(line, "\n");
        sbp_buffer_puts(out, k > 0 ? ", " : "");
        sbp_put_printable(out, line, FLINT_MIN(size, LONGEST_SHOWN));
        line += size + 1;
    }
    sbp_buffer_puts(out, container->count > MOST_SHOWN ? " and more" : "");
}

static bool read_text(sbp_matrix_file *matrix, const sbp_text *text, slong index, sbp_error **error)
{
    sbp_span line = {0};
    sbp_span name;
    for (slong k = 0; sbp_octave_next_variable(&line, &name, text); k++) {
        if (k == index) {
            return sbp_read_octave(matrix, text, line, error);
        }
    }
    return (sbp_is_market(text) ? sbp_read_market : sbp_read_rows)(matrix, text, error);
}

static bool read_variable(sbp_matrix_file *matrix, const sbp_container *container, const char *name,
                          sbp_error **error)
{
    const char *origin = sbp_origin_of_path(container->path);
    const pass_function binary = container->text.data == NULL ? find_pass(container) : NULL;
    sbp_pass pass = {.path = container->path,
                     .bytes = &container->bytes,
                     .storage = container->storage,
                     .matrix = matrix};
    sbp_buffer text = {0};
    *matrix = (sbp_matrix_file){.storage = container->storage};
    const slong found =
        name != NULL ? find_variable(&pass.wanted, container, name) : container->count;
    if (found > 1 || (found == 0 && name != NULL)) {
        sbp_put_variables(&text, container);
        if (name == NULL) {
            sbp_error_set(error, "%s: name one of its variables, as %s:NAME; %s", origin, origin,
                          text.data);
        } else {
            sbp_error_set(error, "%s: the file has %s variable %s; %s", origin,
                          found > 1 ? "more than one" : "no", name, text.data);
        }
        sbp_buffer_clear(&text);
        return false;
    }
    sbp_buffer_printf(&text, binary != NULL && name != NULL ? "%s:%s" : "%s%.0s", origin,
                      name != NULL ? name : "");
    matrix->origin = sbp_buffer_release(&text);
    const char *cause = take_pass(binary, &pass);
    const bool ok = binary == NULL ? read_text(matrix, &container->text, pass.wanted, error)
                                   : (cause == NULL && matrix->columns > 0) ||
                                         SBP_FAIL(error, "%s: %s", matrix->origin,
                                                  cause != NULL ? cause : "the file has changed");
    for (slong i = 0; i < matrix->table.count; i++) {
        sbp_row_trim(matrix->table.rows + i);
    }
    return ok;
}

/* The length of FILE in FILE or FILE:NAME. A file whose own name has a colon comes first. */
static size_t path_length(const char *path)
{
    struct stat status;
    const char *colon = strrchr(path, ':');
    const bool named = colon != NULL && strchr(colon, '/') == NULL && stat(path, &status) != 0;
    return named ? (size_t)(colon - path) : strlen(path);
}

static bool load(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                 sbp_storage storage, bool has_columns, sbp_error **error)
{
    const size_t length = path_length(path);
    const char *name = path[length] == ':' ? path + length + 1 : NULL;
    sbp_buffer file = {0};
    sbp_container container;
    *matrix = (sbp_matrix_file){0};
    sbp_buffer_append(&file, path, length);
    bool ok = sbp_container_open_as(&container, sbp_buffer_text(&file), storage, error);
    container.text.has_columns = has_columns;
    if (ok && name == NULL && container.count > 1 && sbp_container_has(&container, usual_name)) {
        name = usual_name;
    }
    ok = ok && read_variable(matrix, &container, name, error);
    sbp_container_close(&container);
    sbp_buffer_clear(&file);
    return ok;
}

bool sbp_container_read(sbp_matrix_file *matrix, const sbp_container *container, const char *name,
                        sbp_error **error)
{
    if (!container->is_folder) {
        return read_variable(matrix, container, name, error);
    }
    sbp_buffer path = {0};
    sbp_buffer_printf(&path, "%s/%s.csv", container->path, name);
    const bool ok =
        load(matrix, path.data, name, container->storage, container->text.has_columns, error);
    sbp_buffer_clear(&path);
    return ok;
}

bool sbp_matrix_load(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                     sbp_error **error)
{
    return load(matrix, path, usual_name, SBP_AS_FRACTIONS, false, error);
}

bool sbp_matrix_load_as(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                        sbp_storage storage, sbp_error **error)
{
    return load(matrix, path, usual_name, storage, false, error);
}

bool sbp_matrix_load_columns(sbp_matrix_file *matrix, const char *path, const char *usual_name,
                             sbp_error **error)
{
    return load(matrix, path, usual_name, SBP_AS_FRACTIONS, true, error);
}

bool sbp_read_lambda(sbp_row *values, const char *path, sbp_error **error)
{
    sbp_matrix_file file;
    bool ok = sbp_matrix_load(&file, path, "lambda", error);
    if (ok && !sbp_matrix_get_vector(values, &file)) {
        ok = SBP_FAIL(error,
                      "%s:%ld: expected the values of λ in one row or one column, not %ld by %ld",
                      file.origin, file.table.lines[0], file.table.count, file.columns);
    }
    if (ok && file.columns == 1 && file.empty_line > 0) {
        ok = SBP_FAIL(error,
                      "%s:%ld: this cell in the column of λ is empty; fill in its value, or remove "
                      "the line",
                      file.origin, file.empty_line);
    }
    if (ok && values->length > SBP_MAX_STORED_NODES) {
        ok = SBP_PAST_LIMIT(error, "%s: more than the limit of %d values", file.origin,
                            SBP_MAX_STORED_NODES);
    }
    for (slong k = 0; ok && k < values->length; k++) {
        const bool header = k == 0 && file.columns == 1 && fmpq_is_zero(values->entries);
        ok = fmpq_sgn(values->entries + k) > 0 ||
             SBP_FAIL(error, "%s:%ld: value %ld is not positive, as λ must be%s", file.origin,
                      file.table.lines[k / file.columns], k + 1,
                      header ? "; if this 0 is pandas' header, save with header=False" : "");
    }
    sbp_matrix_file_clear(&file);
    return ok;
}
