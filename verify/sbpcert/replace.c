#include "replace.h"

#include "output.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Those by which a user, a terminal or a batch system ends a program. */
static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2};

enum { ENDINGS = sizeof endings / sizeof *endings };

static volatile sig_atomic_t postponed;

static void postpone(int ending)
{
    postponed = ending;
}

/* A mask would not do, as a library's own threads would still take the signal. */
static void postpone_signals(struct sigaction before[ENDINGS])
{
    struct sigaction action = {.sa_handler = postpone, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int k = 0; k < ENDINGS; k++) {
        sigaction(endings[k], NULL, before + k);
        if (before[k].sa_handler != SIG_IGN) {
            sigaction(endings[k], &action, NULL);
        }
    }
}

static void resume_signals(const struct sigaction before[ENDINGS])
{
    for (int k = 0; k < ENDINGS; k++) {
        sigaction(endings[k], before + k, NULL);
    }
    if (postponed != 0) {
        raise(postponed);
    }
}

static bool write_and_close(FILE *file, const char *text)
{
    if (file == NULL) {
        return false;
    }
    const bool written = fputs(text, file) >= 0;
    return fclose(file) == 0 && written;
}

typedef struct {
    char *target, *scratch; /* NULL for a device or a pipe, which renaming would replace */
    mode_t mode;
    bool made; /* the scratch file exists */
} draft;

static bool plan_draft(draft *d, const char *path)
{
    struct stat existing;
    if (stat(path, &existing) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        *d = (draft){.target = cli_string("%s", path), .mode = 0666 & ~mask};
    } else if (!S_ISREG(existing.st_mode)) {
        errno = EISDIR;
        return !S_ISDIR(existing.st_mode);
    } else if (access(path, W_OK) == 0) {
        *d = (draft){.target = realpath(path, NULL), .mode = existing.st_mode & 0777};
    }
    d->scratch = d->target != NULL ? cli_string("%s.XXXXXX", d->target) : NULL;
    return d->target != NULL;
}

static bool write_draft(draft *d, const char *text)
{
    const int descriptor = mkstemp(d->scratch);
    d->made = descriptor >= 0;
    return d->made && write_and_close(fdopen(descriptor, "w"), text) &&
           chmod(d->scratch, d->mode) == 0;
}

/* Returns the number of the file that failed, with errno set, or else `count`. */
static size_t write_regular_files(draft *drafts, const replacement *files, size_t count)
{
    struct sigaction before[ENDINGS];
    size_t failed = count;
    postpone_signals(before);
    for (size_t k = 0; failed == count && postponed == 0 && k < count; k++) {
        failed = drafts[k].target == NULL || write_draft(drafts + k, files[k].text) ? count : k;
    }
    const bool interrupted = postponed != 0;
    for (size_t k = 0; failed == count && !interrupted && k < count; k++) {
        drafts[k].made = drafts[k].made && rename(drafts[k].scratch, drafts[k].target) != 0;
        failed = drafts[k].made ? k : count;
    }
    const int cause = errno;
    for (size_t k = 0; k < count; k++) {
        if (drafts[k].made) {
            unlink(drafts[k].scratch);
        }
    }
    resume_signals(before);
    errno = cause;
    return failed;
}

bool replace_files(const replacement *files, size_t count)
{
    draft *drafts = cli_allocate(count, sizeof *drafts);
    size_t failed = count;
    for (size_t k = 0; failed == count && k < count; k++) {
        failed = plan_draft(drafts + k, files[k].path) ? count : k;
    }
    /* A pipe may wait for its reader, so signals are not yet postponed. */
    for (size_t k = 0; failed == count && k < count; k++) {
        if (drafts[k].target == NULL &&
            !write_and_close(fopen(files[k].path, "w"), files[k].text)) {
            failed = k;
        }
    }
    failed = failed == count ? write_regular_files(drafts, files, count) : failed;
    if (failed < count) {
        cli_fail("cannot write %s: %s", files[failed].path, strerror(errno));
    }
    for (size_t k = 0; k < count; k++) {
        free(drafts[k].target);
        free(drafts[k].scratch);
    }
    free(drafts);
    return failed == count;
}
