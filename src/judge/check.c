#include "judge/check.h"

#include "certify/check.h"
#include "exact/decimal.h"
#include "judge/rounded.h"
#include "rounding/rounding.h"

#include <string.h>

/* As "7e12" if it is large. */
static void put_ratio(sbp_buffer *out, const fmpq_t ratio)
{
    enum { MOST_DIGITS = 4 };
    const size_t start = out->length;
    sbp_put_exact(out, ratio);
    const size_t zeros = strspn(out->data + start + 1, "0");
    if (zeros >= MOST_DIGITS) {
        out->length = start + 1;
        sbp_buffer_printf(out, "e%zu", zeros);
    }
}

sbp_report *sbp_check_problem(const sbp_problem *problem)
{
    sbp_report *report = sbp_report_new();
    if (problem->search == NULL) {
        report->energy_is_definite = sbp_run_checks(report->findings, problem, false);
    } else {
        const sbp_rounded_outcome outcome =
            sbp_check_rounded(report->findings, &report->lambda_ratio, problem);
        report->energy_is_definite = outcome.energy_is_definite;
        report->residuals_only = outcome.residuals_only;
    }
    sbp_report_conclude(report, problem);
    return report;
}

sbp_report *sbp_check_identities(const sbp_problem *problem)
{
    sbp_problem plain = *problem;
    sbp_report *report = sbp_report_new();
    plain.setup = NULL;
    sbp_check_as_written(report->findings, &plain);
    sbp_report_draw_verdict(report, &plain, false);
    return report;
}

sbp_report *sbp_check_operator(const sbp_operator *op, const sbp_problem *scope,
                               bool identities_only)
{
    sbp_problem problem;
    sbp_problem_init_like(&problem, op, scope);
    sbp_report *report =
        identities_only ? sbp_check_identities(&problem) : sbp_check_problem(&problem);
    sbp_problem_clear(&problem);
    return report;
}

/* Rounding is blamed only where the printed digits explain every miss. */
static void find_passing_tolerance(sbp_report *report, const sbp_problem *problem)
{
    const fmpq coarsest = {1, 100};
    fmpq *tolerance = &report->passing_tolerance;
    sbp_operator *op = sbp_operator_copy(problem->written);
    fmpq_zero(op->tolerance);
    if (!sbp_operator_is_rounded(op) && sbp_infer_rounding(op) &&
        sbp_rounding_explains(op, problem->lambda_kind != SBP_LAMBDA_CONSTANT)) {
        for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
            sbp_raise_to(tolerance, sbp_is_broken_identity(f) ? &f->miss : sbp_zero);
        }
        sbp_round_up_to_power_of_ten(tolerance, tolerance);
    }
    if (fmpq_cmp(tolerance, &coarsest) > 0) {
        fmpq_zero(tolerance);
    }
    sbp_operator_free(op);
}

static const char *next_remark(const sbp_report *report)
{
    return report->remark.length > 0 ? "; " : "";
}

static void remark_on_rounding(sbp_report *report, const sbp_problem *problem)
{
    const slong smallest = sbp_operator_smallest_size(problem->written);
    if (problem->nodes > smallest && problem->and_larger &&
        !sbp_setup_or_default(problem->setup)->nodes.given) {
        sbp_buffer_printf(&report->remark,
                          "%sthe exact operator has a deeper closure than the table, so fewer than "
                          "%ld nodes were not checked; `nodes` asks for them",
                          next_remark(report), problem->nodes);
    }
    if (!fmpq_is_zero(&report->lambda_ratio)) {
        sbp_buffer_printf(&report->remark,
                          "%sthe rounded λ blocks outweigh their rounding for every positive λ up "
                          "to the ratio max λ / min λ = ",
                          next_remark(report));
        put_ratio(&report->remark, &report->lambda_ratio);
    }
}

/* Of a stencil of the order 2s, the closures keep the degree s in a derivative, and s - 1 in an
 * interpolation. */
static void remark_on_maps(sbp_report *report, sbp_cache *cache)
{
    for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        const sbp_part part = f->check->part;
        if (f->check->sort != SBP_CLAIM_ACCURACY || !sbp_part_joins_grids(part) ||
            !sbp_finding_holds(f)) {
            continue;
        }
        const slong lost = 1 - sbp_parts[part].derivative;
        const slong order = sbp_interior_degree(cache, part) + lost;
        if (f->degree < order / 2 - lost) {
            sbp_buffer_printf(&report->remark,
                              "%sthe closure of %s has the degree %ld, below the %ld that its "
                              "interior order %ld promises",
                              next_remark(report), sbp_parts[part].name, f->degree,
                              order / 2 - lost, order);
        }
    }
}

/* A stencil of the order 2s goes with a closure of the degree s in D1, and s + 1 in D2. A typo can
 * lower the degree that import measures, and would else pass unseen. */
static void remark_on_degrees(sbp_report *report, const sbp_problem *problem)
{
    const sbp_operator *op = problem->written;
    const sbp_part parts[] = {sbp_stated_part(op, SBP_PART_D1), SBP_PART_D2};
    const sbp_check_id checks[] = {SBP_CHECK_D1_ACCURACY, SBP_CHECK_D2_ACCURACY};
    if (!sbp_operator_has_closures(op)) {
        return;
    }
    sbp_cache cache;
    sbp_cache_init(&cache, op, sbp_operator_separated_size(op), NULL);
    for (slong k = 0; k < SBP_COUNT(parts); k++) {
        const sbp_finding *accuracy = report->findings + checks[k];
        if (!sbp_operator_states(op, parts[k]) || !sbp_finding_holds(accuracy)) {
            continue;
        }
        const slong order = sbp_interior_degree(&cache, parts[k]) - k;
        if (accuracy->degree == 0) {
            sbp_buffer_printf(&report->remark, "%sthe closure of %s is exact on constants only",
                              next_remark(report), sbp_parts[parts[k]].name);
        } else if (accuracy->degree < order / 2 + k) {
            sbp_buffer_printf(&report->remark,
                              "%sthe closure of %s has the degree %ld, below the %ld that its "
                              "interior order %ld promises",
                              next_remark(report), sbp_parts[parts[k]].name, accuracy->degree,
                              order / 2 + k, order);
        }
    }
    remark_on_maps(report, &cache);
    sbp_cache_clear(&cache);
}

sbp_report *sbp_check_in_full(const sbp_problem *problem, sbp_error **error)
{
    if (!sbp_requires_only_checks(problem->setup, error)) {
        return NULL;
    }
    sbp_report *report = sbp_check_problem(problem);
    remark_on_degrees(report, problem);
    remark_on_rounding(report, problem);
    if (sbp_report_breaks_an_identity(report)) {
        find_passing_tolerance(report, problem);
    }
    return report;
}
