/* A Cholesky factor F of B in doubles has |F Fᵀ - B| ≤ γ |F| |F|ᵀ, where in row i,
 * γ = (k + 1) u / (1 - (k + 1) u) and k counts the entries of row i of F. A symmetric matrix is at
 * most the diagonal matrix of its absolute row sums. */
#include "assembled/prove.h"

#include <math.h>

/* Below the first, no sum has overflowed, and the second covers all underflow. */
static const double largest_row_sum = 0x1p500, underflow = 0x1p-400;

static void add_factor_errors(double *errors, const sbp_factor *factor, slong size)
{
    struct {
        double sum, count;
    } *rows = sbp_allocate(size, sizeof *rows);
    for (slong j = 0; j < size; j++) {
        const sbp_factor_column column = factor->column(factor, j);
        double column_sum = 0;
        for (slong k = 0; k < column.count; k++) {
            column_sum += fabs(column.values[k]);
        }
        for (slong k = 0; k < column.count; k++) {
            rows[column.rows[k]].sum += fabs(column.values[k]) * column_sum;
            rows[column.rows[k]].count++;
        }
    }
    for (slong i = 0; i < size; i++) {
        const double steps = (rows[i].count + 1) * SBP_ROUNDOFF;
        errors[factor->order != NULL ? factor->order[i] : i] +=
            rows[i].sum < largest_row_sum ? steps / (1 - steps) * rows[i].sum + underflow
                                          : INFINITY;
    }
    flint_free(rows);
}

/* The factor has read the lower triangle, so each radius there stands for its mirror image too. */
static void add_entry_errors(double *errors, const sbp_balls *B)
{
    for (slong i = 0; i < B->size; i++) {
        for (slong k = B->starts[i]; k < B->starts[i + 1]; k++) {
            const slong j = B->columns[k];
            errors[i] += j <= i ? B->radii[k] : 0;
            errors[j] += j < i ? B->radii[k] : 0;
        }
    }
}

double sbp_prove_slack(const sbp_factor *factor, const sbp_balls *B, const double *weights)
{
    double *errors = sbp_allocate(B->size, sizeof *errors);
    add_factor_errors(errors, factor, B->size);
    add_entry_errors(errors, B);
    double most = 0;
    for (slong i = 0; i < B->size; i++) {
        most = isfinite(errors[i]) ? fmax(most, errors[i] / weights[i]) : INFINITY;
    }
    flint_free(errors);
    return sbp_round_bound_up(most);
}

static void enclose_form(arb_t form, const sbp_balls *a, const double *u)
{
    const sbp_ball ball = sbp_balls_form(a, u);
    if (isfinite(ball.value) && isfinite(ball.radius)) {
        arb_set_d(form, ball.value);
        mag_set_d(arb_radref(form), ball.radius);
    } else {
        arb_indeterminate(form);
    }
}

void sbp_prove_quotient(arb_t quotient, const sbp_balls *A, const sbp_balls *G, const double *u)
{
    enum { PRECISION = 64 };
    arb_t divisor;
    arb_init(divisor);
    enclose_form(quotient, A, u);
    enclose_form(divisor, G, u);
    arb_div(quotient, quotient, divisor, PRECISION);
    arb_clear(divisor);
}
