/* A user's file, decoded to UTF-8 and cut into lines. Every reader starts here. */
#ifndef SBP_IO_TEXT_H
#define SBP_IO_TEXT_H

#include "io/encoding.h"
#include "support/error.h"

typedef struct {
    char *origin;
    char *data;       /* valid UTF-8, with "\n" after every line */
    bool has_columns; /* of coordinates: "0,1" is two numbers, and 0, 1, 2 are no labels */
} sbp_text;

/* A stretch of one line. {0} stands before the first line. */
typedef struct {
    const char *begin, *end;
    slong line; /* from 1 */
} sbp_span;

/* Appends a whole file, within the limit on its size. */
bool sbp_read_bytes(sbp_buffer *bytes, const char *path, sbp_error **error);

/* The same with another limit; and sbp_text_init with none. */
bool sbp_read_bytes_up_to(sbp_buffer *bytes, const char *path, slong most, sbp_error **error);
bool sbp_text_decode(sbp_text *text, const char *bytes, size_t length, const char *origin,
                     sbp_error **error);

/* What messages call a file. */
const char *sbp_origin_of_path(const char *path);

/* After a failure there is nothing to clear. The path "-" is standard input. */
bool sbp_text_init(sbp_text *text, const char *bytes, size_t length, const char *origin,
                   sbp_error **error);
bool sbp_text_init_file(sbp_text *text, const char *path, sbp_error **error);
void sbp_text_clear(sbp_text *text);

/* Moves a span to the whole of the next line. Returns false at the end. */
bool sbp_text_next_line(sbp_span *span, const sbp_text *text);

/* Unlike those of ctype.h, these do not depend on the locale. */
static inline bool sbp_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool sbp_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Moves past one byte, and returns it in lower case. Turkish İ and ı, of two bytes, give i. */
char sbp_next_folded(const char **cursor);

/* Comparisons in either letter case, whatever the locale. The first returns where `word` ends in
 * `text`, or NULL if the text does not start with it. */
const char *sbp_skip_word(const char *text, const char *word);
bool sbp_is_word(const char *text, const char *word);

int sbp_count_characters(const char *begin, const char *end);

/* The bytes of the white space character at `at`, or 0. */
size_t sbp_space_length(const char *at);

/* Without the white space at both ends. */
sbp_span sbp_span_trim(sbp_span span);

/* Without the separators at its end, with which a spreadsheet pads every line. */
sbp_span sbp_span_unpad(sbp_span span);

bool sbp_span_starts_with(sbp_span span, const char *prefix);

/* The first such byte, or NULL. */
const char *sbp_span_find(sbp_span span, char byte);

/* Line number `line`, or the last line if there are fewer. */
sbp_span sbp_text_line(const sbp_text *text, slong line);

/* "origin:line:column: message", then the line itself with a mark under the span. */
void sbp_put_place(sbp_buffer *out, const sbp_text *text, sbp_span place, const char *message);

/* An error at the start of the span, which quotes its line. */
void sbp_text_error(sbp_error **error, const sbp_text *text, sbp_span place, const char *format,
                    ...) SBP_PRINTF(4, 5);
#define SBP_FAIL_AT(...) (sbp_text_error(__VA_ARGS__), false)

/* Fails with this cause on a whole line, unless the cause is NULL. */
bool sbp_check_line(sbp_error **error, const sbp_text *text, slong line, const char *cause);

#endif
