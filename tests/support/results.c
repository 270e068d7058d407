#include "support/results.h"

sbp_setup *setup_from(const char *format, ...)
{
    sbp_buffer options = {0};
    sbp_setup *setup = sbp_setup_new();
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&options, format, arguments);
    va_end(arguments);
    sbp_buffer_puts(&options, " ");
    char *rest = NULL;
    for (char *name = strtok_r(options.data, " ", &rest); name != NULL;
         name = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(name, '=');
        if (value != NULL) {
            *value++ = '\0';
        }
        assert_true(sbp_setup_set(setup, name, value != NULL ? value : "yes", NULL));
    }
    sbp_buffer_clear(&options);
    return setup;
}

json_t *json_of(sbp_result *result)
{
    assert_non_null(result);
    char *text = sbp_result_render(result, "json", NULL);
    json_t *object = json_loads(text, JSON_DISABLE_EOF_CHECK, NULL);
    assert_non_null(object);
    sbp_string_free(text);
    sbp_result_free(result);
    return object;
}

static sbp_result *call(command_function command, const char *name, sbp_setup *setup,
                        sbp_error **error)
{
    sbp_operator *op = name != NULL ? load_operator(name) : NULL;
    sbp_result *result = command(op, setup, error);
    sbp_operator_free(op);
    sbp_setup_free(setup);
    return result;
}

json_t *ask(command_function command, const char *name, sbp_setup *setup)
{
    sbp_error *error = NULL;
    sbp_result *result = call(command, name, setup, &error);
    if (result == NULL) {
        fail_msg("%s", sbp_error_message(error));
    }
    return json_of(result);
}

void assert_refused(const char *message, command_function command, const char *name,
                    sbp_setup *setup)
{
    sbp_error *error = NULL;
    assert_null(call(command, name, setup, &error));
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
}

void assert_bad_value(const char *message, const char *name, const char *value)
{
    sbp_setup *setup = sbp_setup_new();
    sbp_error *error = NULL;
    assert_false(sbp_setup_set(setup, name, value, &error));
    assert_contains(sbp_error_message(error), message);
    assert_int_equal(sbp_error_get_code(error), SBP_ERROR_OPTION);
    sbp_error_free(error);
    sbp_setup_free(setup);
}
