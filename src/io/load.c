/* From a name to an operator: the catalogue, the Gauss families, or a file. */
#include "io/number.h"
#include "io/operator_read.h"
#include "operator/catalogue.h"
#include "operator/gauss.h"
#include "support/limits.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *sbp_catalogue_name(size_t index)
{
    return index < sbp_catalogue_file_count ? sbp_catalogue_files[index].name : NULL;
}

static bool is_gauss_name(const char *name, const char *prefix)
{
    const size_t length = strlen(prefix);
    return strncmp(name, prefix, length) == 0 && name[length] != '\0' &&
           name[length + strspn(name + length, "0123456789")] == '\0';
}

static sbp_operator *load_gauss(const char *name, sbp_operator_family family, sbp_error **error)
{
    slong degree = 0;
    if (!sbp_parse_count(&degree, strchr(name, '-') + 1, 1, SBP_MAX_DEGREE)) {
        sbp_error_set(error, "%s: the degree must be from 1 to %d", name, SBP_MAX_DEGREE);
        return NULL;
    }
    sbp_operator *op = sbp_operator_new();
    sbp_gauss_define(op, family, degree);
    sbp_operator_set_string(&op->name, name);
    sbp_operator_set_string(&op->origin, name);
    sbp_operator_set_string(&op->source, family == SBP_FAMILY_GAUSS
                                             ? "Legendre-Gauss collocation"
                                             : "Legendre-Gauss-Lobatto collocation");
    return op;
}

static void explain_unknown_name(const char *name, sbp_error **error)
{
    sbp_suggestion nearest = {.word = name};
    for (size_t k = 0; k < sbp_catalogue_file_count; k++) {
        sbp_suggestion_offer(&nearest, sbp_catalogue_files[k].name);
    }
    const bool gauss = name[0] == 'l' || name[0] == 'L';
    if (nearest.best != NULL) {
        sbp_error_set(error, "%s: no such file or catalogue operator; did you mean %s?", name,
                      nearest.best);
    } else {
        sbp_error_set(error, "%s: no such file or catalogue operator; %s", name,
                      gauss ? "Gauss operators have names like lg-4 and lgl-4"
                            : "'sbpcert list' shows the catalogue");
    }
}

static sbp_operator *from_catalogue(sbp_operator *op)
{
    if (op != NULL) {
        op->provenance.kind = SBP_FROM_CATALOGUE;
    }
    return op;
}

sbp_operator *sbp_operator_load(const char *name, sbp_error **error)
{
    for (size_t k = 0; k < sbp_catalogue_file_count; k++) {
        const sbp_catalogue_file *file = sbp_catalogue_files + k;
        if (strcmp(name, file->name) == 0) {
            return from_catalogue(
                sbp_operator_parse((const char *)file->bytes, file->length, name, error));
        }
    }
    if (is_gauss_name(name, "lg-")) {
        return from_catalogue(load_gauss(name, SBP_FAMILY_GAUSS, error));
    }
    if (is_gauss_name(name, "lgl-")) {
        return from_catalogue(load_gauss(name, SBP_FAMILY_LOBATTO, error));
    }
    if (strcmp(name, "-") != 0 && strchr(name, '/') == NULL && access(name, F_OK) != 0 &&
        errno == ENOENT) {
        explain_unknown_name(name, error);
        return NULL;
    }
    sbp_buffer bytes = {0};
    sbp_operator *op =
        sbp_read_bytes(&bytes, name, error)
            ? sbp_operator_parse(bytes.data, bytes.length, sbp_origin_of_path(name), error)
            : NULL;
    if (op != NULL) {
        op->provenance =
            (sbp_provenance){sbp_provenance_of_path(name), sbp_sha256(bytes.data, bytes.length)};
    }
    sbp_buffer_clear(&bytes);
    return op;
}

sbp_operator *sbp_operator_parse(const char *bytes, size_t length, const char *origin,
                                 sbp_error **error)
{
    sbp_text text;
    sbp_operator *op = NULL;
    if (sbp_text_init(&text, bytes, length, origin, error)) {
        op = sbp_operator_read(&text, error);
        sbp_text_clear(&text);
    }
    return op;
}

/* "[H]" or "[D1 interior]", perhaps in a spreadsheet's quotes. */
static bool opens_section(sbp_span line)
{
    const char *start = line.begin + strspn(line.begin, " \t\"");
    if (*start != '[') {
        return false;
    }
    start += 1 + strspn(start + 1, " ");
    sbp_buffer name = {0};
    sbp_part part = SBP_PART_H;
    sbp_view view = SBP_VIEW_PLAIN;
    sbp_buffer_append(&name, start, strcspn(start, " ]\n"));
    const bool opens = sbp_find_part(&part, &view, name.data);
    sbp_buffer_clear(&name);
    return opens;
}

bool sbp_is_operator_file(const char *path)
{
    struct stat status;
    sbp_buffer file = {0};
    sbp_text text;
    /* Here "-" is a file like any other. */
    sbp_buffer_printf(&file, "%s%s", *path == '/' ? "" : "./", path);
    const bool is_text = stat(file.data, &status) == 0 && S_ISREG(status.st_mode) &&
                         sbp_text_init_file(&text, file.data, NULL);
    sbp_buffer_clear(&file);
    if (!is_text) {
        return false;
    }
    sbp_operator *op = sbp_operator_read(&text, NULL);
    bool found = op != NULL;
    for (sbp_span line = {0}; !found && sbp_text_next_line(&line, &text);) {
        found = opens_section(line);
    }
    sbp_operator_free(op);
    sbp_text_clear(&text);
    return found;
}
