#include "search/design/fit.h"

#include "exact/decimal.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_mat.h>
#else
#include <arb_mat.h>
#endif

/* Slopes are extrapolations of high degree, and the normal equations square their range. */
enum { PRECISION = 384 };

/* Gives each parameter that moves only this section a column, and the others -1. Returns their
 * number. */
static slong choose_columns(slong *columns, const sbp_parameters *p, slong section)
{
    enum { UNUSED, HERE, ELSEWHERE };
    slong count = 0;
    for (slong k = 0; k < p->term_count; k++) {
        slong *use = columns + p->terms[k].parameter;
        *use = FLINT_MAX(*use, p->terms[k].section == section ? HERE : ELSEWHERE);
    }
    for (slong k = 0; k < p->count; k++) {
        columns[k] = columns[k] == HERE ? count++ : -1;
    }
    return count;
}

static bool solve_least_squares(arb_mat_t steps, const arb_mat_t slopes, const arb_mat_t misses)
{
    const slong count = arb_mat_ncols(slopes);
    arb_mat_t transposed;
    arb_mat_t normal;
    arb_mat_init(transposed, count, arb_mat_nrows(slopes));
    arb_mat_init(normal, count, count);
    arb_mat_transpose(transposed, slopes);
    arb_mat_approx_mul(normal, transposed, slopes, PRECISION);
    arb_mat_approx_mul(steps, transposed, misses, PRECISION);
    const bool solved = arb_mat_approx_solve(steps, normal, steps, PRECISION) != 0;
    arb_mat_clear(normal);
    arb_mat_clear(transposed);
    return solved;
}

void sbp_fit_closure(fmpq *values, const sbp_operator *op, sbp_part part, const fmpq_t diagonal)
{
    const sbp_parameters *p = &op->parameters;
    const sbp_table *table = sbp_closure(op, part);
    const sbp_table *stencil = sbp_stencil(op, part);
    slong *columns = sbp_allocate(p->count, sizeof *columns);
    const slong count = choose_columns(columns, p, sbp_closure_section(part));
    slong width = 0;
    for (slong i = 0; i < table->count; i++) {
        width = FLINT_MAX(width, sbp_row_end(table->rows + i));
    }
    arb_mat_t slopes;
    arb_mat_t misses;
    arb_mat_t steps;
    fmpq_t number;
    arb_mat_init(slopes, table->count * width, count);
    arb_mat_init(misses, table->count * width, 1);
    arb_mat_init(steps, count, 1);
    fmpq_init(number);
    for (slong k = 0; k < p->term_count; k++) {
        const sbp_term *term = p->terms + k;
        if (columns[term->parameter] >= 0) {
            const slong entry = term->row * width + term->column;
            arb_set_fmpq(arb_mat_entry(slopes, entry, columns[term->parameter]), &term->slope,
                         PRECISION);
            const slong offset = term->column - term->row;
            fmpq_add(number, sbp_table_get(stencil, 0, sbp_table_length(stencil) / 2 + offset),
                     offset == 0 ? diagonal : sbp_zero);
            fmpq_sub(number, number, sbp_table_get(table, term->row, term->column));
            arb_set_fmpq(arb_mat_entry(misses, entry, 0), number, PRECISION);
        }
    }
    const bool solved = count > 0 && solve_least_squares(steps, slopes, misses);
    for (slong k = 0; solved && k < p->count; k++) {
        if (columns[k] >= 0) {
            arf_get_fmpq(number, arb_midref(arb_mat_entry(steps, columns[k], 0)));
            fmpq_add(values + k, p->values + k, number);
        }
    }
    fmpq_clear(number);
    arb_mat_clear(steps);
    arb_mat_clear(misses);
    arb_mat_clear(slopes);
    flint_free(columns);
}

void sbp_round_values(fmpq *values, const sbp_operator *op, slong digits)
{
    const sbp_parameters *p = &op->parameters;
    fmpq *steepest = _fmpq_vec_init(p->count + 1);
    fmpq_t scale;
    fmpq_init(scale);
    for (slong k = 0; k < p->term_count; k++) {
        sbp_raise_to(steepest + p->terms[k].parameter, &p->terms[k].slope);
    }
    for (slong k = 0; k < p->count; k++) {
        if (!fmpq_equal(values + k, p->values + k) && !fmpq_is_zero(steepest + k)) {
            sbp_power_of_ten(scale, digits);
            fmpq_mul(scale, scale, steepest + k);
            sbp_round_up_to_power_of_ten(scale, scale);
            fmpq_mul(values + k, values + k, scale);
            sbp_round_to_integer(values + k, SBP_ROUND_NEAREST);
            fmpq_div(values + k, values + k, scale);
        }
    }
    fmpq_clear(scale);
    _fmpq_vec_clear(steepest, p->count + 1);
}
