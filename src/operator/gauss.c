#include "operator/gauss.h"

#include "exact/decimal.h"
#include "operator/legendre.h"

void sbp_gauss_define(sbp_operator *op, sbp_operator_family family, slong degree)
{
    op->family = family;
    op->degrees[SBP_PART_D1] = degree;
    op->degrees[SBP_PART_D2] = degree;
    op->size = degree + 1;
    fmpq_set_si(op->left, -1, 1);
    fmpq_one(op->right);
}

/* Newton's method for a root of P_p', from a guess, with P_p'' from Legendre's equation. */
static void refine_extremum(arb_t x, ulong p, slong precision)
{
    arb_t value, slope, step;
    arb_init(value);
    arb_init(slope);
    arb_init(step);
    for (slong bits = 1; bits < 64 * precision; bits *= 2) {
        arb_hypgeom_legendre_p_ui(value, slope, p, x, precision);
        arb_mul_ui(value, value, p * (p + 1), precision);
        arb_mul_2exp_si(step, x, 1);
        arb_submul(value, step, slope, precision);
        arb_mul(step, x, x, precision);
        arb_sub_ui(step, step, 1, precision);
        arb_mul(step, step, slope, precision);
        arb_div(step, step, value, precision);
        arb_sub(x, x, step, precision);
        mag_zero(arb_radref(x));
    }
    arb_clear(step);
    arb_clear(slope);
    arb_clear(value);
}

/* The sign of P_p' at the lower or upper end of a ball; 0 if that is not proved. */
static int slope_sign_at(void (*get_end)(arf_t, const arb_t, slong), const arb_t ball, ulong p,
                         slong precision)
{
    arb_t end, slope;
    arb_init(end);
    arb_init(slope);
    get_end(arb_midref(end), ball, precision);
    arb_hypgeom_legendre_p_ui(NULL, slope, p, end, precision);
    const int sign = arb_sgn_nonzero(slope);
    arb_clear(slope);
    arb_clear(end);
    return sign;
}

/* Inner Lobatto node i, the one root of P_p' between two neighbouring roots of P_p. Should the
 * search go astray, that whole gap is the enclosure. */
static void enclose_lobatto_node(arb_t x, ulong p, ulong i, slong precision)
{
    arb_t below, above;
    arb_init(below);
    arb_init(above);
    arb_hypgeom_legendre_p_ui_root(below, NULL, p, p - i, precision);
    arb_hypgeom_legendre_p_ui_root(above, NULL, p, p - i - 1, precision);
    arb_add(x, below, above, precision);
    arb_mul_2exp_si(x, x, -1);
    mag_zero(arb_radref(x));
    refine_extremum(x, p, precision + 64);
    arb_add_error_2exp_si(x, -precision);
    const int signs = slope_sign_at(arb_get_lbound_arf, x, p, 2 * precision) *
                      slope_sign_at(arb_get_ubound_arf, x, p, 2 * precision);
    if (!arb_lt(below, x) || !arb_lt(x, above) || signs >= 0) {
        arb_union(x, below, above, precision);
    }
    arb_clear(above);
    arb_clear(below);
}

static void enclose_lobatto(arb_t x, arb_t weight, ulong p, ulong i, slong precision)
{
    if (i == 0) {
        arb_set_si(x, -1);
    } else if (2 * i == p) {
        arb_zero(x);
    } else {
        enclose_lobatto_node(x, p, i, precision);
    }
    arb_hypgeom_legendre_p_ui(weight, NULL, p, x, precision);
    arb_mul(weight, weight, weight, precision);
    arb_mul_ui(weight, weight, p * (p + 1), precision);
    arb_ui_div(weight, 2, weight, precision);
}

/* Π (point - x_k) over the nodes other than node j. */
static void node_product(arb_t product, const arb_t point, arb_srcptr nodes, slong size, slong j,
                         slong precision)
{
    arb_t gap;
    arb_init(gap);
    arb_one(product);
    for (slong k = 0; k < size; k++) {
        if (k != j) {
            arb_sub(gap, point, nodes + k, precision);
            arb_mul(product, product, gap, precision);
        }
    }
    arb_clear(gap);
}

