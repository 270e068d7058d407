/* The run of the checks over the sizes asked for. */
#include "certify/check.h"

#include "certify/check_functions.h"

static sbp_check_function *const provers[SBP_CLAIM_SORT_COUNT] = {
    [SBP_CLAIM_NORM] = sbp_check_norm_positive,
    [SBP_CLAIM_QUADRATURE] = sbp_check_quadrature,
    [SBP_CLAIM_ACCURACY] = sbp_check_accuracy,
    [SBP_CLAIM_SYMMETRY] = sbp_check_symmetry,
    [SBP_CLAIM_COLUMN_SUMS] = sbp_check_column_sums,
    [SBP_CLAIM_SEMIDEFINITE] = sbp_check_semidefinite,
    [SBP_CLAIM_REMAINDER] = sbp_check_semidefinite,
    [SBP_CLAIM_FORM_NULLSPACE] = sbp_check_form_nullspace,
    [SBP_CLAIM_NULLSPACE] = sbp_check_d1_nullspace,
    [SBP_CLAIM_RANK] = sbp_check_rank,
    [SBP_CLAIM_INVERTIBLE] = sbp_check_db_invertible,
    [SBP_CLAIM_D2_NULLSPACE] = sbp_check_d2_nullspace,
    [SBP_CLAIM_V_RANK] = sbp_check_v_rank};

void sbp_prove_claim(sbp_finding *finding, sbp_context *context)
{
    provers[finding->check->sort](finding, context);
}

typedef struct {
    sbp_finding *findings;
    const sbp_problem *problem;
    bool identities_only;
    sbp_known_blocks blocks;
    bool energy_is_definite;
    const bool *chosen; /* NULL for all checks; else one failure ends the run */
} run;

bool sbp_check_is_asked_for(const sbp_check_info *check, const sbp_setup *setup)
{
    return sbp_list_has(&sbp_setup_or_default(setup)->check.require, check->id);
}

static void start_finding(sbp_finding *finding, int id, const sbp_problem *problem, slong nodes)
{
    const sbp_check_info *check = sbp_checks + id;
    sbp_finding_init(finding, check, nodes);
    finding->required =
        sbp_claim_is_needed(check, problem->op) || sbp_check_is_asked_for(check, problem->setup);
    finding->listed = (id <= SBP_CHECK_COMPATIBLE && problem->op->second == SBP_SECOND_NONE) ||
                      sbp_operator_has(problem->op, check->part) ||
                      sbp_check_is_asked_for(check, problem->setup);
}

static bool is_refuted(const run *r)
{
    return sbp_find_required(r->findings, SBP_STATUS_FAILED) != NULL;
}

/* Whether the check looks at a matrix that only H⁻¹ gives. */
static bool needs_inverse_norm(int id, const sbp_operator *op)
{
    const bool weighted = op->stated_as[SBP_PART_D1] != SBP_VIEW_PLAIN ||
                          op->stated_as[SBP_PART_D_PLUS] != SBP_VIEW_PLAIN;
    const bool derived = sbp_is_wide_part(op, sbp_checks[id].part);
    return id == SBP_CHECK_D2_NULLSPACE ||
           (weighted && (derived || id == SBP_CHECK_D1_NULLSPACE || id == SBP_CHECK_COMPATIBLE));
}

static void run_check(sbp_context *context, int id)
{
    const sbp_check_info *check = sbp_checks + id;
    const sbp_operator *op = context->problem->op;
    const sbp_part missing = sbp_operator_has(op, check->part) ? check->also : check->part;
    sbp_finding *finding = context->findings + id;
    if (!sbp_operator_has(op, missing)) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "%s", "");
        sbp_put_absence(&finding->detail, op, missing);
    } else if (context->problem->residuals && sbp_is_wide_part(op, check->part)) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "a wide stencil has no entries of its own");
    } else if (!context->cache.m.space.norm_invertible && needs_inverse_norm(id, op)) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "H is singular");
    } else {
        sbp_prove_claim(finding, context);
    }
    context->refuted =
        context->refuted || (finding->required && finding->status == SBP_STATUS_FAILED);
}

