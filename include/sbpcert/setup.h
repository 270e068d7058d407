/* What is asked: the grid sizes, the coefficient λ, and all other options.
 * Numbers are passed as text, in the syntax of operator files, so that they stay exact.
 * Wherever a function takes a `const` setup, NULL stands for a new one. */
#ifndef SBPCERT_SETUP_H
#define SBPCERT_SETUP_H

#include <sbpcert/matrix.h>

typedef struct sbp_setup sbp_setup;

/* Hears of long work, on the thread that does it. `total` is 0 where it is not known. */
typedef void (*sbp_progress)(void *context, const char *task, long done, long total);

/* Hears of a file that is read because another one names it, as a mesh does its operators and λ. */
typedef void (*sbp_input_listener)(void *context, const char *path);

/* Asks about every size of the operator, with the tolerance of its file. Checks then speak for
 * every positive λ, and all else takes λ = 1. */
SBP_API sbp_setup *sbp_setup_new(void);
SBP_API sbp_setup *sbp_setup_copy(const sbp_setup *setup);
SBP_API void sbp_setup_free(sbp_setup *setup);

/* Sets an option, which has the name and the values of the program's (docs/reference/api.md). A
 * switch takes "yes" or "no", and a list has commas. Each function reads the options that concern
 * it. After a failure the setup is as it was. */
SBP_API bool sbp_setup_set(sbp_setup *setup, const char *name, const char *value,
                           sbp_error **error);

/* Copies a matrix into an option that otherwise names a file: "lambda", or a part to import, such
 * as "H" or "D1". */
SBP_API bool sbp_setup_matrix(sbp_setup *setup, const char *name, const sbp_matrix *matrix,
                              sbp_error **error);

/* The same for a sparse matrix of any size, such as "L". It is the sum of `count` entries, whose
 * indices count from 0. `bits` says how they were rounded: 53 for doubles, 24 for singles, and 0 if
 * they are exact. */
SBP_API bool sbp_setup_entries(sbp_setup *setup, const char *name, long rows, long columns,
                               long count, const long *row_of, const long *column_of,
                               const double *values, int bits, sbp_error **error);

/* The option "nodes": "N" for one size, or "N+" for every size from N up. */
SBP_API bool sbp_setup_nodes(sbp_setup *setup, const char *nodes, sbp_error **error);

/* The option "lambda": a positive number, or the path of a file of positive nodal values. */
SBP_API bool sbp_setup_lambda(sbp_setup *setup, const char *lambda, sbp_error **error);

/* The option "tolerance", which replaces that of the file. "0" asks for exact identities. */
SBP_API bool sbp_setup_tolerance(sbp_setup *setup, const char *tolerance, sbp_error **error);

SBP_API void sbp_setup_progress(sbp_setup *setup, sbp_progress progress, void *context);
SBP_API void sbp_setup_inputs(sbp_setup *setup, sbp_input_listener listener, void *context);

/* For a front end that makes a setup for one call. `commands` names the functions that get it, as
 * in "import,check". Returns a warning, as a line, for each option that none of them reads; free it
 * with sbp_string_free. Fails if such an option states a claim, which would pass untested. */
SBP_API char *sbp_setup_ignored(const sbp_setup *setup, const char *commands, sbp_error **error);

#endif