void sbp_gauss_enclose(arb_ptr nodes, arb_ptr weights, arb_ptr R, const sbp_operator *op,
                       slong precision)
{
    const slong n = op->size;
    for (slong i = 0; 2 * i < n; i++) {
        if (op->family == SBP_FAMILY_LOBATTO) {
            enclose_lobatto(nodes + i, weights + i, (ulong)n - 1, (ulong)i, precision);
        } else {
            arb_hypgeom_legendre_p_ui_root(nodes + i, weights + i, (ulong)n, (ulong)(n - 1 - i),
                                           precision);
        }
        arb_neg(nodes + (n - 1 - i), nodes + i);
        arb_set(weights + (n - 1 - i), weights + i);
    }
    arb_t left_end, at_node;
    arb_init(left_end);
    arb_init(at_node);
    arb_set_si(left_end, -1);
    for (slong j = 0; j < n; j++) {
        node_product(R + j, left_end, nodes, n, j, precision);
        node_product(at_node, nodes + j, nodes, n, j, precision);
        arb_div(R + j, R + j, at_node, precision);
    }
    arb_clear(at_node);
    arb_clear(left_end);
}

static void tabulate_row(sbp_table *table, arb_srcptr values, slong size, slong digits)
{
    sbp_row *row = sbp_table_append(table, 0);
    sbp_row_reserve(row, 0, size);
    for (slong j = 0; j < size; j++) {
        if (!arb_contains_zero(values + j)) {
            arf_get_fmpq(row->entries + j, arb_midref(values + j));
            sbp_round_decimal(row->entries + j, row->entries + j, digits, SBP_ROUND_NEAREST);
        }
    }
}

/* The barycentric differentiation matrix. */
static void tabulate_d1(sbp_table *table, arb_srcptr nodes, slong n, slong digits, slong precision)
{
    arb_ptr products = _arb_vec_init(n);
    arb_ptr row = _arb_vec_init(n);
    for (slong j = 0; j < n; j++) {
        node_product(products + j, nodes + j, nodes, n, j, precision);
    }
    for (slong i = 0; i < n; i++) {
        arb_zero(row + i);
        for (slong j = 0; j < n; j++) {
            if (j != i) {
                arb_sub(row + j, nodes + i, nodes + j, precision);
                arb_mul(row + j, row + j, products + j, precision);
                arb_div(row + j, products + i, row + j, precision);
                arb_sub(row + i, row + i, row + j, precision);
            }
        }
        tabulate_row(table, row, n, digits);
    }
    _arb_vec_clear(row, n);
    _arb_vec_clear(products, n);
}

static void move_to_interval(arb_ptr nodes, arb_ptr weights, const sbp_operator *op,
                             slong precision)
{
    fmpq_t centre, radius;
    arb_t ball;
    fmpq_init(centre);
    fmpq_init(radius);
    arb_init(ball);
    sbp_legendre_map(centre, radius, op);
    arb_set_fmpq(ball, radius, precision);
    _arb_vec_scalar_mul(nodes, nodes, op->size, ball, precision);
    _arb_vec_scalar_mul(weights, weights, op->size, ball, precision);
    arb_set_fmpq(ball, centre, precision);
    for (slong i = 0; i < op->size; i++) {
        arb_add(nodes + i, nodes + i, ball, precision);
    }
    arb_clear(ball);
    fmpq_clear(radius);
    fmpq_clear(centre);
}

sbp_operator *sbp_gauss_tabulate(const sbp_operator *op, slong digits)
{
    if (sbp_operator_has_tables(op)) {
        return NULL;
    }
    const slong n = op->size;
    const slong precision = 4 * digits + 2 * n + 64;
    arb_ptr nodes = _arb_vec_init(n);
    arb_ptr weights = _arb_vec_init(n);
    arb_ptr left_row = _arb_vec_init(n);
    sbp_gauss_enclose(nodes, weights, left_row, op, precision);
    move_to_interval(nodes, weights, op, precision);
    sbp_operator *copy = sbp_operator_copy(op);
    sbp_table *R = copy->sections + sbp_closure_section(SBP_PART_R);
    copy->family = SBP_FAMILY_TABULATED;
    sbp_power_of_ten(copy->tolerance, 4 - digits);
    tabulate_row(copy->sections + sbp_closure_section(SBP_PART_NODES), nodes, n, digits);
    tabulate_row(copy->sections + sbp_closure_section(SBP_PART_H), weights, n, digits);
    tabulate_row(R, left_row, n, digits);
    sbp_table_append(R, 0);
    sbp_row_mirror(R->rows + 1, R->rows, n, 1);
    tabulate_d1(copy->sections + sbp_closure_section(SBP_PART_D1), nodes, n, digits, precision);
    _arb_vec_clear(left_row, n);
    _arb_vec_clear(weights, n);
    _arb_vec_clear(nodes, n);
    return copy;
}

void sbp_put_gauss_name(sbp_buffer *out, const sbp_operator *op)
{
    sbp_buffer_printf(out, "%s-%ld", op->family == SBP_FAMILY_GAUSS ? "lg" : "lgl", op->size - 1);
}
