/* The files of data/, which the build compiles in. */
#ifndef SBP_OPERATOR_CATALOGUE_H
#define SBP_OPERATOR_CATALOGUE_H

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} sbp_catalogue_file;

extern const sbp_catalogue_file sbp_catalogue_files[];
extern const size_t sbp_catalogue_file_count;

#endif
