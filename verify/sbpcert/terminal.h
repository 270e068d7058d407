/* Colour and progress, which appear only on a terminal. */
#ifndef SBPCERT_TERMINAL_H
#define SBPCERT_TERMINAL_H

#include "support/buffer.h"

typedef enum { COLOUR_GOOD, COLOUR_DOUBT, COLOUR_BAD, COLOUR_FAINT } terminal_colour;

/* Appends text meant for standard output, in colour if that is a terminal and NO_COLOR is unset. */
void terminal_put_coloured(sbp_buffer *out, terminal_colour colour, const char *text);

/* An sbp_progress. From its first call until it is hidden, work that has lasted a second shows its
 * latest stage on standard error. Any thread may call both. */
void terminal_progress(void *context, const char *stage, long done, long total);
void terminal_hide_progress(void);

/* Ends the thread that draws the progress. */
void terminal_close(void);

#endif
