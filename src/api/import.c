#include "search/import/import.h"

#include "api/import_table.h"
#include "io/matrix_read.h"
#include "render/result.h"

#include <string.h>

/* What a file calls the variable of an option, or NULL. MATLAB's names have no + or -. */
static const char *find_variable(const sbp_container *container, const char *option)
{
    static const char *const spellings[][2] = {
        {"D+", "Dp"},    {"D+", "Dplus"}, {"D-", "Dm"},     {"D-", "Dminus"},          {"Q+", "Qp"},
        {"Q+", "Qplus"}, {"Q-", "Qm"},    {"Q-", "Qminus"}, {"D2-lambda", "D2_lambda"}};
    for (slong k = 0; k < SBP_COUNT(spellings); k++) {
        if (strcmp(option, spellings[k][0]) == 0 && sbp_container_has(container, spellings[k][1])) {
            return spellings[k][1];
        }
    }
    return sbp_container_has(container, option) ? option : NULL;
}

/* Solvers call much else Q or M, so such a variable never stands in the way. */
static bool read_variable(sbp_import_request *request, sbp_buffer *remarks, int input,
                          const sbp_container *container, const char *name, sbp_error **error)
{
    sbp_matrix_file *file = request->files + input;
    if (input < SBP_INPUT_VIEWS) {
        return sbp_container_read(file, container, name, error);
    }
    sbp_error *cause = NULL;
    request->by_chance[input] = true;
    if (!sbp_container_read(file, container, name, &cause)) {
        sbp_put_left_out(remarks, input, cause);
        sbp_matrix_file_clear(file);
    }
    sbp_error_free(cause);
    return true;
}

/* Takes the matrices that no option of their own has given. */
static bool load_from(sbp_import_request *request, sbp_buffer *remarks, const char *path,
                      sbp_error **error)
{
    sbp_container container;
    sbp_buffer names = {0};
    bool ok = sbp_container_open(&container, path, error);
    for (int k = 0; ok && k < SBP_INPUT_COUNT; k++) {
        const char *option = sbp_input_name(k);
        const char *name = option != NULL ? find_variable(&container, option) : NULL;
        if (name != NULL && request->files[k].origin == NULL) {
            ok = read_variable(request, remarks, k, &container, name, error);
            sbp_buffer_printf(&names, "%s%s", names.length > 0 ? ", " : "", name);
        }
    }
    if (ok && names.length == 0) {
        sbp_put_variables(&names, &container);
        ok = SBP_FAIL(error, "%s: no variable is named like an option, such as H or D1; %s",
                      sbp_origin_of_path(path), names.data);
    }
    if (ok) {
        sbp_buffer_printf(remarks, "the file gives %s\n", names.data);
    }
    sbp_buffer_clear(&names);
    sbp_container_close(&container);
    return ok;
}

/* sbplib holds what is taken at the two ends as columns. No other shape of these parts has two
 * columns and more rows. */
static void turn_end_columns(sbp_import_request *request, sbp_buffer *remarks)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_matrix_file *file = request->files + part;
        const sbp_shape shape = sbp_parts[part].shape;
        if ((shape == SBP_SHAPE_END_ROW || shape == SBP_SHAPE_END_ROWS) && file->columns == 2 &&
            file->table.count > 2) {
            sbp_matrix_file_transpose(file);
            sbp_buffer_printf(remarks,
                              "the two columns of %s are taken as its left and right row\n",
                              sbp_parts[part].name);
        }
    }
}

static bool load_matrices(sbp_import_request *request, sbp_buffer *remarks, const sbp_setup *setup,
                          sbp_error **error)
{
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        const sbp_input *input = k >= SBP_INPUT_VIEWS ? setup->import.views + sbp_input_part(k)
                                 : k == SBP_INPUT_D2_LAMBDA ? &setup->import.d2_by_lambda
                                 : k == SBP_INPUT_XS        ? &setup->import.xs
                                                            : setup->parts + k;
        if (!sbp_input_load(request->files + k, input, sbp_input_name(k), SBP_AS_FRACTIONS,
                            error)) {
            return false;
        }
    }
    return setup->from == NULL || load_from(request, remarks, setup->from, error);
}

sbp_result *sbp_run_import(const sbp_setup *setup, sbp_error **error)
{
    if (sbp_asks_for_table(setup)) {
        return sbp_run_import_table(setup, error);
    }
    sbp_result *result = sbp_result_new(&sbp_operator_result, NULL, NULL, error);
    setup = sbp_setup_or_default(setup);
    sbp_import_request request = {
        .interval = setup->interval.given ? setup->interval.ends : NULL,
        .precision = setup->import.rounding.given ? &setup->import.rounding.value : NULL,
        .wide = setup->wide,
        .variable = setup->import.variable};
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        request.degrees[part] = sbp_count_or(setup->degrees[part], -1);
    }
    if (load_matrices(&request, &result->remarks, setup, error)) {
        turn_end_columns(&request, &result->remarks);
        result->made = sbp_import(&result->remarks, &request, error);
    }
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        sbp_matrix_file_clear(request.files + k);
    }
    if (result->made == NULL) {
        return sbp_result_abandon(result);
    }
    sbp_name_operator(result->made, setup, "imported");
    sbp_result_claim_nothing(result);
    return result;
}
