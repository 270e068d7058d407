#include "render/simplex.h"

#include "exact/decimal.h"
#include "io/encoding.h"
#include "io/matrix_read.h"
#include "simplex/judge.h"
#include "simplex/search_closed_form.h"

#include <sbpcert/simplex.h>
#include <string.h>

static bool is_wanted(const sbp_simplex_request *request, int file, bool has_operator)
{
    return request->files[file].origin == NULL && !(file == SBP_FILE_RULE && has_operator);
}

static bool is_of_points(int file)
{
    return file == SBP_FILE_X || file == SBP_FILE_XF || file == SBP_FILE_VERTICES;
}

static bool load_file(sbp_simplex_request *request, int file, const char *path, sbp_error **error)
{
    return (is_of_points(file) ? sbp_matrix_load_columns : sbp_matrix_load)(
        request->files + file, path, sbp_simplex_file_name(file), error);
}

static bool load_variables(sbp_simplex_request *request, const char *path, sbp_error **error)
{
    sbp_container container;
    bool ok = sbp_container_open(&container, path, error);
    for (int k = 0; ok && k < SBP_SIMPLEX_FILES; k++) {
        const char *name = sbp_simplex_file_name(k);
        if (sbp_container_has(&container, name) &&
            is_wanted(request, k, request->files[SBP_FILE_X].origin != NULL)) {
            container.text.has_columns = is_of_points(k);
            ok = sbp_container_read(request->files + k, &container, name, error);
        }
    }
    if (ok && request->files[SBP_FILE_X].origin == NULL &&
        request->files[SBP_FILE_RULE].origin == NULL) {
        sbp_buffer names = {0};
        sbp_put_variables(&names, &container);
        ok = SBP_FAIL(error, "%s: no variable is named x or rule; %s", sbp_origin_of_path(path),
                      names.data);
        sbp_buffer_clear(&names);
    }
    sbp_container_close(&container);
    return ok;
}

/* `from` gives what no option of its own has. */
static bool load_files(sbp_simplex_request *request, const sbp_setup *setup, sbp_error **error)
{
    const sbp_input *Q = setup->simplex.Q;
    const sbp_input *const inputs[SBP_SIMPLEX_FILES] = {Q,
                                                        Q + 1,
                                                        Q + 2,
                                                        setup->parts + SBP_PART_R,
                                                        setup->parts + SBP_PART_NODES,
                                                        setup->parts + SBP_PART_H,
                                                        &setup->simplex.xf,
                                                        &setup->simplex.B,
                                                        &setup->simplex.rule,
                                                        &setup->simplex.vertices};
    bool ok = true;
    for (int k = 0; ok && k < SBP_SIMPLEX_FILES; k++) {
        ok = inputs[k]->path != NULL
                 ? load_file(request, k, inputs[k]->path, error)
                 : sbp_input_load(request->files + k, inputs[k], sbp_simplex_file_name(k),
                                  SBP_AS_FRACTIONS, error);
    }
    return ok && (setup->from == NULL || load_variables(request, setup->from, error));
}

static sbp_matrix *add_fractions(sbp_simplex_result *result, const char *name,
                                 const fmpq_mat_t entries, slong columns, slong digits)
{
    sbp_matrix *matrix = sbp_matrix_of_rows(NULL, fmpq_mat_nrows(entries), columns, digits);
    for (slong i = 0; i < matrix->count; i++) {
        sbp_row_reserve(matrix->rows + i, 0, columns);
        for (slong j = 0; j < columns; j++) {
            fmpq_set(sbp_row_slot(matrix->rows + i, j), fmpq_mat_entry(entries, i, j));
        }
    }
    result->all.names[result->all.count] = name;
    result->all.matrices[result->all.count++] = matrix;
    return matrix;
}

/* Part of an enclosure: as fractions if it is rational and no digits are asked for, and else with
 * no more digits than are known. */
static sbp_matrix *add_balls(sbp_simplex_result *result, const char *name, const arb_mat_t whole,
                             sbp_run rows, sbp_run columns, bool rational)
{
    enum { SPARE_DIGITS = 3 };
    slong digits = sbp_count_or(result->all.base.setup->digits, 0);
    arb_mat_t balls;
    fmpq_mat_t entries = {{0}};
    arb_mat_window_init(balls, whole, rows.first, columns.first, rows.end, columns.end);
    if (digits > 0 || !rational || !sbp_search_fractions(entries, balls)) {
        digits = digits > 0 ? digits : SBP_DOUBLE_DIGITS;
        fmpq_mat_clear(entries);
        fmpq_mat_init(entries, arb_mat_nrows(balls), arb_mat_ncols(balls));
        for (slong i = 0; i < arb_mat_nrows(balls); i++) {
            for (slong j = 0; j < arb_mat_ncols(balls); j++) {
                arb_srcptr ball = arb_mat_entry(balls, i, j);
                if (!arb_contains_zero(ball)) {
                    fmpq *entry = fmpq_mat_entry(entries, i, j);
                    const slong known = arb_rel_accuracy_bits(ball) / 10 * 3 - SPARE_DIGITS;
                    arf_get_fmpq(entry, arb_midref(ball));
                    if (known < digits) {
                        sbp_round_decimal(entry, entry, FLINT_MAX(known, 1), SBP_ROUND_NEAREST);
                    }
                }
            }
        }
    }
    sbp_matrix *matrix = add_fractions(result, name, entries, fmpq_mat_ncols(entries), digits);
    fmpq_mat_clear(entries);
    arb_mat_window_clear(balls);
    return matrix;
}

