/* Where results, messages and progress go. */
#ifndef SBPCERT_OUTPUT_H
#define SBPCERT_OUTPUT_H

#include "memory.h"

#include <sbpcert/base.h>

#define CLI_PRINTF(string, first) __attribute__((format(printf, string, first)))

typedef enum { CLI_HOLDS, CLI_REFUTED, CLI_BAD_INPUT, CLI_UNDECIDED } cli_status;

/* A new string. Release it with free. */
char *cli_string(const char *format, ...) CLI_PRINTF(1, 2);

/* These print a message on standard error and return CLI_BAD_INPUT. The second frees the error. */
cli_status cli_fail(const char *format, ...) CLI_PRINTF(1, 2);
cli_status cli_fail_with(sbp_error *error);

/* A remark on standard error; and one for each line of a text. */
void cli_note(const char *format, ...) CLI_PRINTF(1, 2);
void cli_note_lines(const char *text);

/* Writes text from the library to standard output, where main reports a failed write. Without a
 * text, it reports the error. It frees both. files.h has the same for a file. */
cli_status output_print(char *text, sbp_error *error);

/* terminal.c. Colour and progress appear only on a terminal. */
bool terminal_wants_colour(void);

/* An sbp_progress. From its first call until it is hidden, work that has lasted a second shows its
 * latest task on standard error. Any thread may call both. */
void terminal_progress(void *context, const char *task, long done, long total);
void terminal_hide_progress(void);

/* Ends the thread that draws the progress. */
void terminal_close(void);

#endif