/* Where Db is singular, v-rank is skipped, so that check has a say too. */
static bool cannot_change_verdict(const run *r, int id)
{
    if (r->chosen != NULL) {
        return !r->chosen[id];
    }
    return r->problem->verdict_only &&
           !r->findings[id == SBP_CHECK_DB_INVERTIBLE ? SBP_CHECK_V_RANK : id].required &&
           !r->findings[id].required;
}

static void run_on_size(run *r, slong size, slong first, slong last)
{
    sbp_context context;
    sbp_report_progress(r->problem->setup, "checking sizes", first, 0);
    sbp_context_init(&context, r->problem, size, first, last, NULL);
    context.blocks = &r->blocks;
    context.refuted = is_refuted(r);
    const bool later = first > r->problem->nodes;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        start_finding(context.findings + id, id, r->problem, first);
        /* Identities go on, for their degrees, and so does the check that decides on v-rank. */
        const sbp_status so_far = r->findings[id].status;
        const bool is_sign = !sbp_claims_identity(sbp_checks + id);
        const bool present = sbp_operator_has(r->problem->op, sbp_checks[id].part) &&
                             sbp_operator_has(r->problem->op, sbp_checks[id].also);
        if ((is_sign && r->identities_only && present) || cannot_change_verdict(r, id)) {
            context.findings[id].status = SBP_STATUS_SKIPPED;
        } else if (later && is_sign && id != SBP_CHECK_DB_INVERTIBLE &&
                   (so_far == SBP_STATUS_FAILED ||
                    (so_far == SBP_STATUS_UNDECIDED && context.refuted))) {
            context.findings[id].status = so_far;
        } else {
            run_check(&context, id);
        }
    }
    r->energy_is_definite =
        r->energy_is_definite && context.definite[SBP_PART_D2].answer == SBP_HOLDS;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        if (later) {
            sbp_finding_merge(r->findings + id, context.findings + id);
        } else {
            sbp_finding_clear(r->findings + id);
            r->findings[id] = context.findings[id];
        }
    }
    sbp_context_clear(&context);
}

/* Once such an operator is refuted, or for a warning, its other sizes are not worth minutes. */
static bool is_costly(const sbp_operator *op)
{
    enum { LARGEST_SEPARATED = 100, LONGEST_BITS = 2000 };
    bool costly = sbp_operator_separated_size(op) > LARGEST_SEPARATED;
    for (const sbp_table *t = op->sections; t < op->sections + op->section_count; t++) {
        for (slong index = 0; index < t->count; index++) {
            const sbp_row *row = t->rows + index;
            for (slong j = 0; j < row->length; j++) {
                costly = costly || fmpq_height_bits(row->entries + j) > LONGEST_BITS;
            }
        }
    }
    return costly;
}

static void leave_open(sbp_finding *findings, slong nodes)
{
    for (sbp_finding *f = findings; f < findings + SBP_CHECK_COUNT; f++) {
        if (sbp_finding_holds(f)) {
            sbp_finding_set(f, SBP_STATUS_UNDECIDED, "not tried, as the operator is refuted");
            f->nodes = nodes;
        }
    }
}

static void run_one_size(run *r, slong separated)
{
    enum { LARGEST_DIRECT = 100, LARGEST_SECOND_TRY = 1000 };
    const slong n = r->problem->nodes;
    run_on_size(r, n <= LARGEST_DIRECT ? n : FLINT_MIN(n, separated), n, n);
    if (n > FLINT_MAX(LARGEST_DIRECT, separated) && n <= LARGEST_SECOND_TRY && !is_refuted(r) &&
        sbp_find_required(r->findings, SBP_STATUS_UNDECIDED) != NULL) {
        r->energy_is_definite = true;
        run_on_size(r, n, n, n);
    }
}

static bool has_chosen_failure(const run *r)
{
    bool failed = false;
    for (int id = 0; r->chosen != NULL && id < SBP_CHECK_COUNT; id++) {
        failed = failed || r->findings[id].status == SBP_STATUS_FAILED;
    }
    return failed;
}

