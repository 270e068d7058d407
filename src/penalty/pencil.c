#include "penalty/pencil.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "sizes/differences.h"

static const struct {
    const char *form, *rows;
} names[] = {[SBP_PENCIL_ENERGY] = {"M", "R Λ Db"},
             [SBP_PENCIL_NORM] = {"HΛ", "R Λ Db"},
             [SBP_PENCIL_D2] = {"N", "Db2"},
             [SBP_PENCIL_D3] = {"N", "Db3"}};

sbp_pencil_kind sbp_pencil_kind_of(const sbp_operator *op)
{
    return sbp_operator_is_wide(op) ? SBP_PENCIL_NORM : SBP_PENCIL_ENERGY;
}

const char *sbp_pencil_rows_name(sbp_pencil_kind kind)
{
    return names[kind].rows;
}

static bool is_of_d4(sbp_pencil_kind kind)
{
    return kind == SBP_PENCIL_D2 || kind == SBP_PENCIL_D3;
}

const fmpq *sbp_pencil_lambda(const sbp_problem *problem, sbp_pencil_kind kind)
{
    return is_of_d4(kind) ? sbp_one : problem->lambda;
}

static bool annihilates(const sbp_pencil *pencil, const sbp_row *u)
{
    fmpq_t value;
    fmpq_init(value);
    const slong size = pencil->A.size;
    for (slong i = 0; i < size + 2 && fmpq_is_zero(value); i++) {
        sbp_row_dot(value, i < size ? pencil->A.rows + i : pencil->d + (i - size), u);
    }
    const bool zero = fmpq_is_zero(value);
    fmpq_clear(value);
    return zero;
}

static void set_from_norm(sbp_pencil *pencil, const sbp_element *e, const sbp_row *lambda)
{
    sbp_band weighted = {0};
    sbp_scale_by_lambda(&weighted, &e->H, lambda);
    sbp_band_symmetric_part(&pencil->A, &weighted);
    for (int side = 0; side < 2; side++) {
        sbp_row *d = pencil->d + side;
        sbp_row_set(d, e->traces[SBP_PART_R] + side);
        for (slong j = 0; lambda != NULL && j < d->length; j++) {
            fmpq_mul(d->entries + j, d->entries + j, sbp_row_get(lambda, d->start + j));
        }
    }
    sbp_band_clear(&weighted);
}

void sbp_pencil_init_element(sbp_pencil *pencil, const sbp_element *e, sbp_pencil_kind kind,
                             const sbp_row *lambda)
{
    *pencil = (sbp_pencil){.kind = kind,
                           .properties = {!sbp_band_is_symmetric(&e->forms[SBP_PART_D2]),
                                          sbp_element_why_not_conservative(e)}};
    if (kind == SBP_PENCIL_NORM) {
        set_from_norm(pencil, e, lambda);
        return;
    }
    sbp_band_symmetric_part(&pencil->A, &e->forms[SBP_PART_D2]);
    sbp_row_set(pencil->d + SBP_LEFT, e->traces[SBP_PART_DB] + SBP_LEFT);
    sbp_row_set(pencil->d + SBP_RIGHT, e->traces[SBP_PART_DB] + SBP_RIGHT);
    /* The prover can leave out a constant only as the vector of ones. */
    pencil->null_dimension =
        e->constant.length == e->size && annihilates(pencil, &e->constant) ? 1 : 0;
}

static void init_from_d4(sbp_pencil *pencil, const sbp_matrices *m, sbp_pencil_kind kind)
{
    sbp_band N = {0};
    sbp_row constant = {0};
    *pencil = (sbp_pencil){.kind = kind};
    sbp_matrices_get(&N, m, SBP_PART_D4, SBP_VIEW_FORM, NULL);
    sbp_band_symmetric_part(&pencil->A, &N);
    for (int side = 0; side < 2; side++) {
        sbp_matrices_get_end_row(pencil->d + side, m,
                                 kind == SBP_PENCIL_D2 ? SBP_PART_DB2 : SBP_PART_DB3, side, NULL);
    }
    sbp_space_get_constant(&constant, &m->space, 0, m->size);
    sbp_row_set(&pencil->x, &(const sbp_row){0, m->size, m->space.x});
    if (annihilates(pencil, &constant)) {
        pencil->null_dimension = m->size > 2 && annihilates(pencil, &pencil->x) ? 2 : 1;
    }
    sbp_row_clear(&constant);
    sbp_band_clear(&N);
}

