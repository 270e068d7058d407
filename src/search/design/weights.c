#include "search/design/weights.h"

/* For p = x^a and q = x^b, the closure's share of pᵀQq + qᵀQp is Σ h_i (pq)'(x_i). By Q + Qᵀ = E it
 * is also -p(0) q(0), plus the terms of the stencil that reach from the closure past its end. */
static void get_moment(fmpq_t moment, const sbp_ansatz *ansatz, const sbp_row *stencil, slong k)
{
    const slong exponents[] = {(k + 1) / 2, k + 1 - (k + 1) / 2};
    const fmpq degree = {k + 1, 1};
    fmpq_t inside;
    fmpq_t outside;
    fmpq_init(inside);
    fmpq_init(outside);
    fmpq_zero(moment);
    for (slong i = ansatz->closure - ansatz->degree; i < ansatz->closure; i++) {
        for (slong j = ansatz->closure; j <= i + ansatz->degree; j++) {
            for (int order = 0; order < 2; order++) {
                sbp_ansatz_node(inside, ansatz, i);
                sbp_ansatz_node(outside, ansatz, j);
                fmpq_pow_si(inside, inside, exponents[order]);
                fmpq_pow_si(outside, outside, exponents[1 - order]);
                fmpq_mul(inside, inside, outside);
                fmpq_addmul(moment, inside, stencil->entries + ansatz->degree + j - i);
            }
        }
    }
    fmpq_div(moment, moment, &degree);
    fmpq_clear(outside);
    fmpq_clear(inside);
}

static void pivot_on(fmpq_mat_t tableau, slong row, slong column)
{
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_inv(factor, fmpq_mat_entry(tableau, row, column));
    for (slong j = 0; j < fmpq_mat_ncols(tableau); j++) {
        fmpq_mul(fmpq_mat_entry(tableau, row, j), fmpq_mat_entry(tableau, row, j), factor);
    }
    for (slong i = 0; i < fmpq_mat_nrows(tableau); i++) {
        fmpq_set(factor, fmpq_mat_entry(tableau, i, column));
        for (slong j = 0; i != row && j < fmpq_mat_ncols(tableau); j++) {
            fmpq_submul(fmpq_mat_entry(tableau, i, j), factor, fmpq_mat_entry(tableau, row, j));
        }
    }
    fmpq_clear(factor);
}

/* The column that keeps the first row free of negative entries. */
static slong choose_entering(const fmpq_mat_t tableau, slong row, slong count)
{
    slong entering = 0;
    fmpq_t ratio;
    fmpq_t best;
    fmpq_init(ratio);
    fmpq_init(best);
    for (slong j = 1; j <= count; j++) {
        if (fmpq_sgn(fmpq_mat_entry(tableau, row, j)) < 0) {
            fmpq_div(ratio, fmpq_mat_entry(tableau, 0, j), fmpq_mat_entry(tableau, row, j));
            if (entering == 0 || fmpq_cmp(ratio, best) > 0) {
                fmpq_swap(best, ratio);
                entering = j;
            }
        }
    }
    fmpq_clear(best);
    fmpq_clear(ratio);
    return entering;
}

/* The dual simplex method with Bland's rule, for a feasible program: the greatest t with z ≥ 0. The
 * columns are t, z, the right side, and any more. The first `rank` of them are the identity, and
 * the first row has no negative entry under z. Both programs start so, because the polynomial that
 * vanishes on the first nodes is positive on the others. */
static void maximize(sbp_row *z, fmpq_mat_t tableau, slong rank, slong count)
{
    slong *basic = sbp_allocate(rank, sizeof *basic);
    for (slong i = 0; i < rank; i++) {
        basic[i] = i;
    }
    for (slong leaving = -1; leaving != 0;) {
        leaving = 0;
        for (slong i = 1; i < rank; i++) {
            const bool negative = fmpq_sgn(fmpq_mat_entry(tableau, i, count + 1)) < 0;
            leaving = negative && (leaving == 0 || basic[i] < basic[leaving]) ? i : leaving;
        }
        if (leaving != 0) {
            basic[leaving] = choose_entering(tableau, leaving, count);
            pivot_on(tableau, leaving, basic[leaving]);
        }
    }
    sbp_row_clear(z);
    sbp_row_reserve(z, 0, count);
    for (slong i = 1; i < rank; i++) {
        fmpq_set(z->entries + basic[i] - 1, fmpq_mat_entry(tableau, i, count + 1));
    }
    flint_free(basic);
}

