#include "problem/choices.h"

#include "io/text.h"

#include <string.h>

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

int sbp_find_choice(const char *name, const char *word, const char *choices, sbp_error **error)
{
    sbp_buffer item = {0};
    sbp_buffer expected = {0};
    int found = -1;
    for (int k = 0; sbp_next_item(&item, &choices); k++) {
        const char *joint = choices == NULL ? " or " : ", ";
        found = sbp_is_word(word, item.data) ? k : found;
        sbp_buffer_printf(&expected, "%s%s", k == 0 ? "" : joint, item.data);
    }
    if (found < 0) {
        sbp_error_set_code(error, SBP_ERROR_OPTION, "`%s` %s: expected %s", name, word,
                           expected.data);
    }
    sbp_buffer_clear(&expected);
    return found;
}
