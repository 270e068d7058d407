#include "penalty/local.h"

#include "penalty/pencil.h"

enum { MOST_DIGITS = 15 };

/* A matrix and a row of the definition, on the unknowns that they touch, counted from their end. */
typedef struct {
    sbp_band A;
    sbp_row d;
} local_form;

static void form_clear(local_form *form)
{
    sbp_band_clear(&form->A);
    sbp_row_clear(&form->d);
}

static void form_set(local_form *form, const sbp_band *M, const sbp_row *d, int side)
{
    sbp_band A = {0};
    sbp_band turned = {0};
    sbp_band_set(&turned, M);
    sbp_row_set(&form->d, d);
    if (side == SBP_RIGHT) {
        sbp_row_mirror(&form->d, d, M->size, -1);
        for (slong i = 0; i < M->size; i++) {
            sbp_row_mirror(turned.rows + i, M->rows + M->size - 1 - i, M->size, 1);
        }
    }
    sbp_band_symmetric_part(&A, &turned);
    slong end = A.size;
    while (end > FLINT_MAX(1, sbp_row_end(&form->d)) && sbp_row_is_zero(A.rows + end - 1)) {
        end--;
    }
    sbp_band_window(&form->A, &A, 0, end);
    sbp_band_clear(&turned);
    sbp_band_clear(&A);
}

static void get_forms(local_form forms[SBP_THETA_COUNT], const sbp_matrices *m, slong nodes,
                      int side)
{
    sbp_row lambda = {0};
    sbp_row slope = {0};
    sbp_row d = {0};
    sbp_band wide = {0};
    sbp_band M = {0};
    for (slong i = 0; i < FLINT_MIN(nodes, m->size); i++) {
        fmpq_one(sbp_row_slot(&lambda, side == SBP_LEFT ? i : m->size - 1 - i));
    }
    sbp_matrices_get(&M, m, SBP_PART_D2, SBP_VIEW_FORM, &lambda);
    sbp_matrices_get_end_row(&d, m, SBP_PART_DB, side, NULL);
    form_set(forms + SBP_THETA_M, &M, &d, side);
    sbp_matrices_get_wide_energy(&wide, m, &lambda);
    sbp_band_addmul(&M, &wide, sbp_minus_one);
    sbp_band_combine_rows(&slope, m->space.R + side, &m->D1);
    sbp_row_addmul(&d, &slope, sbp_minus_one, 0);
    sbp_row_trim(&d);
    form_set(forms + SBP_THETA_R, &M, &d, side);
    sbp_band_clear(&M);
    sbp_band_clear(&wide);
    sbp_row_clear(&d);
    sbp_row_clear(&slope);
    sbp_row_clear(&lambda);
}

/* Raises `worst` to d A⁺ dᵀ, which is 1/θ. Returns false if the form lends nothing. */
static bool include_form(sbp_real *worst, local_form *form, const sbp_problem *problem)
{
    sbp_real value;
    sbp_real_init(&value);
    value.approximate = problem->approximate;
    value.digits = value.approximate ? MOST_DIGITS : value.digits;
    const bool lends = sbp_inverse_form(value.lower, &form->A, &form->d);
    fmpq_set(value.upper, value.lower);
    sbp_real_raise_to(worst, &value);
    sbp_real_clear(&value);
    return lends;
}

/* From this size on, the l nodes at one end feel nothing of the other closure. */
static slong long_grid(const sbp_operator *op, slong nodes)
{
    const slong separated = sbp_operator_separated_size(op);
    return op->size > 0 ? op->size : FLINT_MAX(separated, nodes + separated / 2 + 1);
}

static slong last_size(const sbp_problem *problem, slong nodes)
{
    const slong enough = long_grid(problem->op, nodes);
    return problem->and_larger ? enough : FLINT_MIN(problem->nodes, enough);
}

static bool same_form(const local_form *a, const local_form *b)
{
    return sbp_band_equal(&a->A, &b->A) && sbp_row_equal(&a->d, &b->d);
}

/* The search lifts the zero eigenvalues of rounded λ blocks. What they lend by that alone is true
 * of the exact operator, but of no use. */
static bool is_made_by_the_search(const fmpq_t theta, const sbp_problem *problem)
{
    fmpq_t square;
    fmpq_init(square);
    fmpq_mul(square, theta, theta);
    const bool made = fmpq_cmp(square, &problem->correction) < 0;
    fmpq_clear(square);
    return made;
}

/* Sets the constants, for l = local->nodes, to their least on the sizes from `first` to `last`. */
static void solve_sizes(sbp_local_constants *local, const sbp_problem *problem, slong first,
                        slong last)
{
    local_form forms[SBP_THETA_COUNT] = {0};
    local_form before[SBP_THETA_COUNT] = {0};
    sbp_real worst[SBP_THETA_COUNT];
    for (int k = 0; k < SBP_THETA_COUNT; k++) {
        sbp_real_init(worst + k);
        local->exists[k] = k == SBP_THETA_M || sbp_operator_has(problem->op, SBP_PART_D1);
    }
    for (slong n = first; n <= last && local->exists[SBP_THETA_M]; n++) {
        sbp_matrices m;
        sbp_matrices_init(&m, problem->op, n);
        for (int side = 0; side < 2; side++) {
            get_forms(forms, &m, local->nodes, side);
            for (int k = 0; k < SBP_THETA_COUNT; k++) {
                if (local->exists[k] && !same_form(forms + k, before + k)) {
                    sbp_band_set(&before[k].A, &forms[k].A);
                    sbp_row_set(&before[k].d, &forms[k].d);
                    local->exists[k] = include_form(worst + k, forms + k, problem);
                }
            }
        }
        sbp_matrices_clear(&m);
    }
    for (int k = 0; k < SBP_THETA_COUNT; k++) {
        local->exists[k] =
            local->exists[k] && local->exists[SBP_THETA_M] && !fmpq_is_zero(worst[k].lower);
        sbp_real_set(local->theta + k, worst + k);
        if (local->exists[k]) {
            sbp_real_invert(local->theta + k, worst + k);
            local->exists[k] = !is_made_by_the_search(local->theta[k].lower, problem);
        }
        sbp_real_clear(worst + k);
        form_clear(forms + k);
        form_clear(before + k);
    }
}

