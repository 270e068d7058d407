/* What the test programs share. They run from the top of the repository. */
#ifndef TESTS_SUPPORT_TESTING_H
#define TESTS_SUPPORT_TESTING_H

#include "exact/band.h"
#include "problem/problem.h"

#include <jansson.h>
#include <sbpcert/sbpcert.h>
#include <setjmp.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define SBPCERT BUILD_DIR "/sbpcert"
#define RECHECK BUILD_DIR "/sbpcert-recheck"
#define TEST(name) static void name(void **state __attribute__((unused)))
#define RUN_TESTS(tests) finish_tests(cmocka_run_group_tests(tests, NULL, NULL))

int finish_tests(int failures);

bool is_sanitized(void);

/* The result of a shell command. It lasts until the next `run`. */
typedef struct {
    int status;
    const char *out, *err;
} outcome;

outcome run(const char *format, ...) SBP_PRINTF(1, 2);

/* Runs sbpcert with these arguments and "--format json", and asserts the exit status. Returns the
 * first object that it prints, which lasts until the next call. */
const json_t *run_json(int status, const char *format, ...) SBP_PRINTF(2, 3);

/* Asserts that sbpcert exits with 2, prints no result, and says `message`. */
void assert_rejected(const char *message, const char *format, ...) SBP_PRINTF(2, 3);

/* The value at a path such as "sats.br2.T1" or "runs.0.elements". It must be there. */
const json_t *json_at(const json_t *root, const char *path);
const char *json_text_at(const json_t *root, const char *path);
double json_real_at(const json_t *root, const char *path);

void assert_contains(const char *text, const char *part);
void assert_near(double value, double expected, double relative);
void assert_fmpq_is(const fmpq_t value, const char *expected);
void parse_fmpq(fmpq_t value, const char *text);

/* A path in a folder that is removed at the end, and a file written there. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const char *text);

/* A path under the folder of reference data. */
const char *reference_path(const char *name);

sbp_operator *load_operator(const char *name);
sbp_operator *parse_operator(const char *text);

/* Any argument may be NULL. */
sbp_setup *make_setup(const char *nodes, const char *lambda, const char *tolerance);

/* A seeded stream that is the same with every FLINT version. Both ends are included. */
slong random_between(uint64_t *seed, slong least, slong most);

#endif
