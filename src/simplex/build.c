#include "simplex/build.h"

/* An edge gets p + 1 Gauss nodes. A face gets their square, with one side collapsed. */
slong sbp_set_gauss_facets(sbp_cubature *rule, slong degree)
{
    const slong precision = rule->precision;
    const slong m = degree + 1;
    arb_ptr nodes = _arb_vec_init(m);
    arb_ptr weights = _arb_vec_init(m);
    for (slong k = 0; k < m; k++) {
        arb_hypgeom_legendre_p_ui_root(nodes + k, weights + k, (ulong)m, (ulong)k, precision);
        arb_add_ui(nodes + k, nodes + k, 1, precision);
        arb_mul_2exp_si(nodes + k, nodes + k, -1);
        arb_mul_2exp_si(weights + k, weights + k, -1);
    }
    sbp_cubature_drop_facets(rule);
    const int vertices = rule->dimension + 1;
    for (int facet = 0; facet < vertices; facet++) {
        for (slong k = 0; k < (vertices == 3 ? m : m * m); k++) {
            arb_ptr row = sbp_cubature_append(rule, (sbp_place){facet, SBP_NO_NODE});
            arb_ptr first = row + (facet + 1) % vertices;
            arb_ptr second = row + (facet + 2) % vertices;
            arb_set(first, nodes + k % m);
            arb_one(second);
            arb_sub(second, second, first, precision);
            arb_set(row + vertices, weights + k % m);
            if (vertices > 3) {
                arb_ptr third = row + (facet + 3) % vertices;
                arb_mul(row + vertices, row + vertices, weights + k / m, precision);
                arb_mul(row + vertices, row + vertices, second, precision);
                arb_mul_2exp_si(row + vertices, row + vertices, 1);
                arb_mul(third, second, nodes + k / m, precision);
                arb_sub(second, second, third, precision);
            }
        }
    }
    _arb_vec_clear(weights, m);
    _arb_vec_clear(nodes, m);
    return vertices == 3 ? 2 * degree + 1 : 2 * degree;
}

/* V, and its pseudoinverse L. For a facet, the nodes that are not on it have rows of zeros. */
typedef struct {
    sbp_basis basis;
    arb_mat_t v, l;
} vandermonde;

static bool is_used(const sbp_cubature *rule, slong node, int facet)
{
    return facet == SBP_NO_FACET || arb_is_zero(sbp_cubature_row(rule, node) + facet);
}

static bool vandermonde_init(vandermonde *w, const sbp_cubature *rule, int facet, slong degree)
{
    sbp_basis_init(&w->basis, SBP_CHEBYSHEV, rule->dimension, facet, 0, degree);
    sbp_basis_evaluate(w->v, &w->basis, rule, sbp_element_rows(rule), SBP_NO_DERIVATIVE);
    const slong count = w->basis.count;
    for (slong i = 0; i < rule->nodes; i++) {
        _arb_vec_zero(arb_mat_entry(w->v, i, 0), is_used(rule, i, facet) ? 0 : count);
    }
    arb_mat_t across, gram;
    arb_mat_init(across, count, rule->nodes);
    arb_mat_init(gram, count, count);
    arb_mat_init(w->l, count, rule->nodes);
    arb_mat_transpose(across, w->v);
    arb_mat_mul(gram, across, w->v, rule->precision);
    const bool full_rank = arb_mat_solve_precond(w->l, gram, across, rule->precision) != 0;
    arb_mat_clear(gram);
    arb_mat_clear(across);
    return full_rank;
}

static void vandermonde_clear(vandermonde *w)
{
    sbp_basis_clear(&w->basis);
    arb_mat_clear(w->v);
    arb_mat_clear(w->l);
}

/* a += sign · left · right. */
static void add_product(arb_mat_t a, int sign, const arb_mat_t left, const arb_mat_t right,
                        slong precision)
{
    arb_mat_t product;
    arb_mat_init(product, arb_mat_nrows(a), arb_mat_ncols(a));
    arb_mat_mul(product, left, right, precision);
    arb_mat_scalar_addmul_si(a, product, sign, precision);
    arb_mat_clear(product);
}

