/* From a command's arguments to the library, and from its results to the screen and to files. */
#include "cli.h"
#include "folder.h"
#include "jobs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The program's own options. The first three name a file for a format; the certificate is written
 * last, so that a run that writes one has succeeded. */
static const struct {
    const char *name, *format;
} own_options[] = {{"plot", "svg"},  {"coq", "coq"},       {"certificate", "certificate"},
                   {"output", NULL}, {"output-dir", NULL}, {"jobs", NULL}};

enum { FILE_OPTIONS = 3, OWN_OPTIONS = sizeof own_options / sizeof *own_options };

static bool is_own(const char *name)
{
    bool own = false;
    for (int k = 0; k < OWN_OPTIONS; k++) {
        own = own || strcmp(name, own_options[k].name) == 0;
    }
    return own;
}

static bool same_name(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static void each_input(const cli_arguments *arguments, sbp_input_listener listener, void *context)
{
    for (int k = 0; k < arguments->operand_count; k++) {
        listener(context, arguments->operands[k]);
    }
    for (int k = 0; k < CLI_MAX_OPTIONS; k++) {
        const cli_option *option = arguments->command->options + k;
        if (arguments->values[k] != NULL && option->value != NULL &&
            strstr(option->value, "FILE") != NULL && !is_own(option->name)) {
            listener(context, arguments->values[k]);
        }
    }
}

void cli_protect_inputs(const cli_arguments *arguments)
{
    each_input(arguments, files_protect, NULL);
}

static void count_standard_input(void *count, const char *path)
{
    *(int *)count += same_name(path, "-");
}

/* files_commit has the last word. This saves waiting for it. */
static bool outputs_are_free(const cli_arguments *arguments)
{
    for (int k = 0; k < FILE_OPTIONS; k++) {
        const char *path = cli_value(arguments, own_options[k].name);
        if (path != NULL && !files_may_write(path)) {
            return false;
        }
        for (int earlier = 0; path != NULL && earlier < k; earlier++) {
            const char *other = cli_value(arguments, own_options[earlier].name);
            if (other != NULL && files_are_same(path, other)) {
                cli_fail("--%s and --%s name one file, and one would overwrite the other",
                         own_options[earlier].name, own_options[k].name);
                return false;
            }
        }
    }
    return true;
}

cli_status cli_start(const cli_arguments *arguments)
{
    const cli_command *command = arguments->command;
    int standard_inputs = 0;
    each_input(arguments, count_standard_input, &standard_inputs);
    if (standard_inputs > 1) {
        return cli_fail("standard input (-) can be read only once");
    }
    if (!outputs_are_free(arguments)) {
        return CLI_BAD_INPUT;
    }
    sbp_error *error = NULL;
    const bool is_text = arguments->format == NULL || same_name(arguments->format, "text");
    sbp_setup *setup = sbp_setup_new();
    sbp_setup_progress(setup, terminal_progress, NULL);
    sbp_setup_inputs(setup, files_protect, NULL);
    sbp_setup_set(setup, "colour", is_text && terminal_wants_colour() ? "yes" : "no", NULL);
    for (int k = 0; error == NULL && k < CLI_MAX_OPTIONS; k++) {
        const char *name = command->options[k].name;
        if (arguments->values[k] != NULL && !is_own(name) &&
            (command->split == NULL || !same_name(name, command->split))) {
            sbp_setup_set(setup, name, arguments->values[k], &error);
        }
    }
    terminal_progress(NULL, command->name, 0, 0);
    const cli_status status =
        error != NULL ? cli_fail_with(error)
                      : (command->run != NULL ? command->run : cli_run)(arguments, setup);
    sbp_setup_free(setup);
    return status;
}

/* Result number k is that of operator k / setup_count, and setup k % setup_count. */
typedef struct {
    const cli_arguments *arguments;
    const char *format;
    bool one_page; /* the results are printed together, at the end */
    size_t operator_count, setup_count, count;
    sbp_operator **operators;
    sbp_setup **setups;
    sbp_result **results;
    sbp_error **errors;
    cli_status status;
} batch;

/* Bad input outweighs a refutation, and that an undecided claim. */
static void worsen(batch *b, cli_status status)
{
    const int severity[] = {
        [CLI_HOLDS] = 0, [CLI_UNDECIDED] = 1, [CLI_REFUTED] = 2, [CLI_BAD_INPUT] = 3};
    b->status = severity[status] > severity[b->status] ? status : b->status;
}

static bool split_setup(batch *b, const sbp_setup *setup)
{
    const char *name = b->arguments->command->split;
    const char *list = name != NULL ? cli_value(b->arguments, name) : NULL;
    sbp_error *error = NULL;
    b->setups = cli_allocate(list != NULL ? strlen(list) + 1 : 1, sizeof(sbp_setup *));
    do {
        b->setups[b->setup_count++] = sbp_setup_copy(setup);
        if (list != NULL) {
            const size_t length = strcspn(list, ",");
            char *item = cli_string("%.*s", (int)length, list);
            sbp_setup_set(b->setups[b->setup_count - 1], name, item, &error);
            free(item);
            list = list[length] == ',' ? list + length + 1 : NULL;
        }
    } while (list != NULL && error == NULL);
    worsen(b, error != NULL ? cli_fail_with(error) : CLI_HOLDS);
    return error == NULL;
}

static void work(void *context, size_t index)
{
    const batch *b = context;
    const cli_command *command = b->arguments->command;
    const sbp_operator *op = b->operators[index / b->setup_count];
    const sbp_setup *setup = b->setups[index % b->setup_count];
    if (command->alone != NULL) {
        b->results[index] = command->alone(setup, b->errors + index);
    } else if (op != NULL || b->arguments->operand_count == 0) {
        b->results[index] = command->on_operator(op, setup, b->errors + index);
    }
}

static void print_page(batch *b, size_t first, size_t count)
{
    sbp_error *error = NULL;
    char *text =
        sbp_results_render((const sbp_result *const *)b->results + first, count, b->format, &error);
    if (first > 0 && text != NULL && *text != '\0' && same_name(b->format, "text")) {
        putchar('\n');
    }
    worsen(b, output_deliver(NULL, text, error));
}

static bool page_has_errors(const batch *b)
{
    return same_name(b->format, "junit") ||
           (b->one_page && b->count > 1 && b->arguments->command->lists_bad_input);
}

static void deliver(void *context, size_t index)
{
    const cli_status statuses[] = {CLI_HOLDS, CLI_HOLDS, CLI_REFUTED, CLI_UNDECIDED};
    batch *b = context;
    const sbp_result *result = b->results[index];
    const sbp_error *error = b->errors[index];
    /* The items of one operand often fail alike. */
    const sbp_error *before = index % b->setup_count > 0 ? b->errors[index - 1] : NULL;
    if (error != NULL &&
        (before == NULL || !same_name(sbp_error_message(before), sbp_error_message(error)))) {
        worsen(b, cli_fail("%s", sbp_error_message(error)));
    }
    if (result == NULL) {
        if (error != NULL && page_has_errors(b)) {
            b->results[index] = sbp_result_from_error(b->arguments->operand_count > 0
                                                          ? b->arguments->operands[index]
                                                          : b->arguments->command->name,
                                                      error);
        }
        return;
    }
    cli_note_lines(sbp_result_remarks(result));
    if (!b->one_page) {
        print_page(b, index, 1);
    }
    if (b->one_page || !b->arguments->command->explains) {
        cli_note_lines(sbp_result_reason(result));
    }
    worsen(b, statuses[sbp_result_verdict(result)]);
}

/* A claim that fails may have no certificate or figure, and keeps its status. */
static void write_file(batch *b, const char *option, const char *format)
{
    const char *path = cli_value(b->arguments, option);
    if (path == NULL || b->status == CLI_BAD_INPUT || ferror(stdout)) {
        return;
    }
    sbp_error *error = NULL;
    char *text =
        sbp_results_render((const sbp_result *const *)b->results, b->count, format, &error);
    if (text != NULL) {
        if (same_name(format, "coq")) {
            cli_note_coq(path, text);
        }
        worsen(b, output_deliver(path, text, NULL));
    } else if (b->status == CLI_HOLDS) {
        worsen(b, cli_fail("%s is not written: %s", path, sbp_error_message(error)));
    } else {
        cli_note("%s, so %s is not written", sbp_error_message(error), path);
    }
    sbp_error_free(error);
}

static void write_matrices(batch *b)
{
    const char *folder = cli_value(b->arguments, "output-dir");
    if (folder == NULL || b->status == CLI_BAD_INPUT || ferror(stdout)) {
        return;
    }
    if (sbp_result_matrix_name(b->results[0], 0) == NULL) {
        cli_note("there are no matrices to write to %s", folder);
    }
    worsen(b, folder_write(b->results[0], folder, "csv"));
}

static void run_batch(batch *b, size_t threads)
{
    const cli_arguments *arguments = b->arguments;
    b->one_page = same_name(b->format, "text") ? arguments->command->tabulates && b->count > 1
                                               : !same_name(b->format, "json");
    b->results = cli_allocate(b->count, sizeof(sbp_result *));
    b->errors = cli_allocate(b->count, sizeof(sbp_error *));
    for (size_t k = 0; k < (size_t)arguments->operand_count; k++) {
        b->operators[k] = sbp_operator_load(arguments->operands[k], b->errors + k * b->setup_count);
    }
    jobs_run(work, deliver, b, b->count, threads);
    if (b->one_page && (b->status != CLI_BAD_INPUT || page_has_errors(b))) {
        print_page(b, 0, b->count);
    }
    write_matrices(b);
    for (int k = 0; k < FILE_OPTIONS; k++) {
        write_file(b, own_options[k].name, own_options[k].format);
    }
    for (size_t k = 0; k < b->count; k++) {
        sbp_result_free(b->results[k]);
        sbp_error_free(b->errors[k]);
    }
    free((void *)b->results);
    free((void *)b->errors);
}

cli_status cli_run(const cli_arguments *arguments, sbp_setup *setup)
{
    enum { MOST_JOBS = 1024 };
    const char *jobs = cli_value(arguments, "jobs");
    const size_t threads = jobs != NULL ? strtoul(jobs, NULL, 10) : jobs_default();
    if (jobs != NULL &&
        (jobs[strspn(jobs, "0123456789")] != '\0' || threads < 1 || threads > MOST_JOBS)) {
        return cli_fail("--jobs %s: expected a whole number from 1 to %d", jobs, MOST_JOBS);
    }
    batch b = {.arguments = arguments,
               .format = arguments->format != NULL ? arguments->format : "text",
               .operator_count =
                   arguments->operand_count > 0 ? (size_t)arguments->operand_count : 1};
    b.operators = cli_allocate(b.operator_count, sizeof(sbp_operator *));
    if (split_setup(&b, setup)) {
        b.count = b.operator_count * b.setup_count;
        if (b.count > 1 && cli_value(arguments, "certificate") != NULL) {
            b.status = cli_fail("--certificate: a certificate is for one operator and one --nodes");
        } else if (b.count > 1 && cli_value(arguments, "coq") != NULL) {
            b.status = cli_fail("--coq: a Coq file is for one operator and one --nodes");
        } else {
            run_batch(&b, threads);
        }
    }
    for (size_t k = 0; k < b.operator_count; k++) {
        sbp_operator_free(b.operators[k]);
    }
    for (size_t k = 0; k < b.setup_count; k++) {
        sbp_setup_free(b.setups[k]);
    }
    free((void *)b.operators);
    free((void *)b.setups);
    return b.status;
}
