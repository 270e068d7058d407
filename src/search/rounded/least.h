/* The exact solution of least norm, but for rounding, of a sparse rational system. */
#ifndef SBP_SEARCH_ROUNDED_LEAST_H
#define SBP_SEARCH_ROUNDED_LEAST_H

#include "identity/sparse.h"

typedef enum { SBP_SOLVED, SBP_INCONSISTENT, SBP_TOO_LARGE } sbp_solution_status;

/* Floating point finds the least solution. Its free unknowns are then rounded to a few digits, and
 * the others are solved for exactly. The equations are collected. Those from `exact_count` on are
 * met only to a few digits, which keeps the fractions short, and only where the others leave room.
 * `solution` has `unknowns` entries, all zero on entry. Where the system is too large for that and
 * `any_will_do`, its free unknowns stay zero. */
sbp_solution_status sbp_solve_least(fmpq *solution, slong unknowns, const sbp_sparse *equations,
                                    slong exact_count, slong count, bool any_will_do);

double sbp_dot(const double *a, const double *b, slong length);

/* Gram-Schmidt, twice: makes the last of some rows orthogonal to the others in its first `length`
 * entries, and of length 1. If no more than the proportion `independence` of it is left, it makes
 * it zero, and returns false. */
bool sbp_orthonormalize(double *rows, slong last, slong length, slong stride, double independence);

#endif
