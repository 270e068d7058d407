#include "arguments.h"
#include "output.h"
#include "terminal.h"

#include <signal.h>
#include <stdlib.h>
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

static void put_overview(sbp_buffer *out)
{
    sbp_buffer_puts(out, "Usage: sbpcert COMMAND [OPERATOR...] [OPTION...]\n\n"
                         "Certifies summation-by-parts operators in exact arithmetic.\n\n"
                         "Commands:\n");
    for (int position = 0; position <= LAST_POSITION; position++) {
        for (int k = 0; k < COMMAND_COUNT; k++) {
            if (commands[k]->position == position) {
                sbp_buffer_printf(out, "  %-10s %s\n", commands[k]->name, commands[k]->summary);
            }
        }
    }
    sbp_buffer_puts(out, "\nOPERATOR is a catalogue name, a path, or - for standard input.\n"
                         "Exit status: 0 the claim holds, 1 refuted, 2 bad input, 3 undecided.\n"
                         "'sbpcert COMMAND --help' describes a command; --version names the "
                         "libraries.\n\nExample:\n  sbpcert check mn2004-4\n");
}

static cli_status run_command(sbp_buffer *out, int argc, char **argv)
{
    sbp_suggestion nearest = {.word = argv[0]};
    for (int k = 0; k < COMMAND_COUNT; k++) {
        const cli_command *command = commands[k];
        sbp_suggestion_offer(&nearest, command->name);
        if (strcmp(argv[0], command->name) == 0) {
            cli_arguments arguments;
            const arguments_result result = arguments_init(&arguments, command, argc, argv);
            cli_status status = result == ARGUMENTS_BAD ? CLI_BAD_INPUT : CLI_HOLDS;
            if (result == ARGUMENTS_READY) {
                terminal_progress(NULL, command->name, 0, 0);
                status = command->run(&arguments);
            } else if (result == ARGUMENTS_WANT_HELP) {
                arguments_put_help(out, command);
            }
            arguments_clear(&arguments);
            return status;
        }
    }
    return nearest.best != NULL
               ? cli_fail("unknown command '%s'; did you mean %s?", argv[0], nearest.best)
               : cli_fail("unknown command '%s'; see 'sbpcert --help'", argv[0]);
}

static cli_status run(sbp_buffer *out, int argc, char **argv)
{
    if (argc < 2) {
        put_overview(out);
        fputs(out->data, stderr);
        sbp_buffer_clear(out);
        return CLI_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        put_overview(out);
        return CLI_HOLDS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        sbp_buffer_printf(out, "sbpcert %s\nGMP %s, MPFR %s, FLINT %s, jansson %s\n", sbp_version(),
                          gmp_version, mpfr_get_version(), flint_version, jansson_version_str());
        return CLI_HOLDS;
    }
    return run_command(out, argc - 1, argv + 1);
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit is then a failed write, which gets a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    sbp_buffer out = {0};
    cli_status status = run(&out, argc, argv);
    output_flush(&out);
    terminal_close();
    if (ferror(stdout) || fclose(stdout) != 0) {
        status = cli_fail("cannot write the results: standard output is full or closed");
    }
    flint_cleanup_master();
    return (int)status;
}
