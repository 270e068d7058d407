#include "simplex/diffusion.h"

#include "exact/decimal.h"
#include "simplex/eigenvalue.h"

enum { BITS = SBP_EIGENVALUE_PRECISION, DIGITS = SBP_SIMPLEX_PENALTY_DIGITS };

/* Entry (i, j) is multiplied by left[i] right[j]. */
static void scale_sides(arb_mat_t a, arb_srcptr left, arb_srcptr right)
{
    for (slong i = 0; i < arb_mat_nrows(a); i++) {
        for (slong j = 0; j < arb_mat_ncols(a); j++) {
            arb_mul(arb_mat_entry(a, i, j), arb_mat_entry(a, i, j), left + i, BITS);
            arb_mul(arb_mat_entry(a, i, j), arb_mat_entry(a, i, j), right + j, BITS);
        }
    }
}

/* sum += a aᵀ. */
static void add_gram(arb_mat_t sum, const arb_mat_t a)
{
    arb_mat_t across, gram;
    arb_mat_init(across, arb_mat_ncols(a), arb_mat_nrows(a));
    arb_mat_init(gram, arb_mat_nrows(a), arb_mat_nrows(a));
    arb_mat_transpose(across, a);
    arb_mat_mul(gram, a, across, BITS);
    arb_mat_add(sum, sum, gram, BITS);
    arb_mat_clear(gram);
    arb_mat_clear(across);
}

/* The square roots of these rows' weights, or their inverses. */
static arb_ptr new_roots(const sbp_cubature *rule, sbp_run rows, bool inverse)
{
    arb_ptr roots = _arb_vec_init(rows.end - rows.first);
    for (slong i = rows.first; i < rows.end; i++) {
        (inverse ? arb_rsqrt : arb_sqrt)(roots + i - rows.first, sbp_cubature_weight(rule, i),
                                         BITS);
    }
    return roots;
}

/* The Q of the derivative along the edge from the first vertex to another, for weights of sum 1. */
static void get_edge_derivative(arb_mat_t q, const sbp_simplex *op, const sbp_cell *cell, int end)
{
    arb_t factor;
    fmpq_t length;
    arb_init(factor);
    fmpq_init(length);
    arb_mat_zero(q);
    for (int axis = 0; axis < cell->dimension; axis++) {
        fmpq_sub(length, fmpq_mat_entry(cell->vertex_rows, end, axis),
                 fmpq_mat_entry(cell->vertex_rows, 0, axis));
        fmpq_div(length, length, cell->measure);
        arb_set_fmpq(factor, length, BITS);
        arb_mat_scalar_addmul_arb(q, op->matrices[axis], factor, BITS);
    }
    fmpq_clear(length);
    arb_clear(factor);
}

/* The constants are lifted out of the way in H^-½ M H^-½, by a term of rank 1. */
void sbp_bound_neumann_second(fmpq_t bound, arb_ptr mode, const sbp_simplex *op,
                              const sbp_cell *cell)
{
    const sbp_run nodes = sbp_element_rows(&op->rule);
    const slong n = nodes.end;
    arb_ptr roots = new_roots(&op->rule, nodes, false);
    arb_ptr inverses = new_roots(&op->rule, nodes, true);
    arb_mat_t energy, part;
    arb_t lift;
    arf_t zero, least;
    arb_mat_init(energy, n, n);
    arb_mat_init(part, n, n);
    arb_init(lift);
    arf_init(zero);
    arf_init(least);
    for (int end = 1; end <= cell->dimension; end++) {
        get_edge_derivative(part, op, cell, end);
        arb_mat_transpose(part, part);
        scale_sides(part, inverses, inverses);
        add_gram(energy, part);
    }
    arb_mat_trace(lift, energy, BITS);
    arb_mat_ones(part);
    scale_sides(part, roots, roots);
    arb_mat_scalar_addmul_arb(energy, part, lift, BITS);
    sbp_bound_least_eigenvalue(least, mode, energy, zero);
    arf_max(least, least, zero);
    arf_get_fmpq(bound, least);
    for (slong i = 0; i < n; i++) {
        arb_mul(mode + i, mode + i, inverses + i, BITS);
        arb_get_mid_arb(mode + i, mode + i);
    }
    arf_clear(least);
    arf_clear(zero);
    arb_clear(lift);
    arb_mat_clear(part);
    arb_mat_clear(energy);
    _arb_vec_clear(inverses, n);
    _arb_vec_clear(roots, n);
}

