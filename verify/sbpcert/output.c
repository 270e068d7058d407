#include "output.h"

#include "cli.h"
#include "exact/decimal.h"
#include "io/text.h"
#include "terminal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void output_flush(sbp_buffer *out)
{
    terminal_hide_progress();
    fputs(sbp_buffer_text(out), stdout);
    fflush(stdout);
    sbp_buffer_clear(out);
}

void output_operator(const sbp_operator *op)
{
    sbp_buffer out = {0};
    char *text = sbp_operator_write(op);
    sbp_buffer_puts(&out, text);
    sbp_string_free(text);
    output_flush(&out);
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
    sbp_buffer scratch = {0};
    sbp_buffer_printf(&scratch, "%s.XXXXXX", path);
    const int descriptor = mkstemp(scratch.data);
    const bool replaced = descriptor >= 0 && write_and_close(fdopen(descriptor, "w"), text) &&
                          chmod(scratch.data, mode) == 0 && rename(scratch.data, path) == 0;
    const int cause = errno;
    if (descriptor >= 0 && !replaced) {
        unlink(scratch.data);
    }
    sbp_buffer_clear(&scratch);
    errno = cause;
    return replaced;
}

bool output_write_file(const char *path, const char *text)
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

static int append_json(const char *bytes, size_t length, void *out)
{
    sbp_buffer_append(out, bytes, length);
    return 0;
}

void output_put_json(sbp_buffer *out, json_t *value)
{
    json_dump_callback(value, append_json, out, JSON_PRESERVE_ORDER);
    sbp_buffer_puts(out, "\n");
    json_decref(value);
}

static char *printable(const char *text)
{
    sbp_buffer clean = {0};
    sbp_put_printable(&clean, text, strlen(text));
    return sbp_buffer_release(&clean);
}

static json_t *take_string(char *text)
{
    json_t *string = json_string(text);
    flint_free(text);
    return string;
}

json_t *output_json_real(const sbp_real *real, sbp_rounding rounding)
{
    return take_string(sbp_real_get_text(real, rounding));
}

json_t *output_json_fraction(const fmpq_t value)
{
    sbp_buffer text = {0};
    sbp_put_fraction(&text, value);
    return take_string(sbp_buffer_release(&text));
}

void output_put_abridged(sbp_buffer *out, const char *text)
{
    enum { LONGEST = 1500 };
    const char *cut = strlen(text) > LONGEST ? strchr(text + LONGEST / 2, ',') : NULL;
    if (cut == NULL) {
        sbp_buffer_puts(out, text);
        return;
    }
    sbp_buffer_append(out, text, (size_t)(cut - text));
    sbp_buffer_puts(out, ", ...); --format json has it whole");
}

void output_put_xml(sbp_buffer *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
    char *clean = printable(text);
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

void output_put_xml_lines(sbp_buffer *out, const char *text)
{
    char *copy = sbp_copy_string(text);
    for (char *line = copy; line != NULL;) {
        char *end = strchr(line, '\n');
        if (end != NULL) {
            *end++ = '\0';
        }
        output_put_xml(out, line);
        sbp_buffer_puts(out, end != NULL ? "\n" : "");
        line = end;
    }
    flint_free(copy);
}

void output_put_csv(sbp_buffer *out, const char *text)
{
    const bool quoted = strpbrk(text, ",;\"") != NULL;
    sbp_buffer_puts(out, quoted ? "\"" : "");
    sbp_buffer_puts(out, strspn(text, "=+-@") > 0 ? "'" : "");
    for (; *text != '\0'; text++) {
        sbp_buffer_printf(out, "%c%s", *text, *text == '"' ? "\"" : "");
    }
    sbp_buffer_puts(out, quoted ? "\"" : "");
}

size_t output_width(const char *text)
{
    size_t width = 0;
    for (; *text != '\0'; text++) {
        width += ((unsigned char)*text & 0xC0) != 0x80;
    }
    return width;
}

void output_put_padded(sbp_buffer *out, const char *text, size_t width)
{
    const size_t used = output_width(text);
    sbp_buffer_printf(out, "%s%*s", text, used < width ? (int)(width - used) : 0, "");
}
