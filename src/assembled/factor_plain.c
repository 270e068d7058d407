/* Row i of the factor solves a triangular system with the rows before it. Its entries lie on the
 * paths of the elimination tree that lead from the entries of the matrix's row i up to i. */
#include "assembled/factor.h"

#include "support/stop.h"

#include <math.h>
#include <string.h>

typedef struct {
    sbp_factor base;
    slong size;
    slong *parents; /* in the tree; 0 for a root */
    slong *starts, *ends, *rows;
    double *values;
    slong *seen, *reach; /* work space of find_row */
} plain_factor;

/* Puts the columns j < i of row i at the end of `reach`, each before its parent, and returns where
 * they start. Rows are asked for in order, from 0. */
static slong find_row(plain_factor *f, const sbp_balls *a, slong i)
{
    slong first = f->size;
    f->seen[i] = i;
    for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
        slong length = 0;
        for (slong j = a->columns[k]; j < i && f->seen[j] != i; j = f->parents[j]) {
            f->parents[j] = f->parents[j] == 0 ? i : f->parents[j];
            f->seen[j] = i;
            f->reach[length++] = j;
        }
        first -= length;
        memmove(f->reach + first, f->reach, (size_t)length * sizeof *f->reach);
    }
    return first;
}

static void append(plain_factor *f, slong row, slong column, double value)
{
    f->rows[f->ends[column]] = row;
    f->values[f->ends[column]++] = value;
}

static sbp_factor_status compute(sbp_factor *base, const sbp_balls *a)
{
    plain_factor *f = (plain_factor *)base;
    double *rest = sbp_allocate(f->size, sizeof *rest);
    bool positive = true;
    memcpy(f->ends, f->starts, (size_t)f->size * sizeof *f->ends);
    for (slong i = 0; positive && i < f->size; i++) {
        sbp_allow_stop();
        for (slong k = a->starts[i]; k < a->starts[i + 1]; k++) {
            rest[a->columns[k]] = a->columns[k] <= i ? a->values[k] : 0;
        }
        for (slong place = find_row(f, a, i); place < f->size; place++) {
            const slong j = f->reach[place];
            append(f, i, j, rest[j] / f->values[f->starts[j]]);
            const double entry = f->values[f->ends[j] - 1];
            rest[j] = 0;
            for (slong k = f->starts[j] + 1; k < f->ends[j]; k++) {
                rest[f->rows[k]] -= f->values[k] * entry;
            }
        }
        positive = rest[i] > 0;
        append(f, i, i, positive ? sqrt(rest[i]) : 0);
        rest[i] = 0;
    }
    flint_free(rest);
    return positive ? SBP_FACTOR_DONE : SBP_FACTOR_BROKE_DOWN;
}

static bool solve(sbp_factor *base, double *x)
{
    const plain_factor *f = (const plain_factor *)base;
    for (slong j = 0; j < f->size; j++) {
        x[j] /= f->values[f->starts[j]];
        for (slong k = f->starts[j] + 1; k < f->ends[j]; k++) {
            x[f->rows[k]] -= f->values[k] * x[j];
        }
    }
    for (slong j = f->size - 1; j >= 0; j--) {
        for (slong k = f->starts[j] + 1; k < f->ends[j]; k++) {
            x[j] -= f->values[k] * x[f->rows[k]];
        }
        x[j] /= f->values[f->starts[j]];
    }
    return true;
}

static sbp_factor_column get_column(const sbp_factor *base, slong j)
{
    const plain_factor *f = (const plain_factor *)base;
    return (sbp_factor_column){f->ends[j] - f->starts[j], f->rows + f->starts[j],
                               f->values + f->starts[j]};
}

static void free_factor(sbp_factor *base)
{
    plain_factor *f = (plain_factor *)base;
    flint_free(f->parents);
    flint_free(f->starts);
    flint_free(f->ends);
    flint_free(f->rows);
    flint_free(f->values);
    flint_free(f->seen);
    flint_free(f->reach);
    flint_free(f);
}

sbp_factor *sbp_factor_new_plain(const sbp_balls *pattern, double most_work)
{
    const slong size = pattern->size;
    plain_factor *f = sbp_allocate(1, sizeof *f);
    *f = (plain_factor){.base = {free_factor, compute, solve, get_column, NULL},
                        .size = size,
                        .parents = sbp_allocate(size, sizeof(slong)),
                        .starts = sbp_allocate(size + 1, sizeof(slong)),
                        .ends = sbp_allocate(size, sizeof(slong)),
                        .seen = sbp_allocate(size, sizeof(slong)),
                        .reach = sbp_allocate(size, sizeof(slong))};
    slong *below_diagonal = f->ends;
    double work = 0;
    for (slong i = 0; i < size && work <= most_work; i++) {
        for (slong place = find_row(f, pattern, i); place < size; place++) {
            work += (double)++below_diagonal[f->reach[place]];
        }
    }
    if (work > most_work) {
        free_factor(&f->base);
        return NULL;
    }
    for (slong j = 0; j < size; j++) {
        f->starts[j + 1] = f->starts[j] + 1 + below_diagonal[j];
    }
    f->rows = sbp_allocate(f->starts[size], sizeof *f->rows);
    f->values = sbp_allocate(f->starts[size], sizeof *f->values);
    return &f->base;
}
