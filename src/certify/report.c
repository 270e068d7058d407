#include "certify/report.h"

#include "certify/check.h"
#include "certify/rounded.h"
#include "exact/decimal.h"
#include "search/rounded/rounding.h"

#include <string.h>

const sbp_finding *sbp_report_first_failure(const sbp_report *report)
{
    return sbp_find_required(report->findings, SBP_STATUS_FAILED);
}

static bool is_broken_identity(const sbp_finding *finding)
{
    return finding->required && finding->status == SBP_STATUS_FAILED &&
           finding->check->kind == SBP_CLAIM_IDENTITY;
}

bool sbp_report_breaks_an_identity(const sbp_report *report)
{
    bool broken = false;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        broken = broken || is_broken_identity(report->findings + id);
    }
    return broken;
}

static void put_measurements(sbp_buffer *out, const sbp_finding *finding,
                             const sbp_problem *problem)
{
    if (finding->degree == WORD_MAX) {
        sbp_buffer_puts(out, "every degree");
    } else if (finding->degree != SBP_NO_DEGREE) {
        sbp_buffer_printf(out, "degree %ld (claimed %ld)", finding->degree, finding->claimed);
    } else if (finding->nullity >= 0 && problem->and_larger) {
        sbp_buffer_printf(out, "rank n - %ld", finding->nullity);
    } else if (finding->nullity >= 0) {
        sbp_buffer_printf(out, "rank %ld, or n - %ld", problem->nodes - finding->nullity,
                          finding->nullity);
    }
    if (finding->status == SBP_STATUS_APPROXIMATE && !fmpq_is_zero(&finding->miss) &&
        finding->check->kind == SBP_CLAIM_IDENTITY) {
        sbp_buffer_puts(out, out->length > 0 ? ", worst residual " : "worst residual ");
        sbp_put_decimal(out, &finding->miss, 2, SBP_ROUND_UP);
    }
}

static void complete_detail(sbp_finding *finding, const sbp_problem *problem)
{
    sbp_buffer text = {0};
    put_measurements(&text, finding, problem);
    const char *joint = text.length > 0 ? "; " : "";
    if (problem->and_larger && finding->status == SBP_STATUS_FAILED) {
        sbp_buffer_printf(&text, "%son %ld nodes", joint, finding->nodes);
        joint = ": ";
    } else if (finding->status == SBP_STATUS_UNDECIDED && finding->nodes > problem->nodes) {
        sbp_buffer_printf(&text, "%sholds on %ld to %ld nodes, open from %ld", joint,
                          problem->nodes, finding->nodes - 1, finding->nodes);
        joint = ": ";
    }
    if (finding->detail.length > 0) {
        sbp_buffer_printf(&text, "%s%s", joint, finding->detail.data);
    }
    sbp_buffer_clear(&finding->detail);
    finding->detail = text;
}

static void draw_verdict(sbp_report *report, const sbp_problem *problem, bool approximate)
{
    for (sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        /* A check that the user insists on cannot pass by being skipped. */
        if (f->status == SBP_STATUS_SKIPPED && sbp_check_is_asked_for(f->check, problem->setup)) {
            f->status = SBP_STATUS_UNDECIDED;
            f->nodes = problem->nodes;
        }
        complete_detail(f, problem);
    }
    const sbp_finding *failure = sbp_find_required(report->findings, SBP_STATUS_FAILED);
    const sbp_finding *open = sbp_find_required(report->findings, SBP_STATUS_UNDECIDED);
    approximate =
        approximate || sbp_find_required(report->findings, SBP_STATUS_APPROXIMATE) != NULL;
    report->open_nodes = open != NULL ? open->nodes : 0;
    report->failing_nodes = failure != NULL ? failure->nodes : 0;
    report->verdict = failure != NULL ? SBP_VERDICT_REFUTED
                      : open != NULL  ? SBP_VERDICT_UNDECIDED
                      : approximate   ? SBP_VERDICT_APPROXIMATE
                                      : SBP_VERDICT_CERTIFIED;
}

void sbp_put_ratio(sbp_buffer *out, const fmpq_t ratio)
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

