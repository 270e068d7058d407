#include "scheme/study.h"

#include "certify/report.h"
#include "judge/check.h"
#include "rounding/rounding.h"

#include <math.h>

/* The p by which the paper names a block-norm operator. */
static slong half_interior_order(const sbp_operator *op)
{
    const sbp_part first = sbp_stated_part(op, SBP_PART_D1);
    const sbp_table *stencil =
        sbp_stencil(op, sbp_operator_states(op, first) ? first : SBP_PART_D2);
    return stencil->count > 0 ? sbp_row_end(stencil->rows) / 2 : op->degrees[SBP_PART_D1] + 1;
}

slong sbp_study_default_nodes(const sbp_operator *op)
{
    enum { NODES_PER_ORDER = 5 };
    const slong p = FLINT_MIN(op->degrees[SBP_PART_D1], half_interior_order(op));
    return op->size > 0 ? op->size
                        : FLINT_MAX(NODES_PER_ORDER * (p + 1), sbp_operator_smallest_size(op));
}

static sbp_domain_plan domain_plan(const sbp_study_plan *plan, slong splits)
{
    return (sbp_domain_plan){.need = SBP_NEED_NODES,
                             .rule = plan->rule,
                             .splits = splits,
                             .precision = plan->precision,
                             .lambda =
                                 plan->kind == SBP_POISSON_VARIABLE ? sbp_poisson_lambda : NULL,
                             .setup = plan->setup};
}

bool sbp_study_plan_fits(const sbp_study_plan *plan, sbp_error **error)
{
    const sbp_mesh *mesh = plan->mesh;
    const sbp_domain_plan largest = domain_plan(plan, plan->splits[plan->count - 1]);
    if (!sbp_domain_fits(mesh, &largest, error)) {
        return false;
    }
    for (slong k = 0; k < mesh->count; k++) {
        const sbp_mesh_type *type = mesh->types + mesh->elements[k].type;
        if (type->nodal.length > 0) {
            return SBP_FAIL(
                error,
                "element %ld has λ only at its nodes, which gives no exact solution to "
                "compare with; give it a number, which `problem` variable can make vary",
                k + 1);
        }
        if (plan->kind == SBP_POISSON_VARIABLE && !sbp_operator_is_variable(type->problem->op)) {
            return SBP_FAIL(
                error, "%s has no variable-coefficient form; `wide` uses D1 Λ D1, which has one",
                type->problem->op->name);
        }
    }
    return true;
}

double sbp_log10(const fmpq_t value)
{
    return (fmpz_dlog(fmpq_numref(value)) - fmpz_dlog(fmpq_denref(value))) / log(10);
}

/* The logarithm of the largest λ/h over the least. */
static double contrast(const sbp_domain *domain)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (slong k = 0; k < domain->count; k++) {
        least = fmin(least, sbp_log10(&domain->cells[k].stiffness));
        most = fmax(most, sbp_log10(&domain->cells[k].stiffness));
    }
    return most - least;
}

/* The logarithm of the worst miss that a table's rounding excuses, where no exact operator
 * of its degree stands for it. */
static double table_rounding(const sbp_problem *problem)
{
    if (problem->search == NULL || problem->search->kind == SBP_NEARBY_WHOLE) {
        return -INFINITY;
    }
    sbp_report *report = sbp_check_identities(problem);
    double worst = -INFINITY;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        const sbp_finding *finding = report->findings + id;
        if (!fmpq_is_zero(&finding->miss) && (finding->required || sbp_finding_holds(finding))) {
            worst = fmax(worst, sbp_log10(&finding->miss));
        }
    }
    sbp_report_free(report);
    fmpq_t rounding;
    fmpq_init(rounding);
    sbp_relative_rounding(rounding, problem->written);
    worst = fmin(worst, sbp_log10(rounding));
    fmpq_clear(rounding);
    return worst;
}

/* Round-off grows as the square of the unknowns, and with the contrast. A table's rounding enters
 * once at each interface. The factors keep a figure that is not flagged right to about one part in
 * a hundred. */
static void judge_run(sbp_run *run, const sbp_study *study, const sbp_domain *domain)
{
    const sbp_run *before = run > study->runs ? run - 1 : NULL;
    const double round_off = 2 * log10((double)run->unknowns) + contrast(domain) + 2 -
                             (double)study->plan.precision * log10(2);
    const double table = study->rounding + log10((double)run->elements) + 2;
    for (int k = 0; k < SBP_ERROR_KINDS; k++) {
        const double error = fmpq_is_zero(run->errors + k) ? -INFINITY : sbp_log10(run->errors + k);
        if (error <= fmax(round_off, table)) {
            run->limits[k] = table > round_off ? SBP_LIMIT_TABLE : SBP_LIMIT_PRECISION;
        }
        run->rates[k] = NAN;
        if (before != NULL && run->limits[k] == SBP_LIMIT_NONE &&
            before->limits[k] == SBP_LIMIT_NONE) {
            run->rates[k] = (sbp_log10(before->errors + k) - error) /
                            log10((double)run->splits / (double)before->splits);
        }
    }
}

