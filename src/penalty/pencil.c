#include "penalty/pencil.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"

enum { PRECISION = 320 };

void sbp_pencil_init_wide(sbp_pencil *pencil, const sbp_element *e, const sbp_row *lambda)
{
    sbp_band identity = {0};
    sbp_band weights = {0};
    sbp_band product = {0};
    *pencil = (sbp_pencil){.wide = true, .approximate = e->approximate};
    sbp_band_identity(&identity, e->size);
    sbp_scale_by_lambda(&weights, &identity, lambda);
    sbp_band_mul(&product, &e->H, &weights);
    sbp_band_symmetric_part(&pencil->A, &product);
    for (int side = 0; side < 2; side++) {
        sbp_band_combine_rows(pencil->d + side, e->R + side, &weights);
    }
    sbp_band_clear(&product);
    sbp_band_clear(&weights);
    sbp_band_clear(&identity);
}

static bool sums_to_zero(const sbp_band *a, const fmpq_t tolerance)
{
    fmpq_t sum;
    fmpq_init(sum);
    const bool zero = sbp_find_row_sum(sum, a, tolerance) < 0;
    fmpq_clear(sum);
    return zero;
}

static void note_properties(sbp_corner *corner, const sbp_band *M, const fmpq_t tolerance)
{
    sbp_band transposed = {0};
    slong at[2];
    fmpq_t miss;
    fmpq_init(miss);
    sbp_band_transpose(&transposed, M);
    corner->symmetric =
        corner->symmetric &&
        (sbp_band_equal(M, &transposed) || sbp_symmetry_miss(miss, at, M, 1, NULL, tolerance) == 0);
    corner->conserves = corner->conserves && sums_to_zero(&transposed, tolerance);
    fmpq_clear(miss);
    sbp_band_clear(&transposed);
}

static bool wide_form_holds(sbp_corner *corner, const sbp_matrices *m, const fmpq_t tolerance)
{
    sbp_band E = {0};
    slong at[2] = {0, 0};
    fmpq_t miss;
    fmpq_init(miss);
    sbp_get_boundary_matrix(&E, m->R, m->size);
    const char *fault = sbp_symmetry_miss(miss, at, &m->Q, -1, &E, tolerance) > 0 ? "Q + Qᵀ ≠ E"
                        : sbp_symmetry_miss(miss, at, &m->H, 1, NULL, tolerance) > 0 ? "H ≠ Hᵀ"
                                                                                     : NULL;
    if (fault != NULL) {
        corner->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_printf(&corner->reason,
                          "on %ld nodes %s in row %ld, column %ld, so M is not D1ᵀHΛD1", m->size,
                          fault, at[0] + 1, at[1] + 1);
    }
    fmpq_clear(miss);
    sbp_band_clear(&E);
    return fault == NULL;
}

bool sbp_pencil_init(sbp_pencil *pencil, sbp_corner *corner, const sbp_problem *problem, slong size,
                     const sbp_row *lambda)
{
    sbp_matrices m;
    sbp_element e;
    sbp_matrices_init(&m, problem->op, size);
    sbp_element_init(&e, &m, lambda, problem->tolerance);
    note_properties(corner, &e.M, problem->tolerance);
    bool valid = true;
    if (problem->op->second == SBP_SECOND_WIDE) {
        sbp_pencil_init_wide(pencil, &e, lambda);
        valid = wide_form_holds(corner, &m, problem->tolerance);
    } else {
        *pencil = (sbp_pencil){.approximate = e.approximate};
        sbp_band_symmetric_part(&pencil->A, &e.M);
        sbp_row_set(pencil->d, e.flux);
        sbp_row_set(pencil->d + 1, e.flux + 1);
        pencil->modulo_constants = sums_to_zero(&pencil->A, sbp_zero) &&
                                   sums_to_zero(&(const sbp_band){2, pencil->d}, sbp_zero);
    }
    sbp_element_clear(&e);
    sbp_matrices_clear(&m);
    return valid;
}

