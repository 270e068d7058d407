#include "assembled/search_lanczos.h"

#include "support/buffer.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* The map in the basis so far. `beside[k]` couples vectors k and k + 1. */
typedef struct {
    int size;
    double *diagonal, *beside;
    double *pivots, *eigenvector;
} tridiagonal;

/* Eliminates shift · I - T, and returns whether that is definite. */
static bool is_above(tridiagonal *t, double shift)
{
    for (int k = 0; k < t->size; k++) {
        const double coupling =
            k > 0 ? t->beside[k - 1] * (t->beside[k - 1] / t->pivots[k - 1]) : 0;
        t->pivots[k] = shift - t->diagonal[k] - coupling;
        if (!(t->pivots[k] > 0)) {
            return false;
        }
    }
    return true;
}

static double dot(const double *x, const double *y, slong size)
{
    double sum = 0;
    for (slong i = 0; i < size; i++) {
        sum += x[i] * y[i];
    }
    return sum;
}

static void add_multiple(double *y, double factor, const double *x, slong size)
{
    for (slong i = 0; i < size; i++) {
        y[i] += factor * x[i];
    }
}

static void divide(double *y, double divisor, slong size)
{
    for (slong i = 0; i < size; i++) {
        y[i] /= divisor;
    }
}

/* Bisection for the value, and inverse iteration from just above it for the vector. */
static sbp_ritz find_top(tridiagonal *t)
{
    enum { BISECTIONS = 52, ITERATIONS = 3 };
    double scale = 0x1p-300;
    double *y = t->eigenvector;
    for (int k = 0; k < t->size; k++) {
        scale = fmax(scale, fabs(t->diagonal[k]) + 2 * t->beside[k]);
        y[k] = 1;
    }
    double above = 2 * scale;
    for (int k = 0; k < BISECTIONS; k++) {
        const double trial = above - ldexp(2 * scale, -k);
        above = is_above(t, trial) ? trial : above;
    }
    is_above(t, above + scale * SBP_ROUNDOFF);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        for (int k = 1; k < t->size; k++) {
            y[k] += t->beside[k - 1] / t->pivots[k - 1] * y[k - 1];
        }
        for (int k = t->size - 1; k >= 0; k--) {
            y[k] = (y[k] + (k + 1 < t->size ? t->beside[k] * y[k + 1] : 0)) / t->pivots[k];
        }
        divide(y, sqrt(dot(y, y, t->size)), t->size);
    }
    return (sbp_ritz){above, t->beside[t->size - 1] * y[t->size - 1]};
}

/* Noise, which has a share of every mode, on a constant, which is near the smoothest. */
static void set_start(double *v, slong size)
{
    uint64_t state = 1;
    for (slong i = 0; i < size; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        v[i] = ldexp((double)(state >> 11), -53) - 0.25;
    }
}

sbp_ritz sbp_lanczos_run(double *vector, const sbp_lanczos *lanczos)
{
    const slong size = lanczos->G->size;
    const int most = (int)FLINT_MIN(lanczos->most_steps, size);
    /* Without a vector to combine, three of the basis are enough. */
    const int kept = vector != NULL ? most + 1 : 3;
    double *basis = sbp_allocate(kept * size, sizeof *basis);
    double *weighted = sbp_allocate(size, sizeof *weighted);
    double *numbers = sbp_allocate(4 * most, sizeof *numbers);
    tridiagonal t = {0, numbers, numbers + most, numbers + 2 * most, numbers + 3 * most};
    sbp_ritz ritz = {0, INFINITY};
    set_start(basis, size);
    sbp_balls_apply(weighted, lanczos->G, basis);
    double length = sqrt(dot(basis, weighted, size));
    for (int k = 0; k < most; k++) {
        double *v = basis + k % kept * size;
        double *next = basis + (k + 1) % kept * size;
        divide(v, length, size);
        divide(weighted, length, size);
        lanczos->apply(lanczos->context, next, v);
        if (k > 0) {
            add_multiple(next, -length, basis + (k - 1) % kept * size, size);
        }
        t.diagonal[k] = dot(next, weighted, size);
        add_multiple(next, -t.diagonal[k], v, size);
        sbp_balls_apply(weighted, lanczos->G, next);
        length = t.beside[k] = sqrt(fmax(dot(next, weighted, size), 0));
        t.size++;
        ritz = find_top(&t);
        /* Past this, the basis loses its orthogonality. */
        const bool converged = !(ritz.residual > 0x1p-40 * fabs(ritz.value));
        if (converged ||
            (lanczos->is_enough != NULL && lanczos->is_enough(lanczos->context, ritz))) {
            break;
        }
    }
    if (vector != NULL) {
        memset(vector, 0, (size_t)size * sizeof *vector);
        for (int k = 0; k < t.size; k++) {
            add_multiple(vector, t.eigenvector[k], basis + k * size, size);
        }
    }
    flint_free(numbers);
    flint_free(weighted);
    flint_free(basis);
    return ritz;
}
