/* Sparse rational vectors, and systems of them. */
#ifndef SBP_IDENTITY_SPARSE_H
#define SBP_IDENTITY_SPARSE_H

#include "exact/fraction.h"

typedef struct {
    slong index;
    fmpq value;
} sbp_sparse_term;

/* {0} is the zero vector. */
typedef struct {
    slong count;
    sbp_sparse_term *terms;
} sbp_sparse;

void sbp_sparse_clear(sbp_sparse *v);

/* These two only append terms. */
void sbp_sparse_add(sbp_sparse *v, slong index, const fmpq_t value);
void sbp_sparse_addmul(sbp_sparse *v, const sbp_sparse *source, const fmpq_t factor);

/* Sorts the terms, joins those of one index, and drops the zeros. */
void sbp_sparse_collect(sbp_sparse *v);

/* Of two collected vectors. */
void sbp_sparse_dot(fmpq_t result, const sbp_sparse *a, const sbp_sparse *b);

/* The index of the constant term: an equation says that Σ value · x[index] = 0, with x[-1] = 1. */
enum { SBP_CONSTANT_TERM = -1 };

/* That sum, at a given x. */
void sbp_sparse_evaluate(fmpq_t result, const sbp_sparse *equation, const fmpq *x);

/* Solves collected equations by elimination, which changes them. Each pivot is the unknown whose
 * coefficient times its `preference` is largest, and the other unknowns stay 0. An equation that
 * contradicts those before it is passed over, and makes the result false. */
bool sbp_sparse_solve(fmpq *solution, sbp_sparse *equations, slong count, mag_srcptr preference,
                      slong unknowns);

/* An upper bound for |value|. */
void sbp_get_magnitude(mag_t magnitude, const fmpq_t value);

#endif
