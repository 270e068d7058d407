/* Writing several files, so that none is ever half written. */
#ifndef SBPCERT_REPLACE_H
#define SBPCERT_REPLACE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char *path, *text;
} replacement;

/* Writes each text beside its file, and renames them once all are there. A failure gets a message.
 * Neither that nor a signal that can be caught leaves a temporary file. */
bool replace_files(const replacement *files, size_t count);

#endif
