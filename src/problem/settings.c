#include "problem/options.h"

#include <string.h>

sbp_setup *sbp_setup_new(void)
{
    sbp_setup *setup = sbp_allocate(1, sizeof *setup);
    fmpq_init(setup->lambda);
    fmpq_one(setup->lambda);
    return setup;
}

sbp_setup *sbp_setup_copy(const sbp_setup *setup)
{
    sbp_setup *copy = sbp_setup_new();
    if (setup == NULL) {
        return copy;
    }
    for (slong k = 0; k < setup->count; k++) {
        const sbp_setting *setting = setup->settings + k;
        sbp_setup_store(copy, setting->name, setting->text, setting->matrix);
    }
    copy->nodes = setup->nodes;
    copy->and_larger = setup->and_larger;
    copy->lambda_kind = setup->lambda_kind;
    fmpq_set(copy->lambda, setup->lambda);
    sbp_row_set(&copy->lambda_values, &setup->lambda_values);
    sbp_setup_progress(copy, setup->progress, setup->progress_context);
    sbp_setup_inputs(copy, setup->input_listener, setup->input_context);
    return copy;
}

static void setting_clear(sbp_setting *setting)
{
    flint_free(setting->name);
    flint_free(setting->text);
    sbp_matrix_free(setting->matrix);
}

void sbp_setup_free(sbp_setup *setup)
{
    if (setup != NULL) {
        for (slong k = 0; k < setup->count; k++) {
            setting_clear(setup->settings + k);
        }
        flint_free(setup->settings);
        fmpq_clear(setup->lambda);
        sbp_row_clear(&setup->lambda_values);
        flint_free(setup);
    }
}

static sbp_setting *find_setting(const sbp_setup *setup, const char *name)
{
    for (slong k = 0; setup != NULL && k < setup->count; k++) {
        if (strcmp(setup->settings[k].name, name) == 0) {
            return setup->settings + k;
        }
    }
    return NULL;
}

void sbp_setup_store(sbp_setup *setup, const char *name, const char *text, const sbp_matrix *matrix)
{
    sbp_setting fresh = {sbp_copy_string(name), text != NULL ? sbp_copy_string(text) : NULL, NULL};
    if (matrix != NULL) {
        fresh.matrix = sbp_matrix_copy(matrix);
    }
    sbp_setting *setting = find_setting(setup, name);
    if (setting != NULL) {
        setting_clear(setting);
    } else {
        setup->settings = sbp_reallocate(setup->settings, setup->count + 1, sizeof fresh);
        setting = setup->settings + setup->count++;
    }
    *setting = fresh;
}

const char *sbp_option(const sbp_setup *setup, const char *name)
{
    const sbp_setting *setting = find_setting(setup, name);
    return setting != NULL ? setting->text : NULL;
}

const sbp_matrix *sbp_option_matrix(const sbp_setup *setup, const char *name)
{
    const sbp_setting *setting = find_setting(setup, name);
    return setting != NULL ? setting->matrix : NULL;
}

bool sbp_next_item(sbp_buffer *item, const char **list)
{
    sbp_buffer_clear(item);
    if (*list == NULL) {
        return false;
    }
    const size_t length = strcspn(*list, ",");
    sbp_buffer_append(item, *list, length);
    *list = (*list)[length] == ',' ? *list + length + 1 : NULL;
    return true;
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