/* `import` has dropped the numbers that the tables stand for, so their distance is the witness. */
static void account_for_distance(sbp_finding *findings, const sbp_problem *problem)
{
    const fmpq *distance = problem->written->distance;
    const bool imported = fmpq_cmp(distance, sbp_certified_distance) > 0;
    const bool too_far = imported && sbp_option(problem->setup, "tolerance") != NULL &&
                         fmpq_cmp(distance, problem->written->tolerance) > 0;
    const bool unjudged = problem->approximate && problem->op->family != SBP_FAMILY_TABULATED;
    for (sbp_finding *f = findings; f < findings + SBP_CHECK_COUNT; f++) {
        if ((imported || unjudged) && f->status == SBP_STATUS_PROVED) {
            f->status = SBP_STATUS_APPROXIMATE;
        }
    }
    for (sbp_finding *f = findings; too_far && f < findings + SBP_CHECK_COUNT &&
                                    sbp_find_required(findings, SBP_STATUS_FAILED) == NULL;
         f++) {
        if (f->required && sbp_finding_holds(f)) {
            sbp_finding_set(f, SBP_STATUS_FAILED,
                            "the imported matrices differ from these tables by up to ");
            sbp_put_decimal(&f->detail, distance, 2, SBP_ROUND_UP);
            sbp_buffer_puts(&f->detail, ", which is more than the tolerance");
        }
    }
}

static sbp_report *new_report(void)
{
    sbp_report *report = sbp_allocate(1, sizeof *report);
    fmpq_init(&report->lambda_ratio);
    fmpq_init(&report->passing_tolerance);
    return report;
}

sbp_report *sbp_check_problem(const sbp_problem *problem)
{
    sbp_report *report = new_report();
    if (problem->nearby.op == NULL) {
        report->energy_is_definite = sbp_run_checks(report->findings, problem, false);
    } else {
        const sbp_rounded_outcome outcome =
            sbp_check_rounded(report->findings, &report->lambda_ratio, problem);
        report->energy_is_definite = outcome.energy_is_definite;
        report->residuals_only = outcome.residuals_only;
    }
    account_for_distance(report->findings, problem);
    draw_verdict(report, problem, problem->approximate || report->residuals_only);
    return report;
}

sbp_report *sbp_check_identities(const sbp_problem *problem)
{
    sbp_problem plain = *problem;
    sbp_report *report = new_report();
    plain.setup = NULL;
    sbp_check_as_written(report->findings, &plain);
    draw_verdict(report, &plain, false);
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
            sbp_raise_to(tolerance, is_broken_identity(f) ? &f->miss : sbp_zero);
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
        (problem->setup == NULL || problem->setup->nodes == 0)) {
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
        sbp_put_ratio(&report->remark, &report->lambda_ratio);
    }
}

/* A stencil of the order 2s goes with a closure of the degree s in D1, and s + 1 in D2. A typo can
 * lower the degree that import measures, and would else pass unseen. */
static void remark_on_degrees(sbp_report *report, const sbp_problem *problem)
{
    const sbp_operator *op = problem->written;
    const sbp_part parts[] = {sbp_stated_part(op, SBP_PART_D1), SBP_PART_D2};
    const sbp_check_id checks[] = {SBP_CHECK_D1_ACCURACY, SBP_CHECK_D2_ACCURACY};
    if (op->size > 0 || op->periodic) {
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
    sbp_cache_clear(&cache);
}

bool sbp_requires_only_checks(const sbp_setup *setup, sbp_error **error)
{
    const char *asked = sbp_option(setup, "require");
    sbp_buffer ids = {0};
    sbp_buffer item = {0};
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_buffer_printf(&ids, "%s%s", id > 0 ? "," : "", sbp_checks[id].id);
    }
    bool known = true;
    while (known && sbp_next_item(&item, &asked)) {
        known = sbp_find_choice("require", sbp_buffer_text(&item), ids.data, error) >= 0;
    }
    sbp_buffer_clear(&item);
    sbp_buffer_clear(&ids);
    return known;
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

void sbp_report_free(sbp_report *report)
{
    if (report == NULL) {
        return;
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding_clear(report->findings + id);
    }
    fmpq_clear(&report->lambda_ratio);
    fmpq_clear(&report->passing_tolerance);
    sbp_buffer_clear(&report->remark);
    flint_free(report);
}

sbp_verdict sbp_report_verdict(const sbp_report *report)
{
    return report->verdict;
}

long sbp_report_failing_nodes(const sbp_report *report)
{
    return report->failing_nodes;
}

const sbp_finding *sbp_report_finding(const sbp_report *report, size_t index)
{
    for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        if (f->listed && index-- == 0) {
            return f;
        }
    }
    return NULL;
}