static void add_operator(sbp_simplex_result *result)
{
    static const char *const penalty_names[] = {"TD1", "TD2", "TD3", "TD4"};
    const sbp_simplex_report *report = &result->report;
    const sbp_cubature *rule = &report->op.rule;
    const sbp_cell *cell = &report->input.cell;
    const int d = cell->dimension;
    const bool rational = fmpq_mat_nrows(report->fractions.matrices[0]) > 0;
    arb_mat_t table;
    sbp_cell_get_table(table, cell, (sbp_units){.b_sums_to_one = report->input.units.b_sums_to_one},
                       rule);
    add_balls(result, "x", table, sbp_element_rows(rule), (sbp_run){0, d}, rational);
    add_balls(result, "H", table, sbp_element_rows(rule), (sbp_run){d, d + 1}, rational);
    add_balls(result, "xf", table, sbp_boundary_rows(rule), (sbp_run){0, d}, rational);
    add_balls(result, "B", table, sbp_boundary_rows(rule), (sbp_run){d, d + 1}, rational);
    arb_mat_clear(table);
    for (int k = 0; k < SBP_SIMPLEX_MATRICES; k++) {
        const slong rows = arb_mat_nrows(report->op.matrices[k]);
        if (rows > 0) {
            add_balls(result, sbp_simplex_file_name(k), report->op.matrices[k], (sbp_run){0, rows},
                      sbp_element_rows(rule), rational);
        }
    }
    for (int facet = 0; report->has_penalties && facet <= d; facet++) {
        const fmpq_mat_struct *br2 = report->penalties.facets[facet].br2;
        add_fractions(result, penalty_names[facet], br2, fmpq_mat_ncols(br2),
                      SBP_SIMPLEX_PENALTY_DIGITS);
    }
}

static void add_matrices(sbp_simplex_result *result)
{
    const sbp_simplex_report *report = &result->report;
    const sbp_cell *cell = &report->input.cell;
    if (report->proof > SBP_RULE_RESIDUALS) {
        arb_mat_t table;
        sbp_cell_get_table(table, cell, report->input.units, &report->op.rule);
        result->rule =
            add_balls(result, "rule", table, sbp_element_rows(&report->op.rule),
                      (sbp_run){0, arb_mat_ncols(table)}, report->proof == SBP_RULE_RATIONAL);
        arb_mat_clear(table);
    }
    if (report->has_operator) {
        add_operator(result);
    }
    if (result->all.count > 0 && cell->kind == SBP_CELL_GIVEN) {
        add_fractions(result, "vertices", cell->vertex_rows, cell->dimension,
                      sbp_count_or(result->all.base.setup->digits, 0));
    }
}

static void clear(sbp_result *base)
{
    sbp_simplex_result *result = (sbp_simplex_result *)base;
    for (slong k = 0; k < result->all.count; k++) {
        sbp_matrix_free(result->all.matrices[k]);
    }
    sbp_simplex_report_clear(&result->report);
    flint_free(result->name);
}

static const sbp_result_kind kind = {
    .size = sizeof(sbp_simplex_result),
    .has_matrices = true,
    .clear = clear,
    .json = sbp_simplex_json,
    .formats = {
        {"text", .each = sbp_render_simplex_text},
        {"junit", .all = sbp_render_simplex_junit},
        {"svg", .all = sbp_render_simplex_plot},
        {"csv,markdown,latex,c,fortran,python,julia,matlab", .all = sbp_render_simplex_penalties}}};

sbp_result *sbp_run_simplex(const sbp_setup *setup, sbp_error **error)
{
    sbp_simplex_result *result = sbp_result_new(&kind, NULL, setup, error);
    sbp_result *base = &result->all.base;
    setup = base->setup;
    sbp_simplex_request request = {
        .rounding = setup->import.rounding.given ? &setup->import.rounding.value : NULL,
        .tolerance = sbp_number_or(&setup->tolerance, NULL),
        .degree = setup->degrees[SBP_PART_D1].value,
        .family = (sbp_family)sbp_count_or(setup->simplex.family, SBP_NO_FAMILY),
        .digits = sbp_count_or(setup->digits, SBP_DOUBLE_DIGITS)};
    const bool judged = (request.degree <= SBP_MAX_SIMPLEX_DEGREE ||
                         SBP_PAST_LIMIT(error, "`degree` %ld: on a simplex, the limit is %d",
                                        request.degree, SBP_MAX_SIMPLEX_DEGREE)) &&
                        (request.rounding == NULL || request.tolerance == NULL ||
                         SBP_BAD_OPTION(error, "give `rounding` or `tolerance`, not both")) &&
                        load_files(&request, setup, error) &&
                        sbp_judge_simplex(&result->report, &request, error);
    if (judged) {
        const char *origin =
            request.files[result->report.input.one_table ? SBP_FILE_RULE : SBP_FILE_X].origin;
        const char *from = setup->from;
        const char *name = from != NULL ? sbp_origin_of_path(from) : origin;
        sbp_buffer printable = {0};
        sbp_put_printable(&printable, name, strlen(name));
        result->name = sbp_buffer_release(&printable);
        base->verdict = result->report.verdict;
        add_matrices(result);
        sbp_put_simplex_reason(&base->reason, result);
    }
    for (int k = 0; k < SBP_SIMPLEX_FILES; k++) {
        sbp_matrix_file_clear(request.files + k);
    }
    return judged ? base : sbp_result_abandon(base);
}
