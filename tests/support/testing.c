#include "support/testing.h"

#include "exact/decimal.h"
#include "io/number.h"

#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>

static char scratch_folder[] = "/tmp/sbpcert-test-XXXXXX";
static bool scratch_exists;
static sbp_buffer captured[2];
static json_t *last_json;
static char **kept_paths;
static slong kept_count;

static const char *keep_path(const char *folder, const char *name)
{
    sbp_buffer path = {0};
    sbp_buffer_printf(&path, "%s/%s", folder, name);
    kept_paths = sbp_reallocate((void *)kept_paths, kept_count + 1, sizeof *kept_paths);
    kept_paths[kept_count] = sbp_buffer_release(&path);
    return kept_paths[kept_count++];
}

const char *scratch_path(const char *name)
{
    if (!scratch_exists) {
        assert_non_null(mkdtemp(scratch_folder));
        scratch_exists = true;
    }
    return keep_path(scratch_folder, name);
}

const char *scratch_file(const char *name, const char *text)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *reference_path(const char *name)
{
    const char *folder = getenv("REFERENCE");
    return keep_path(folder != NULL ? folder : "../shared", name);
}

static int shell(sbp_buffer *command)
{
    const int status = system(command->data); // NOLINT(cert-env33-c): the tests drive a shell
    sbp_buffer_clear(command);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

bool is_sanitized(void)
{
    const char *flags = getenv("TEST_CFLAGS");
    return flags != NULL && strstr(flags, "sanitize") != NULL;
}

int finish_tests(int failures)
{
    if (scratch_exists) {
        sbp_buffer command = {0};
        sbp_buffer_printf(&command, "rm -rf %s", scratch_folder);
        shell(&command);
    }
    while (kept_count > 0) {
        flint_free(kept_paths[--kept_count]);
    }
    flint_free((void *)kept_paths);
    json_decref(last_json);
    flint_cleanup_master();
    return failures;
}

static const char *capture(sbp_buffer *text, const char *path)
{
    char chunk[4096];
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    sbp_buffer_clear(text);
    for (size_t count = 0; (count = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        sbp_buffer_append(text, chunk, count);
    }
    fclose(file);
    return sbp_buffer_text(text);
}

static outcome SBP_PRINTF(2, 0)
    run_between(const char *before, const char *format, va_list arguments, const char *after)
{
    const char *out = scratch_path("stdout");
    const char *err = scratch_path("stderr");
    sbp_buffer command = {0};
    sbp_buffer_printf(&command, "(%s", before);
    sbp_buffer_vprintf(&command, format, arguments);
    sbp_buffer_printf(&command, "%s\n) >%s 2>%s", after, out, err);
    const int status = shell(&command);
    const outcome result = {status, capture(captured, out), capture(captured + 1, err)};
    /* A sanitizer's exit status is 1, which could pass for a refutation. */
    if (strstr(result.err, "Sanitizer") != NULL || strstr(result.err, "runtime error:") != NULL) {
        fail_msg("%s", result.err);
    }
    return result;
}

outcome run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const outcome result = run_between("", format, arguments, "");
    va_end(arguments);
    return result;
}

const json_t *run_json(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const outcome result = run_between(SBPCERT " ", format, arguments, " --format json");
    va_end(arguments);
    if (result.status != status) {
        fail_msg("exit status %d, not %d:\n%.2000s%s", result.status, status, result.out,
                 result.err);
    }
    json_decref(last_json);
    last_json = json_loads(result.out, JSON_DISABLE_EOF_CHECK, NULL);
    assert_non_null(last_json);
    return last_json;
}

void assert_rejected(const char *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const outcome result = run_between(SBPCERT " ", format, arguments, "");
    va_end(arguments);
    assert_contains(result.err, message);
    assert_int_equal(result.status, 2);
    assert_string_equal(result.out, "");
}

const json_t *json_at(const json_t *root, const char *path)
{
    const json_t *value = root;
    for (const char *rest = path; value != NULL && *rest != '\0';) {
        char key[64];
        const int length = (int)strcspn(rest, ".");
        snprintf(key, sizeof key, "%.*s", length, rest);
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
        rest += length + (rest[length] == '.');
    }
    if (value == NULL) {
        fail_msg("the JSON has no %s", path);
    }
    return value;
}

const char *json_text_at(const json_t *root, const char *path)
{
    const char *text = json_string_value(json_at(root, path));
    assert_non_null(text);
    return text;
}

void parse_fmpq(fmpq_t value, const char *text)
{
    /* Exact results may be longer than the limit on input. */
    if (sbp_parse_number(value, text) != NULL) {
        assert_int_equal(fmpq_set_str(value, text, 10), 0);
    }
}

double json_real_at(const json_t *root, const char *path)
{
    fmpq_t value;
    fmpq_init(value);
    parse_fmpq(value, json_text_at(root, path));
    const double result = fmpq_get_d(value);
    fmpq_clear(value);
    return result;
}

void assert_contains(const char *text, const char *part)
{
    if (strstr(text, part) == NULL) {
        fail_msg("expected \"%s\" in:\n%.3000s", part, text);
    }
}

void assert_near(double value, double expected, double relative)
{
    if (!(fabs(value - expected) <= relative * fabs(expected))) {
        fail_msg("%.17g is not within %g of %.17g", value, relative, expected);
    }
}

void assert_fmpq_is(const fmpq_t value, const char *expected)
{
    sbp_buffer found = {0};
    fmpq_t wanted;
    fmpq_init(wanted);
    parse_fmpq(wanted, expected);
    if (!fmpq_equal(value, wanted)) {
        sbp_put_fraction(&found, value);
        fail_msg("%s is not %s", found.data, expected);
    }
    fmpq_clear(wanted);
}

static sbp_operator *must_exist(sbp_operator *op, const sbp_error *error)
{
    if (op == NULL) {
        fail_msg("%s", sbp_error_message(error));
        abort();
    }
    return op;
}

sbp_operator *load_operator(const char *name)
{
    sbp_error *error = NULL;
    sbp_operator *op = sbp_operator_load(name, &error);
    return must_exist(op, error);
}

sbp_operator *parse_operator(const char *text)
{
    sbp_error *error = NULL;
    sbp_operator *op = sbp_operator_parse(text, strlen(text), "test", &error);
    return must_exist(op, error);
}

sbp_setup *make_setup(const char *nodes, const char *lambda, const char *tolerance)
{
    sbp_setup *setup = sbp_setup_new();
    assert_true(nodes == NULL || sbp_setup_nodes(setup, nodes, NULL));
    assert_true(lambda == NULL || sbp_setup_lambda(setup, lambda, NULL));
    assert_true(tolerance == NULL || sbp_setup_tolerance(setup, tolerance, NULL));
    return setup;
}

slong random_between(uint64_t *seed, slong least, slong most)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return least + (slong)((*seed >> 33) % (uint64_t)(most - least + 1));
}
