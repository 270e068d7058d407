/* CHOLMOD's supernodal factor, through what SuiteSparse 5 to 7 have in common: their long integers
 * differ in name, and their structs in the order of their fields. */
#include "assembled/factor.h"

#include "support/limits.h"
#include "support/optional.h"
#include "support/stop.h"

#ifdef SBP_HAVE_CHOLMOD

#if __has_include(<suitesparse/cholmod.h>)
#include <suitesparse/cholmod.h>
#else
#include <cholmod.h>
#endif
#include <pthread.h>
#include <string.h>

#define CALL(name) SBP_FROM(cholmod, name)

typedef struct {
    sbp_factor base;
    cholmod_common common;
    cholmod_factor *factor;
    slong *supernodes; /* of each column */
} supernodal_factor;

bool sbp_has_cholmod(void)
{
    return SBP_CAN_CALL(cholmod, cholmod_l_start);
}

/* Our rows are its columns, so our lower triangle is its upper one. */
static cholmod_sparse view(const sbp_balls *a)
{
    return (cholmod_sparse){.nrow = (size_t)a->size,
                            .ncol = (size_t)a->size,
                            .nzmax = (size_t)a->starts[a->size],
                            .p = a->starts,
                            .i = a->columns,
                            .x = a->values,
                            .stype = 1,
                            .itype = CHOLMOD_LONG,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .packed = 1};
}

static sbp_factor_status compute(sbp_factor *base, const sbp_balls *a)
{
    supernodal_factor *f = (supernodal_factor *)base;
    cholmod_sparse matrix = view(a);
    const int stop = sbp_forbid_stop();
    const bool ran = CALL(cholmod_l_factorize)(&matrix, f->factor, &f->common) != 0;
    sbp_restore_stop(stop);
    if (!ran || f->common.status < CHOLMOD_OK) {
        return SBP_FACTOR_OUT_OF_MEMORY;
    }
    return f->common.status == CHOLMOD_OK && f->factor->minor == f->factor->n
               ? SBP_FACTOR_DONE
               : SBP_FACTOR_BROKE_DOWN;
}

static bool solve(sbp_factor *base, double *x)
{
    supernodal_factor *f = (supernodal_factor *)base;
    const size_t size = f->factor->n;
    cholmod_dense right = {.nrow = size,
                           .ncol = 1,
                           .nzmax = size,
                           .d = size,
                           .x = x,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
    const int stop = sbp_forbid_stop();
    cholmod_dense *solution = CALL(cholmod_l_solve)(CHOLMOD_A, f->factor, &right, &f->common);
    sbp_restore_stop(stop);
    if (solution == NULL) {
        return false;
    }
    memcpy(x, solution->x, size * sizeof *x);
    CALL(cholmod_l_free_dense)(&solution, &f->common);
    return true;
}

/* A supernode is a dense block by columns, whose first rows are those of its own columns. */
static sbp_factor_column get_column(const sbp_factor *base, slong j)
{
    const supernodal_factor *f = (const supernodal_factor *)base;
    const slong node = f->supernodes[j];
    const slong *row_starts = f->factor->pi;
    const slong height = row_starts[node + 1] - row_starts[node];
    const slong within = j - ((const slong *)f->factor->super)[node];
    const double *block = (const double *)f->factor->x + ((const slong *)f->factor->px)[node];
    return (sbp_factor_column){height - within,
                               (const slong *)f->factor->s + row_starts[node] + within,
                               block + within * height + within};
}

static void free_factor(sbp_factor *base)
{
    supernodal_factor *f = (supernodal_factor *)base;
    CALL(cholmod_l_free_factor)(&f->factor, &f->common);
    CALL(cholmod_l_finish)(&f->common);
    flint_free(f->supernodes);
    flint_free(f);
}

static cholmod_factor *analyse(cholmod_common *common, const sbp_balls *pattern)
{
    /* METIS, which may choose the order, has global state. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    cholmod_sparse matrix = view(pattern);
    CALL(cholmod_l_start)(common);
    common->print = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->quick_return_if_not_posdef = 1;
    /* A GPU's triangular solves may invert blocks, which the bound on the rounding excludes. */
    common->useGPU = 0;
    const int stop = sbp_forbid_stop();
    pthread_mutex_lock(&lock);
    cholmod_factor *factor = CALL(cholmod_l_analyze)(&matrix, common);
    pthread_mutex_unlock(&lock);
    sbp_restore_stop(stop);
    return factor;
}

static bool fits(const cholmod_factor *factor, slong unknowns, sbp_error **error)
{
    if (factor == NULL || !factor->is_super) {
        return SBP_FAIL(error,
                        "CHOLMOD cannot plan a factor of these %ld unknowns: it lacks memory, or "
                        "its Supernodal module",
                        unknowns);
    }
    const size_t mebibytes = (factor->xsize + factor->ssize + factor->maxcsize) >> 17;
    return mebibytes <= SBP_MAX_FACTOR_MEBIBYTES ||
           SBP_PAST_LIMIT(
               error,
               "a factor of these %ld unknowns would take %zu MiB, more than the limit of %d "
               "MiB; try a smaller grid",
               unknowns, mebibytes, SBP_MAX_FACTOR_MEBIBYTES);
}

sbp_factor *sbp_factor_new_cholmod(const sbp_balls *pattern, sbp_error **error)
{
    _Static_assert(sizeof(slong) == 8, "CHOLMOD's long integers have 64 bits");
    supernodal_factor *f = sbp_allocate(1, sizeof *f);
    f->base = (sbp_factor){free_factor, compute, solve, get_column, NULL};
    f->factor = analyse(&f->common, pattern);
    if (!fits(f->factor, pattern->size, error)) {
        free_factor(&f->base);
        return NULL;
    }
    f->base.order = f->factor->Perm;
    const slong *firsts = f->factor->super;
    f->supernodes = sbp_allocate(pattern->size, sizeof *f->supernodes);
    for (slong j = 0, node = 0; j < pattern->size; j++) {
        node += j == firsts[node + 1];
        f->supernodes[j] = node;
    }
    return &f->base;
}

#else

bool sbp_has_cholmod(void)
{
    return false;
}

sbp_factor *sbp_factor_new_cholmod(const sbp_balls *pattern, sbp_error **error)
{
    (void)pattern;
    sbp_error_set_code(error, SBP_ERROR_UNAVAILABLE, "this build has no CHOLMOD");
    return NULL;
}

#endif