/* Whether Q + Qᵀ = E and H = Hᵀ, which make the M of a wide stencil D1ᵀ H Λ D1. */
static bool sums_by_parts(const sbp_matrices *m)
{
    sbp_band form = {0};
    sbp_band negated = {0};
    sbp_matrices_get(&form, m, SBP_PART_D1, SBP_VIEW_FORM, NULL);
    sbp_band_transpose(&negated, &form);
    sbp_band_scale(&negated, sbp_minus_one);
    const bool holds = sbp_band_equal(&form, &negated) && sbp_band_is_symmetric(&m->space.H);
    sbp_band_clear(&negated);
    sbp_band_clear(&form);
    return holds;
}

/* Exact elimination would take seconds on each of many sizes, for a bound that is rounded anyway.
 */
static bool is_costly_on_every_size(const sbp_pencil *pencil, const sbp_problem *problem)
{
    enum { LARGEST_SEPARATED = 100, LONGEST_PIVOT_BITS = 20000 };
    const slong separated = sbp_operator_separated_size(problem->op);
    return problem->and_larger &&
           (separated > LARGEST_SEPARATED ||
            separated * sbp_band_diagonal_bits(&pencil->A) > LONGEST_PIVOT_BITS);
}

void sbp_pencil_init(sbp_pencil *pencil, const sbp_problem *problem, sbp_pencil_kind kind,
                     slong size)
{
    enum { IRRATIONAL_DIGITS = 100 };
    sbp_matrices m;
    sbp_element e = {0};
    sbp_matrices_init(&m, problem->op, size);
    if (is_of_d4(kind)) {
        init_from_d4(pencil, &m, kind);
    } else {
        sbp_element_init_for(&e, &m, SBP_WITH(SBP_PART_D2), problem->nodal, false,
                             IRRATIONAL_DIGITS);
        kind = kind == SBP_PENCIL_NORM && !sums_by_parts(&m) ? SBP_PENCIL_ENERGY : kind;
        sbp_pencil_init_element(pencil, &e, kind, problem->nodal);
    }
    pencil->long_entries = problem->approximate || is_costly_on_every_size(pencil, problem);
    sbp_element_clear(&e);
    sbp_matrices_clear(&m);
}

void sbp_pencil_clear(sbp_pencil *pencil)
{
    sbp_band_clear(&pencil->A);
    sbp_row_clear(pencil->d + SBP_LEFT);
    sbp_row_clear(pencil->d + SBP_RIGHT);
    sbp_row_clear(&pencil->x);
}

sbp_question sbp_pencil_sizes(const sbp_problem *problem, slong nodes)
{
    const slong separated = sbp_operator_separated_size(problem->op);
    const slong last = problem->and_larger && nodes >= separated ? SBP_NO_END : nodes;
    const bool alone = problem->nodal != NULL || last <= separated;
    return (sbp_question){.want = SBP_WANT_SEMIDEFINITE, .first = alone ? 0 : nodes, .last = last};
}

void sbp_pencil_decide(sbp_decision *decision, const sbp_pencil *pencil, const fmpq_t beta,
                       sbp_question question, const sbp_problem *problem)
{
    sbp_band rest = {0};
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_neg(factor, beta);
    sbp_band_set(&rest, &pencil->A);
    sbp_band_add_outer(&rest, pencil->d + SBP_LEFT, pencil->d + SBP_LEFT, factor);
    sbp_band_add_outer(&rest, pencil->d + SBP_RIGHT, pencil->d + SBP_RIGHT, factor);
    question.null_dimension = pencil->null_dimension;
    question.x = pencil->x.entries;
    if (problem != NULL && problem->setup != NULL) {
        question.progress = problem->setup->progress;
        question.progress_context = problem->setup->progress_context;
    }
    sbp_decide(decision, &rest, &question);
    fmpq_clear(factor);
    sbp_band_clear(&rest);
}

