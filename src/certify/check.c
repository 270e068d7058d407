/* The table of checks, and their run over the sizes asked for. */
#include "certify/check.h"

#include "certify/check_functions.h"

#define IDENTITY(function, name, of)                                                               \
    .kind = SBP_CLAIM_IDENTITY, .run = sbp_check_##function, .subject = (name),                    \
    .part = SBP_PART_##of
#define SIGN(function, name, of)                                                                   \
    .kind = SBP_CLAIM_SIGN, .run = sbp_check_##function, .subject = (name), .part = SBP_PART_##of
#define SEMIDEFINITE(function, name, of) SIGN(function, name, of), .semidefinite = true

/* clang-format off */
const sbp_check_info sbp_checks[SBP_CHECK_COUNT] = {
    {"norm-positive", "H is positive definite", "Def. 2.1", IDENTITY(norm_positive, "H", H)},
    {"quadrature", "H integrates polynomials", "Sec. 2", IDENTITY(quadrature, "H", H),
     .also = SBP_PART_R},
    {"extrapolation", "R extrapolates polynomials", "Def. 2.1", IDENTITY(accuracy, "R", R)},
    {"sbp-identity", "Q + Qᵀ = E", "Def. 2.1", IDENTITY(symmetry, "Q + Qᵀ - E", D1)},
    {"d1-accuracy", "D1 is exact on polynomials", "Def. 2.1", IDENTITY(accuracy, "D1", D1)},
    {"d2-accuracy", "D2 is exact on polynomials", "Def. 2.2", IDENTITY(d2_accuracy, "D2", D2)},
    {"db-accuracy", "Db is exact on polynomials", "Def. 2.2", IDENTITY(accuracy, "Db", DB)},
    {"m-symmetric", "M is symmetric", "Def. 2.2", IDENTITY(symmetry, "M", D2),
     .need = SBP_REQUIRED_IF_DIAGONAL},
    {"d1-nullspace", "D1 u = 0 only for constant u", "Assumption 3", SIGN(d1_nullspace, "D1", D1),
     .need = SBP_REQUIRED_WITH_ENDS},
    {"m-semidefinite", "M + Mᵀ is semidefinite", "Remark 2.1", SEMIDEFINITE(energy, "M", D2)},
    {"m-nullspace", "M u = 0 only for constant u", "Lemma 4.1", SIGN(form_nullspace, "M", D2)},
    {"d2-nullspace", "D2 u = 0 only for linear u", "Assumption 3", SIGN(d2_nullspace, "D2", D2)},
    {"db-invertible", "Db is invertible", "Assumption 2", SIGN(db_invertible, "Db", DB),
     .need = SBP_REPORTED},
    {"v-rank", "V has the rank n - 1", "Thm. 4.3", SIGN(v_rank, "(M + Mᵀ)", D2),
     .also = SBP_PART_DB},
    {"compatible", "M - D1ᵀHΛD1 is semidefinite", "Mattsson 2012",
     SIGN(singular_form, "(M - D1ᵀHΛD1)", D2), .also = SBP_PART_D1, .need = SBP_REPORTED},
    {"upwind-dissipative", "Q- - Q+ is semidefinite", "Mattsson 2017",
     SEMIDEFINITE(singular_form, "(Q- - Q+)", D_PLUS)},
    {"a-accuracy", "A annihilates polynomials", "Mattsson 2004", IDENTITY(accuracy, "A", A)},
    {"a-conservative", "1ᵀH A = 0", "Mattsson 2004", IDENTITY(column_sums, "-H A", A)},
    {"a-dissipative", "-H A is semidefinite", "Mattsson 2004",
     SEMIDEFINITE(singular_form, "(-H A)", A)},
    {"a-rank", "A u = 0 only for those", "Mattsson 2004", SIGN(rank, "A", A), .need = SBP_REPORTED},
    {"db2-accuracy", "Db2 is exact on polynomials", "Mattsson 2014", IDENTITY(accuracy, "Db2", DB2)},
    {"db3-accuracy", "Db3 is exact on polynomials", "Mattsson 2014", IDENTITY(accuracy, "Db3", DB3)},
    {"d3-identity", "H D3 is skew but at the ends", "Mattsson 2014", IDENTITY(symmetry, "S + Sᵀ", D3)},
    {"d3-accuracy", "D3 is exact on polynomials", "Mattsson 2014", IDENTITY(accuracy, "D3", D3)},
    {"d4-accuracy", "D4 is exact on polynomials", "Mattsson 2014", IDENTITY(accuracy, "D4", D4)},
    {"n-symmetric", "N is symmetric", "Mattsson 2014", IDENTITY(symmetry, "N", D4)},
    {"n-semidefinite", "N is semidefinite", "Mattsson 2014", SEMIDEFINITE(energy, "N", D4)},
    {"n-nullspace", "N u = 0 only for linear u", "Mattsson 2014", SIGN(form_nullspace, "N", D4)},
};
/* clang-format on */

typedef struct {
    sbp_finding *findings;
    const sbp_problem *problem;
    bool identities_only;
    sbp_known_blocks blocks;
    bool energy_is_definite;
} run;

static bool is_required(const sbp_check_info *check, const sbp_problem *problem)
{
    const sbp_operator *op = problem->op;
    const bool unwanted = op->no_second_derivative && sbp_is_wide_part(op, check->part);
    const bool needed[] = {[SBP_REQUIRED] = true,
                           [SBP_REQUIRED_IF_DIAGONAL] = sbp_operator_has_diagonal_norm(op),
                           [SBP_REQUIRED_WITH_ENDS] = sbp_end_count(op) > 0,
                           [SBP_REPORTED] = false};
    return (needed[check->need] && !unwanted) || sbp_check_is_asked_for(check, problem->setup);
}

bool sbp_check_is_asked_for(const sbp_check_info *check, const sbp_setup *setup)
{
    const char *asked = sbp_option(setup, "require");
    return asked != NULL && sbp_find_choice("require", check->id, asked, NULL) >= 0;
}

static void start_finding(sbp_finding *finding, int id, const sbp_problem *problem, slong nodes)
{
    const sbp_check_info *check = sbp_checks + id;
    sbp_finding_init(finding, check, nodes);
    finding->required = is_required(check, problem);
    finding->listed = id <= SBP_CHECK_COMPATIBLE || sbp_operator_has(problem->op, check->part) ||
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
        const bool at_ends =
            sbp_end_count(op) == 0 && sbp_parts[missing].shape != SBP_SHAPE_STENCIL;
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "there %s %s", at_ends ? "are no" : "is no",
                        at_ends ? "ends" : sbp_parts[missing].name);
    } else if (context->problem->residuals && sbp_is_wide_part(op, check->part)) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "a wide stencil has no entries of its own");
    } else if (!context->cache.m.space.norm_invertible && needs_inverse_norm(id, op)) {
        sbp_finding_set(finding, SBP_STATUS_SKIPPED, "H is singular");
    } else {
        check->run(finding, context);
    }
    context->refuted =
        context->refuted || (finding->required && finding->status == SBP_STATUS_FAILED);
}

/* Where Db is singular, v-rank is skipped, so that check has a say too. */
static bool cannot_change_verdict(const run *r, int id)
{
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
        const bool is_sign = sbp_checks[id].kind == SBP_CLAIM_SIGN;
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

/* Once such an operator is refuted, its other sizes are not worth minutes. */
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
        if (is_refuted(r) && is_costly(problem->op)) {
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
    run r = {findings, problem, identities_only, {0}, true};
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
