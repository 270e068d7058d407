#include "render/text.h"

#include "exact/decimal.h"
#include "io/text.h"
#include "problem/options.h"

#include <string.h>

json_t *sbp_json_take(sbp_buffer *text)
{
    json_t *string = text->data != NULL ? json_string(text->data) : json_null();
    sbp_buffer_clear(text);
    return string;
}

json_t *sbp_json_fraction(const fmpq_t value)
{
    sbp_buffer text = {0};
    sbp_put_fraction(&text, value);
    return sbp_json_take(&text);
}

json_t *sbp_json_decimal(const fmpq_t value, slong digits, sbp_rounding rounding)
{
    sbp_buffer text = {0};
    sbp_put_decimal(&text, value, digits, rounding);
    return sbp_json_take(&text);
}

json_t *sbp_json_vector(const sbp_row *vector, slong size)
{
    json_t *list = json_array();
    for (slong i = 0; i < size; i++) {
        json_array_append_new(list, sbp_json_fraction(sbp_row_get(vector, i)));
    }
    return list;
}

void sbp_put_coloured(sbp_buffer *out, const sbp_setup *setup, sbp_colour colour, const char *text)
{
    const char *const codes[] = {
        [SBP_GREEN] = "32", [SBP_YELLOW] = "33", [SBP_RED] = "1;31", [SBP_FAINT] = "2"};
    if (sbp_setup_or_default(setup)->colour) {
        sbp_buffer_printf(out, "\033[%sm%s\033[0m", codes[colour], text);
    } else {
        sbp_buffer_puts(out, text);
    }
}

void sbp_put_verdict(sbp_buffer *out, const sbp_setup *setup, sbp_verdict verdict, const char *word)
{
    const sbp_colour colours[] = {SBP_GREEN, SBP_YELLOW, SBP_RED, SBP_YELLOW};
    sbp_put_coloured(out, setup, colours[verdict], word);
}

char *sbp_string_printable(const char *text)
{
    sbp_buffer clean = {0};
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        const size_t end = text[length] == '\n' ? 1 : 0;
        sbp_put_printable(&clean, text, length);
        sbp_buffer_append(&clean, "\n", end);
        text += length + end;
    }
    return sbp_buffer_release(&clean);
}

bool sbp_put_shortened(sbp_buffer *out, const char *text)
{
    enum { LONGEST = 1500 };
    const char *cut = strlen(text) > LONGEST ? strchr(text + LONGEST / 2, ',') : NULL;
    sbp_buffer_append(out, text, cut != NULL ? (size_t)(cut - text) : strlen(text));
    sbp_buffer_puts(out, cut != NULL ? ", ...)" : "");
    return cut != NULL;
}

void sbp_put_abridged(sbp_buffer *out, const char *text, const char *after)
{
    const bool cut = sbp_put_shortened(out, text);
    sbp_buffer_printf(out, "%s%s", cut ? "; --format json has it whole" : "", after);
}

void sbp_put_xml(sbp_buffer *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    char *clean = sbp_string_printable(text);
    for (const char *c = clean; *c != '\0'; c++) {
        const char *found = strchr(special, *c);
        if (found != NULL) {
            sbp_buffer_puts(out, entities[found - special]);
        } else {
            sbp_buffer_append(out, c, 1);
        }
    }
    flint_free(clean);
}

void sbp_put_csv(sbp_buffer *out, const char *text)
{
    const bool quoted = strpbrk(text, ",;\"") != NULL;
    sbp_buffer_puts(out, quoted ? "\"" : "");
    sbp_buffer_puts(out, strspn(text, "=+-@") > 0 ? "'" : "");
    for (; *text != '\0'; text++) {
        sbp_buffer_printf(out, "%c%s", *text, *text == '"' ? "\"" : "");
    }
    sbp_buffer_puts(out, quoted ? "\"" : "");
}

size_t sbp_text_width(const char *text)
{
    return (size_t)sbp_count_characters(text, text + strlen(text));
}

void sbp_put_padded(sbp_buffer *out, const char *text, size_t width)
{
    const size_t used = sbp_text_width(text);
    sbp_buffer_printf(out, "%s%*s", text, used < width ? (int)(width - used) : 0, "");
}
