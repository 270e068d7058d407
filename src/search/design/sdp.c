/* DSDP prints only where it is misused, so it gets finite, independent data and no empty problem.
 * CSDP's entry point reads options from the working directory, and exits on errors. */
#include "search/design/sdp.h"

#include "search/rounded/least.h"
#include "support/buffer.h"
#include "support/optional.h"
#include "support/stop.h"

#include <math.h>
#include <string.h>

void sbp_sdp_init(sbp_sdp *sdp, slong variables)
{
    *sdp = (sbp_sdp){.variables = variables,
                     .matrices = (double **)sbp_allocate(variables + 1, sizeof(double *)),
                     .costs = sbp_allocate(variables, sizeof(double))};
}

void sbp_sdp_clear(sbp_sdp *sdp)
{
    for (slong k = 0; k <= sdp->variables; k++) {
        flint_free(sdp->matrices[k]);
    }
    flint_free((void *)sdp->matrices);
    flint_free(sdp->sizes);
    flint_free(sdp->costs);
}

void sbp_sdp_add_block(sbp_sdp *sdp, const sbp_band *matrices)
{
    const slong size = matrices->size;
    const slong start = sdp->length;
    sdp->length += size * (size + 1) / 2;
    sdp->sizes = sbp_reallocate(sdp->sizes, sdp->block_count + 1, sizeof *sdp->sizes);
    sdp->sizes[sdp->block_count++] = size;
    for (slong k = 0; k <= sdp->variables; k++) {
        sdp->matrices[k] = sbp_reallocate(sdp->matrices[k], sdp->length, sizeof(double));
        double *entry = sdp->matrices[k] + start;
        for (slong i = 0; i < size; i++) {
            for (slong j = 0; j <= i; j++) {
                const fmpq *value = sbp_band_get(matrices + k, i, j);
                *entry++ = fmpq_is_zero(value) ? 0 : fmpq_get_d(value);
            }
        }
    }
}

#ifndef SBP_HAVE_DSDP

bool sbp_sdp_has_solver(void)
{
    return false;
}

bool sbp_sdp_solve(double *y, const sbp_sdp *sdp)
{
    memset(y, 0, (size_t)sdp->variables * sizeof *y);
    return false;
}

#else

#if __has_include(<dsdp/dsdp5.h>)
#include <dsdp/dsdp5.h>
#else
#include <dsdp5.h>
#endif
#include <pthread.h>

#define CALL(name) SBP_FROM(dsdp, name)

bool sbp_sdp_has_solver(void)
{
    return SBP_CAN_CALL(dsdp, DSDPCreate);
}

/* Rows of orthonormal matrices, each followed by the direction in y that gives it. */
typedef struct {
    slong count, stride;
    double *rows;
} basis;

/* The entries that parameters move are extrapolations, and so nearly dependent. What is dependent
 * to within rounding is left out. */
static void basis_init(basis *b, const sbp_sdp *sdp)
{
    const double least_proportion = 1e-13;
    const slong stride = sdp->length + sdp->variables;
    *b = (basis){0, stride, sbp_allocate(sdp->variables * stride, sizeof(double))};
    for (slong k = 0; k < sdp->variables; k++) {
        double *row = b->rows + b->count * stride;
        memcpy(row, sdp->matrices[k + 1], (size_t)sdp->length * sizeof *row);
        row[sdp->length + k] = 1;
        b->count += sbp_orthonormalize(b->rows, b->count, sdp->length, stride, least_proportion);
    }
}

/* The entries that are not zero, which DSDP borrows. */
typedef struct {
    int *places;
    double *values;
    slong count;
} entry_pool;

