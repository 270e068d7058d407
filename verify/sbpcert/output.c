#include "output.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static CLI_PRINTF(1, 0) char *format_string(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *text = cli_allocate(length + 1, 1);
    vsnprintf(text, length + 1, format, arguments);
    return text;
}

char *cli_string(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_string(format, arguments);
    va_end(arguments);
    return text;
}

/* The library writes an option as `name`, which here is --name. Both take as many bytes. */
static void spell_flags(char *text)
{
    const char *const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-";
    for (char *at = strchr(text, '`'); at != NULL; at = strchr(at + 1, '`')) {
        const size_t length = strspn(at + 1, letters);
        if (length > 0 && at[length + 1] == '`') {
            memmove(at + 2, at + 1, length);
            at[0] = at[1] = '-';
        }
    }
}

static void CLI_PRINTF(2, 0) complain(const char *prefix, const char *format, va_list arguments)
{
    char *message = format_string(format, arguments);
    char *printable = sbp_string_printable(message);
    spell_flags(printable);
    terminal_hide_progress();
    fprintf(stderr, "sbpcert: %s%s\n", prefix, printable);
    sbp_string_free(printable);
    free(message);
}

cli_status cli_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain("error: ", format, arguments);
    va_end(arguments);
    return CLI_BAD_INPUT;
}

void cli_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain("", format, arguments);
    va_end(arguments);
}

void cli_note_lines(const char *text)
{
    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");
        cli_note("%.*s", (int)length, text);
        text += length + (text[length] == '\n' ? 1 : 0);
    }
}

cli_status cli_fail_with(sbp_error *error)
{
    cli_fail("%s", sbp_error_message(error));
    sbp_error_free(error);
    return CLI_BAD_INPUT;
}

cli_status output_print(char *text, sbp_error *error)
{
    if (text == NULL) {
        return cli_fail_with(error);
    }
    terminal_hide_progress();
    fputs(text, stdout);
    fflush(stdout);
    sbp_string_free(text);
    return CLI_HOLDS;
}
