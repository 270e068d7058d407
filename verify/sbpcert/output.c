#include "output.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void *cli_allocate(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (memory == NULL) {
        abort();
    }
    return memory;
}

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

static bool write_and_close(FILE *file, const char *text)
{
    if (file == NULL) {
        return false;
    }
    const bool written = fputs(text, file) >= 0;
    return fclose(file) == 0 && written;
}

static bool replace_file(const char *path, const char *text, mode_t mode)
{
    char *scratch = cli_string("%s.XXXXXX", path);
    const int descriptor = mkstemp(scratch);
    const bool replaced = descriptor >= 0 && write_and_close(fdopen(descriptor, "w"), text) &&
                          chmod(scratch, mode) == 0 && rename(scratch, path) == 0;
    const int cause = errno;
    if (descriptor >= 0 && !replaced) {
        unlink(scratch);
    }
    free(scratch);
    errno = cause;
    return replaced;
}

static bool write_file(const char *path, const char *text)
{
    struct stat existing;
    bool written = false;
    if (stat(path, &existing) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        written = replace_file(path, text, 0666 & ~mask);
    } else if (!S_ISREG(existing.st_mode)) {
        /* Renaming onto a device or a pipe would replace it. */
        written = write_and_close(fopen(path, "w"), text);
    } else if (access(path, W_OK) == 0) {
        char *target = realpath(path, NULL);
        written = target != NULL && replace_file(target, text, existing.st_mode & 0777);
        free(target);
    }
    if (!written) {
        cli_fail("cannot write %s: %s", path, strerror(errno));
    }
    return written;
}

cli_status output_deliver(const char *path, char *text, sbp_error *error)
{
    if (text == NULL) {
        return cli_fail_with(error);
    }
    if (path == NULL) {
        terminal_hide_progress();
        fputs(text, stdout);
        fflush(stdout);
    }
    const bool written = path == NULL || write_file(path, text);
    sbp_string_free(text);
    return written ? CLI_HOLDS : CLI_BAD_INPUT;
}

static bool is_certificate(const char *path)
{
    static const char heading[] = "sbpcert-certificate ";
    char start[sizeof heading] = "";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;
    if (file == NULL) {
        return false;
    }
    const bool found = fgets(start, sizeof start, file) != NULL && strcmp(start, heading) == 0;
    fclose(file);
    return found;
}

void output_set_certificate_aside(const char *path)
{
    if (!is_certificate(path)) {
        return;
    }
    struct stat status;
    char *aside = cli_string("%s.old", path);
    for (long copy = 2; lstat(aside, &status) == 0; copy++) {
        free(aside);
        aside = cli_string("%s.old%ld", path, copy);
    }
    if (rename(path, aside) == 0) {
        cli_note("the certificate of an earlier run is moved from %s to %s", path, aside);
    } else {
        cli_note(
            "%s is the certificate of an earlier run, not of this one, and cannot be moved: %s",
            path, strerror(errno));
    }
    free(aside);
}
