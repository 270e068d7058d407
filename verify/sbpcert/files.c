#include "files.h"

#include "replace.h"

#include <dirent.h>
#include <errno.h>
#include <pthread.h>
#include <sbpcert/operator.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static struct {
    pthread_mutex_t lock; /* of the inputs */
    struct stat *inputs;
    replacement *outputs;
    size_t input_count, output_count;
    const char *certificate;
} run = {.lock = PTHREAD_MUTEX_INITIALIZER};

static bool is_one_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool find_regular(struct stat *status, const char *path)
{
    return stat(path, status) == 0 && S_ISREG(status->st_mode);
}

static bool is_known_input(const struct stat *status)
{
    bool known = false;
    for (size_t k = 0; !known && k < run.input_count; k++) {
        known = is_one_file(run.inputs + k, status);
    }
    return known;
}

static bool find_input(struct stat *status, const char *path)
{
    return (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, status) : stat(path, status)) == 0;
}

static void add_input(const struct stat *status)
{
    pthread_mutex_lock(&run.lock);
    if (!is_known_input(status)) {
        run.inputs = cli_reallocate(run.inputs, (run.input_count + 1) * sizeof *status);
        run.inputs[run.input_count++] = *status;
    }
    pthread_mutex_unlock(&run.lock);
}

/* Any file there may be read, but for a figure. */
static void add_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return;
    }
    for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        const char *suffix = strrchr(entry->d_name, '.');
        struct stat status;
        if ((suffix == NULL || strcmp(suffix, ".svg") != 0) &&
            fstatat(dirfd(folder), entry->d_name, &status, 0) == 0) {
            add_input(&status);
        }
    }
    closedir(folder);
}

void files_protect(void *unused, const char *path)
{
    (void)unused;
    const char *colon = strrchr(path, ':');
    char *file = cli_string("%.*s", colon != NULL ? (int)(colon - path) : 0, path);
    struct stat status;
    if (find_input(&status, path) || find_input(&status, file)) {
        add_input(&status);
        add_folder(path);
    }
    free(file);
}

bool files_is_input(const char *path)
{
    struct stat status;
    return find_regular(&status, path) && is_known_input(&status);
}

static bool is_open_as(int descriptor, const char *path)
{
    struct stat file;
    struct stat stream;
    return find_regular(&file, path) && fstat(descriptor, &stream) == 0 &&
           is_one_file(&file, &stream);
}

bool files_may_write(const char *path)
{
    const bool printed_to = is_open_as(STDOUT_FILENO, path) || is_open_as(STDERR_FILENO, path);
    const char *victim = files_is_input(path)         ? "an input"
                         : printed_to                 ? "what this run prints"
                         : sbp_is_operator_file(path) ? "an operator file"
                                                      : NULL;
    if (victim != NULL) {
        cli_fail("cannot write %s: that would overwrite %s", path, victim);
    }
    return victim == NULL;
}

/* Returns the last part of the path, or NULL if there is no such folder. */
static const char *find_folder(struct stat *status, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    char *folder = cli_string("%.*s.", (int)(name - path), path);
    const bool found = stat(folder, status) == 0;
    free(folder);
    return found ? name : NULL;
}

bool files_are_same(const char *a, const char *b)
{
    struct stat of_a;
    struct stat of_b;
    if (stat(a, &of_a) == 0) {
        return find_regular(&of_b, b) && is_one_file(&of_a, &of_b);
    }
    const char *name_a = find_folder(&of_a, a);
    const char *name_b = find_folder(&of_b, b);
    return name_a != NULL && name_b != NULL && strcmp(name_a, name_b) == 0 &&
           is_one_file(&of_a, &of_b);
}

cli_status output_deliver(const char *path, char *text, sbp_error *error)
{
    if (path == NULL || text == NULL) {
        return output_print(text, error);
    }
    run.outputs = cli_reallocate(run.outputs, (run.output_count + 1) * sizeof *run.outputs);
    run.outputs[run.output_count++] = (replacement){.path = cli_string("%s", path), .text = text};
    return CLI_HOLDS;
}

cli_status files_commit(void)
{
    for (size_t k = 0; k < run.output_count; k++) {
        const char *path = run.outputs[k].path;
        if (!files_may_write(path)) {
            return CLI_BAD_INPUT;
        }
        for (size_t earlier = 0; earlier < k; earlier++) {
            if (files_are_same(run.outputs[earlier].path, path)) {
                return cli_fail("cannot write %s: that would overwrite another output", path);
            }
        }
    }
    return replace_files(run.outputs, run.output_count) ? CLI_HOLDS : CLI_BAD_INPUT;
}

static bool is_certificate(const char *path)
{
    static const char heading[] = "sbpcert-certificate ";
    char start[sizeof heading] = "";
    struct stat status;
    FILE *file = find_regular(&status, path) ? fopen(path, "r") : NULL;
    if (file == NULL) {
        return false;
    }
    const bool found = fgets(start, sizeof start, file) != NULL && strcmp(start, heading) == 0;
    fclose(file);
    return found;
}

void files_expect_certificate(const char *path)
{
    run.certificate = path;
}

void files_set_certificate_aside(void)
{
    const char *path = run.certificate;
    if (path == NULL || files_is_input(path) || !is_certificate(path)) {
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

void files_clear(void)
{
    for (size_t k = 0; k < run.output_count; k++) {
        free(run.outputs[k].path);
        sbp_string_free(run.outputs[k].text);
    }
    free(run.outputs);
    free(run.inputs);
    run.certificate = NULL;
}
