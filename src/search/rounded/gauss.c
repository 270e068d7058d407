#include "search/rounded/gauss.h"

#include "exact/fraction.h"
#include "operator/gauss.h"
#include "rounding/rounding.h"
#include "support/limits.h"

#include <math.h>

static bool could_be_gauss(const sbp_operator *op)
{
    bool could = op->size > 0 && op->size <= SBP_MAX_DEGREE + 1 &&
                 op->degrees[SBP_PART_D1] < op->size && op->degrees[SBP_PART_D2] < op->size &&
                 op->stated_as[SBP_PART_D1] == SBP_VIEW_PLAIN &&
                 sbp_closure(op, SBP_PART_H)->count == 1;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        could =
            could && (part == SBP_PART_R || sbp_operator_states(op, part) == (part <= SBP_PART_D1));
    }
    return could;
}

/* What the entries may be off by, beside their own rounding. */
typedef struct {
    double of_entry, of_row;
} slack;

enum { ROUNDINGS = 4 };

/* Whether the part is `factor` times that of the table. */
static bool agrees(const sbp_operator *op, const sbp_operator *table, sbp_part part,
                   const fmpq_t factor, slack extra)
{
    const slong section = sbp_closure_section(part);
    const sbp_table *given = op->sections + section;
    fmpq_t largest, gap;
    fmpq_init(largest);
    fmpq_init(gap);
    bool close = true;
    for (slong i = 0; close && i < given->count; i++) {
        sbp_table_largest(largest, &(const sbp_table){1, given->rows + i, NULL});
        for (slong j = 0; close && j < op->size; j++) {
            const sbp_position p = {section, i, j};
            fmpq_set(gap, sbp_value_at(op->sections, p));
            fmpq_submul(gap, factor, sbp_value_at(table->sections, p));
            const double size = fabs(sbp_to_double(sbp_value_at(op->sections, p)));
            close = fabs(sbp_to_double(gap)) <=
                    extra.of_entry * size + extra.of_row * sbp_to_double(largest) +
                        ROUNDINGS * sbp_to_double(sbp_value_at(op->rounding, p));
        }
    }
    fmpq_clear(gap);
    fmpq_clear(largest);
    return close;
}

/* An uncertain length scales all entries alike. So one large entry of D1 tells the factor, and it
 * excuses no other entry. */
static bool agrees_in_proportion(const sbp_operator *op, const sbp_operator *table, double of_row)
{
    const sbp_position p = {sbp_closure_section(SBP_PART_D1), 0, op->size > 1};
    const fmpq *given = sbp_value_at(op->sections, p);
    const fmpq *exact = sbp_value_at(table->sections, p);
    if (fmpq_is_zero(given) || fmpq_is_zero(exact)) {
        return true;
    }
    const double rounding = sbp_to_double(sbp_value_at(op->rounding, p));
    const slack extra = {ROUNDINGS * rounding / fabs(sbp_to_double(given)) + of_row, of_row};
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_div(factor, given, exact);
    bool close = agrees(op, table, SBP_PART_D1, factor, extra);
    fmpq_inv(factor, factor);
    close = close && agrees(op, table, SBP_PART_H, factor, extra);
    fmpq_clear(factor);
    return close;
}

static bool is_near(const sbp_operator *op, const sbp_operator *gauss)
{
    enum { DIGITS = 40 };
    /* The ends are known only as well as the nodes. And a solver computes D1 from gaps between
     * doubles, of which those at the ends are about 1/n² of the interval. */
    const double n = (double)op->size;
    const double length = sbp_to_double(op->right) - sbp_to_double(op->left);
    const double reach = fmax(fabs(sbp_to_double(op->left)), fabs(sbp_to_double(op->right)));
    const sbp_table *rounding = op->rounding + sbp_closure_section(SBP_PART_NODES);
    const double of_ends = sbp_to_double(sbp_table_get(rounding, 0, 0)) +
                           sbp_to_double(sbp_table_get(rounding, 0, op->size - 1));
    const slack extra = {of_ends / length, n * n * reach * 0x1p-50 / length};
    sbp_operator *table = sbp_gauss_tabulate(gauss, DIGITS);
    bool near = true;
    for (sbp_part part = 0; near && part <= SBP_PART_D1; part++) {
        near = agrees(op, table, part, sbp_one, extra);
    }
    near = near && agrees_in_proportion(op, table, extra.of_row);
    sbp_operator_free(table);
    return near;
}

sbp_operator *sbp_find_gauss_operator(const sbp_operator *op)
{
    if (!could_be_gauss(op)) {
        return NULL;
    }
    const sbp_table *R = sbp_closure(op, SBP_PART_R);
    const bool extrapolates =
        R->count > 0 && sbp_table_width(&(const sbp_table){1, R->rows, NULL}) > 1;
    sbp_operator *gauss = sbp_operator_new();
    sbp_gauss_define(gauss, extrapolates ? SBP_FAMILY_GAUSS : SBP_FAMILY_LOBATTO, op->size - 1);
    sbp_operator_set_string(&gauss->name, op->name);
    sbp_operator_set_string(&gauss->source, op->source);
    gauss->no_second_derivative = op->no_second_derivative;
    fmpq_set(gauss->left, op->left);
    fmpq_set(gauss->right, op->right);
    if (!is_near(op, gauss)) {
        sbp_operator_free(gauss);
        return NULL;
    }
    return gauss;
}
