#include "problem/option_types.h"

#include "io/matrix_read.h"

#include <strings.h>

bool sbp_list_has(const sbp_list *list, const char *name)
{
    bool has = false;
    for (slong k = 0; !has && k < list->count; k++) {
        has = strcasecmp(list->items[k].name, name) == 0;
    }
    return has;
}

void sbp_list_clear(sbp_list *list)
{
    for (slong k = 0; k < list->count; k++) {
        flint_free(list->items[k].name);
        flint_free(list->items[k].text);
        fmpq_clear(&list->items[k].low);
        fmpq_clear(&list->items[k].high);
    }
    flint_free(list->items);
    flint_free(list->text);
    *list = (sbp_list){0};
}

bool sbp_input_load(sbp_matrix_file *file, const sbp_input *input, const char *name,
                    sbp_storage storage, sbp_error **error)
{
    return input->matrix != NULL
               ? sbp_matrix_get_file(file, input->matrix, name, storage, error)
               : !input->given || sbp_matrix_load_as(file, input->path, name, storage, error);
}

/* Every struct starts with its flag. */
bool sbp_value_is_given(sbp_option_type type, const void *value)
{
    return type == SBP_TYPE_TEXT ? *(char *const *)value != NULL : *(const bool *)value;
}

static void unshare_text(char **text)
{
    *text = *text != NULL ? sbp_copy_string(*text) : NULL;
}

static void unshare_number(fmpq *number)
{
    const fmpq shared = *number;
    fmpq_init(number);
    fmpq_set(number, &shared);
}

static void unshare_list(sbp_list *list)
{
    const sbp_item *shared = list->items;
    list->items = shared != NULL ? sbp_allocate(list->count, sizeof *shared) : NULL;
    for (slong k = 0; shared != NULL && k < list->count; k++) {
        sbp_item *item = list->items + k;
        *item = shared[k];
        unshare_text(&item->name);
        unshare_text(&item->text);
        unshare_number(&item->low);
        unshare_number(&item->high);
    }
    unshare_text(&list->text);
}

void sbp_value_unshare(sbp_option_type type, void *value)
{
    if (type == SBP_TYPE_TEXT) {
        unshare_text(value);
    } else if (type == SBP_TYPE_NUMBER) {
        unshare_number(&((sbp_number *)value)->value);
        unshare_text(&((sbp_number *)value)->text);
    } else if (type == SBP_TYPE_ENDS) {
        unshare_number(((sbp_ends *)value)->ends);
        unshare_number(((sbp_ends *)value)->ends + 1);
    } else if (type == SBP_TYPE_INPUT) {
        sbp_input *input = value;
        unshare_text(&input->path);
        input->matrix = input->matrix != NULL ? sbp_matrix_copy(input->matrix) : NULL;
    } else if (type == SBP_TYPE_LIST) {
        unshare_list(value);
    } else if (type == SBP_TYPE_LAMBDA) {
        sbp_lambda *lambda = value;
        const sbp_row shared = lambda->values;
        lambda->values = (sbp_row){0};
        sbp_row_set(&lambda->values, &shared);
        unshare_number(&lambda->constant);
        unshare_text(&lambda->path);
    }
}

void sbp_value_clear(sbp_option_type type, void *value)
{
    if (type == SBP_TYPE_TEXT) {
        flint_free(*(char **)value);
    } else if (type == SBP_TYPE_NUMBER) {
        fmpq_clear(&((sbp_number *)value)->value);
        flint_free(((sbp_number *)value)->text);
    } else if (type == SBP_TYPE_ENDS) {
        fmpq_clear(((sbp_ends *)value)->ends);
        fmpq_clear(((sbp_ends *)value)->ends + 1);
    } else if (type == SBP_TYPE_INPUT) {
        flint_free(((sbp_input *)value)->path);
        sbp_matrix_free(((sbp_input *)value)->matrix);
    } else if (type == SBP_TYPE_LIST) {
        sbp_list_clear(value);
    } else if (type == SBP_TYPE_LAMBDA) {
        fmpq_clear(&((sbp_lambda *)value)->constant);
        sbp_row_clear(&((sbp_lambda *)value)->values);
        flint_free(((sbp_lambda *)value)->path);
    }
}
