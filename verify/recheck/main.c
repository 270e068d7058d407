#include "recheck.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

static const char usage[] =
    "Usage: sbpcert-recheck FILE\n\n"
    "Verifies a certificate that 'sbpcert check' or 'sbpcert penalties' wrote, and prints its\n"
    "claim. FILE may be - for standard input. The claim is about the tables in the file:\n"
    "'sbpcert match OPERATOR --with FILE' confirms that they are those of an operator.\n"
    "Exit status: 0 verified, 1 not proved, 2 bad input, 3 past the limits.\n\n"
    "Example:\n  sbpcert check mn2004-4 --certificate proof.txt && sbpcert-recheck proof.txt\n";

static outcome run(const char *argument)
{
    /* Some minutes' worth. */
    const double work = 1e11;
    if (strcmp(argument, "--help") == 0) {
        fputs(usage, stdout);
        return VERIFIED;
    }
    if (strcmp(argument, "--version") == 0) {
        printf("sbpcert-recheck, certificate formats 1, 2 and 3\nGMP %s\n", gmp_version);
        return VERIFIED;
    }
    FILE *file = strcmp(argument, "-") == 0 ? stdin : fopen(argument, "rb");
    if (file == NULL) {
        fprintf(stderr, "sbpcert-recheck: error: %s: %s\n", argument, strerror(errno));
        return BAD_INPUT;
    }
    const outcome result = recheck(stdout, stderr, file, argument, work);
    fclose(file);
    return result;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    if (argc != 2) {
        fputs(usage, stderr);
        return BAD_INPUT;
    }
    const outcome result = run(argv[1]);
    if (ferror(stdout) || fclose(stdout) != 0) {
        fputs("sbpcert-recheck: error: cannot write to standard output\n", stderr);
        return BAD_INPUT;
    }
    return (int)result;
}
