/* What the user should hear of a Coq file without opening it. */
#include "cli.h"

#include <string.h>

/* Coq names a module after its file. Letters beyond ASCII are left for it to judge. */
static bool is_module_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *end = name;
    while ((*end >= 'a' && *end <= 'z') || (*end >= 'A' && *end <= 'Z') || *end == '_' ||
           (unsigned char)*end > '~' || (end > name && *end >= '0' && *end <= '9')) {
        end++;
    }
    return end > name && strcmp(end, ".v") == 0;
}

void cli_note_coq(const char *path, const char *text)
{
    static const char mark[] = "\n(* Not exported: ";
    for (const char *line = strstr(text, mark); line != NULL; line = strstr(line, mark)) {
        line += strlen(mark);
        cli_note("not exported to Coq: %.*s", (int)(strstr(line, ". *)") - line), line);
    }
    if (!is_module_name(path) && strcmp(path, "-") != 0) {
        cli_note("coqc will want %s renamed: a letter, then letters, digits or _, and .v", path);
    }
}
