#include "api/assembled.h"

#include "io/matrix_read.h"
#include "problem/option_table.h"
#include "render/assembled.h"
#include "render/junit.h"

#include <math.h>

enum { INPUT_H, INPUT_L, INPUT_X, INPUT_COUNT };
static const char *const input_names[INPUT_COUNT] = {"H", "L", "x"};

static void clear(sbp_result *base)
{
    sbp_assembled_result *result = (sbp_assembled_result *)base;
    sbp_energy_clear(&result->energy);
    flint_free(result->name);
    flint_free(result->x);
}

static bool render_junit(const sbp_page *page)
{
    const sbp_assembled_result *first = (const sbp_assembled_result *)page->results[0];
    return sbp_render_verdicts_as_junit(page, first->name, "energy-stable");
}

static const sbp_result_kind kind = {.size = sizeof(sbp_assembled_result),
                                     .clear = clear,
                                     .json = sbp_assembled_json,
                                     .formats = {{"text", .each = sbp_render_assembled_text},
                                                 {"junit", .all = render_junit},
                                                 {"svg", .all = sbp_render_assembled_plot}}};

bool sbp_refuse_assembled_options(const sbp_setup *setup, sbp_error **error)
{
    const char *stray = sbp_find_stray_option(setup, SBP_FOR_OWN_SCHEME, SBP_FOR_STABILITY, true);
    return stray == NULL ||
           SBP_BAD_OPTION(
               error,
               "`%s` is for a solver's own matrices, `H` and `L`; it does not go with an "
               "operator or a mesh",
               stray);
}

bool sbp_asks_for_assembled(const sbp_setup *setup)
{
    return setup != NULL && setup->scheme.mesh == NULL &&
           (setup->stability.L.given || setup->parts[SBP_PART_H].given || setup->from != NULL);
}

static bool is_square(const sbp_matrix_file *file, slong size)
{
    return file->table.count == size && file->columns == size;
}

/* How many numbers each unknown has, in a row or a column to each; 0 if neither fits. */
static slong count_per_unknown(const sbp_matrix_file *file, slong size)
{
    return file->table.count == size ? file->columns
           : file->columns == size   ? file->table.count
                                     : 0;
}

static bool are_coordinates(const sbp_matrix_file *x, slong size)
{
    const slong dimensions = count_per_unknown(x, size);
    return dimensions >= 1 && dimensions <= SBP_MOST_DIMENSIONS;
}

/* A saved workspace may use the names L and x for a length and for one axis. */
static bool load_from(sbp_matrix_file *files, sbp_buffer *remarks, const char *path,
                      sbp_error **error)
{
    sbp_container container;
    bool ok = sbp_container_open_as(&container, path, SBP_AS_DOUBLES, error);
    const char *origin = sbp_origin_of_path(path);
    for (int k = 0; ok && k < INPUT_COUNT; k++) {
        const bool has = sbp_container_has(&container, input_names[k]);
        if (files[k].origin != NULL || (k == INPUT_X && !has)) {
            continue;
        }
        ok = !has || sbp_container_read(files + k, &container, input_names[k], error);
        if (ok && (!has || (k == INPUT_L && is_square(files + k, 1) && !is_square(files, 1)))) {
            sbp_buffer names = {0};
            sbp_put_variables(&names, &container);
            ok = SBP_FAIL(error, "%s: the file has no matrix %s; %s", origin, input_names[k],
                          names.data);
            sbp_buffer_clear(&names);
        }
        if (ok && k == INPUT_X && !are_coordinates(files + k, files[INPUT_L].columns)) {
            sbp_buffer_puts(remarks, "the file's x is left out, as it has no row of up to three "
                                     "coordinates for each unknown\n");
            sbp_matrix_file_clear(files + k);
        }
    }
    sbp_container_close(&container);
    return ok;
}

static bool load(sbp_matrix_file *files, sbp_buffer *remarks, const sbp_setup *setup,
                 sbp_error **error)
{
    const sbp_input *const inputs[INPUT_COUNT] = {setup->parts + SBP_PART_H, &setup->stability.L,
                                                  setup->parts + SBP_PART_NODES};
    const char *from = setup->from;
    if (from == NULL && !(inputs[INPUT_H]->given && inputs[INPUT_L]->given)) {
        return SBP_BAD_OPTION(error,
                              "a solver's scheme needs both `H`, the norm, and `L`, the matrix of "
                              "du/dt = L u");
    }
    sbp_report_progress(setup, "reading the matrices", 0, 0);
    bool ok = true;
    for (int k = 0; ok && k < INPUT_COUNT; k++) {
        ok = sbp_input_load(files + k, inputs[k], input_names[k], SBP_AS_DOUBLES, error);
    }
    return ok && (from == NULL || load_from(files, remarks, from, error));
}

