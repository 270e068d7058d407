/* What the commands share. A command is a file command_NAME.c that defines `command_NAME`. */
#ifndef SBPCERT_CLI_H
#define SBPCERT_CLI_H

#include "files.h"

#include <sbpcert/sbpcert.h>

/* An option goes to sbp_setup_set, unless it is one of the program's own (run.c). */
typedef struct {
    const char *name;
    const char *value; /* NULL for a flag. "A B" takes two words, and "A,..." may be repeated */
    const char *help;
} cli_option;

enum { CLI_MAX_OPTIONS = 48, CLI_MAX_FORMATS = 12 };

typedef struct cli_command cli_command;

typedef struct {
    const cli_command *command;
    int operand_count;
    const char **operands;
    char *values[CLI_MAX_OPTIONS];
    const char *format; /* as the command spells it; NULL if it was not given */
} cli_arguments;

struct cli_command {
    const char *name, *summary;
    const char *operands; /* "" for none, a word for one, and "WORD..." for at least one */
    const char *description, *example; /* lines that end in "\n" */
    int position;                      /* in the list of commands */
    const char *instead;               /* options, with commas, that take the operands' place */
    cli_option options[CLI_MAX_OPTIONS];
    const char *formats[CLI_MAX_FORMATS]; /* of --format, beside text and json */
    /* The library's function: for each operand, which is NULL with `instead`; or for none. */
    sbp_result *(*on_operator)(const sbp_operator *op, const sbp_setup *setup, sbp_error **error);
    sbp_result *(*alone)(const sbp_setup *setup, sbp_error **error);
    const char *split;    /* an option, each of whose items gets a result of its own */
    bool tabulates;       /* several results make one table, even as text */
    bool lists_bad_input; /* a page of several results has the operands that gave an error too */
    bool explains;        /* its text and JSON say why a claim fails, so standard error need not */
    cli_status (*run)(const cli_arguments *arguments, sbp_setup *setup); /* NULL for cli_run */
};

/* arguments.c */
typedef enum { ARGUMENTS_READY, ARGUMENTS_WANT_HELP, ARGUMENTS_BAD } arguments_result;

/* argv[0] is the command's name. The arguments need clearing whatever the result. */
arguments_result arguments_init(cli_arguments *arguments, const cli_command *command, int argc,
                                char **argv);
void arguments_clear(cli_arguments *arguments);
void arguments_print_help(const cli_command *command);

/* The option's value, "yes" for a flag, or NULL if it was not given. Two words are joined by a
 * space, and repeated values by commas. */
const char *cli_value(const cli_arguments *arguments, const char *name);

/* run.c: tells files.h of the operands, and of each option whose value is shown as a FILE. */
void cli_protect_inputs(const cli_arguments *arguments);

/* Makes the setup, and hands it to the command. */
cli_status cli_start(const cli_arguments *arguments);

/* Calls the library for each operand, prints the results, and writes the files of options. */
cli_status cli_run(const cli_arguments *arguments, sbp_setup *setup);

/* coq.c: says what a Coq file leaves out, and whether coqc will take its name. */
void cli_note_coq(const char *path, const char *text);

#endif
