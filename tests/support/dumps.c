#include "support/dumps.h"

#include <stdlib.h>

solver_dump dump_operator(const char *name, const char *names, const char *nodes,
                          const char *interval)
{
    solver_dump dump = {0};
    sbp_operator *op = load_operator(name);
    sbp_setup *setup = make_setup(nodes, NULL, NULL);
    assert_true(interval == NULL || sbp_setup_set(setup, "interval", interval, NULL));
    sbp_result *result = sbp_run_matrices(op, setup, NULL);
    assert_non_null(result);
    for (int length = 0; sscanf(names, "%15s%n", dump.matrices[dump.count].name, &length) == 1;
         names += length) {
        dumped_matrix *m = dump.matrices + dump.count++;
        const sbp_matrix *exact = sbp_result_matrix(result, m->name);
        assert_non_null(exact);
        m->rows = sbp_matrix_rows(exact);
        m->columns = sbp_matrix_columns(exact);
        m->values = sbp_allocate(m->rows * m->columns, sizeof(double));
        m->format = "%.17g";
        for (long k = 0; k < m->rows * m->columns; k++) {
            m->values[k] = sbp_matrix_get_double(exact, k / m->columns, k % m->columns);
        }
    }
    sbp_result_free(result);
    sbp_setup_free(setup);
    sbp_operator_free(op);
    return dump;
}

void dump_clear(solver_dump *dump)
{
    for (int k = 0; k < dump->count; k++) {
        flint_free(dump->matrices[k].values);
    }
}

dumped_matrix *dump_matrix(solver_dump *dump, const char *name)
{
    int k = 0;
    while (k + 1 < dump->count && strcmp(dump->matrices[k].name, name) != 0) {
        k++;
    }
    assert_string_equal(dump->matrices[k].name, name);
    return dump->matrices + k;
}

void dump_set_format(solver_dump *dump, const char *format)
{
    for (int k = 0; k < dump->count; k++) {
        dump->matrices[k].format = format;
    }
}

double *dump_entry(dumped_matrix *matrix, long row, long column)
{
    return matrix->values + (row > 0 ? row - 1 : matrix->rows + row) * matrix->columns +
           (column > 0 ? column - 1 : matrix->columns + column);
}

void dump_scale(dumped_matrix *matrix, double factor)
{
    for (long k = 0; k < matrix->rows * matrix->columns; k++) {
        matrix->values[k] *= factor;
    }
}

static void put_number(sbp_buffer *out, const char *format, double value)
{
    const int digits = (int)strtol(format + 2, NULL, 10);
    if (strcmp(format, "single") == 0) {
        sbp_buffer_printf(out, "%.18e", (double)(float)value);
    } else if (strcmp(format, "print") == 0) {
        sbp_buffer_printf(out, "%.8f", value);
        while (out->data[out->length - 1] == '0') {
            out->length--;
        }
    } else {
        const char kind = format[strlen(format) - 1];
        sbp_buffer_printf(out, kind == 'f' ? "%.*f" : (kind == 'e' ? "%.*e" : "%.*g"), digits,
                          value);
    }
}

sbp_result *import_dump(const solver_dump *dump, const char *option, const char *value,
                        sbp_error **error)
{
    sbp_setup *setup = sbp_setup_new();
    for (const dumped_matrix *m = dump->matrices; m < dump->matrices + dump->count; m++) {
        sbp_buffer text = {0};
        for (long k = 0; k < m->rows * m->columns; k++) {
            put_number(&text, m->format, m->values[k]);
            sbp_buffer_puts(&text, (k + 1) % m->columns == 0 ? "\n" : " ");
        }
        assert_true(sbp_setup_set(setup, m->name, scratch_file(m->name, text.data), NULL));
        sbp_buffer_clear(&text);
    }
    assert_true(option == NULL || sbp_setup_set(setup, option, value, NULL));
    sbp_result *result = sbp_run_import(setup, error);
    sbp_setup_free(setup);
    return result;
}

sbp_result *check_dump(const solver_dump *dump)
{
    sbp_error *error = NULL;
    sbp_result *imported = import_dump(dump, NULL, NULL, &error);
    if (imported == NULL) {
        fail_msg("%s", sbp_error_message(error));
    }
    char *text = sbp_result_render(imported, "text", NULL);
    sbp_operator *op = parse_operator(text);
    sbp_result *report = sbp_run_check(op, NULL, NULL);
    assert_non_null(report);
    sbp_operator_free(op);
    sbp_string_free(text);
    sbp_result_free(imported);
    return report;
}

const char *imported_file(solver_dump *dump, const char *option, const char *value)
{
    sbp_error *error = NULL;
    sbp_result *result = import_dump(dump, option, value, &error);
    if (result == NULL) {
        fail_msg("%s", sbp_error_message(error));
    }
    char *text = sbp_result_render(result, "text", NULL);
    const char *path = scratch_file("imported.sbp", text);
    sbp_string_free(text);
    sbp_result_free(result);
    dump_clear(dump);
    return path;
}
