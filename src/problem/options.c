/* The public functions of a setup, as loops over the table of options. */
#include "problem/options.h"

#include "problem/option_table.h"

#include <string.h>

const sbp_setup *sbp_setup_or_default(const sbp_setup *setup)
{
    static const sbp_setup none;
    return setup != NULL ? setup : &none;
}

sbp_setup *sbp_setup_new(void)
{
    return sbp_allocate(1, sizeof(sbp_setup));
}

static void *field_of(sbp_setup *setup, const sbp_option *option)
{
    return (char *)setup + option->offset;
}

static void for_each_given(sbp_setup *setup, void (*apply)(sbp_option_type type, void *value))
{
    sbp_option option;
    for (slong k = 0; sbp_option_at(&option, k); k++) {
        if (sbp_option_is_given(&option, setup)) {
            apply(option.type, field_of(setup, &option));
        }
    }
}

sbp_setup *sbp_setup_copy(const sbp_setup *setup)
{
    sbp_setup *copy = sbp_setup_new();
    *copy = *sbp_setup_or_default(setup);
    for_each_given(copy, sbp_value_unshare);
    return copy;
}

void sbp_setup_free(sbp_setup *setup)
{
    if (setup != NULL) {
        for_each_given(setup, sbp_value_clear);
        flint_free(setup);
    }
}

static bool find_option(sbp_option *option, const char *name, sbp_error **error)
{
    sbp_suggestion nearest = {.word = name};
    for (slong k = 0; sbp_option_at(option, k); k++) {
        if (option->name != NULL && strcmp(option->name, name) == 0) {
            return true;
        }
    }
    for (slong k = 0; sbp_option_at(option, k); k++) {
        sbp_suggestion_offer(&nearest, option->name);
    }
    return nearest.best != NULL
               ? SBP_BAD_OPTION(error, "there is no option '%s'; did you mean `%s`?", name,
                                nearest.best)
               : SBP_BAD_OPTION(error, "there is no option '%s'", name);
}

/* Takes over a value that was allocated: into the setup if it is valid. */
static bool store(sbp_setup *setup, const sbp_option *option, void *value, bool valid)
{
    sbp_value_clear(option->type, valid ? field_of(setup, option) : value);
    if (valid) {
        memcpy(field_of(setup, option), value, option->size);
    }
    flint_free(value);
    return valid;
}

bool sbp_setup_set(sbp_setup *setup, const char *name, const char *value, sbp_error **error)
{
    sbp_option option;
    if (!find_option(&option, name, error)) {
        return false;
    }
    void *parsed = sbp_allocate(1, option.size);
    return store(setup, &option, parsed,
                 sbp_parse_value(parsed, option.type, name, &option.syntax, value, error));
}

bool sbp_setup_matrix(sbp_setup *setup, const char *name, const sbp_matrix *matrix,
                      sbp_error **error)
{
    sbp_option option;
    if (!find_option(&option, name, error)) {
        return false;
    }
    if (option.type != SBP_TYPE_INPUT && option.type != SBP_TYPE_LAMBDA) {
        return SBP_BAD_OPTION(error, "`%s` takes no matrix", name);
    }
    void *value = sbp_allocate(1, option.size);
    if (option.type == SBP_TYPE_LAMBDA) {
        return store(setup, &option, value, sbp_lambda_from_matrix(value, matrix, error));
    }
    *(sbp_input *)value = (sbp_input){.given = true, .matrix = sbp_matrix_copy(matrix)};
    return store(setup, &option, value, true);
}

bool sbp_setup_nodes(sbp_setup *setup, const char *nodes, sbp_error **error)
{
    return sbp_setup_set(setup, "nodes", nodes, error);
}

bool sbp_setup_lambda(sbp_setup *setup, const char *lambda, sbp_error **error)
{
    return sbp_setup_set(setup, "lambda", lambda, error);
}

bool sbp_setup_tolerance(sbp_setup *setup, const char *tolerance, sbp_error **error)
{
    return sbp_setup_set(setup, "tolerance", tolerance, error);
}

void sbp_setup_progress(sbp_setup *setup, sbp_progress progress, void *context)
{
    setup->progress = progress;
    setup->progress_context = context;
}

void sbp_report_progress(const sbp_setup *setup, const char *task, slong done, slong total)
{
    if (setup != NULL && setup->progress != NULL) {
        setup->progress(setup->progress_context, task, done, total);
    }
}

void sbp_setup_inputs(sbp_setup *setup, sbp_input_listener listener, void *context)
{
    setup->input_listener = listener;
    setup->input_context = context;
}

void sbp_report_input(const sbp_setup *setup, const char *path)
{
    if (setup != NULL && setup->input_listener != NULL) {
        setup->input_listener(setup->input_context, path);
    }
}
