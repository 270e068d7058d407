#include "cli.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

#define COMMAND(name) extern const cli_command command_##name;
#include "commands.inc"
#undef COMMAND

static const cli_command *const commands[] = {
#define COMMAND(name) &command_##name,
#include "commands.inc"
#undef COMMAND
};

enum { COMMAND_COUNT = sizeof commands / sizeof(const cli_command *), LAST_POSITION = 16 };

static void print_overview(FILE *out)
{
    fprintf(out, "Usage: sbpcert COMMAND [OPERATOR...] [OPTION...]\n\n"
                 "Certifies summation-by-parts operators in exact arithmetic.\n\n"
                 "Commands:\n");
    for (int position = 0; position <= LAST_POSITION; position++) {
        for (int k = 0; k < COMMAND_COUNT; k++) {
            if (commands[k]->position == position) {
                fprintf(out, "  %-10s %s\n", commands[k]->name, commands[k]->summary);
            }
        }
    }
    fprintf(out, "\nOPERATOR is a catalogue name, a path, or - for standard input.\n"
                 "Exit status: 0 the claim holds, 1 refuted, 2 bad input, 3 undecided.\n"
                 "'sbpcert COMMAND --help' describes a command; --version names the "
                 "libraries.\n\nExample:\n  sbpcert check mn2004-4\n");
}

static cli_status run_command(const cli_command *command, int argc, char **argv)
{
    cli_arguments arguments;
    const arguments_result result = arguments_init(&arguments, command, argc, argv);
    cli_status status = result == ARGUMENTS_BAD ? CLI_BAD_INPUT : CLI_HOLDS;
    cli_protect_inputs(&arguments);
    files_expect_certificate(cli_value(&arguments, "certificate"));
    if (result == ARGUMENTS_READY) {
        status = cli_start(&arguments);
    } else if (result == ARGUMENTS_WANT_HELP) {
        arguments_print_help(command);
    }
    if (status != CLI_BAD_INPUT && !ferror(stdout) && files_commit() != CLI_HOLDS) {
        status = CLI_BAD_INPUT;
    }
    if (status != CLI_HOLDS || ferror(stdout)) {
        files_set_certificate_aside();
    }
    files_clear();
    arguments_clear(&arguments);
    return status;
}

static cli_status run(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_overview(argc < 2 ? stderr : stdout);
        return argc < 2 ? CLI_BAD_INPUT : CLI_HOLDS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        char *libraries = sbp_dependency_versions();
        printf("sbpcert %s\n%s\n", sbp_version(), libraries);
        sbp_string_free(libraries);
        return CLI_HOLDS;
    }
    const char *names[COMMAND_COUNT + 1] = {NULL};
    for (int k = 0; k < COMMAND_COUNT; k++) {
        names[k] = commands[k]->name;
        if (strcmp(argv[1], names[k]) == 0) {
            return run_command(commands[k], argc - 1, argv + 1);
        }
    }
    const char *nearest = sbp_string_nearest(argv[1], names);
    return nearest != NULL ? cli_fail("unknown command '%s'; did you mean %s?", argv[1], nearest)
                           : cli_fail("unknown command '%s'; see 'sbpcert --help'", argv[1]);
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit is then a failed write, which gets a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    memory_guard(files_set_certificate_aside);
    cli_status status = run(argc, argv);
    terminal_close();
    if (ferror(stdout) || fclose(stdout) != 0) {
        status = cli_fail("cannot write the results: standard output is full or closed");
    }
    sbp_thread_cleanup();
    return (int)status;
}
