#include "io/text.h"

#include "support/limits.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool too_large(const char *origin, slong most, sbp_error **error)
{
    return SBP_PAST_LIMIT(error, "%s: the file is larger than the limit of %ld MiB", origin,
                          most >> 20);
}

bool sbp_text_init(sbp_text *text, const char *bytes, size_t length, const char *origin,
                   sbp_error **error)
{
    return length > SBP_MAX_FILE_BYTES ? too_large(origin, SBP_MAX_FILE_BYTES, error)
                                       : sbp_text_decode(text, bytes, length, origin, error);
}

bool sbp_text_decode(sbp_text *text, const char *bytes, size_t length, const char *origin,
                     sbp_error **error)
{
    sbp_buffer data = {0};
    if (!sbp_decode(&data, length > 0 ? bytes : "", length)) {
        slong line = 1;
        for (size_t i = 0; i < data.length; i++) {
            line += data.data[i] == '\n';
        }
        sbp_buffer_clear(&data);
        return SBP_FAIL(error,
                        "%s:%ld: this is not text; save the data as CSV or plain text, not in a "
                        "binary format",
                        origin, line);
    }
    *text = (sbp_text){.origin = sbp_copy_string(origin), .data = sbp_buffer_release(&data)};
    return true;
}

static bool system_error(const char *origin, sbp_error **error)
{
    char cause[128] = "cannot be read";
    strerror_r(errno, cause, sizeof cause);
    return SBP_FAIL_AS(SBP_ERROR_FILE, error, "%s: %s", origin, cause);
}

static bool read_stream(sbp_buffer *bytes, FILE *file, slong most, const char *origin,
                        sbp_error **error)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_size > most) {
        return too_large(origin, most, error);
    }
    char chunk[4096];
    while (!feof(file) && !ferror(file) && (slong)bytes->length <= most) {
        sbp_buffer_append(bytes, chunk, fread(chunk, 1, sizeof chunk, file));
    }
    return !ferror(file) || system_error(origin, error);
}

const char *sbp_origin_of_path(const char *path)
{
    return strcmp(path, "-") == 0 ? "<stdin>" : path;
}

bool sbp_read_bytes(sbp_buffer *bytes, const char *path, sbp_error **error)
{
    return sbp_read_bytes_up_to(bytes, path, SBP_MAX_FILE_BYTES, error);
}

bool sbp_read_bytes_up_to(sbp_buffer *bytes, const char *path, slong most, sbp_error **error)
{
    const bool standard = strcmp(path, "-") == 0;
    const char *origin = sbp_origin_of_path(path);
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (file == NULL) {
        return system_error(origin, error);
    }
    const bool ok = read_stream(bytes, file, most, origin, error);
    if (!standard) {
        fclose(file);
    }
    return ok && ((slong)bytes->length <= most || too_large(origin, most, error));
}

bool sbp_text_init_file(sbp_text *text, const char *path, sbp_error **error)
{
    sbp_buffer bytes = {0};
    const bool ok = sbp_read_bytes(&bytes, path, error) &&
                    sbp_text_init(text, bytes.data, bytes.length, sbp_origin_of_path(path), error);
    sbp_buffer_clear(&bytes);
    return ok;
}

void sbp_text_clear(sbp_text *text)
{
    flint_free(text->origin);
    flint_free(text->data);
}

bool sbp_text_next_line(sbp_span *span, const sbp_text *text)
{
    const char *begin = span->line == 0 ? text->data : span->end + strcspn(span->end, "\n") + 1;
    if (*begin == '\0') {
        return false;
    }
    *span = (sbp_span){begin, begin + strcspn(begin, "\n"), span->line + 1};
    return true;
}

sbp_span sbp_text_line(const sbp_text *text, slong line)
{
    sbp_span span = {text->data, text->data, 0};
    while (span.line < line && sbp_text_next_line(&span, text)) {
    }
    return span;
}

size_t sbp_space_length(const char *at)
{
    const unsigned char *c = (const unsigned char *)at;
    if (c[0] == ' ' || c[0] == '\t') {
        return 1;
    }
    if (c[0] == 0xC2 && c[1] == 0xA0) {
        return 2;
    }
    /* U+2000 to U+200A, and the narrow no-break space. */
    return c[0] == 0xE2 && c[1] == 0x80 && ((c[2] >= 0x80 && c[2] <= 0x8A) || c[2] == 0xAF) ? 3 : 0;
}

