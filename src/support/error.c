#include "support/error.h"

#include <ctype.h>
#include <string.h>

struct sbp_error {
    char *message;
    sbp_error_code code;
};

void sbp_error_set_code(sbp_error **error, sbp_error_code code, const char *format, ...)
{
    if (error == NULL) {
        return;
    }
    sbp_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    *error = sbp_allocate(1, sizeof **error);
    **error = (sbp_error){sbp_buffer_release(&message), code};
}

const char *sbp_error_message(const sbp_error *error)
{
    return error->message;
}

sbp_error_code sbp_error_get_code(const sbp_error *error)
{
    return error->code;
}

void sbp_error_free(sbp_error *error)
{
    if (error != NULL) {
        flint_free(error->message);
        flint_free(error);
    }
}

enum { LONGEST_WORD = 63 };

static size_t edit_distance(const char *from, const char *to)
{
    const size_t length = strlen(to);
    size_t row[LONGEST_WORD + 1] = {0};
    for (size_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *from != '\0'; from++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const bool same = tolower((unsigned char)*from) == tolower((unsigned char)to[j - 1]);
            const size_t replaced = diagonal + (same ? 0 : 1);
            diagonal = row[j];
            row[j] = FLINT_MIN(replaced, 1 + FLINT_MIN(row[j], row[j - 1]));
        }
    }
    return row[length];
}

void sbp_suggestion_offer(sbp_suggestion *suggestion, const char *candidate)
{
    if (candidate == NULL || strlen(candidate) > LONGEST_WORD ||
        strlen(suggestion->word) > LONGEST_WORD) {
        return;
    }
    const size_t distance = edit_distance(suggestion->word, candidate);
    if (distance <= (strlen(candidate) + 1) / 2 &&
        (suggestion->best == NULL || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *sbp_string_nearest(const char *word, const char *const *names)
{
    sbp_suggestion nearest = {.word = word};
    for (; *names != NULL; names++) {
        sbp_suggestion_offer(&nearest, *names);
    }
    return nearest.best;
}
