#include "cli.h"
#include "folder.h"

#include <string.h>

static cli_status show(const cli_arguments *arguments, const sbp_result *result)
{
    const char *format = arguments->format != NULL ? arguments->format : "text";
    const char *folder = cli_value(arguments, "output-dir");
    if (folder != NULL) {
        return folder_write(result, folder, format);
    }
    sbp_error *error = NULL;
    char *text = sbp_result_render(result, format, &error);
    const bool misleads = csv_has_fractions(text, format);
    const cli_status status = output_deliver(NULL, text, error);
    if (misleads) {
        warn_of_fractions();
    }
    return status;
}

static cli_status run(const cli_arguments *arguments, sbp_setup *setup)
{
    const char *const matrix_options[] = {"matrix", "nodes",      "interval", "lambda",
                                          "digits", "output-dir", NULL};
    bool wants_matrices = arguments->format != NULL;
    for (const char *const *name = matrix_options; *name != NULL; name++) {
        wants_matrices = wants_matrices || cli_value(arguments, *name) != NULL;
    }
    if (arguments->format != NULL && strcmp(arguments->format, "mtx") == 0 &&
        cli_value(arguments, "digits") == NULL) {
        sbp_setup_set(setup, "digits", "17", NULL);
    }
    sbp_error *error = NULL;
    sbp_operator *op = sbp_operator_load(arguments->operands[0], &error);
    sbp_result *result =
        op == NULL ? NULL : (wants_matrices ? sbp_run_matrices : sbp_run_show)(op, setup, &error);
    const cli_status status = result == NULL ? cli_fail_with(error) : show(arguments, result);
    sbp_result_free(result);
    sbp_operator_free(op);
    return status;
}

const cli_command command_show = {
    .name = "show",
    .operands = "OPERATOR",
    .summary = "print an operator, or its matrices on a grid",
    .description =
        "Prints the operator file. With any option but --wide and --set, prints its matrices\n"
        "instead, in forms that 'import' reads: x, H, R, and whichever it has of D1, D+, D-, D2,\n"
        "A, D3, D4, Db, Db2, Db3, Q, Q+, Q- and M; with a second grid, xs, Hs, Rs, grad, div,\n"
        "prolong and restrict. For MATLAB's readers of CSV, add --digits 17.\n",
    .example = "  sbpcert show mn2004-4\n"
               "  sbpcert show mn2004-4 --nodes 20 --interval 0 1 --matrix D2 --digits 17\n",
    .position = 7,
    .options = {{"matrix", "NAME", "just this one"},
                {"nodes", "N", "the size (default: enough to show the interior)"},
                {"interval", "A B", "the domain (default: unit spacing, or the operator's own)"},
                {"lambda", "VALUE|FILE", "a positive constant (default: 1), or nodal values"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"wide", NULL, "use the wide stencil D1 Λ D1"},
                {"digits", "D", "decimals, not fractions (mtx, rounded tables: 17; Gauss: 40)"},
                {"output-dir", "FOLDER", "write each matrix to a file there, such as D1.csv"}},
    .formats = {"csv", "mtx", "matlab"},
    .run = run,
};