sbp_span sbp_span_trim(sbp_span span)
{
    while (span.begin < span.end && sbp_space_length(span.begin) > 0) {
        span.begin += sbp_space_length(span.begin);
    }
    for (slong length = 1; length <= 3 && length <= span.end - span.begin; length++) {
        if (sbp_space_length(span.end - length) == (size_t)length) {
            span.end -= length;
            length = 0;
        }
    }
    return span;
}

sbp_span sbp_span_unpad(sbp_span span)
{
    while (span.end > span.begin && strchr(",; \t", span.end[-1]) != NULL) {
        span.end--;
    }
    return span;
}

const char *sbp_span_find(sbp_span span, char byte)
{
    return memchr(span.begin, byte, (size_t)(span.end - span.begin));
}

bool sbp_span_starts_with(sbp_span span, const char *prefix)
{
    const size_t length = strlen(prefix);
    return (size_t)(span.end - span.begin) >= length && memcmp(span.begin, prefix, length) == 0;
}

char sbp_next_folded(const char **cursor)
{
    if (strncmp(*cursor, "İ", strlen("İ")) == 0 || strncmp(*cursor, "ı", strlen("ı")) == 0) {
        *cursor += strlen("İ");
        return 'i';
    }
    const char c = *(*cursor)++;
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

const char *sbp_skip_word(const char *text, const char *word)
{
    while (*word != '\0') {
        if (sbp_next_folded(&text) != sbp_next_folded(&word)) {
            return NULL;
        }
    }
    return text;
}

bool sbp_is_word(const char *text, const char *word)
{
    const char *end = sbp_skip_word(text, word);
    return end != NULL && *end == '\0';
}

static bool starts_character(const char *at)
{
    return ((unsigned char)*at & 0xC0) != 0x80;
}

int sbp_count_characters(const char *begin, const char *end)
{
    int count = 0;
    for (; begin < end; begin++) {
        count += starts_character(begin);
    }
    return count;
}

void sbp_put_place(sbp_buffer *out, const sbp_text *text, sbp_span place, const char *message)
{
    enum { CONTEXT = 60 };
    const char *start = place.begin;
    while (start > text->data && start[-1] != '\n') {
        start--;
    }
    sbp_put_printable(out, text->origin, strlen(text->origin));
    sbp_buffer_printf(out, ":%ld:%d: %s", place.line, sbp_count_characters(start, place.begin) + 1,
                      message);
    const char *line_end = place.begin + strcspn(place.begin, "\n");
    const char *from = place.begin - FLINT_MIN(CONTEXT, place.begin - start);
    const char *to = place.begin + FLINT_MIN(CONTEXT, line_end - place.begin);
    while (!starts_character(from)) {
        from--;
    }
    while (!starts_character(to)) {
        to++;
    }
    if (start == line_end) {
        return;
    }
    sbp_buffer_printf(out, "\n%6ld | %s", place.line, from > start ? "..." : "");
    sbp_put_printable(out, from, (size_t)(to - from));
    sbp_buffer_printf(out, "%s\n       | %*s^", to < line_end ? "..." : "",
                      sbp_count_characters(from, place.begin) + (from > start ? 3 : 0), "");
    for (int k = sbp_count_characters(place.begin, FLINT_MIN(place.end, to)); k > 1; k--) {
        sbp_buffer_puts(out, "~");
    }
}

void sbp_text_error(sbp_error **error, const sbp_text *text, sbp_span place, const char *format,
                    ...)
{
    sbp_buffer cause = {0};
    sbp_buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(&cause, format, arguments);
    va_end(arguments);
    sbp_put_place(&message, text, place, sbp_buffer_text(&cause));
    sbp_error_set(error, "%s", sbp_buffer_text(&message));
    sbp_buffer_clear(&message);
    sbp_buffer_clear(&cause);
}

bool sbp_check_line(sbp_error **error, const sbp_text *text, slong line, const char *cause)
{
    return cause == NULL || SBP_FAIL_AT(error, text, sbp_text_line(text, line), "%s", cause);
}
