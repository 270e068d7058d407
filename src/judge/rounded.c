#include "judge/rounded.h"

#include "certify/check.h"
#include "judge/margin.h"
#include "judge/problem.h"

static bool is_identity(int id)
{
    return sbp_claims_identity(sbp_checks + id);
}

void sbp_check_as_written(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem)
{
    sbp_problem written = *problem;
    written.op = problem->written;
    written.residuals = sbp_operator_is_rounded(problem->written);
    sbp_run_checks(findings, &written, true);
}

/* The identities of a wide stencil are left out: no search can change it but through D1. */
static bool has_every_identity(const sbp_finding *findings, const sbp_operator *op)
{
    bool all = true;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        all = all && !(is_identity(id) && !sbp_is_wide_part(op, sbp_checks[id].part) &&
                       findings[id].required && findings[id].status == SBP_STATUS_FAILED);
    }
    return all;
}

/* A finding about the exact operator that does not hold of the tables loses its witness. */
static void withdraw(sbp_finding *finding, sbp_status status, const char *reason)
{
    sbp_row_clear(&finding->vector);
    finding->lambda_node = 0;
    finding->nullity = -1;
    sbp_finding_set(finding, status, "%s", reason);
}

static void put_proofs_aside(sbp_finding *findings, const bool *refuted)
{
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding *finding = findings + id;
        const bool absent = finding->status == SBP_STATUS_SKIPPED && finding->detail.length > 0;
        if (!is_identity(id) && !refuted[id] && !absent) {
            withdraw(finding, SBP_STATUS_SKIPPED, "it needs an exact operator");
        }
    }
}

/* The identities are shown as the user's numbers have them. Once those of the exact operator are
 * proved, one size tells enough of that. */
static void take_residuals(sbp_finding *findings, const sbp_problem *problem, bool proved)
{
    sbp_finding residuals[SBP_CHECK_COUNT];
    sbp_problem scope = *problem;
    if (proved && problem->and_larger) {
        scope.nodes = sbp_operator_separated_size(problem->written);
        scope.and_larger = false;
    }
    sbp_check_as_written(residuals, &scope);
    if (proved) {
        residuals[SBP_CHECK_QUADRATURE].degree = findings[SBP_CHECK_QUADRATURE].degree;
    }
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        const bool tested = is_identity(id) && residuals[id].status != SBP_STATUS_SKIPPED;
        if (!tested && proved && findings[id].status == SBP_STATUS_PROVED && problem->approximate) {
            findings[id].status = SBP_STATUS_APPROXIMATE;
        }
        if (tested || (is_identity(id) && !proved)) {
            sbp_finding_swap(findings + id, residuals + id);
        }
        sbp_finding_clear(residuals + id);
    }
    const sbp_operator *op = problem->written;
    if (!proved && sbp_is_wide_part(op, SBP_PART_D2) && sbp_operator_has(op, SBP_PART_D2) &&
        op->degrees[SBP_PART_D2] > op->degrees[SBP_PART_D1]) {
        sbp_finding_set(findings + SBP_CHECK_D2_ACCURACY, SBP_STATUS_UNDECIDED,
                        "for a wide stencil, a degree above that of D1 needs an exact operator");
    }
}

/* Where the exact operator fails but the tables are not refuted, the search is at fault. An exact
 * null vector of Db or A is one to the rounding too. Returns whether a required check is so. */
static bool set_failures_aside(sbp_finding *findings, const bool *refuted)
{
    bool needed = false;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding *finding = findings + id;
        if (!is_identity(id) && finding->status == SBP_STATUS_FAILED && !refuted[id] &&
            id != SBP_CHECK_DB_INVERTIBLE && id != SBP_CHECK_A_RANK) {
            withdraw(finding, SBP_STATUS_UNDECIDED,
                     "the exact operator misses it, but by no more than the rounding");
            needed = needed || (finding->required && finding->check->need != SBP_REPORTED);
        }
    }
    return needed;
}

sbp_rounded_outcome sbp_check_rounded(sbp_finding findings[SBP_CHECK_COUNT], fmpq_t lambda_ratio,
                                      const sbp_problem *problem)
{
    const bool whole = problem->search->kind == SBP_NEARBY_WHOLE;
    sbp_rounded_outcome outcome = {0};
    bool refuted[SBP_CHECK_COUNT] = {0};
    sbp_problem judged = *problem;
    judged.and_larger = problem->and_larger && whole;
    outcome.energy_is_definite = sbp_run_checks(findings, &judged, !whole);
    bool proved = whole && has_every_identity(findings, problem->op);
    /* The tables of a Gauss operator were compared entry by entry, and its signs have room. */
    if (!sbp_operator_has_tables(problem->op)) {
        for (sbp_finding *f = findings; problem->approximate && f < findings + SBP_CHECK_COUNT;
             f++) {
            f->status = f->status == SBP_STATUS_PROVED ? SBP_STATUS_APPROXIMATE : f->status;
        }
        return outcome;
    }
    take_residuals(findings, problem, proved);
    if (has_every_identity(findings, problem->op)) {
        sbp_test_margins(findings, refuted, lambda_ratio, problem);
    }
    bool stands_refuted = false;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        stands_refuted = stands_refuted || (refuted[id] && findings[id].required);
    }
    proved = proved && (stands_refuted || !set_failures_aside(findings, refuted));
    if (!proved) {
        put_proofs_aside(findings, refuted);
    }
    if (!proved || stands_refuted) {
        fmpq_zero(lambda_ratio);
    }
    outcome.residuals_only = !proved;
    return outcome;
}
