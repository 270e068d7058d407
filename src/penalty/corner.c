#include "penalty/corner.h"

#include "operator/gauss.h"
#include "penalty/bound.h"

enum { VALUE_COUNT = 4 };

static sbp_real *value_at(sbp_corner *corner, int index)
{
    sbp_real *const values[VALUE_COUNT] = {corner->q0, corner->q0 + 1, &corner->qc, &corner->q};
    return values[index];
}

void sbp_corner_init(sbp_corner *corner)
{
    *corner = (sbp_corner){.verdict = SBP_VERDICT_CERTIFIED, .symmetric = true, .conserves = true};
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_init(value_at(corner, k));
    }
}

void sbp_corner_clear(sbp_corner *corner)
{
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_clear(value_at(corner, k));
    }
    sbp_buffer_clear(&corner->reason);
}

void sbp_corner_include(sbp_corner *worst, sbp_corner *corner)
{
    if (!sbp_corner_exists(worst)) {
        return;
    }
    if (corner->verdict != SBP_VERDICT_CERTIFIED) {
        worst->verdict = corner->verdict;
        sbp_buffer_puts(&worst->reason, sbp_buffer_text(&corner->reason));
    }
    worst->symmetric = worst->symmetric && corner->symmetric;
    worst->conserves = worst->conserves && corner->conserves;
    sbp_real_abs(&corner->qc);
    for (int k = 0; k < VALUE_COUNT; k++) {
        sbp_real_raise_to(value_at(worst, k), value_at(corner, k));
    }
}

/* The sums of R_i R_j λ_i / w_i. */
static void enclose_gauss(sbp_corner *corner, const sbp_operator *op, const sbp_row *lambda)
{
    const slong n = op->size;
    const slong precision = 256 + 4 * n;
    arb_ptr nodes = _arb_vec_init(3 * n);
    arb_ptr weights = nodes + n;
    arb_ptr R = nodes + 2 * n;
    arb_ptr sums = _arb_vec_init(5);
    arb_ptr ratio = sums + 3;
    arb_ptr term = sums + 4;
    sbp_gauss_enclose(nodes, weights, R, op, precision);
    for (slong i = 0; i < n; i++) {
        const arb_srcptr ends[2] = {R + i, R + n - 1 - i};
        arb_set_fmpq(ratio, sbp_row_get(lambda, i), precision);
        arb_div(ratio, ratio, weights + i, precision);
        for (int k = 0; k < 3; k++) {
            arb_mul(term, ends[k % 2], ends[k > 0], precision);
            arb_addmul(sums + k, term, ratio, precision);
        }
    }
    for (int k = 0; k < 3; k++) {
        sbp_real_set_arb(value_at(corner, k), sums + k);
    }
    sbp_corner_finish(corner);
    _arb_vec_clear(sums, 5);
    _arb_vec_clear(nodes, 3 * n);
}

void sbp_corner_of_norm(sbp_corner *corner, const sbp_element *e, const sbp_row *lambda)
{
    sbp_pencil pencil;
    sbp_pencil_init_wide(&pencil, e, lambda);
    sbp_pencil_solve(corner, &pencil);
    sbp_pencil_clear(&pencil);
}

static void compute_gauss(sbp_corner *corner, const sbp_problem *problem)
{
    if (problem->nodal != NULL) {
        enclose_gauss(corner, problem->op, problem->nodal);
        return;
    }
    sbp_element e;
    sbp_gauss_modal_element(&e, problem->op);
    sbp_corner_of_norm(corner, &e, NULL);
    sbp_element_clear(&e);
}

static void compute_large(sbp_corner *corner, const sbp_problem *problem, slong first, slong last)
{
    sbp_pencil pencil;
    if (sbp_pencil_init(&pencil, corner, problem, sbp_operator_separated_size(problem->op), NULL)) {
        sbp_bound_corner(corner, &pencil, problem, first, last);
    }
    sbp_pencil_clear(&pencil);
}

static void compute_every_size(sbp_corner *worst, const sbp_problem *problem)
{
    const slong large = FLINT_MAX(problem->nodes, sbp_operator_separated_size(problem->op));
    for (slong n = problem->nodes; n <= large && sbp_corner_exists(worst); n++) {
        sbp_corner corner;
        sbp_corner_init(&corner);
        sbp_report_progress(problem->setup, "solving on each size", n, large);
        if (n < large) {
            sbp_corner_solve_at(&corner, problem, n);
        } else {
            compute_large(&corner, problem, n, SBP_NO_END);
        }
        sbp_corner_include(worst, &corner);
        sbp_corner_clear(&corner);
    }
}

void sbp_corner_scale(sbp_corner *corner, const fmpq_t factor)
{
    for (int k = 0; k < VALUE_COUNT && !fmpq_is_one(factor); k++) {
        sbp_real *value = value_at(corner, k);
        fmpq_mul(value->lower, value->lower, factor);
        fmpq_mul(value->upper, value->upper, factor);
    }
}

void sbp_corner_compute(sbp_corner *corner, const sbp_problem *problem)
{
    enum { DIGITS_OF_ROUNDED_TABLES = 15 };
    const slong n = problem->nodes;
    if (problem->op->family != SBP_FAMILY_TABULATED) {
        compute_gauss(corner, problem);
    } else if (problem->and_larger) {
        compute_every_size(corner, problem);
    } else if (problem->nodal != NULL || n <= sbp_operator_separated_size(problem->op)) {
        sbp_corner_solve_at(corner, problem, n);
    } else {
        compute_large(corner, problem, n, n);
    }
    if (sbp_corner_exists(corner) && fmpq_sgn(corner->q.lower) <= 0) {
        corner->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_puts(&corner->reason, "the boundary derivative R Λ Db is zero");
    }
    sbp_corner_scale(corner, problem->lambda);
    for (int k = 0; k < VALUE_COUNT && corner->verdict == SBP_VERDICT_APPROXIMATE; k++) {
        value_at(corner, k)->approximate = true;
        value_at(corner, k)->digits = DIGITS_OF_ROUNDED_TABLES;
    }
}
