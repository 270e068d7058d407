/* cholesky H L: prints the CPU seconds of one plain CHOLMOD factorisation of -(H L + LᵀH)/2, with
 * its ordering; the best of three. H is a column. Reading and forming the matrix are not timed. */
#include "assembled/system.h"
#include "io/matrix_read.h"

#include <math.h>
#include <time.h>

static double time_factor(const sbp_balls *B)
{
    const clock_t start = clock();
    sbp_factor *factor = sbp_factor_new_cholmod(B, NULL);
    const bool done = factor != NULL && factor->compute(factor, B) == SBP_FACTOR_DONE;
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    sbp_factor_free(factor);
    return done ? seconds : INFINITY;
}

int main(int argc, char **argv)
{
    enum { RUNS = 3 };
    sbp_matrix_file H, L;
    if (argc != 3 || !sbp_has_cholmod() ||
        !sbp_matrix_load_as(&H, argv[1], "H", SBP_AS_DOUBLES, NULL) ||
        !sbp_matrix_load_as(&L, argv[2], "L", SBP_AS_DOUBLES, NULL)) {
        return 2;
    }
    for (slong k = 0; k < H.list.count; k++) {
        H.list.items[k].column = H.list.items[k].row;
    }
    const sbp_system_request request = {
        .size = L.columns, .H = &H.list, .L = &L.list, .H_name = "H"};
    sbp_system system;
    sbp_balls B;
    if (!sbp_system_init(&system, &request, NULL)) {
        return 2;
    }
    sbp_balls_init_sum(&B, 0, &system.metric.G, -1, &system.A);
    double best = INFINITY;
    for (int k = 0; k < RUNS; k++) {
        best = fmin(best, time_factor(&B));
    }
    if (isfinite(best)) {
        printf("%.3f\n", best);
    }
    return !isfinite(best);
}