void sbp_pencil_explain(sbp_corner_values *corner, const sbp_pencil *pencil,
                        const sbp_decision *decision)
{
    sbp_buffer *reason = &corner->reason;
    const char *name = names[pencil->kind].form;
    if (decision->answer != SBP_FAILS) {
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

bool sbp_inverse_form(fmpq_t value, const sbp_band *A, const sbp_row *d)
{
    const sbp_row none = {0};
    sbp_ldl ldl;
    fmpq_t unused;
    fmpq_init(unused);
    sbp_ldl_init(&ldl, A);
    const bool exists = sbp_sign_is_semidefinite(ldl.sign) &&
                        sbp_ldl_inverse_forms(value, unused, unused, &ldl, d, &none);
    fmpq_set(value, exists ? value : sbp_zero);
    fmpq_clear(unused);
    sbp_ldl_clear(&ldl);
    return exists;
}

bool sbp_inverse_form_below(fmpq_t value, const sbp_band *A, const sbp_row *d)
{
    enum { BITS = 192 };
    const sbp_row none = {0};
    sbp_real enclosure;
    sbp_real unused;
    sbp_real_init(&enclosure);
    sbp_real_init(&unused);
    const bool definite =
        sbp_enclose_inverse_forms(&enclosure, &unused, &unused, A, d, &none, BITS);
    fmpq_set(value, enclosure.lower);
    sbp_real_clear(&unused);
    sbp_real_clear(&enclosure);
    return definite;
}

/* Returns whether K is semidefinite. The corner is refuted if e is not in its range. */
static bool solve_exactly(sbp_corner_values *corner, const sbp_band *K, const sbp_row e[2],
                          const sbp_pencil *pencil)
{
    sbp_ldl ldl;
    fmpq_t left;
    fmpq_t coupling;
    fmpq_t right;
    fmpq_init(left);
    fmpq_init(coupling);
    fmpq_init(right);
    sbp_ldl_init(&ldl, K);
    const bool semidefinite = sbp_sign_is_semidefinite(ldl.sign);
    if (semidefinite &&
        sbp_ldl_inverse_forms(left, coupling, right, &ldl, e + SBP_LEFT, e + SBP_RIGHT)) {
        sbp_real_set_fmpq(corner->q0 + SBP_LEFT, left);
        sbp_real_set_fmpq(&corner->qc, coupling);
        sbp_real_set_fmpq(corner->q0 + SBP_RIGHT, right);
        sbp_corner_values_finish(corner);
    } else if (semidefinite) {
        const char *name = names[pencil->kind].form;
        corner->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_printf(&corner->reason,
                          "on %ld nodes a u with uᵀ%su = 0 has a boundary derivative that is not "
                          "0, so %s lends nothing; 'check' shows why",
                          pencil->A.size, name, name);
    }
    sbp_ldl_clear(&ldl);
    fmpq_clear(right);
    fmpq_clear(coupling);
    fmpq_clear(left);
    return semidefinite;
}

/* K and e stand for the pencil's A and d. */
static void solve(sbp_corner_values *corner, const sbp_band *K, const sbp_row e[2],
                  const sbp_pencil *pencil)
{
    enum { PRECISION = 320, LARGEST_EXACT = 300 };
    const bool exact_first = pencil->kind == SBP_PENCIL_NORM ||
                             (!pencil->long_entries && pencil->A.size <= LARGEST_EXACT);
    corner->properties = pencil->properties;
    if (exact_first && solve_exactly(corner, K, e, pencil)) {
        return;
    }
    if (sbp_enclose_inverse_forms(corner->q0 + SBP_LEFT, &corner->qc, corner->q0 + SBP_RIGHT, K,
                                  e + SBP_LEFT, e + SBP_RIGHT, PRECISION)) {
        sbp_corner_values_finish(corner);
        return;
    }
    sbp_decision decision;
    sbp_pencil_decide(&decision, pencil, sbp_zero, (sbp_question){.want = SBP_WANT_SEMIDEFINITE},
                      NULL);
    if (decision.answer != SBP_HOLDS || !solve_exactly(corner, K, e, pencil)) {
        sbp_pencil_explain(corner, pencil, &decision);
    }
    sbp_decision_clear(&decision);
}

/* The pencil without its null vectors. Differences take out the constants, which keeps it well
 * conditioned, and a last difference of zero takes out the lines. */
static void reduce(sbp_band *K, sbp_row e[2], const sbp_pencil *pencil)
{
    sbp_band differences = {0};
    sbp_take_differences(&differences, &pencil->A);
    sbp_band_window(K, &differences, 0, pencil->A.size - pencil->null_dimension);
    for (int side = 0; side < 2; side++) {
        sbp_take_row_differences(e + side, pencil->d + side);
        if (sbp_row_end(e + side) > K->size) {
            fmpq_zero(sbp_row_slot(e + side, K->size));
            sbp_row_trim(e + side);
        }
    }
    sbp_band_clear(&differences);
}

void sbp_pencil_solve(sbp_corner_values *corner, const sbp_pencil *pencil)
{
    if (pencil->null_dimension == 0) {
        solve(corner, &pencil->A, pencil->d, pencil);
        return;
    }
    sbp_band K = {0};
    sbp_row e[2] = {{0}};
    reduce(&K, e, pencil);
    solve(corner, &K, e, pencil);
    sbp_row_clear(e + SBP_LEFT);
    sbp_row_clear(e + SBP_RIGHT);
    sbp_band_clear(&K);
}

void sbp_corner_values_solve_at(sbp_corner_values *corner, const sbp_problem *problem,
                                sbp_pencil_kind kind, slong nodes)
{
    sbp_pencil pencil;
    sbp_pencil_init(&pencil, problem, kind, nodes);
    sbp_pencil_solve(corner, &pencil);
    sbp_pencil_clear(&pencil);
}
