#ifndef SBP_SUPPORT_ERROR_H
#define SBP_SUPPORT_ERROR_H

#include "support/buffer.h"

#include <sbpcert/base.h>

/* Stores an error, unless `error` is NULL. */
void sbp_error_set(sbp_error **error, const char *format, ...) SBP_PRINTF(2, 3);

/* The same, as an expression that is false: `return SBP_FAIL(error, ...)`. */
#define SBP_FAIL(...) (sbp_error_set(__VA_ARGS__), false)

/* The candidate nearest to a mistyped word. Start from {.word = ...} and offer each candidate;
 * `best` stays NULL while none is close. A NULL candidate is passed over. */
typedef struct {
    const char *word, *best;
    size_t distance;
} sbp_suggestion;

void sbp_suggestion_offer(sbp_suggestion *suggestion, const char *candidate);

#endif