/* DSDP asks that C - Σ y_k A_k be semidefinite. */
static int pass_matrix(SDPCone cone, entry_pool *pool, const sbp_sdp *sdp, int variable,
                       const double *entries)
{
    int failed = 0;
    for (int block = 0; block < sdp->block_count; block++) {
        const int size = (int)sdp->sizes[block];
        const slong first = pool->count;
        for (int place = 0; place < size * (size + 1) / 2; place++, entries++) {
            if (*entries != 0) {
                pool->places[pool->count] = place;
                pool->values[pool->count++] = variable == 0 ? *entries : -*entries;
            }
        }
        if (variable == 0) {
            failed |= CALL(SDPConeSetBlockSize)(cone, block, size);
        }
        if (pool->count > first) {
            failed |= CALL(SDPConeSetASparseVecMat)(cone, block, variable, size, 1, 0,
                                                    pool->places + first, pool->values + first,
                                                    (int)(pool->count - first));
        }
    }
    return failed;
}

static bool run_solver(double *coordinates, const sbp_sdp *sdp, const basis *b)
{
    enum { MOST_ITERATIONS = 200 };
    const double gap = 1e-7;
    const double infeasibility = 1e-7;
    entry_pool pool = {sbp_allocate((b->count + 1) * sdp->length, sizeof(int)),
                       sbp_allocate((b->count + 1) * sdp->length, sizeof(double)), 0};
    DSDP solver = NULL;
    SDPCone cone = NULL;
    double miss = 0;
    bool ok = CALL(DSDPCreate)((int)b->count, &solver) == 0 &&
              CALL(DSDPCreateSDPCone)(solver, (int)sdp->block_count, &cone) == 0 &&
              pass_matrix(cone, &pool, sdp, 0, sdp->matrices[0]) == 0;
    for (int k = 0; ok && k < b->count; k++) {
        const double *row = b->rows + k * b->stride;
        ok = pass_matrix(cone, &pool, sdp, k + 1, row) == 0 &&
             CALL(DSDPSetDualObjective)(
                 solver, k + 1, -sbp_dot(row + sdp->length, sdp->costs, sdp->variables)) == 0;
    }
    ok = ok && CALL(DSDPSetGapTolerance)(solver, gap) == 0 &&
         CALL(DSDPSetMaxIts)(solver, MOST_ITERATIONS) == 0 && CALL(DSDPSetup)(solver) == 0 &&
         CALL(DSDPSolve)(solver) == 0 && CALL(DSDPGetY)(solver, coordinates, (int)b->count) == 0 &&
         CALL(DSDPGetR)(solver, &miss) == 0;
    if (solver != NULL) {
        CALL(DSDPDestroy)(solver);
    }
    flint_free(pool.values);
    flint_free(pool.places);
    return ok && miss <= infeasibility;
}

static bool is_moderate(const double *numbers, slong count)
{
    const double largest = 1e40;
    bool moderate = true;
    for (slong k = 0; moderate && k < count; k++) {
        moderate = fabs(numbers[k]) < largest;
    }
    return moderate;
}

bool sbp_sdp_solve(double *y, const sbp_sdp *sdp)
{
    /* DSDP keeps tables of its own in static memory. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    bool ok = is_moderate(sdp->costs, sdp->variables);
    for (slong k = 0; k <= sdp->variables; k++) {
        ok = ok && is_moderate(sdp->matrices[k], sdp->length);
    }
    if (!ok) {
        return false;
    }
    basis b;
    basis_init(&b, sdp);
    double *coordinates = sbp_allocate(b.count, sizeof *coordinates);
    const int stop = sbp_forbid_stop();
    pthread_mutex_lock(&lock);
    ok = b.count > 0 && run_solver(coordinates, sdp, &b);
    pthread_mutex_unlock(&lock);
    sbp_restore_stop(stop);
    memset(y, 0, (size_t)sdp->variables * sizeof *y);
    for (slong j = 0; j < b.count; j++) {
        for (slong k = 0; k < sdp->variables; k++) {
            y[k] += coordinates[j] * b.rows[j * b.stride + sdp->length + k];
        }
    }
    flint_free(coordinates);
    flint_free(b.rows);
    return ok && is_moderate(y, sdp->variables);
}

#endif
