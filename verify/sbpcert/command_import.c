#include "cli.h"
#include "import/import.h"
#include "output.h"
#include "support/limits.h"

#include <string.h>

static bool load_files(sbp_import_request *request, const cli_arguments *arguments)
{
    int from_standard_input = 0;
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        const char *path = cli_value(arguments, sbp_input_name((sbp_input)k));
        from_standard_input += path != NULL && strcmp(path, "-") == 0;
        if (path == NULL && k <= SBP_INPUT_D1) {
            cli_fail("import needs --H and --D1; see 'sbpcert import --help'");
            return false;
        }
    }
    if (from_standard_input > 1) {
        cli_fail("standard input (-) can be read only once");
        return false;
    }
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        const char *path = cli_value(arguments, sbp_input_name((sbp_input)k));
        sbp_error *error = NULL;
        if (path != NULL && !sbp_matrix_load(request->files + k, path, &error)) {
            cli_fail_with(error);
            return false;
        }
    }
    return true;
}

static cli_status import_and_print(const sbp_import_request *request, const char *name)
{
    sbp_buffer text = {0};
    sbp_error *error = NULL;
    sbp_operator *op = sbp_import(&text, request, &error);
    cli_note_lines(sbp_buffer_text(&text));
    sbp_buffer_clear(&text);
    if (op == NULL) {
        return cli_fail_with(error);
    }
    sbp_put_printable(&text, name, strlen(name));
    sbp_operator_set_string(&op->name, sbp_buffer_text(&text));
    output_operator(op);
    sbp_buffer_clear(&text);
    sbp_operator_free(op);
    return CLI_HOLDS;
}

static cli_status run(const cli_arguments *arguments)
{
    const char *name = cli_value(arguments, "name");
    fmpq *interval = _fmpq_vec_init(2);
    sbp_import_request request = {.interval =
                                      cli_value(arguments, "interval") != NULL ? interval : NULL,
                                  .degree = -1,
                                  .d2_degree = -1};
    cli_status status = CLI_BAD_INPUT;
    if (name != NULL && (strchr(name, '#') != NULL || name[strspn(name, " \t")] == '\0')) {
        cli_fail("--name: a name is not blank, and has no #, which starts a comment");
    } else if (cli_interval(interval, arguments) &&
               cli_count(&request.degree, arguments, "degree", 1, SBP_MAX_DEGREE - 1) &&
               cli_count(&request.d2_degree, arguments, "d2-degree", 1, SBP_MAX_DEGREE) &&
               load_files(&request, arguments)) {
        status = import_and_print(&request, name != NULL ? name : "imported");
    }
    for (int k = 0; k < SBP_INPUT_COUNT; k++) {
        sbp_matrix_file_clear(request.files + k);
    }
    _fmpq_vec_clear(interval, 2);
    return status;
}

const cli_command command_import = {
    .name = "import",
    .operands = "",
    .summary = "turn a solver's matrices into an operator file",
    .description =
        "Reads matrices on one grid as CSV, plain text or Matrix Market. Finds the spacing, the\n"
        "closure, the stencil, the degree and the fractions, and says on standard error what it\n"
        "inferred. A wrong entry stays, for 'check' to find.\n",
    .example = "  sbpcert import --H H.csv --D1 D1.csv --D2 D2.csv --Db Db.csv | sbpcert check -\n",
    .position = 6,
    .operand_count = 0,
    .options = {{"H", "FILE", "the norm, or its diagonal"},
                {"D1", "FILE", "the first derivative"},
                {"D2", "FILE", "the second derivative (default: the wide stencil)"},
                {"Db", "FILE", "d/dx at the ends: two rows, or square (default: from H and D2)"},
                {"x", "FILE", "the nodes (default: evenly spaced)"},
                {"R", "FILE", "the two extrapolation rows (default: the end nodes)"},
                {"interval", "A B", "the ends of the domain (default: from x or D1)"},
                {"degree", "P", "what D1 is claimed to be exact to (default: as measured)"},
                {"d2-degree", "P", "the same for D2 and Db"},
                {"name", "NAME", "of the operator (default: imported)"}},
    .run = run,
};
