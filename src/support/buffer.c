#include "support/buffer.h"

#include "support/stop.h"

#include <sbpcert/base.h>
#include <string.h>

void *sbp_allocate(slong count, size_t size)
{
    sbp_allow_stop();
    return flint_calloc((size_t)FLINT_MAX(count, 1), size);
}

void *sbp_reallocate(void *memory, slong count, size_t size)
{
    sbp_allow_stop();
    return flint_realloc(memory, (size_t)FLINT_MAX(count, 1) * size);
}

char *sbp_copy_string(const char *string)
{
    sbp_buffer copy = {0};
    sbp_buffer_puts(&copy, string);
    return sbp_buffer_release(&copy);
}

void sbp_string_free(char *string)
{
    flint_free(string);
}

void sbp_buffer_clear(sbp_buffer *buffer)
{
    flint_free(buffer->data);
    *buffer = (sbp_buffer){0};
}

static char *reserve(sbp_buffer *buffer, size_t extra)
{
    if (buffer->data == NULL || buffer->length + extra >= buffer->capacity) {
        buffer->capacity = 2 * buffer->length + extra + 32;
        buffer->data = flint_realloc(buffer->data, buffer->capacity);
    }
    return buffer->data + buffer->length;
}

void sbp_buffer_append(sbp_buffer *buffer, const char *bytes, size_t length)
{
    char *end = reserve(buffer, length);
    memcpy(end, bytes, length);
    end[length] = '\0';
    buffer->length += length;
}

void sbp_buffer_puts(sbp_buffer *buffer, const char *string)
{
    sbp_buffer_append(buffer, string, strlen(string));
}

void sbp_buffer_vprintf(sbp_buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length > 0) {
        vsnprintf(reserve(buffer, (size_t)length), (size_t)length + 1, format, arguments);
        buffer->length += (size_t)length;
    }
}

void sbp_buffer_printf(sbp_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sbp_buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *sbp_buffer_text(const sbp_buffer *buffer)
{
    return buffer->data != NULL ? buffer->data : "";
}

char *sbp_buffer_release(sbp_buffer *buffer)
{
    sbp_buffer_append(buffer, "", 0);
    char *text = buffer->data;
    *buffer = (sbp_buffer){0};
    return text;
}
