#include "identity/sparse.h"

#include "support/buffer.h"

#include <math.h>
#include <stdlib.h>

void sbp_sparse_clear(sbp_sparse *v)
{
    for (slong k = 0; k < v->count; k++) {
        fmpq_clear(&v->terms[k].value);
    }
    flint_free(v->terms);
    *v = (sbp_sparse){0};
}

static fmpq *append(sbp_sparse *v, slong index)
{
    v->terms = sbp_grow(v->terms, v->count, sizeof *v->terms);
    v->terms[v->count] = (sbp_sparse_term){index, {0, 1}};
    return &v->terms[v->count++].value;
}

void sbp_sparse_add(sbp_sparse *v, slong index, const fmpq_t value)
{
    if (!fmpq_is_zero(value)) {
        fmpq_set(append(v, index), value);
    }
}

void sbp_sparse_addmul(sbp_sparse *v, const sbp_sparse *source, const fmpq_t factor)
{
    for (slong k = 0; k < source->count && !fmpq_is_zero(factor); k++) {
        fmpq_mul(append(v, source->terms[k].index), &source->terms[k].value, factor);
    }
}

static int compare_indices(const void *a, const void *b)
{
    const slong first = ((const sbp_sparse_term *)a)->index;
    const slong second = ((const sbp_sparse_term *)b)->index;
    return (first > second) - (first < second);
}

void sbp_sparse_collect(sbp_sparse *v)
{
    if (v->count > 1) {
        qsort(v->terms, (size_t)v->count, sizeof *v->terms, compare_indices);
    }
    slong kept = 0;
    for (slong k = 0; k < v->count;) {
        sbp_sparse_term sum = v->terms[k++];
        for (; k < v->count && v->terms[k].index == sum.index; k++) {
            fmpq_add(&sum.value, &sum.value, &v->terms[k].value);
            fmpq_clear(&v->terms[k].value);
        }
        /* A zero fmpq owns no memory. */
        if (!fmpq_is_zero(&sum.value)) {
            v->terms[kept++] = sum;
        }
    }
    v->count = kept;
}

void sbp_sparse_dot(fmpq_t result, const sbp_sparse *a, const sbp_sparse *b)
{
    fmpq_zero(result);
    for (slong i = 0, j = 0; i < a->count && j < b->count;) {
        const int order = compare_indices(a->terms + i, b->terms + j);
        if (order == 0) {
            fmpq_addmul(result, &a->terms[i].value, &b->terms[j].value);
        }
        i += order <= 0;
        j += order >= 0;
    }
}

void sbp_sparse_evaluate(fmpq_t result, const sbp_sparse *equation, const fmpq *x)
{
    fmpq_zero(result);
    for (slong k = 0; k < equation->count; k++) {
        const slong index = equation->terms[k].index;
        fmpq_addmul(result, &equation->terms[k].value,
                    index == SBP_CONSTANT_TERM ? sbp_one : x + index);
    }
}

void sbp_get_magnitude(mag_t magnitude, const fmpq_t value)
{
    mag_set_fmpz(magnitude, fmpq_numref(value));
    mag_div_fmpz(magnitude, magnitude, fmpq_denref(value));
}

/* An equation that is solved has the coefficient -1 at its pivot. `solved_by` counts from 1. */
static void eliminate_pivots(sbp_sparse *equation, const sbp_sparse *equations,
                             const slong *solved_by)
{
    fmpq_t factor;
    fmpq_init(factor);
    for (slong earliest = 0; earliest != WORD_MAX;) {
        earliest = WORD_MAX;
        for (slong k = 0; k < equation->count; k++) {
            const slong index = equation->terms[k].index;
            if (index != SBP_CONSTANT_TERM && solved_by[index] > 0 && solved_by[index] < earliest) {
                earliest = solved_by[index];
                fmpq_set(factor, &equation->terms[k].value);
            }
        }
        if (earliest != WORD_MAX) {
            sbp_sparse_addmul(equation, equations + earliest - 1, factor);
            sbp_sparse_collect(equation);
        }
    }
    fmpq_clear(factor);
}

/* Returns the pivot, or SBP_CONSTANT_TERM if no unknown is left. */
static slong solve_for_pivot(sbp_sparse *equation, mag_srcptr preference)
{
    slong pivot = SBP_CONSTANT_TERM;
    fmpq_t factor;
    mag_t best;
    mag_t merit;
    fmpq_init(factor);
    mag_init(best);
    mag_init(merit);
    for (slong k = 0; k < equation->count; k++) {
        const sbp_sparse_term *term = equation->terms + k;
        if (term->index == SBP_CONSTANT_TERM) {
            continue;
        }
        sbp_get_magnitude(merit, &term->value);
        mag_mul(merit, merit, preference + term->index);
        if (mag_cmp(merit, best) >= 0) {
            mag_set(best, merit);
            fmpq_neg(factor, &term->value);
            pivot = term->index;
        }
    }
    for (slong k = 0; pivot != SBP_CONSTANT_TERM && k < equation->count; k++) {
        fmpq_div(&equation->terms[k].value, &equation->terms[k].value, factor);
    }
    mag_clear(merit);
    mag_clear(best);
    fmpq_clear(factor);
    return pivot;
}

bool sbp_sparse_solve(fmpq *solution, sbp_sparse *equations, slong count, mag_srcptr preference,
                      slong unknowns)
{
    slong *solved_by = sbp_allocate(unknowns, sizeof *solved_by);
    slong *pivots = sbp_allocate(count, sizeof *pivots);
    bool consistent = true;
    for (slong e = 0; e < count; e++) {
        eliminate_pivots(equations + e, equations, solved_by);
        pivots[e] = solve_for_pivot(equations + e, preference);
        if (pivots[e] != SBP_CONSTANT_TERM) {
            solved_by[pivots[e]] = e + 1;
        } else {
            consistent = consistent && equations[e].count == 0;
        }
    }
    fmpq_t value;
    fmpq_init(value);
    /* A pivot is still 0 when its own equation is evaluated. */
    for (slong e = count - 1; e >= 0; e--) {
        if (pivots[e] != SBP_CONSTANT_TERM) {
            sbp_sparse_evaluate(value, equations + e, solution);
            fmpq_swap(solution + pivots[e], value);
        }
    }
    fmpq_clear(value);
    flint_free(pivots);
    flint_free(solved_by);
    return consistent;
}