/* Initializes `k` with B^½ R H⁻¹ Rᵀ B^½ of one facet, for weights of sum 1. */
static void get_lifting(arb_mat_t k, const sbp_simplex *op, sbp_run rows)
{
    const slong n = op->rule.nodes;
    const slong m = rows.end - rows.first;
    arb_ptr roots = new_roots(&op->rule, rows, false);
    arb_ptr inverses = new_roots(&op->rule, sbp_element_rows(&op->rule), true);
    arb_mat_t half;
    arb_mat_init(half, m, n);
    for (slong i = 0; i < m; i++) {
        _arb_vec_set(arb_mat_entry(half, i, 0),
                     arb_mat_entry(op->matrices[SBP_R], rows.first - n + i, 0), n);
    }
    scale_sides(half, roots, inverses);
    arb_mat_init(k, m, m);
    add_gram(k, half);
    arb_mat_clear(half);
    _arb_vec_clear(inverses, n);
    _arb_vec_clear(roots, m);
}

static void round_up(fmpq_t decimal, const arb_t ball)
{
    arf_t upper;
    arf_init(upper);
    arb_get_ubound_arf(upper, ball, BITS);
    arf_get_fmpq(decimal, upper);
    sbp_round_decimal(decimal, decimal, DIGITS, SBP_ROUND_UP);
    arf_clear(upper);
}

/* Raises `trace` to the largest eigenvalue. */
static bool raise_trace(fmpq_t trace, const arb_mat_t k)
{
    const slong m = arb_mat_nrows(k);
    arb_ptr vector = _arb_vec_init(m);
    arb_mat_t negated;
    arb_t bound;
    arf_t below;
    fmpq_t decimal;
    arb_mat_init(negated, m, m);
    arb_init(bound);
    arf_init(below);
    fmpq_init(decimal);
    arb_mat_neg(negated, k);
    arb_mat_bound_inf_norm(arb_radref(bound), k);
    arb_get_lbound_arf(below, bound, BITS);
    arb_zero(bound);
    sbp_bound_least_eigenvalue(arb_midref(bound), vector, negated, below);
    const bool finite = arb_is_finite(bound) != 0;
    if (finite) {
        arb_neg(bound, bound);
        round_up(decimal, bound);
        sbp_raise_to(trace, decimal);
    }
    fmpq_clear(decimal);
    arf_clear(below);
    arb_clear(bound);
    arb_mat_clear(negated);
    _arb_vec_clear(vector, m);
    return finite;
}

static bool picks_nodes(const sbp_simplex *op)
{
    const slong n = op->rule.nodes;
    bool picks = true;
    for (slong k = 0; picks && k < (op->rule.count - n) * n; k++) {
        picks = arb_equal_si(arb_mat_entry(op->matrices[SBP_R], k / n, k % n),
                             op->rule.places[n + k / n].node == k % n);
    }
    return picks;
}

static void get_exact_trace(fmpq_t trace, const sbp_cubature *rule, const fmpq_mat_t table)
{
    fmpq_t ratio;
    fmpq_init(ratio);
    fmpq_zero(trace);
    for (slong i = rule->nodes; i < rule->count; i++) {
        fmpq_div(ratio, fmpq_mat_entry(table, i, rule->dimension + 1),
                 fmpq_mat_entry(table, rule->places[i].node, rule->dimension + 1));
        sbp_raise_to(trace, ratio);
    }
    fmpq_clear(ratio);
}