void sbp_pencil_clear(sbp_pencil *pencil)
{
    sbp_band_clear(&pencil->A);
    sbp_row_clear(pencil->d);
    sbp_row_clear(pencil->d + 1);
}

void sbp_pencil_decide(sbp_decision *decision, const sbp_pencil *pencil, const fmpq_t q,
                       sbp_question question, const sbp_problem *problem)
{
    sbp_band rest = {0};
    sbp_band_set(&rest, &pencil->A);
    if (q != NULL) {
        fmpq_t factor;
        fmpq_init(factor);
        fmpq_div(factor, sbp_minus_one, q);
        sbp_band_add_outer(&rest, pencil->d, pencil->d, factor);
        sbp_band_add_outer(&rest, pencil->d + 1, pencil->d + 1, factor);
        fmpq_clear(factor);
    }
    question.modulo_constants = pencil->modulo_constants;
    question.tolerance = pencil->approximate ? problem->tolerance : NULL;
    question.setup = problem->setup;
    sbp_decide(decision, &rest, &question);
    sbp_band_clear(&rest);
}

void sbp_pencil_explain(sbp_corner *corner, const sbp_pencil *pencil, const sbp_decision *decision)
{
    sbp_buffer *reason = &corner->reason;
    const char *name = pencil->wide ? "HΛ" : "M";
    if (decision->answer != SBP_FAILS) {
        corner->verdict = SBP_VERDICT_UNDECIDED;
        sbp_buffer_printf(reason, "whether %s is semidefinite on %ld nodes is open", name,
                          decision->nodes);
        return;
    }
    corner->verdict = SBP_VERDICT_REFUTED;
    sbp_buffer_printf(reason, "%s is indefinite on %ld nodes: uᵀ%su = ", name, decision->nodes,
                      name);
    sbp_put_brief(reason, &decision->value);
    sbp_buffer_puts(reason, " for u = ");
    sbp_put_vector(reason, &decision->witness, decision->nodes);
}

static void get_ball(arb_t ball, const sbp_real *real)
{
    arb_t upper;
    arb_init(upper);
    arb_set_fmpq(ball, real->lower, PRECISION);
    arb_set_fmpq(upper, real->upper, PRECISION);
    arb_union(ball, ball, upper, PRECISION);
    arb_clear(upper);
}

/* The larger eigenvalue, (a + c)/2 + sqrt(((a - c)/2)² + b²), if it is rational. */
static bool exact_eigenvalue(sbp_corner *corner)
{
    fmpq *t = _fmpq_vec_init(2);
    fmpq_abs(t + 1, corner->qc.lower);
    fmpq_sub(t, corner->q0[0].lower, corner->q0[1].lower);
    fmpq_div_2exp(t, t, 1);
    bool rational = fmpq_is_zero(t);
    if (!rational) {
        fmpq_mul(t + 1, t + 1, t + 1);
        fmpq_addmul(t + 1, t, t);
        rational = fmpz_is_square(fmpq_numref(t + 1)) && fmpz_is_square(fmpq_denref(t + 1));
        fmpz_sqrt(fmpq_numref(t + 1), fmpq_numref(t + 1));
        fmpz_sqrt(fmpq_denref(t + 1), fmpq_denref(t + 1));
    }
    if (rational) {
        fmpq_add(t, t, corner->q0[1].lower);
        fmpq_add(t, t, t + 1);
        sbp_real_set_fmpq(&corner->q, t);
    }
    _fmpq_vec_clear(t, 2);
    return rational;
}