static void run_sizes(run *r)
{
    const sbp_problem *problem = r->problem;
    const slong separated = sbp_operator_separated_size(problem->op);
    slong n = problem->nodes;
    if (sbp_first_regular_size(problem->op) == 0) {
        run_on_size(r, separated, n, problem->and_larger ? SBP_NO_END : n);
        return;
    }
    if (!problem->and_larger) {
        run_one_size(r, separated);
        return;
    }
    for (; n < separated; n++) {
        run_on_size(r, n, n, n);
        const bool optional =
            is_refuted(r) || (r->chosen != NULL && !sbp_operator_is_variable(problem->op));
        if (has_chosen_failure(r) || (optional && is_costly(problem->op))) {
            leave_open(r->findings, n + 1);
            return;
        }
    }
    run_on_size(r, separated, n, SBP_NO_END);
    sbp_finding *rank = r->findings + SBP_CHECK_V_RANK;
    if (r->findings[SBP_CHECK_DB_INVERTIBLE].status == SBP_STATUS_FAILED &&
        sbp_finding_holds(rank)) {
        sbp_finding_set(rank, SBP_STATUS_SKIPPED, "it holds wherever Db is invertible");
    }
}

static bool is_open_for_given_lambda(const run *r, int id)
{
    const sbp_finding *finding = r->findings + id;
    return sbp_checks[id].part == SBP_PART_D2 && id != SBP_CHECK_D2_ACCURACY &&
           finding->status != SBP_STATUS_SKIPPED && !sbp_finding_holds(finding);
}

/* What holds for every λ holds for the given one. The rest is tried on its own matrices. */
static void run_given_lambda(run *r)
{
    enum { LARGEST_FOR_OPTIONAL_CHECKS = 2000 };
    const slong n = r->problem->nodes;
    bool open[SBP_CHECK_COUNT];
    bool any = false;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        sbp_finding *finding = r->findings + id;
        open[id] = is_open_for_given_lambda(r, id);
        if (open[id]) {
            sbp_finding_clear(finding);
            start_finding(finding, id, r->problem, n);
        }
        if (open[id] && !finding->required && n > LARGEST_FOR_OPTIONAL_CHECKS) {
            sbp_finding_set(finding, SBP_STATUS_UNDECIDED, "not tried on so many nodes");
            open[id] = false;
        }
        any = any || open[id];
    }
    if (!any) {
        return;
    }
    sbp_context context;
    sbp_context_init(&context, r->problem, n, n, n, r->problem->nodal);
    context.blocks = &r->blocks;
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        context.findings[id] = r->findings[id];
        if (open[id]) {
            sbp_report_progress(r->problem->setup, sbp_checks[id].id, 0, 0);
            run_check(&context, id);
            r->findings[id] = context.findings[id];
        }
    }
    if (context.definite[SBP_PART_D2].nodes > 0) {
        r->energy_is_definite = context.definite[SBP_PART_D2].answer == SBP_HOLDS;
    }
    sbp_context_clear(&context);
}

bool sbp_run_checks(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem,
                    bool identities_only)
{
    run r = {findings, problem, identities_only, {0}, true, NULL};
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        start_finding(findings + id, id, problem, problem->nodes);
    }
    run_sizes(&r);
    if (problem->nodal != NULL && !identities_only) {
        run_given_lambda(&r);
    }
    sbp_known_blocks_clear(&r.blocks);
    return r.energy_is_definite;
}

void sbp_run_chosen_checks(sbp_finding findings[SBP_CHECK_COUNT], const sbp_problem *problem,
                           const bool chosen[SBP_CHECK_COUNT])
{
    run r = {.findings = findings, .problem = problem, .chosen = chosen};
    for (int id = 0; id < SBP_CHECK_COUNT; id++) {
        start_finding(findings + id, id, problem, problem->nodes);
    }
    run_sizes(&r);
    sbp_known_blocks_clear(&r.blocks);
}
