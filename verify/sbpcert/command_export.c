#include "cli.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *format_of_file(const char *path)
{
    static const struct {
        const char *ending, *format;
    } endings[] = {{".h", "c"},       {".c", "c"},      {".f90", "fortran"}, {".F90", "fortran"},
                   {".py", "python"}, {".jl", "julia"}, {".m", "matlab"},    {".tex", "latex"}};
    const char *ending = path != NULL ? strrchr(path, '.') : NULL;
    for (size_t k = 0; ending != NULL && k < sizeof endings / sizeof *endings; k++) {
        if (strcmp(ending, endings[k].ending) == 0) {
            return endings[k].format;
        }
    }
    return NULL;
}

/* Of an operator that is not proved, only the findings are given, and only on standard output. */
static cli_status deliver(const sbp_result *result, const char *format, const char *path)
{
    const sbp_verdict verdict = sbp_result_verdict(result);
    const cli_status status = verdict == SBP_VERDICT_REFUTED     ? CLI_REFUTED
                              : verdict == SBP_VERDICT_UNDECIDED ? CLI_UNDECIDED
                                                                 : CLI_HOLDS;
    cli_note_lines(sbp_result_remarks(result));
    cli_note_lines(sbp_result_reason(result));
    if (status != CLI_HOLDS && (path != NULL || strcmp(format, "json") != 0)) {
        return status;
    }
    sbp_error *error = NULL;
    char *text = sbp_result_render(result, format, &error);
    return output_deliver(path, text, error) == CLI_HOLDS ? status : CLI_BAD_INPUT;
}

/* MATLAB calls a function by the name of its file. */
static bool name_after_file(sbp_setup *setup, const char *path, const char *given)
{
    const char *file = strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
    char *name = cli_string("%.*s", (int)(strlen(file) - strlen(".m")), file);
    bool callable = isalpha((unsigned char)*name);
    for (const char *c = name; *c != '\0'; c++) {
        callable = callable && (isalnum((unsigned char)*c) || *c == '_');
    }
    const bool agrees = given == NULL || strcmp(given, name) == 0;
    if (!callable || !agrees) {
        cli_fail("--output %s: MATLAB calls a function by the name of its file, so that must be %s",
                 path, callable ? "the --name" : "an identifier, such as sbp4.m");
    }
    const bool named = callable && agrees && sbp_setup_set(setup, "name", name, NULL);
    free(name);
    return named;
}

static cli_status run(const cli_arguments *arguments, sbp_setup *setup)
{
    const char *path = cli_value(arguments, "output");
    const char *implied = format_of_file(path);
    const char *format = arguments->format != NULL ? arguments->format : implied;
    if (format == NULL && path != NULL) {
        return cli_fail("--output %s: the name does not tell the language, so give --format", path);
    }
    if (path != NULL && !files_may_write(path)) {
        return CLI_BAD_INPUT;
    }
    if (path != NULL && implied != NULL && strcmp(implied, "matlab") == 0 &&
        !name_after_file(setup, path, cli_value(arguments, "name"))) {
        return CLI_BAD_INPUT;
    }
    sbp_error *error = NULL;
    sbp_operator *op = sbp_operator_load(arguments->operands[0], &error);
    sbp_result *result = op != NULL ? sbp_run_export(op, setup, &error) : NULL;
    const cli_status status = result != NULL
                                  ? deliver(result, format != NULL ? format : "text", path)
                                  : cli_fail_with(error);
    if (status == CLI_HOLDS && format == NULL) {
        cli_note("this is what the file would say of itself; --format chooses its language");
    }
    sbp_result_free(result);
    sbp_operator_free(op);
    return status;
}

const cli_command command_export = {
    .name = "export",
    .operands = "OPERATOR",
    .summary = "write a proved operator as code for a solver",
    .description =
        "Checks the operator, and writes it as code without dependencies, for any number of\n"
        "nodes: a function that applies each part, and in Python, Julia and MATLAB its sparse\n"
        "matrix. The file says what was proved. Of a rounded table, it has the exact operator\n"
        "that 'check' proves. An operator that is refuted or undecided is not written.\n"
        "As LaTeX, it is a paper's appendix with the tables as given, which 'import --table' "
        "reads.\n",
    .example = "  sbpcert export mn2004-4 --format python > sbp4.py\n"
               "  sbpcert export m2012-4 --name sbp4 --output sbp4.f90\n",
    .position = 7,
    .options = {{"output", "FILE", "write this file; its ending chooses the format"},
                {"name", "NAME", "of the module, or before each name in C (default: sbp_OPERATOR)"},
                {"nodes", "N|N+", "prove and allow only these sizes (default: all)"},
                {"lambda", "1", "prove and allow only a constant λ"},
                {"tolerance", "T", "the miss that rounding explains (default: the file's)"},
                {"require", "ID,...", "let a check that is only reported decide the verdict"},
                {"set", "NAME=VALUE,...", "give a free parameter this value"},
                {"wide", NULL, "export the wide stencil D1 Λ D1"}},
    .formats = {"c", "fortran", "python", "julia", "matlab", "latex"},
    .run = run,
};
