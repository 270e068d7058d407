/* A closure has the defects e_k = Σ w_i x_i^k - B_(k+1)(y) / (k + 1), with B the Bernoulli
 * polynomials and y the first interior node. For a fixed size, e_k is the whole error, about the
 * centre. Where the ends differ, each has its own defects, with x the distance from it. */
#include "identity/equations.h"

#include <flint/arith.h>

typedef struct {
    const sbp_matrices *m;
    sbp_differential d;
    int side;
    slong depth;
    fmpq centre;
    sbp_row weights;       /* 1ᵀH on the closure */
    sbp_row power, before; /* x^k and x^(k-1) there */
} moments;

static void evaluate_bernoulli(fmpq_t value, const moments *q, slong k)
{
    const sbp_matrices *m = q->m;
    fmpq_poly_t bernoulli;
    fmpq_t y;
    fmpq_poly_init(bernoulli);
    fmpq_init(y);
    arith_bernoulli_polynomial(bernoulli, (ulong)k);
    if (q->side == SBP_LEFT) {
        fmpq_set(y, m->space.x + q->depth - 1);
    } else {
        fmpq_sub(y, &q->centre, m->space.x + m->size - q->depth);
    }
    fmpq_add_si(y, y, 1);
    fmpq_poly_evaluate_fmpq(value, bernoulli, y);
    fmpq_clear(y);
    fmpq_poly_clear(bernoulli);
}

/* k times what the sum of degree k - 1 should be. */
static void get_expected(fmpq_t sum, const moments *q, slong k)
{
    if (q->m->op->size == 0) {
        evaluate_bernoulli(sum, q, k);
        return;
    }
    fmpq_sub(sum, q->m->space.ends + SBP_RIGHT, &q->centre);
    fmpq_pow_si(sum, sum, k);
    fmpq_mul_si(sum, sum, k % 2 == 1 ? 2 : 0);
}

/* The ends of a fixed size are taken to move with the end nodes. */
static void differentiate_expected(const moments *q, slong k)
{
    const sbp_matrices *m = q->m;
    fmpq_t slope;
    fmpq_init(slope);
    if (m->op->size == 0) {
        evaluate_bernoulli(slope, q, k);
        fmpq_neg(slope, slope);
        sbp_differentiate_distance(&q->d, q->side, q->depth - 1, slope);
    }
    for (int side = 0; m->op->size > 0 && side < 2; side++) {
        fmpq_sub(slope, m->space.ends + side, &q->centre);
        fmpq_pow_si(slope, slope, k);
        fmpq_mul_si(slope, slope, side == SBP_LEFT ? 1 : -1);
        sbp_differentiate_node(&q->d, side * (m->size - 1), slope);
    }
    fmpq_clear(slope);
}

static void differentiate_defect(const moments *q, slong k)
{
    const bool has_nodes = sbp_operator_states(q->m->op, SBP_PART_NODES);
    fmpq_t slope;
    fmpq_init(slope);
    for (slong j = q->side == SBP_LEFT ? 0 : q->power.start; j < sbp_row_end(&q->power); j++) {
        const sbp_row *column = q->m->space.H.rows + j;
        for (slong i = FLINT_MIN(j, column->start); i < FLINT_MAX(j + 1, sbp_row_end(column));
             i++) {
            sbp_differentiate(&q->d, SBP_PART_H, SBP_VIEW_PLAIN, SBP_WHOLE, i, j,
                              sbp_row_get(&q->power, j));
        }
        if (has_nodes) {
            fmpq_mul(slope, sbp_row_get(&q->weights, j), sbp_row_get(&q->before, j));
            fmpq_mul_si(slope, slope, k);
            sbp_differentiate_distance(&q->d, q->side, q->side == SBP_LEFT ? j : q->m->size - 1 - j,
                                       slope);
        }
    }
    if (has_nodes) {
        differentiate_expected(q, k);
    }
    fmpq_clear(slope);
}

static void set_defect(sbp_equation *equation, const moments *q, slong k)
{
    const fmpq weight = {-1, k + 1};
    fmpq_t expected;
    mag_t power, factor;
    fmpq_init(expected);
    mag_init(power);
    mag_init(factor);
    equation->degree = k;
    equation->row = q->side;
    sbp_row_dot(&equation->residual, &q->weights, &q->power);
    get_expected(expected, q, k + 1);
    fmpq_addmul(&equation->residual, expected, &weight);
    for (slong j = q->power.start; j < sbp_row_end(&q->power); j++) {
        sbp_get_magnitude(power, sbp_row_get(&q->power, j));
        sbp_get_magnitude(factor, sbp_row_get(&q->weights, j));
        mag_addmul(equation->magnitude, power, factor);
    }
    mag_set_ui(factor, q->m->op->size == 0 || mag_is_zero(equation->magnitude) ? 1 : 0);
    mag_max(equation->magnitude, equation->magnitude, factor);
    if (q->d.numbering != NULL) {
        differentiate_defect(q, k);
    }
    mag_clear(factor);
    mag_clear(power);
    fmpq_clear(expected);
}

static void moments_init(moments *q, const sbp_visitor *visitor, sbp_equation *equation, int side)
{
    const sbp_matrices *m = &visitor->cache->m;
    const slong depth = m->op->size > 0 ? m->size : sbp_operator_end_depth(m->op, side);
    const slong first = side == SBP_LEFT ? 0 : m->size - depth;
    *q = (moments){m,
                   {&equation->gradient, visitor->cache, visitor->numbering},
                   side,
                   depth,
                   .centre = {0, 1}};
    if (m->op->size > 0) {
        fmpq_add(&q->centre, m->space.ends + SBP_LEFT, m->space.ends + SBP_RIGHT);
        fmpq_div_2exp(&q->centre, &q->centre, 1);
    } else if (side == SBP_RIGHT) {
        fmpq_set(&q->centre, m->space.ends + SBP_RIGHT);
    }
    sbp_space_get_constant(&q->power, &m->space, first, first + depth);
    sbp_band_combine_rows(&q->weights, &q->power, &m->space.H);
}

int sbp_quadrature_ends(const sbp_operator *op)
{
    return sbp_part_has_right_tables(op, SBP_PART_H) ||
                   sbp_part_has_right_tables(op, SBP_PART_NODES)
               ? 2
               : 1;
}

void sbp_visit_quadrature(const sbp_visitor *visitor, sbp_equation *equation)
{
    const int count = sbp_quadrature_ends(visitor->cache->m.op);
    moments ends[2];
    for (int side = 0; side < count; side++) {
        moments_init(ends + side, visitor, equation, side);
    }
    for (slong k = 0; k <= equation->identity->degree; k++) {
        for (moments *q = ends; q < ends + count; q++) {
            set_defect(equation, q, k);
            sbp_deliver_equation(visitor, equation);
            sbp_row_set(&q->before, &q->power);
            sbp_space_multiply_by_x(&q->power, &q->m->space, &q->centre);
            if (q->side == SBP_RIGHT) {
                sbp_row_scale(&q->power, sbp_minus_one);
            }
        }
    }
    for (moments *q = ends; q < ends + count; q++) {
        sbp_row_clear(&q->before);
        sbp_row_clear(&q->power);
        sbp_row_clear(&q->weights);
        fmpq_clear(&q->centre);
    }
}