/* Each diagonal entry takes on the errors of its row, so that the whole error is semidefinite. */
static void round_matrix_up(fmpq_mat_t decimals, arb_mat_t a)
{
    enum { DOUBLE_BITS = 52 };
    arb_t error;
    arb_init(error);
    for (slong i = 0; i < arb_mat_nrows(a); i++) {
        arb_ptr diagonal = arb_mat_entry(a, i, i);
        for (slong j = 0; j < arb_mat_nrows(a); j++) {
            arb_srcptr entry = arb_mat_entry(a, FLINT_MIN(i, j), FLINT_MAX(i, j));
            fmpq *decimal = fmpq_mat_entry(decimals, i, j);
            if (j != i && !arb_contains_zero(entry)) {
                arf_get_fmpq(decimal, arb_midref(entry));
                sbp_round_decimal(decimal, decimal, DIGITS, SBP_ROUND_NEAREST);
            }
            if (j != i) {
                arb_set_fmpq(error, decimal, BITS);
                arb_sub(error, error, entry, BITS);
                arb_add_error(diagonal, error);
            }
            arb_mul_2exp_si(error, entry, -DOUBLE_BITS);
            arb_add_error(diagonal, error);
        }
        round_up(fmpq_mat_entry(decimals, i, i), diagonal);
    }
    arb_clear(error);
}

/* TD is (d + 1) |facet|² / |element| times B^½ K B^½, and at most c (d + 1) |facet| / |element| B.
 */
static void set_facet(sbp_facet_penalties *penalties, arb_mat_t k, const fmpq_t trace,
                      const sbp_simplex *op, const sbp_cell *cell, int facet)
{
    const slong m = arb_mat_nrows(k);
    arb_ptr roots = new_roots(&op->rule, sbp_facet_rows(&op->rule, facet), false);
    arb_t measure, factor, scalar;
    arb_init(measure);
    arb_init(factor);
    arb_init(scalar);
    sbp_cell_measure(measure, cell, facet, BITS);
    sbp_cell_measure(factor, cell, SBP_NO_FACET, BITS);
    arb_div(factor, measure, factor, BITS);
    arb_mul_si(factor, factor, cell->dimension + 1, BITS);
    arb_set_fmpq(scalar, trace, BITS);
    arb_mul(scalar, scalar, factor, BITS);
    round_up(penalties->scalar, scalar);

    arb_mul(factor, factor, measure, BITS);
    scale_sides(k, roots, roots);
    arb_mat_scalar_mul_arb(k, k, factor, BITS);
    fmpq_mat_init(penalties->br2, m, m);
    round_matrix_up(penalties->br2, k);
    arb_clear(scalar);
    arb_clear(factor);
    arb_clear(measure);
    _arb_vec_clear(roots, m);
}

bool sbp_simplex_penalties_init(sbp_simplex_penalties *penalties, const sbp_simplex *op,
                                const sbp_cell *cell, const fmpq_mat_t table)
{
    arb_mat_t liftings[SBP_MAX_VERTICES];
    bool bounded = true;
    fmpq_init(penalties->trace);
    for (int facet = 0; facet <= cell->dimension; facet++) {
        get_lifting(liftings[facet], op, sbp_facet_rows(&op->rule, facet));
        bounded = bounded && raise_trace(penalties->trace, liftings[facet]);
    }
    if (table != NULL && picks_nodes(op)) {
        get_exact_trace(penalties->trace, &op->rule, table);
    }
    for (int facet = 0; facet <= cell->dimension; facet++) {
        fmpq_init(penalties->facets[facet].scalar);
        if (bounded) {
            set_facet(penalties->facets + facet, liftings[facet], penalties->trace, op, cell,
                      facet);
        }
        arb_mat_clear(liftings[facet]);
    }
    return bounded;
}

void sbp_simplex_penalties_clear(sbp_simplex_penalties *penalties)
{
    fmpq_clear(penalties->trace);
    for (int facet = 0; facet < SBP_MAX_VERTICES; facet++) {
        fmpq_clear(penalties->facets[facet].scalar);
        fmpq_mat_clear(penalties->facets[facet].br2);
    }
}
