/* Memory and growing strings. Allocation goes through FLINT, like that of all the numbers. */
#ifndef SBP_SUPPORT_BUFFER_H
#define SBP_SUPPORT_BUFFER_H

#include "support/flint.h"

#define SBP_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define SBP_COUNT(array) ((slong)(sizeof(array) / sizeof((array)[0])))

/* Zeroed memory, never NULL. Release with flint_free. */
void *sbp_allocate(slong count, size_t size);
void *sbp_reallocate(void *memory, slong count, size_t size);
char *sbp_copy_string(const char *string);

/* Room for one more item, in an array that grows only so. It doubles, so the cost stays linear. */
static inline void *sbp_grow(void *items, slong count, size_t size)
{
    return (count & (count - 1)) == 0 ? sbp_reallocate(items, 2 * count, size) : items;
}

/* {0} is an empty buffer. */
typedef struct {
    char *data;
    size_t length, capacity;
} sbp_buffer;

void sbp_buffer_clear(sbp_buffer *buffer);
void sbp_buffer_append(sbp_buffer *buffer, const char *bytes, size_t length);
void sbp_buffer_puts(sbp_buffer *buffer, const char *string);
void sbp_buffer_printf(sbp_buffer *buffer, const char *format, ...) SBP_PRINTF(2, 3);
void sbp_buffer_vprintf(sbp_buffer *buffer, const char *format, va_list arguments) SBP_PRINTF(2, 0);
const char *sbp_buffer_text(const sbp_buffer *buffer);

/* Hands the text to the caller and leaves the buffer empty. */
char *sbp_buffer_release(sbp_buffer *buffer);

#endif
