/* The command line: parsing and help. */
#ifndef SBPCERT_ARGUMENTS_H
#define SBPCERT_ARGUMENTS_H

#include "cli.h"

typedef enum { ARGUMENTS_READY, ARGUMENTS_WANT_HELP, ARGUMENTS_BAD } arguments_result;

/* argv[0] is the command's name. The arguments need clearing whatever the result. */
arguments_result arguments_init(cli_arguments *arguments, const cli_command *command, int argc,
                                char **argv);
void arguments_clear(cli_arguments *arguments);
void arguments_put_help(sbp_buffer *out, const cli_command *command);

#endif
