/* The files that a run writes. Every one goes through here, and so keeps these rules:
 * it replaces no file that the run reads, no operator file and no other output; and a run that
 * fails or is interrupted leaves the files as they were. */
#ifndef SBPCERT_FILES_H
#define SBPCERT_FILES_H

#include "output.h"

/* Notes an input: a file, a folder, FILE:NAME or "-". It is an sbp_input_listener, for any thread.
 */
void files_protect(void *unused, const char *path);
bool files_is_input(const char *path);

/* Whether the rules let `path` be written, as far as is known yet. If not, it says why. */
bool files_may_write(const char *path);

/* Whether two paths lead to one regular file, which need not exist yet. */
bool files_are_same(const char *a, const char *b);

/* As output_print, for a file, which files_commit then writes. A NULL path is standard output. */
cli_status output_deliver(const char *path, char *text, sbp_error *error);

/* Writes all those files, or none. */
cli_status files_commit(void);

/* Names the run's certificate. If the run fails, the second function renames a certificate that
 * is there, so that it cannot pass for this run's. */
void files_expect_certificate(const char *path);
void files_set_certificate_aside(void);

void files_clear(void);

#endif