/* Returns whether some operator fails a check, which is then named. */
static bool blame_operator(sbp_buffer *reason, const sbp_study_plan *plan)
{
    bool blamed = false;
    for (slong k = 0; !blamed && k < plan->mesh->type_count; k++) {
        const sbp_problem problem = sbp_mesh_problem(plan->mesh, k, plan->setup);
        sbp_report *report = sbp_check_problem(&problem);
        const sbp_finding *failure = sbp_report_first_failure(report);
        blamed = failure != NULL;
        if (blamed) {
            sbp_buffer_printf(reason, "that %s fails %s, as 'check' shows", problem.op->name,
                              sbp_finding_id(failure));
        }
        sbp_report_free(report);
    }
    return blamed;
}

static void explain_singular(sbp_study *study, slong splits)
{
    const sbp_study_plan *plan = &study->plan;
    sbp_buffer_printf(
        &study->reason,
        "with `elements` %ld the system is singular to %ld bits; the likely cause is ", splits,
        plan->precision);
    if (blame_operator(&study->reason, plan)) {
        return;
    }
    if (plan->rule->tight || fmpq_cmp(plan->scale, sbp_one) < 0) {
        sbp_buffer_puts(&study->reason, "a penalty at or below the sharp one");
    } else {
        sbp_buffer_printf(&study->reason,
                          "too low a `precision`, or that %s leaves a jump between elements of so "
                          "few nodes free",
                          sbp_sat_title(plan->sat));
    }
}

/* The worst element sets the rates. */
static void note_theory(sbp_study *study, const sbp_domain *domain)
{
    slong *expected = study->expected;
    if (study->inconsistency == NULL) {
        study->inconsistency =
            sbp_sat_why_not_adjoint_consistent(study->plan.sat, domain->properties);
    }
    expected[SBP_ERROR_SOLUTION] = WORD_MAX;
    expected[SBP_ERROR_FUNCTIONAL] = WORD_MAX;
    for (slong k = 0; k < domain->mesh->type_count; k++) {
        const sbp_operator *op = domain->mesh->types[k].problem->op;
        const slong p = op->degrees[SBP_PART_D1];
        /* With a block norm, the solution is as accurate as the functional can be. */
        const slong plain = sbp_operator_has_diagonal_norm(op) ? 0 : p + 1;
        const slong rates[] = {p + (sbp_operator_is_wide(op) ? 1 : 2),
                               study->inconsistency == NULL ? 2 * p : plain};
        for (int kind = 0; kind < SBP_ERROR_GAP; kind++) {
            expected[kind] = FLINT_MIN(expected[kind], rates[kind]);
            expected[kind] = FLINT_MIN(expected[kind], 2 * half_interior_order(op));
        }
    }
}

static bool solve_mesh(sbp_study *study, sbp_run *run)
{
    const sbp_study_plan *plan = &study->plan;
    const sbp_domain_plan split = domain_plan(plan, run->splits);
    sbp_domain domain;
    sbp_domain_init(&domain, plan->mesh, &split);
    const sbp_scheme scheme = {.domain = &domain,
                               .ends = {SBP_DIRICHLET, SBP_NEUMANN},
                               .sat = plan->sat,
                               .scale = plan->scale};
    run->elements = domain.count;
    run->unknowns = domain.unknowns;
    note_theory(study, &domain);
    if (domain.fault.length > 0) {
        study->verdict = domain.verdict;
        sbp_buffer_printf(&study->reason, "there are no penalties: %s", domain.fault.data);
    } else if (!sbp_domain_has_norm(&domain)) {
        study->verdict = SBP_VERDICT_REFUTED;
        sbp_buffer_puts(&study->reason, "H is not symmetric positive definite, as 'check' shows");
    } else if (sbp_poisson_solve(run->errors, &scheme, plan->kind, plan->precision)) {
        judge_run(run, study, &domain);
    } else {
        explain_singular(study, run->splits);
    }
    sbp_domain_clear(&domain);
    return study->reason.length == 0;
}

void sbp_study_init(sbp_study *study, const sbp_study_plan *plan)
{
    *study = (sbp_study){.plan = *plan, .verdict = SBP_VERDICT_UNDECIDED, .rounding = -INFINITY};
    for (slong k = 0; k < plan->mesh->type_count; k++) {
        const sbp_problem problem = sbp_mesh_problem(plan->mesh, k, plan->setup);
        study->rounding = fmax(study->rounding, table_rounding(&problem));
    }
    study->runs = sbp_allocate(plan->count, sizeof *study->runs);
    for (sbp_run *run = study->runs; study->count < plan->count; run++, study->count++) {
        *run = (sbp_run){.splits = plan->splits[study->count], .errors = {{0, 1}, {0, 1}, {0, 1}}};
        sbp_report_progress(plan->setup, "solving on each mesh", study->count, plan->count);
        if (!solve_mesh(study, run)) {
            return;
        }
    }
    study->verdict = SBP_VERDICT_APPROXIMATE;
}

void sbp_study_clear(sbp_study *study)
{
    for (slong k = 0; k < study->count; k++) {
        for (int kind = 0; kind < SBP_ERROR_KINDS; kind++) {
            fmpq_clear(study->runs[k].errors + kind);
        }
    }
    flint_free(study->runs);
    sbp_buffer_clear(&study->reason);
}
