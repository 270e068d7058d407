/* From the rows of a mesh file to elements. */
#include "problem/option_parse.h"
#include "scheme/mesh.h"
#include "scheme/mesh_table.h"

#include <jansson.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    sbp_mesh *mesh;
    const sbp_setup *common;
    sbp_mesh_table table;
    sbp_buffer folder; /* of the file, with its slash */
    sbp_buffer values[SBP_COLUMN_COUNT];
    json_t *numbers;     /* from the name of an operator to its place among the mesh's */
    bool has_parameters; /* some operator has */
} reader;

/* Gives an error of the library the place of a cell. What was an option is a column here. */
static bool fail_at(const reader *r, sbp_span place, sbp_error *cause, sbp_error **error)
{
    sbp_buffer message = {0};
    for (const char *c = sbp_error_message(cause); *c != '\0'; c++) {
        const bool column = strncmp(c, "`nodes`", 7) == 0 || strncmp(c, "`lambda`", 8) == 0;
        const size_t length = column ? strcspn(c + 1, "`") : 1;
        sbp_buffer_append(&message, column ? c + 1 : c, length);
        c += column ? length + 1 : 0;
    }
    sbp_buffer placed = {0};
    sbp_put_place(&placed, r->table.text, place, message.data);
    const sbp_error_code code = sbp_error_get_code(cause);
    sbp_error_set_code(error, code == SBP_ERROR_OPTION ? SBP_ERROR_INPUT : code, "%s", placed.data);
    sbp_buffer_clear(&placed);
    sbp_buffer_clear(&message);
    sbp_error_free(cause);
    return false;
}

/* Every path that the mesh names comes through here. */
static void resolve_path(sbp_buffer *path, const reader *r)
{
    if (*path->data != '/') {
        char *relative = sbp_buffer_release(path);
        sbp_buffer_printf(path, "%s%s", r->folder.data, relative);
        flint_free(relative);
    }
    sbp_report_input(r->common, path->data);
}

/* A name that is no file either goes to the catalogue too, which suggests another. */
static bool is_for_catalogue(const char *name, const char *path)
{
    bool listed = false;
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        listed = listed || strcmp(sbp_catalogue_name(k), name) == 0;
    }
    return listed || (strchr(name, '/') == NULL && strcmp(name, "-") != 0 &&
                      access(path, F_OK) != 0 && access(name, F_OK) != 0);
}

static const sbp_operator *find_operator(reader *r, sbp_error **error)
{
    const char *name = r->values[SBP_COLUMN_OPERATOR].data;
    const json_t *number = json_object_get(r->numbers, name);
    if (number != NULL) {
        return r->mesh->operators[json_integer_value(number)]->own;
    }
    sbp_buffer path = {0};
    sbp_buffer_puts(&path, name);
    resolve_path(&path, r);
    sbp_operator *op =
        sbp_operator_load(is_for_catalogue(name, path.data) ? name : path.data, error);
    sbp_buffer_clear(&path);
    if (op != NULL) {
        json_object_set_new_nocheck(r->numbers, name, json_integer(r->mesh->operator_count));
        sbp_mesh_add_operator(r->mesh, op);
    }
    return op;
}

/* `setup` gets the row's nodes and λ. */
static bool read_row(reader *r, sbp_setup *setup, sbp_error **error)
{
    const sbp_span *cells = r->table.cells;
    sbp_error *cause = NULL;
    for (int column = 0; column < SBP_COLUMN_COUNT; column++) {
        sbp_buffer *value = r->values + column;
        bool is_number = false;
        if (!sbp_mesh_table_get(value, &is_number, &r->table, (sbp_mesh_column)column, error)) {
            return false;
        }
        const bool optional = column == SBP_COLUMN_NODES || column == SBP_COLUMN_LAMBDA;
        if (value->length == 0 && !optional) {
            return SBP_FAIL_AT(error, r->table.text, cells[column], "the row has no %s",
                               column == SBP_COLUMN_WIDTH ? "width" : "operator");
        }
        if (column == SBP_COLUMN_WIDTH && !is_number) {
            return SBP_FAIL_AT(error, r->table.text, cells[column],
                               "the width is not a number, such as 0.25, 1e-3 or 1/3");
        }
        if (value->length > 0 && column == SBP_COLUMN_LAMBDA && !is_number) {
            resolve_path(value, r);
        }
        if (value->length > 0 && optional &&
            !(column == SBP_COLUMN_NODES ? sbp_parse_nodes(&setup->nodes, value->data, &cause)
                                         : sbp_parse_lambda(&setup->lambda, value->data, &cause))) {
            return fail_at(r, cells[column], cause, error);
        }
    }
    const sbp_operator *op = find_operator(r, &cause);
    if (op == NULL) {
        return fail_at(r, cells[SBP_COLUMN_OPERATOR], cause, error);
    }
    if (op->parameters.count > 0) {
        setup->set = r->common->set;
    }
    r->has_parameters = r->has_parameters || op->parameters.count > 0;
    return sbp_mesh_append(r->mesh, op, setup, r->values[SBP_COLUMN_WIDTH].data, &cause) ||
           fail_at(r, r->table.line, cause, error);
}

static bool read_rows(reader *r, sbp_error **error)
{
    const sbp_setup *common = r->common;
    while (sbp_mesh_table_next(&r->table)) {
        sbp_setup row = {.wide = common->wide,
                         .tolerance = common->tolerance,
                         .stability.velocity = common->stability.velocity};
        const bool valid = sbp_mesh_table_split(&r->table, error) && read_row(r, &row, error);
        sbp_value_clear(SBP_TYPE_LAMBDA, &row.lambda);
        if (!valid) {
            return false;
        }
    }
    if (r->mesh->count == 0) {
        return SBP_FAIL(error, "%s:%ld: the mesh has a header, but no elements",
                        r->table.text->origin, r->table.line.line);
    }
    return r->has_parameters || !common->set.given ||
           SBP_BAD_OPTION(error, "`set`: no operator of %s has parameters", r->mesh->name);
}

sbp_mesh *sbp_mesh_load(const char *path, const sbp_setup *setup, sbp_error **error)
{
    sbp_text text;
    if (!sbp_text_init_file(&text, path, error)) {
        return NULL;
    }
    const char *slash = strrchr(path, '/');
    reader r = {
        .mesh = sbp_mesh_new(), .common = sbp_setup_or_default(setup), .numbers = json_object()};
    sbp_buffer name = {0};
    sbp_buffer_append(&r.folder, slash != NULL ? path : "./",
                      slash != NULL ? (size_t)(slash + 1 - path) : 2);
    sbp_put_printable(&name, text.origin, strlen(text.origin));
    flint_free(r.mesh->name);
    r.mesh->name = sbp_buffer_release(&name);
    if (!sbp_mesh_table_init(&r.table, &text, error) || !read_rows(&r, error)) {
        sbp_mesh_free(r.mesh);
        r.mesh = NULL;
    }
    for (int column = 0; column < SBP_COLUMN_COUNT; column++) {
        sbp_buffer_clear(r.values + column);
    }
    json_decref(r.numbers);
    sbp_buffer_clear(&r.folder);
    sbp_text_clear(&text);
    return r.mesh;
}