/* The nodes at an end whose λ enters the flux there. */
static slong flux_nodes(const sbp_operator *op)
{
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_smallest_size(op));
    const slong nodes =
        FLINT_MAX(sbp_row_end(m.space.R + SBP_LEFT), m.size - m.space.R[SBP_RIGHT].start);
    sbp_matrices_clear(&m);
    return nodes;
}

/* Sets l to the fewest nodes that do nearly as well as `most` on a long grid. */
static void choose_nodes(sbp_local_constants *local, const sbp_problem *problem, slong most)
{
    const fmpq proportion = {9, 10};
    const slong size = long_grid(problem->op, most);
    fmpq_t enough;
    fmpq_init(enough);
    local->nodes = most;
    solve_sizes(local, problem, size, size);
    const bool has_r = local->exists[SBP_THETA_R];
    fmpq_mul(enough, local->theta[SBP_THETA_M].lower, &proportion);
    if (local->exists[SBP_THETA_M]) {
        local->nodes = FLINT_MIN(flux_nodes(problem->op), most);
    }
    for (; local->nodes < most; local->nodes++) {
        solve_sizes(local, problem, size, size);
        if (local->exists[SBP_THETA_M] && (local->exists[SBP_THETA_R] || !has_r) &&
            fmpq_cmp(local->theta[SBP_THETA_M].lower, enough) >= 0) {
            break;
        }
    }
    fmpq_clear(enough);
}

void sbp_local_constants_init(sbp_local_constants *local, const sbp_problem *problem, slong nodes)
{
    enum { PAST_THE_CLOSURE = 4 };
    const sbp_operator *op = problem->op;
    *local = (sbp_local_constants){0};
    sbp_real_init(local->theta + SBP_THETA_M);
    sbp_real_init(local->theta + SBP_THETA_R);
    if (sbp_operator_block_count(op) == 0) {
        return;
    }
    const slong most = nodes > 0 ? nodes
                                 : FLINT_MIN(sbp_operator_separated_size(op) / 2,
                                             sbp_operator_depth(op) + PAST_THE_CLOSURE);
    local->nodes = nodes;
    if (nodes == 0) {
        choose_nodes(local, problem, most);
    }
    /* On a small grid, it may take more nodes to lend anything. */
    for (;; local->nodes++) {
        const slong last = last_size(problem, local->nodes);
        solve_sizes(local, problem, FLINT_MIN(problem->nodes, last), last);
        if (local->exists[SBP_THETA_M] || local->nodes >= most) {
            break;
        }
    }
    local->nodes = problem->and_larger ? local->nodes : FLINT_MIN(local->nodes, problem->nodes);
}

void sbp_local_constants_clear(sbp_local_constants *local)
{
    sbp_real_clear(local->theta + SBP_THETA_M);
    sbp_real_clear(local->theta + SBP_THETA_R);
}

static void decide_form(sbp_decision *decision, local_form *form, const fmpq_t theta)
{
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_neg(factor, theta);
    sbp_band_add_outer(&form->A, &form->d, &form->d, factor);
    sbp_decide(decision, &form->A, &(const sbp_question){.want = SBP_WANT_SEMIDEFINITE});
    fmpq_clear(factor);
}

sbp_side sbp_local_decide(sbp_decision *decision, const sbp_problem *problem, sbp_theta which,
                          slong nodes, const fmpq_t theta)
{
    const slong last = last_size(problem, nodes);
    local_form forms[SBP_THETA_COUNT] = {0};
    sbp_side side = SBP_LEFT;
    *decision = (sbp_decision){.answer = SBP_HOLDS, .value = {0, 1}};
    for (slong n = FLINT_MIN(problem->nodes, last); n <= last && decision->answer == SBP_HOLDS;
         n++) {
        sbp_matrices m;
        sbp_matrices_init(&m, problem->op, n);
        for (int end = 0; end < 2 && decision->answer == SBP_HOLDS; end++) {
            side = (sbp_side)end;
            get_forms(forms, &m, nodes, side);
            sbp_decision_clear(decision);
            decide_form(decision, forms + which, theta);
        }
        /* A long grid stands for every longer one. */
        decision->nodes = FLINT_MAX(n, problem->nodes);
        sbp_matrices_clear(&m);
    }
    if (side == SBP_RIGHT) {
        sbp_row from_the_right = decision->witness;
        decision->witness = (sbp_row){0};
        sbp_row_mirror(&decision->witness, &from_the_right, decision->nodes, 1);
        sbp_row_clear(&from_the_right);
    }
    form_clear(forms + SBP_THETA_M);
    form_clear(forms + SBP_THETA_R);
    return side;
}
