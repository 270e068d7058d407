#include "search/rounded/gauss.h"

#include "exact/fraction.h"
#include "operator/compress.h"
#include "operator/gauss.h"
#include "rounding/rounding.h"
#include "support/limits.h"

#include <math.h>

static bool could_be_gauss(const sbp_operator *op)
{
    bool could = op->size > 0 && op->size <= SBP_MAX_DEGREE + 1 &&
                 op->degrees[SBP_PART_D1] < op->size && op->degrees[SBP_PART_D2] < op->size &&
                 sbp_closure(op, SBP_PART_H)->count == 1;
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        could =
            could && (part == SBP_PART_R || sbp_operator_states(op, part) == (part <= SBP_PART_D1));
    }
    return could;
}

enum { ROUNDINGS = 4 };

/* The ends are known only as well as the nodes, and a wrong length scales all entries alike. These
 * are the factors of the length that the entries so far allow. */
typedef struct {
    fmpq low, high;
} factors;

/* Keeps the factors f for which exact / f^derivative is within `allowance` of `given`, for a
 * derivative of -1, 0 or 1. Returns whether any are left. */
static bool narrow(factors *f, const fmpq_t given, const fmpq_t allowance, const fmpq_t exact,
                   slong derivative)
{
    if (derivative == 0 || sbp_is_within(given, sbp_zero, allowance)) {
        return sbp_is_within(given, exact, allowance);
    }
    if (fmpq_sgn(given) != fmpq_sgn(exact)) {
        return false;
    }
    fmpq_t low, high;
    fmpq_init(low);
    fmpq_init(high);
    fmpq_sub(low, given, allowance);
    fmpq_add(high, given, allowance);
    for (int k = 0; k < 2; k++) {
        fmpq *end = k == 0 ? low : high;
        fmpq_div(end, end, exact);
        fmpq_pow_si(end, end, -derivative);
    }
    if (fmpq_cmp(low, high) > 0) {
        fmpq_swap(low, high);
    }
    sbp_raise_to_signed(&f->low, low);
    fmpq_set(&f->high, fmpq_cmp(high, &f->high) < 0 ? high : &f->high);
    fmpq_clear(low);
    fmpq_clear(high);
    return fmpq_cmp(&f->low, &f->high) <= 0;
}

/* Beside its own rounding, an entry may be off by the proportion `of_row` of its row's largest. */
static bool agrees(factors *f, const sbp_operator *op, const sbp_operator *table, sbp_part part,
                   double of_row)
{
    const slong section = sbp_closure_section(part);
    const sbp_table *given = op->sections + section;
    const slong derivative =
        part == SBP_PART_NODES ? 0 : sbp_view_derivative(part, op->stated_as[part]);
    fmpq_t largest, allowance;
    fmpq_init(largest);
    fmpq_init(allowance);
    bool close = true;
    for (slong i = 0; close && i < given->count; i++) {
        sbp_table_largest(largest, &(const sbp_table){1, given->rows + i, NULL});
        for (slong j = 0; close && j < op->size; j++) {
            const sbp_position p = {section, i, j};
            sbp_from_double(allowance,
                            of_row * sbp_to_double(largest) +
                                ROUNDINGS * sbp_to_double(sbp_value_at(op->rounding, p)));
            close = narrow(f, sbp_value_at(op->sections, p), allowance,
                           sbp_value_at(table->sections, p), derivative);
        }
    }
    fmpq_clear(allowance);
    fmpq_clear(largest);
    return close;
}

static bool is_near(const sbp_operator *op, const sbp_operator *gauss)
{
    enum { DIGITS = 40 };
    const double n = (double)op->size;
    const double length = sbp_to_double(op->right) - sbp_to_double(op->left);
    const double reach = fmax(fabs(sbp_to_double(op->left)), fabs(sbp_to_double(op->right)));
    const sbp_table *rounding = op->rounding + sbp_closure_section(SBP_PART_NODES);
    const double of_ends = sbp_to_double(sbp_table_get(rounding, 0, 0)) +
                           sbp_to_double(sbp_table_get(rounding, 0, op->size - 1));
    /* A solver computes D1 from gaps between doubles, of which those at the ends are about 1/n² of
     * the interval. */
    const double of_row = n * n * reach * 0x1p-50 / length;
    sbp_operator *plain = sbp_gauss_tabulate(gauss, DIGITS);
    sbp_operator *table = sbp_operator_restate(plain, op->stated_as[SBP_PART_D1] != SBP_VIEW_PLAIN);
    factors f = {{0, 1}, {0, 1}};
    sbp_from_double(&f.high, ROUNDINGS * of_ends / length);
    fmpq_sub(&f.low, sbp_one, &f.high);
    fmpq_add(&f.high, sbp_one, &f.high);
    bool near = agrees(&f, op, table, SBP_PART_NODES, of_row + of_ends / length);
    for (sbp_part part = SBP_PART_H; near && part <= SBP_PART_D1; part++) {
        near = agrees(&f, op, table, part, of_row);
    }
    fmpq_clear(&f.low);
    fmpq_clear(&f.high);
    sbp_operator_free(table);
    sbp_operator_free(plain);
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
