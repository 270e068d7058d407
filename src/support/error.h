#ifndef SBP_SUPPORT_ERROR_H
#define SBP_SUPPORT_ERROR_H

#include "support/buffer.h"

#include <sbpcert/base.h>

/* Stores an error, unless `error` is NULL. */
void sbp_error_set_code(sbp_error **error, sbp_error_code code, const char *format, ...)
    SBP_PRINTF(3, 4);

/* The same, as an expression that is false: `return SBP_FAIL(error, ...)`. */
#define SBP_FAIL_AS(code, error, ...) (sbp_error_set_code(error, code, __VA_ARGS__), false)
#define SBP_FAIL(...) SBP_FAIL_AS(SBP_ERROR_INPUT, __VA_ARGS__)
#define SBP_BAD_OPTION(...) SBP_FAIL_AS(SBP_ERROR_OPTION, __VA_ARGS__)
#define SBP_PAST_LIMIT(...) SBP_FAIL_AS(SBP_ERROR_LIMIT, __VA_ARGS__)

/* Most errors are about the input. */
#define sbp_error_set(error, ...) sbp_error_set_code(error, SBP_ERROR_INPUT, __VA_ARGS__)

/* The candidate nearest to a mistyped word. Start from {.word = ...} and offer each candidate;
 * `best` stays NULL while none is close. A NULL candidate is passed over. */
typedef struct {
    const char *word, *best;
    size_t distance;
} sbp_suggestion;

void sbp_suggestion_offer(sbp_suggestion *suggestion, const char *candidate);

#endif
