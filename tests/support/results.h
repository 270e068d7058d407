/* Results through the public API, as JSON. */
#ifndef TESTS_SUPPORT_RESULTS_H
#define TESTS_SUPPORT_RESULTS_H

#include "support/testing.h"

/* From options such as "sat=ldg tight nodes=12". */
sbp_setup *setup_from(const char *format, ...) SBP_PRINTF(1, 2);

/* The first JSON object of a result, which is freed. Release with json_decref. */
json_t *json_of(sbp_result *result);

/* Runs a command on an operator, or on none if `name` is NULL, and frees the setup. */
typedef sbp_result *(*command_function)(const sbp_operator *, const sbp_setup *, sbp_error **);
json_t *ask(command_function command, const char *name, sbp_setup *setup);

/* The same for a command that must fail with this message. */
void assert_refused(const char *message, command_function command, const char *name,
                    sbp_setup *setup);

/* The same for a value that an option does not take. */
void assert_bad_value(const char *message, const char *name, const char *value);

#endif
