#include "operator/parameters.h"

#include "support/buffer.h"

#include <stdlib.h>
#include <string.h>

void sbp_parameters_clear(sbp_parameters *p)
{
    for (slong k = 0; k < p->count; k++) {
        flint_free(p->names[k]);
        fmpq_clear(p->values + k);
    }
    for (slong k = 0; k < p->term_count; k++) {
        fmpq_clear(&p->terms[k].slope);
    }
    flint_free((void *)p->names);
    flint_free(p->values);
    flint_free(p->terms);
    *p = (sbp_parameters){0};
}

void sbp_parameters_set(sbp_parameters *p, const sbp_parameters *source)
{
    sbp_parameters_clear(p);
    for (slong k = 0; k < source->count; k++) {
        sbp_parameters_add(p, source->names[k], strlen(source->names[k]), source->values + k);
    }
    for (slong k = 0; k < source->term_count; k++) {
        sbp_parameters_add_term(p, source->terms + k);
    }
}

void sbp_parameters_add(sbp_parameters *p, const char *name, size_t length, const fmpq_t value)
{
    sbp_buffer copy = {0};
    sbp_buffer_append(&copy, name, length);
    p->names = (char **)sbp_reallocate((void *)p->names, p->count + 1, sizeof *p->names);
    p->values = sbp_reallocate(p->values, p->count + 1, sizeof *p->values);
    p->names[p->count] = sbp_buffer_release(&copy);
    fmpq_init(p->values + p->count);
    fmpq_set(p->values + p->count++, value);
}

slong sbp_parameters_find(const sbp_parameters *p, const char *name, size_t length)
{
    for (slong k = 0; k < p->count; k++) {
        if (strncmp(p->names[k], name, length) == 0 && p->names[k][length] == '\0') {
            return k;
        }
    }
    return -1;
}

void sbp_parameters_add_term(sbp_parameters *p, const sbp_term *term)
{
    p->terms = sbp_grow(p->terms, p->term_count, sizeof *p->terms);
    sbp_term *copy = p->terms + p->term_count++;
    *copy = *term;
    fmpq_init(&copy->slope);
    fmpq_set(&copy->slope, &term->slope);
}

static int compare_terms(const void *first, const void *second)
{
    const sbp_term *a = first;
    const sbp_term *b = second;
    const slong differences[] = {a->section - b->section, a->row - b->row, a->column - b->column,
                                 a->parameter - b->parameter};
    for (slong k = 0; k < SBP_COUNT(differences); k++) {
        if (differences[k] != 0) {
            return differences[k] < 0 ? -1 : 1;
        }
    }
    return 0;
}

void sbp_parameters_collect(sbp_parameters *p)
{
    if (p->term_count > 1) {
        qsort(p->terms, (size_t)p->term_count, sizeof *p->terms, compare_terms);
    }
    slong kept = 0;
    for (slong k = 0; k < p->term_count;) {
        sbp_term sum = p->terms[k++];
        for (; k < p->term_count && compare_terms(&sum, p->terms + k) == 0; k++) {
            fmpq_add(&sum.slope, &sum.slope, &p->terms[k].slope);
            fmpq_clear(&p->terms[k].slope);
        }
        /* A zero fmpq owns no memory. */
        if (!fmpq_is_zero(&sum.slope)) {
            p->terms[kept++] = sum;
        }
    }
    p->term_count = kept;
}

void sbp_parameters_drop_terms(sbp_parameters *p, slong first, slong end)
{
    for (slong k = 0; k < p->term_count; k++) {
        if (p->terms[k].section >= first && p->terms[k].section < end) {
            fmpq_zero(&p->terms[k].slope);
        }
    }
    sbp_parameters_collect(p);
}

void sbp_parameters_move(sbp_parameters *p, sbp_table *sections, const fmpq *values)
{
    fmpq_t step;
    fmpq_init(step);
    for (slong k = 0; k < p->term_count; k++) {
        const sbp_term *term = p->terms + k;
        fmpq_sub(step, values + term->parameter, p->values + term->parameter);
        fmpq_addmul(sbp_row_slot(sections[term->section].rows + term->row, term->column), step,
                    &term->slope);
    }
    for (slong k = 0; k < p->count; k++) {
        fmpq_set(p->values + k, values + k);
    }
    fmpq_clear(step);
}