void sbp_corner_finish(sbp_corner *corner)
{
    if (sbp_real_is_exact(corner->q0) && sbp_real_is_exact(corner->q0 + 1) &&
        sbp_real_is_exact(&corner->qc) && exact_eigenvalue(corner)) {
        return;
    }
    arb_ptr t = _arb_vec_init(4);
    get_ball(t, corner->q0);
    get_ball(t + 1, corner->q0 + 1);
    get_ball(t + 2, &corner->qc);
    arb_sub(t + 3, t, t + 1, PRECISION);
    arb_add(t, t, t + 1, PRECISION);
    arb_mul_2exp_si(t + 2, t + 2, 1);
    arb_hypot(t + 3, t + 3, t + 2, PRECISION);
    arb_add(t, t, t + 3, PRECISION);
    arb_mul_2exp_si(t, t, -1);
    sbp_real_set_arb(&corner->q, t);
    _arb_vec_clear(t, 4);
}

static bool solve_in_balls(sbp_real *const values[3], const sbp_band *K, const sbp_row *e)
{
    arb_ptr balls = _arb_vec_init(3);
    const bool solved = sbp_enclose_inverse_forms(balls, K, e, e + 1, PRECISION);
    for (int k = 0; solved && k < 3; k++) {
        sbp_real_set_arb(values[k], balls + k);
    }
    _arb_vec_clear(balls, 3);
    return solved;
}

/* Returns whether K is semidefinite. The corner is refuted if e is not in its range. */
static bool solve_exactly(sbp_corner *corner, sbp_real *const values[3], const sbp_band *K,
                          const sbp_row *e, slong nodes)
{
    sbp_ldl ldl;
    fmpq *forms = _fmpq_vec_init(3);
    sbp_ldl_init(&ldl, K);
    const bool semidefinite = sbp_sign_is_semidefinite(ldl.sign);
    if (semidefinite && !sbp_ldl_inverse_forms(forms, &ldl, e, e + 1)) {
        corner->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_printf(&corner->reason,
                          "on %ld nodes a u with uᵀMu = 0 has a boundary derivative that is not 0, "
                          "so M lends nothing; 'check' shows why",
                          nodes);
    }
    for (int k = 0; semidefinite && k < 3; k++) {
        sbp_real_set_fmpq(values[k], forms + k);
    }
    sbp_ldl_clear(&ldl);
    _fmpq_vec_clear(forms, 3);
    return semidefinite;
}

void sbp_pencil_solve(sbp_corner *corner, const sbp_pencil *pencil)
{
    enum { LARGEST_EXACT = 300 };
    sbp_real *const values[3] = {corner->q0, &corner->qc, corner->q0 + 1};
    sbp_band differences = {0};
    sbp_row rows[2] = {{0}};
    if (pencil->modulo_constants) {
        sbp_take_differences(&differences, &pencil->A);
        sbp_take_row_differences(rows, pencil->d);
        sbp_take_row_differences(rows + 1, pencil->d + 1);
    }
    const sbp_band *K = pencil->modulo_constants ? &differences : &pencil->A;
    const sbp_row *e = pencil->modulo_constants ? rows : pencil->d;
    const slong n = pencil->A.size;
    const bool exact_first = pencil->wide || (!pencil->approximate && n <= LARGEST_EXACT);
    bool solved =
        (exact_first && solve_exactly(corner, values, K, e, n)) || solve_in_balls(values, K, e);
    if (!solved) {
        const sbp_question question = {.want = SBP_WANT_SEMIDEFINITE,
                                       .modulo_constants = pencil->modulo_constants};
        sbp_decision decision;
        sbp_decide(&decision, &pencil->A, &question);
        solved = decision.answer == SBP_HOLDS && solve_exactly(corner, values, K, e, n);
        if (!solved) {
            sbp_pencil_explain(corner, pencil, &decision);
        }
        sbp_decision_clear(&decision);
    }
    if (sbp_corner_exists(corner)) {
        sbp_corner_finish(corner);
        corner->verdict = pencil->approximate ? SBP_VERDICT_APPROXIMATE : corner->verdict;
    }
    sbp_row_clear(rows);
    sbp_row_clear(rows + 1);
    sbp_band_clear(&differences);
}
