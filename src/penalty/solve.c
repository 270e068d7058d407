#include "penalty/solve.h"

#include "operator/gauss.h"
#include "operator/legendre.h"
#include "penalty/bound.h"

bool sbp_needs_irrational_nodes(const sbp_problem *problem)
{
    return !sbp_operator_has_tables(problem->op) && problem->nodal != NULL;
}

bool sbp_takes_sats(const sbp_operator *op, sbp_error **error)
{
    return sbp_end_count(op) > 0 ||
           SBP_FAIL(error, "%s is periodic: it has no ends, and so no SATs or penalties", op->name);
}

bool sbp_has_diffusion(const sbp_operator *op, sbp_error **error)
{
    if (!sbp_takes_sats(op, error)) {
        return false;
    }
    if (!sbp_operator_has(op, SBP_PART_D2)) {
        return SBP_FAIL(error,
                        "%s has no second derivative: neither a D2, nor a D1 for the wide stencil",
                        op->name);
    }
    /* A D1 alone gets the penalties of its wide stencil, as `import` and `penalties` give them. */
    return !op->no_second_derivative || sbp_operator_states(op, SBP_PART_D1) ||
           SBP_FAIL(error,
                    "%s has no second derivative of its own, and so no SATs for one; `wide` uses "
                    "D1 Λ D1",
                    op->name);
}

/* D1 reaches just the vectors that are orthogonal to P_p in H. On those, the corner values lose
 * g gᵀ/s, for g = (P_p(-1), P_p(1)) and s = Σ w P_p² / λ. */
static void restrict_to_range(arb_t left, arb_t coupling, arb_t right, arb_srcptr nodes,
                              arb_srcptr weights, const sbp_row *lambda, slong precision)
{
    const slong p = lambda->length - 1;
    arb_t sum;
    arb_t term;
    arb_t ratio;
    arb_init(sum);
    arb_init(term);
    arb_init(ratio);
    for (slong i = 0; i <= p; i++) {
        arb_hypgeom_legendre_p_ui(term, NULL, (ulong)p, nodes + i, precision);
        arb_mul(term, term, term, precision);
        arb_set_fmpq(ratio, sbp_row_get(lambda, i), precision);
        arb_div(ratio, weights + i, ratio, precision);
        arb_addmul(sum, term, ratio, precision);
    }
    arb_inv(term, sum, precision);
    arb_sub(left, left, term, precision);
    arb_submul_si(coupling, term, p % 2 == 1 ? -1 : 1, precision);
    arb_sub(right, right, term, precision);
    arb_clear(ratio);
    arb_clear(term);
    arb_clear(sum);
}

/* A Gauss operator with a λ that varies needs its irrational nodes. The values of the norm are the
 * sums of R_i R_i λ_i / w_i over the nodes, for each pair of ends. */
static void enclose_gauss(sbp_corner_values *corner, const sbp_problem *problem,
                          sbp_pencil_kind kind)
{
    enum { FEWEST_BITS = 256, BITS_PER_NODE = 4 };
    const slong n = problem->nodes;
    const slong precision = FEWEST_BITS + BITS_PER_NODE * n;
    arb_ptr nodes = _arb_vec_init(n);
    arb_ptr weights = _arb_vec_init(n);
    arb_ptr R = _arb_vec_init(n);
    arb_t left;
    arb_t coupling;
    arb_t right;
    arb_t ratio;
    arb_t term;
    arb_init(left);
    arb_init(coupling);
    arb_init(right);
    arb_init(ratio);
    arb_init(term);
    sbp_gauss_enclose(nodes, weights, R, problem->op, precision);
    for (slong i = 0; i < n; i++) {
        const arb_srcptr R_left = R + i;
        const arb_srcptr R_right = R + n - 1 - i;
        arb_set_fmpq(ratio, sbp_row_get(problem->nodal, i), precision);
        arb_div(ratio, ratio, weights + i, precision);
        arb_mul(term, R_left, R_left, precision);
        arb_addmul(left, term, ratio, precision);
        arb_mul(term, R_left, R_right, precision);
        arb_addmul(coupling, term, ratio, precision);
        arb_mul(term, R_right, R_right, precision);
        arb_addmul(right, term, ratio, precision);
    }
    if (kind == SBP_PENCIL_ENERGY) {
        restrict_to_range(left, coupling, right, nodes, weights, problem->nodal, precision);
    }
    sbp_real_set_arb(corner->q0 + SBP_LEFT, left);
    sbp_real_set_arb(&corner->qc, coupling);
    sbp_real_set_arb(corner->q0 + SBP_RIGHT, right);
    sbp_corner_values_finish(corner);
    fmpq_t centre, radius;
    fmpq_init(centre);
    fmpq_init(radius);
    sbp_legendre_map(centre, radius, problem->op);
    fmpq_inv(radius, radius);
    sbp_corner_values_scale(corner, radius);
    fmpq_clear(radius);
    fmpq_clear(centre);
    arb_clear(term);
    arb_clear(ratio);
    arb_clear(right);
    arb_clear(coupling);
    arb_clear(left);
    _arb_vec_clear(R, n);
    _arb_vec_clear(weights, n);
    _arb_vec_clear(nodes, n);
}

