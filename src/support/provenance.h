/* Where an input came from, so that a report can say how to get it again. */
#ifndef SBP_SUPPORT_PROVENANCE_H
#define SBP_SUPPORT_PROVENANCE_H

#include "support/sha256.h"

typedef enum {
    SBP_FROM_MEMORY,
    SBP_FROM_CATALOGUE,
    SBP_FROM_FILE,
    SBP_FROM_STREAM /* standard input or a pipe, which cannot be read again */
} sbp_provenance_kind;

typedef struct {
    sbp_provenance_kind kind;
    sbp_hash hash; /* of the bytes of a file or a stream, where they are known */
} sbp_provenance;

/* A file or a stream. */
sbp_provenance_kind sbp_provenance_of_path(const char *path);

#endif
