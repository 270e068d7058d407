#include "cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool has_fraction(const char *text)
{
    return text != NULL && strchr(text, '/') != NULL;
}

static cli_status write_folder(const sbp_result *result, const char *folder, const char *format,
                               bool *has_fractions)
{
    cli_status status = CLI_HOLDS;
    for (size_t k = 0; status == CLI_HOLDS && sbp_result_matrix_name(result, k) != NULL; k++) {
        const char *name = sbp_result_matrix_name(result, k);
        sbp_error *error = NULL;
        char *text = sbp_matrix_render(sbp_result_matrix(result, name), format, &error);
        if (text != NULL && mkdir(folder, 0777) != 0 && errno != EEXIST) {
            sbp_string_free(text);
            return cli_fail("cannot make the folder %s: %s", folder, strerror(errno));
        }
        char *path =
            cli_string("%s/%s.%s", folder, name, strcmp(format, "text") == 0 ? "txt" : format);
        *has_fractions = *has_fractions || has_fraction(text);
        status = output_deliver(path, text, error);
        free(path);
    }
    return status;
}

static cli_status show(const cli_arguments *arguments, const sbp_result *result)
{
    const char *format = arguments->format != NULL ? arguments->format : "text";
    const char *folder = cli_value(arguments, "output-dir");
    sbp_error *error = NULL;
    char *text = folder == NULL ? sbp_result_render(result, format, &error) : NULL;
    bool has_fractions = has_fraction(text);
    const cli_status status = folder == NULL ? output_deliver(NULL, text, error)
                                             : write_folder(result, folder, format, &has_fractions);
    if (has_fractions && strcmp(format, "csv") == 0) {
        cli_note("warning: this CSV holds fractions, which MATLAB's and Octave's readers silently "
                 "take for other numbers; for them, add --digits 17, or use --format matlab");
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
        "A, D3, D4, Db, Db2, Db3, Q, Q+, Q- and M. For MATLAB's readers of CSV, add --digits 17.\n",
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