/* On the sizes of sbp_pencil_sizes. */
static void solve_sizes(sbp_corner_values *corner, const sbp_problem *problem, sbp_pencil_kind kind,
                        slong nodes)
{
    const sbp_question sizes = sbp_pencil_sizes(problem, nodes);
    /* Where the ends do not meet, the norm's q is sharp too (docs/proofs/penalties.md). */
    kind = sizes.first > 0 && kind == SBP_PENCIL_ENERGY ? sbp_pencil_kind_of(problem->op) : kind;
    for (;; kind = SBP_PENCIL_ENERGY) {
        if (sizes.first == 0) {
            sbp_corner_values_solve_at(corner, problem, kind, nodes);
        } else {
            sbp_bound_corner(corner, problem, kind, sizes.first, sizes.last);
        }
        /* D1 does not reach every vector, so D1ᵀ A D1 may be semidefinite though A is not. */
        if (kind != SBP_PENCIL_NORM || sbp_corner_values_exists(corner)) {
            return;
        }
        sbp_corner_values_renew(corner);
    }
}

static void solve_every_size(sbp_corner_values *worst, const sbp_problem *problem,
                             sbp_pencil_kind kind)
{
    const slong large = FLINT_MAX(problem->nodes, sbp_operator_separated_size(problem->op));
    for (slong n = problem->nodes; n <= large && worst->reason.length == 0; n++) {
        sbp_corner_values corner;
        sbp_corner_values_init(&corner);
        sbp_report_progress(problem->setup, "solving on each size", n, large);
        solve_sizes(&corner, problem, kind, n);
        sbp_corner_values_include(worst, &corner);
        sbp_corner_values_clear(&corner);
    }
    if (worst->reason.length == 0) {
        worst->verdict = SBP_VERDICT_CERTIFIED;
    }
}

void sbp_corner_values_compute(sbp_corner_values *corner, const sbp_problem *problem,
                               sbp_pencil_kind kind)
{
    if (sbp_needs_irrational_nodes(problem)) {
        enclose_gauss(corner, problem, kind);
    } else if (problem->and_larger) {
        solve_every_size(corner, problem, kind);
    } else {
        solve_sizes(corner, problem, kind, problem->nodes);
    }
    if (sbp_corner_values_exists(corner) && fmpq_sgn(corner->q.lower) <= 0) {
        corner->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_printf(&corner->reason, "the boundary derivative %s is zero",
                          sbp_pencil_rows_name(kind));
    }
    sbp_corner_values_scale(corner, sbp_pencil_lambda(problem, kind));
    if (problem->approximate && sbp_corner_values_exists(corner)) {
        sbp_corner_values_mark_approximate(corner);
    }
}

sbp_answer sbp_confirm_borrowing(sbp_answer answer, const sbp_problem *problem, const fmpq_t beta)
{
    if (!sbp_needs_irrational_nodes(problem)) {
        return answer;
    }
    sbp_corner_values corner;
    sbp_corner_values_init(&corner);
    sbp_corner_values_compute(&corner, problem, SBP_PENCIL_ENERGY);
    sbp_corner_values_scale(&corner, beta);
    const bool holds = fmpq_cmp(corner.q.upper, sbp_one) <= 0;
    const bool fails = answer == SBP_FAILS && fmpq_cmp(corner.q.lower, sbp_one) > 0;
    sbp_corner_values_clear(&corner);
    return holds ? SBP_HOLDS : fails ? SBP_FAILS : SBP_OPEN;
}
