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

/* What a caller can do about an error. Later versions may add codes at the end. */
typedef enum {
    SBP_ERROR_INPUT,      /* a file, matrix or operator is malformed, or does not suit the call */
    SBP_ERROR_OPTION,     /* an option is unknown, missing or bad, or does not go with another */
    SBP_ERROR_FILE,       /* a file cannot be opened or read */
    SBP_ERROR_LIMIT,      /* the input is valid, but the work is past a limit */
    SBP_ERROR_UNAVAILABLE /* the work needs an optional library that is not there */
} sbp_error_code;

/* The version of the library in use, which may be newer than SBP_VERSION. */
SBP_API const char *sbp_version(void);

/* "GMP 6.2.1, MPFR 4.2.0, ...": the libraries in use. Free with sbp_string_free. */
SBP_API char *sbp_dependency_versions(void);

/* Frees what FLINT and MPFR keep for the calling thread. Call it before a thread ends. What the
 * thread made stays valid, and the thread may go on using the library. */
SBP_API void sbp_thread_cleanup(void);

/* For a program that wants its own end where memory runs out. GMP, MPFR, FLINT and jansson, in the
 * whole process, then call these in place of malloc, calloc and realloc. They never return NULL,
 * and `free` releases what they give. Call it before any other function. */
SBP_API void sbp_set_memory_functions(void *(*allocate)(size_t size),
                                      void *(*allocate_zeros)(size_t count, size_t size),
                                      void *(*reallocate)(void *memory, size_t size));

/* The place and the cause, as "file:line:column: cause" where the input has a place. It may go on
 * over further lines that quote the input. A word in backticks, such as `nodes`, is an option. */
SBP_API const char *sbp_error_message(const sbp_error *error);
SBP_API sbp_error_code sbp_error_get_code(const sbp_error *error);
SBP_API void sbp_error_free(sbp_error *error);

/* Frees a `char *` that the library returned. */
SBP_API void sbp_string_free(char *string);

/* A copy that is safe for a terminal: valid UTF-8, with "?" for control characters but "\n". */
SBP_API char *sbp_string_printable(const char *text);

/* Of `names`, which end in NULL, the one that `word` may be a typo for; or NULL. */
SBP_API const char *sbp_string_nearest(const char *word, const char *const *names);

#endif
