/* Times whole sbpcert processes against a dense exact solve, and against themselves at ten times
 * the size. Each figure is the best of several runs. */
#include "operator/matrices.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    double seconds, mebibytes;
} cost;

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

_Noreturn static void become_sbpcert(const char *arguments)
{
    char *words[32] = {BUILD_DIR "/sbpcert", strtok(sbp_copy_string(arguments), " ")};
    for (int k = 2; words[k - 1] != NULL; k++) {
        words[k] = strtok(NULL, " ");
    }
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
    execv(words[0], words);
    _exit(2);
}

static cost measure(const char *arguments)
{
    cost best = {INFINITY, INFINITY};
    double spent = 0;
    for (int k = 0; k < 3 || (spent < 1 && k < 30); k++) {
        struct rusage usage;
        int status = 0;
        const double start = now();
        const pid_t child = fork();
        if (child == 0) {
            become_sbpcert(arguments);
        }
        if (wait4(child, &status, 0, &usage) != child || status != 0) {
            fprintf(stderr, "sbpcert %s failed\n", arguments);
            exit(1);
        }
        spent += now() - start;
        best.seconds = fmin(best.seconds, now() - start);
        best.mebibytes = fmin(best.mebibytes, (double)usage.ru_maxrss / 1024);
    }
    return best;
}

/* One fmpq_mat_solve of Ms y = d_lᵀ with y_n = 0, which gives q0 and qc. */
static double dense_solve(const char *name, slong nodes)
{
    sbp_operator *op = sbp_operator_load(name, NULL);
    sbp_matrices m;
    sbp_diffusion d;
    sbp_band pinned = {0};
    fmpq_mat_t A;
    fmpq_mat_t b;
    fmpq_mat_t y;
    sbp_matrices_init(&m, op, nodes);
    sbp_diffusion_init(&d, &m, NULL);
    sbp_band_window(&pinned, &d.M, 0, nodes - 1);
    sbp_band_get_dense(A, &pinned);
    fmpq_mat_init(b, nodes - 1, 1);
    fmpq_mat_init(y, nodes - 1, 1);
    for (slong i = 0; i < nodes - 1; i++) {
        fmpq_set(fmpq_mat_entry(b, i, 0), sbp_row_get(d.flux, i));
    }
    double best = INFINITY;
    for (int k = 0; k < 3; k++) {
        const double start = now();
        fmpq_mat_solve(y, A, b);
        best = fmin(best, now() - start);
    }
    fmpq_mat_clear(y);
    fmpq_mat_clear(b);
    fmpq_mat_clear(A);
    sbp_band_clear(&pinned);
    sbp_diffusion_clear(&d);
    sbp_matrices_clear(&m);
    sbp_operator_free(op);
    return best;
}

static void print_growth(const char *command, slong size)
{
    cost costs[2];
    for (int k = 0; k < 2; k++) {
        char arguments[200];
        snprintf(arguments, sizeof arguments, "%s %ld", command, k == 0 ? size : 10 * size);
        costs[k] = measure(arguments);
    }
    printf("| `%s %ld` | %.3f s, %.0f MiB | %.1f | %.1f |\n", command, 10 * size, costs[1].seconds,
           costs[1].mebibytes, costs[1].seconds / costs[0].seconds,
           costs[1].mebibytes / costs[0].mebibytes);
    fflush(stdout);
}

int main(void)
{
    const char *const commands[] = {"penalties mn2004-8 --nodes 1000", "penalties mn2004-8",
                                    "check mn2004-8", "check mn2004-8 --nodes 1000000000"};
    cost costs[SBP_COUNT(commands)];
    puts("| command | cost | time over that at a tenth of the size | memory, likewise |\n"
         "| --- | --- | --- | --- |");
    print_growth("penalties mn2004-8 --nodes", 1000);
    print_growth("stability mn2004-8 --nodes 25 --elements", 400);
    print_growth("stability mn2004-8 --elements 1 --nodes", 10000);
    print_growth("converge mn2004-8 --elements", 400);
    /* The baseline comes last: a child's peak memory starts from its parent's. */
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        costs[k] = measure(commands[k]);
    }
    const double baseline = dense_solve("mn2004-8", 1000);
    printf("\n| command | time | times as fast as the baseline |\n| --- | --- | --- |\n"
           "| baseline: `fmpq_mat_solve`, `mn2004-8` on 1,000 nodes | %.3f s | 1 |\n",
           baseline);
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        printf("| `%s` | %.3f s | %.0f |\n", commands[k], costs[k].seconds,
               baseline / costs[k].seconds);
    }
    return 0;
}
