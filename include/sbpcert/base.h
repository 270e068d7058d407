/* The version, errors and strings.
 *
 * Conventions of the whole API: a function that can fail returns NULL or false and, if its last
 * argument is not NULL, stores there an error that the caller frees. A `const` pointer that a
 * function returns lives as long as the object it came from. Every `_free` accepts NULL. The
 * library never prints and has no global state, so threads may share any `const` object. */
#ifndef SBPCERT_BASE_H
#define SBPCERT_BASE_H

#include <stdbool.h>
#include <stddef.h>

#define SBP_VERSION "1.0.0"

#ifdef __cplusplus
#define SBP_API extern "C" __attribute__((visibility("default")))
#else
#define SBP_API __attribute__((visibility("default")))
#endif

typedef struct sbp_error sbp_error;

/* The version of the library in use, which may be newer than SBP_VERSION. */
SBP_API const char *sbp_version(void);

/* The place and the cause, as "file:line:column: cause" where the input has a place. It may go on
 * over further lines that quote the input. */
SBP_API const char *sbp_error_message(const sbp_error *error);
SBP_API void sbp_error_free(sbp_error *error);

/* Frees a `char *` that the library returned. */
SBP_API void sbp_string_free(char *string);

#endif
