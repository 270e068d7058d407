/* What an operator is asked about: the grid sizes, the coefficient λ and the tolerance.
 * Numbers are passed as text, in the syntax of operator files, so that they stay exact.
 * Wherever a function takes a setup, NULL stands for a new one. */
#ifndef SBPCERT_SETUP_H
#define SBPCERT_SETUP_H

#include <sbpcert/base.h>

typedef struct sbp_setup sbp_setup;

/* Hears of long work, on the thread that does it. `total` is 0 where it is not known. */
typedef void (*sbp_progress)(void *context, const char *stage, long done, long total);

/* Asks about every size of the operator, with the tolerance of its file. Checks then speak for
 * every positive λ, and all else takes λ = 1. */
SBP_API sbp_setup *sbp_setup_new(void);
SBP_API void sbp_setup_free(sbp_setup *setup);

/* "N" for one size, or "N+" for every size from N up. */
SBP_API bool sbp_setup_nodes(sbp_setup *setup, const char *nodes, sbp_error **error);

/* A positive number, or the path of a file of positive nodal values. */
SBP_API bool sbp_setup_lambda(sbp_setup *setup, const char *lambda, sbp_error **error);

/* Replaces the tolerance of the operator's file. "0" asks for exact identities. */
SBP_API bool sbp_setup_tolerance(sbp_setup *setup, const char *tolerance, sbp_error **error);

SBP_API void sbp_setup_progress(sbp_setup *setup, sbp_progress progress, void *context);

#endif