/* R += (V at the facet's nodes - R V) L, on the rows of one facet. */
static void complete_rows(sbp_simplex *op, const vandermonde *w, int facet)
{
    const sbp_cubature *rule = &op->rule;
    const sbp_run rows = sbp_facet_rows(rule, facet);
    arb_mat_t r, miss;
    arb_mat_window_init(r, op->matrices[SBP_R], rows.first - rule->nodes, 0, rows.end - rule->nodes,
                        rule->nodes);
    sbp_basis_evaluate(miss, &w->basis, rule, rows, SBP_NO_DERIVATIVE);
    add_product(miss, -1, r, w->v, rule->precision);
    add_product(r, 1, miss, w->l, rule->precision);
    for (slong i = 0; i < arb_mat_nrows(r); i++) {
        for (slong j = 0; j < rule->nodes; j++) {
            _arb_vec_zero(arb_mat_entry(r, i, j), !is_used(rule, j, w->basis.facet));
        }
    }
    arb_mat_clear(miss);
    arb_mat_window_clear(r);
}

static bool complete_r(sbp_simplex *op, const vandermonde *whole, sbp_family family, slong degree)
{
    const sbp_cubature *rule = &op->rule;
    if (family == SBP_DIAGONAL_E) {
        arb_mat_zero(op->matrices[SBP_R]);
        for (slong i = rule->nodes; i < rule->count; i++) {
            arb_one(arb_mat_entry(op->matrices[SBP_R], i - rule->nodes, rule->places[i].node));
        }
        return true;
    }
    bool possible = true;
    for (int facet = 0; possible && facet <= rule->dimension; facet++) {
        if (family == SBP_OMEGA) {
            complete_rows(op, whole, facet);
            continue;
        }
        vandermonde own;
        possible = vandermonde_init(&own, rule, facet, degree);
        if (possible) {
            complete_rows(op, &own, facet);
        }
        vandermonde_clear(&own);
    }
    return possible;
}

/* a = a - aᵀ, whose diagonal is exactly 0. */
static void subtract_transpose(arb_mat_t a, slong precision)
{
    for (slong i = 0; i < arb_mat_nrows(a); i++) {
        arb_zero(arb_mat_entry(a, i, i));
        for (slong j = 0; j < i; j++) {
            arb_sub(arb_mat_entry(a, i, j), arb_mat_entry(a, i, j), arb_mat_entry(a, j, i),
                    precision);
            arb_neg(arb_mat_entry(a, j, i), arb_mat_entry(a, i, j));
        }
    }
}

/* Q = (Q - Qᵀ + E)/2 leaves the miss W = H V' - Q V. With U = W + Lᵀ Wᵀ V/2, it gets U L - Lᵀ Uᵀ.
 */
static void complete_q(sbp_simplex *op, const sbp_cell *cell, const vandermonde *w, int axis)
{
    const slong precision = op->rule.precision;
    const slong n = op->rule.nodes;
    const slong count = w->basis.count;
    arb_mat_struct *q = op->matrices[axis];
    arb_mat_t e, miss, across, small, back;
    sbp_simplex_get_boundary(e, op, cell, axis);
    subtract_transpose(q, precision);
    arb_mat_add(q, q, e, precision);
    arb_mat_scalar_mul_2exp_si(q, q, -1);

    sbp_simplex_get_target(miss, &op->rule, cell, &w->basis, axis);
    add_product(miss, -1, q, w->v, precision);
    arb_mat_init(across, count, n);
    arb_mat_init(small, count, count);
    arb_mat_init(back, n, count);
    arb_mat_transpose(across, miss);
    arb_mat_transpose(back, w->l);
    arb_mat_mul(small, across, w->v, precision);
    arb_mat_scalar_mul_2exp_si(small, small, -1);
    add_product(miss, 1, back, small, precision);

    arb_mat_mul(e, miss, w->l, precision);
    subtract_transpose(e, precision);
    arb_mat_add(q, q, e, precision);
    arb_mat_clear(back);
    arb_mat_clear(small);
    arb_mat_clear(across);
    arb_mat_clear(miss);
    arb_mat_clear(e);
}

bool sbp_simplex_complete(sbp_simplex *op, const sbp_cell *cell, sbp_family family, slong degree)
{
    if (sbp_polynomial_count(cell->dimension, degree) > op->rule.nodes) {
        return false;
    }
    vandermonde whole;
    const bool possible = vandermonde_init(&whole, &op->rule, SBP_NO_FACET, degree) &&
                          complete_r(op, &whole, family, degree);
    for (int axis = 0; possible && axis < cell->dimension; axis++) {
        complete_q(op, cell, &whole, axis);
    }
    vandermonde_clear(&whole);
    return possible;
}