static bool check_shapes(const sbp_matrix_file *files, sbp_error **error)
{
    const sbp_matrix_file *H = files + INPUT_H;
    const sbp_matrix_file *L = files + INPUT_L;
    const sbp_matrix_file *x = files + INPUT_X;
    const slong size = L->columns;
    if (!is_square(L, size)) {
        return SBP_FAIL(error, "%s: L must be square, not %ld by %ld", L->origin, L->table.count,
                        size);
    }
    if (!is_square(H, size) && count_per_unknown(H, size) != 1) {
        return SBP_FAIL(error,
                        "%s: H is %ld by %ld, but L has %ld unknowns; expected a matrix of that "
                        "size, or its diagonal",
                        H->origin, H->table.count, H->columns, size);
    }
    return x->origin == NULL || are_coordinates(x, size) ||
           SBP_FAIL(
               error,
               "%s: x is %ld by %ld; expected a row of up to three coordinates for each of the "
               "%ld unknowns",
               x->origin, x->table.count, x->columns, size);
}

static void make_diagonal(sbp_entries *vector)
{
    for (sbp_entry *item = vector->items; item < vector->items + vector->count; item++) {
        item->row = item->column = item->row + item->column;
    }
}

static void take_coordinates(sbp_assembled_result *result, const sbp_matrix_file *x)
{
    const bool by_rows = x->table.count == result->unknowns;
    result->dimensions = (int)count_per_unknown(x, result->unknowns);
    result->x = sbp_allocate(result->unknowns, sizeof *result->x);
    for (slong k = 0; k < x->list.count; k++) {
        const sbp_entry *item = x->list.items + k;
        result->x[by_rows ? item->row : item->column][by_rows ? item->column : item->row] +=
            item->value;
    }
}

/* The relative error that H L may have from how the numbers were saved: a thousand units in the
 * last digit of the longest. Fewer digits than those of single precision earn no more than it does.
 */
static double find_rounding(const sbp_notation *H, const sbp_notation *L)
{
    enum { MOST_EXACT_DIGITS = 3, SINGLE_DIGITS = 8, SPARE_DIGITS = 3 };
    slong digits =
        H->bits > 0 || L->bits > 0 ? SBP_DOUBLE_DIGITS : FLINT_MAX(H->digits.most, L->digits.most);
    if (digits <= MOST_EXACT_DIGITS) {
        return 0;
    }
    if (H->bits == SBP_SINGLE_BITS || L->bits == SBP_SINGLE_BITS || digits < SINGLE_DIGITS) {
        digits = SINGLE_DIGITS;
    }
    return pow(10, (double)(SPARE_DIGITS - FLINT_MIN(digits, SBP_DOUBLE_DIGITS)));
}

static bool judge(sbp_assembled_result *result, sbp_matrix_file *files, const sbp_setup *setup,
                  sbp_error **error)
{
    sbp_matrix_file *H = files + INPUT_H;
    const sbp_matrix_file *L = files + INPUT_L;
    result->name = sbp_copy_string(L->origin);
    result->unknowns = L->columns;
    result->wave = setup->stability.wave;
    result->time_step = setup->stability.time_step;
    result->rounding = find_rounding(&H->notation, &L->notation);
    if (!is_square(H, result->unknowns)) {
        make_diagonal(&H->list);
    }
    if (files[INPUT_X].origin != NULL) {
        take_coordinates(result, files + INPUT_X);
    }
    const sbp_system_request request = {.size = result->unknowns,
                                        .H = &H->list,
                                        .L = &L->list,
                                        .H_name = H->origin,
                                        .rounding = result->rounding,
                                        .wave = result->wave,
                                        .time_step = result->time_step,
                                        .growth = sbp_number_or(&setup->stability.growth, NULL),
                                        .setup = setup};
    const bool ok = sbp_energy_judge(&result->energy, &request, error);
    result->base.verdict = result->energy.verdict;
    if (ok && result->base.verdict != SBP_VERDICT_CERTIFIED) {
        sbp_put_assembled_reason(&result->base.reason, result);
        sbp_buffer_puts(&result->base.reason, "\n");
    }
    return ok;
}

sbp_result *sbp_run_assembled(const sbp_setup *setup, sbp_error **error)
{
    const char *stray = sbp_find_stray_option(setup, SBP_FOR_STABILITY, SBP_FOR_OWN_SCHEME, false);
    if (stray != NULL) {
        sbp_error_set_code(
            error, SBP_ERROR_OPTION,
            "`%s` is for a scheme that sbpcert assembles; it does not go with a solver's own",
            stray);
        return NULL;
    }
    /* The result needs no copy of the matrices. */
    sbp_assembled_result *result = sbp_result_new(&kind, NULL, NULL, error);
    result->base.setup->colour = setup->colour;
    sbp_matrix_file files[INPUT_COUNT] = {{0}};
    const bool ok = load(files, &result->base.remarks, setup, error) &&
                    check_shapes(files, error) && judge(result, files, setup, error);
    for (int k = 0; k < INPUT_COUNT; k++) {
        sbp_matrix_file_clear(files + k);
    }
    return ok ? &result->base : sbp_result_abandon(&result->base);
}
