/* Square sparse matrices of doubles with error bounds. Each operation encloses its exact result for
 * all matrices within the bounds of its inputs (docs/proofs/assembled.md, "Forming a matrix"). */
#ifndef SBP_ASSEMBLED_BALLS_H
#define SBP_ASSEMBLED_BALLS_H

#include "io/entries.h"

/* The numbers within `radius` of `value`. */
typedef struct {
    double value, radius;
} sbp_ball;

/* By rows, each in any order. An entry that cancels stays, so a pattern does not depend on values.
 * {0} is empty. Functions initialize their output, which may not alias an input. */
typedef struct {
    slong size;
    slong *starts, *columns;
    double *values, *radii;
} sbp_balls;

/* At least the relative error of one operation, in any rounding mode. */
#define SBP_ROUNDOFF 0x1p-52

/* At least the exact value of a sum of products of numbers that are not negative, from its computed
 * value, for up to 2^30 operations. */
double sbp_round_bound_up(double computed);

void sbp_balls_clear(sbp_balls *a);
void sbp_balls_init_entries(sbp_balls *a, slong size, const sbp_entries *list);
void sbp_balls_init_identity(sbp_balls *a, slong size);
void sbp_balls_init_transpose(sbp_balls *a, const sbp_balls *source);

/* a = p · left + q · right. */
void sbp_balls_init_sum(sbp_balls *a, double p, const sbp_balls *left, double q,
                        const sbp_balls *right);

/* Returns false, with `a` empty, past the limit on entries. */
bool sbp_balls_init_product(sbp_balls *a, const sbp_balls *left, const sbp_balls *right);

/* Multiplies entry (i, j) by 2^(by_row[i] + by_column[j]). */
void sbp_balls_scale(sbp_balls *a, const int *by_row, const int *by_column);

sbp_ball sbp_balls_get(const sbp_balls *a, slong row, slong column);

/* Encloses uᵀ a u. */
sbp_ball sbp_balls_form(const sbp_balls *a, const double *u);

/* At least the largest sum of the absolute values of a row; not finite if an entry is not. */
double sbp_balls_row_bound(const sbp_balls *a);

/* y = a x and y = aᵀ x, without a bound on the error. */
void sbp_balls_apply(double *y, const sbp_balls *a, const double *x);
void sbp_balls_apply_transposed(double *y, const sbp_balls *a, const double *x);

#endif
