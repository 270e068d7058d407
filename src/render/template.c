#include "render/template.h"

#include <string.h>

/* An item of a list hides the names that it shares with the whole. */
typedef struct {
    const json_t *whole, *item;
} scope;

static const json_t *look_up(const scope *s, const char *name)
{
    sbp_buffer key = {0};
    sbp_buffer_append(&key, name, strcspn(name, "?!}\n"));
    const json_t *own = json_object_get(s->item, key.data);
    const json_t *value = own != NULL ? own : json_object_get(s->whole, key.data);
    sbp_buffer_clear(&key);
    return value;
}

static bool is_set(const json_t *value)
{
    return json_is_string(value) || json_is_true(value);
}

/* `opening` is the template's line up to here. An empty line gets it without its last spaces. */
static void put_lines(sbp_buffer *out, const char *lines, const char *opening, size_t length)
{
    for (const char *c = lines; *c != '\0'; c++) {
        if (*c != '\n') {
            sbp_buffer_append(out, c, 1);
        } else if (c[1] != '\0') {
            size_t kept = length;
            while (c[1] == '\n' && kept > 0 && opening[kept - 1] == ' ') {
                kept--;
            }
            sbp_buffer_puts(out, "\n");
            sbp_buffer_append(out, opening, kept);
        }
    }
}

static void fill_line(sbp_buffer *out, const char *line, const char *end, const scope *s)
{
    for (const char *c = line; c < end; c++) {
        if (c[0] != '$' || c[1] != '{') {
            sbp_buffer_append(out, c, 1);
            continue;
        }
        const json_t *value = look_up(s, c + 2);
        const char *mark = c + strcspn(c, "?!}");
        const char *close = strchr(mark, '}');
        if (mark != close) {
            const bool wanted = is_set(value) == (*mark == '?');
            sbp_buffer_append(out, mark + 1, wanted ? (size_t)(close - mark - 1) : 0);
        } else if (json_is_integer(value)) {
            sbp_buffer_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        } else {
            put_lines(out, json_string_value(value), line, (size_t)(c - line));
        }
        c = close;
    }
}

/* What follows the word, if the line starts with it; else NULL. */
static const char *after(const char *line, const char *word)
{
    return strncmp(line, word, strlen(word)) == 0 ? line + strlen(word) : NULL;
}

void sbp_fill_template(sbp_buffer *out, const char *text, const json_t *values)
{
    scope s = {values, NULL};
    const json_t *list = NULL;
    const char *repeated = text;
    size_t index = 0;
    int hidden = 0; /* by so many open conditions */
    for (const char *line = text, *end = text; *line != '\0'; line = end) {
        end = line + strcspn(line, "\n");
        end += *end == '\n';
        if (after(line, "@if ") != NULL) {
            hidden += hidden > 0 || !is_set(look_up(&s, after(line, "@if ")));
        } else if (after(line, "@else") != NULL) {
            hidden = hidden > 1 ? hidden : 1 - hidden;
        } else if (after(line, "@end") != NULL) {
            hidden -= hidden > 0;
        } else if (after(line, "@each ") != NULL) {
            list = look_up(&s, after(line, "@each "));
            repeated = end;
            index = 0;
            s.item = json_array_get(list, index);
        } else if (after(line, "@next") != NULL) {
            s.item = json_array_get(list, ++index);
            end = s.item != NULL ? repeated : end;
        } else if (hidden == 0) {
            fill_line(out, line, end, &s);
        }
    }
}

void sbp_fill_template_file(sbp_buffer *out, const char *name, const json_t *values)
{
    sbp_buffer text = {0};
    for (size_t k = 0; k < sbp_template_file_count; k++) {
        const sbp_catalogue_file *file = sbp_template_files + k;
        if (strcmp(file->name, name) == 0) {
            sbp_buffer_append(&text, (const char *)file->bytes, file->length);
        }
    }
    sbp_fill_template(out, sbp_buffer_text(&text), values);
    sbp_buffer_clear(&text);
}