/* Row k is Σ (t + z_i) x_i^k = the moment k. */
static void state_moments(fmpq_mat_t tableau, const sbp_weights *w)
{
    const slong count = w->nodes.length;
    for (slong k = 0; k < fmpq_mat_nrows(tableau); k++) {
        for (slong i = 0; i < count; i++) {
            fmpq *power = fmpq_mat_entry(tableau, k, i + 1);
            fmpq_pow_si(power, w->nodes.entries + i, k);
            fmpq_add(fmpq_mat_entry(tableau, k, 0), fmpq_mat_entry(tableau, k, 0), power);
        }
        fmpq_set(fmpq_mat_entry(tableau, k, count + 1), sbp_row_get(&w->moments, k));
    }
}

static void add_to_each(sbp_row *row, const fmpq_t value)
{
    for (slong i = 0; i < row->length; i++) {
        fmpq_add(row->entries + i, row->entries + i, value);
    }
}

/* The values and the sum come from the coefficients alone, and so owe nothing to the search. */
static void evaluate_witness(sbp_weights *w)
{
    sbp_row_reserve(&w->values, 0, w->nodes.length);
    for (slong i = 0; i < w->nodes.length; i++) {
        for (slong k = w->polynomial.length - 1; k >= 0; k--) {
            fmpq_mul(w->values.entries + i, w->values.entries + i, w->nodes.entries + i);
            fmpq_add(w->values.entries + i, w->values.entries + i, w->polynomial.entries + k);
        }
    }
    sbp_row_dot(&w->optimum, &w->polynomial, &w->moments);
}

static void raise_least_weight(sbp_weights *w)
{
    const slong count = w->nodes.length;
    const slong order = w->moments.length;
    const slong rank = FLINT_MIN(count, order);
    const slong right_side = count + 1;
    fmpq_mat_t tableau;
    /* The last columns record which combination of the moments each row is. */
    fmpq_mat_init(tableau, order, right_side + 1 + order);
    state_moments(tableau, w);
    for (slong k = 0; k < order; k++) {
        fmpq_one(fmpq_mat_entry(tableau, k, right_side + 1 + k));
    }
    fmpq_mat_rref(tableau, tableau);
    const bool consistent =
        rank == order || fmpq_is_zero(fmpq_mat_entry(tableau, rank, right_side));
    if (consistent) {
        maximize(&w->weights, tableau, rank, count);
    }
    for (slong k = 0; k < order; k++) {
        fmpq_mul_si(sbp_row_slot(&w->polynomial, k),
                    fmpq_mat_entry(tableau, consistent ? 0 : rank, right_side + 1 + k),
                    consistent ? 1 : -1);
    }
    evaluate_witness(w);
    add_to_each(&w->weights, &w->optimum);
    fmpq_mat_clear(tableau);
}

void sbp_weights_init(sbp_weights *w, const sbp_ansatz *ansatz)
{
    sbp_row stencil = {0};
    *w = (sbp_weights){.optimum = {0, 1}};
    sbp_ansatz_stencil(&stencil, ansatz, 1);
    for (slong i = 0; i < ansatz->closure; i++) {
        sbp_ansatz_node(sbp_row_slot(&w->nodes, i), ansatz, i);
    }
    for (slong k = 0; k < 2 * ansatz->degree; k++) {
        get_moment(sbp_row_slot(&w->moments, k), ansatz, &stencil, k);
    }
    raise_least_weight(w);
    sbp_row_clear(&stencil);
}

void sbp_weights_clear(sbp_weights *w)
{
    sbp_row *rows[] = {&w->nodes, &w->moments, &w->weights, &w->polynomial, &w->values};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        sbp_row_clear(rows[k]);
    }
    fmpq_clear(&w->optimum);
}

void sbp_weights_lower_next_moment(sbp_row *weights, const sbp_weights *w, const fmpq_t least)
{
    const slong count = w->nodes.length;
    const slong order = w->moments.length;
    fmpq_mat_t tableau;
    fmpq_mat_init(tableau, order + 1, count + 2);
    state_moments(tableau, w);
    /* Now the weights are least + z_i, and t is their next moment with the sign changed. */
    for (slong k = 0; k <= order; k++) {
        fmpq_submul(fmpq_mat_entry(tableau, k, count + 1), fmpq_mat_entry(tableau, k, 0), least);
        fmpq_set_si(fmpq_mat_entry(tableau, k, 0), k == order, 1);
    }
    maximize(weights, tableau, fmpq_mat_rref(tableau, tableau), count);
    add_to_each(weights, least);
    fmpq_mat_clear(tableau);
}
