#include "search/evidence/certificate.h"

#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "judge/check.h"
#include "operator/legendre.h"
#include "penalty/solve.h"
#include "sizes/periodic.h"

/* Past the first, floors are cheaper than elimination; the others are the rechecker's limits. */
enum { LARGEST_DIRECT = 200, LARGEST_MATRIX = 1024, MOST_STEPS = 2000 };

static int least_version(const sbp_operator *op)
{
    bool is_new = sbp_end_count(op) == 0 || !sbp_operator_states(op, SBP_PART_D1);
    for (sbp_part part = SBP_PART_D2 + 1; part < SBP_PART_COUNT; part++) {
        is_new = is_new || sbp_operator_states(op, part);
    }
    return op->second != SBP_SECOND_NONE ? 3 : is_new ? 2 : 1;
}

static void start(sbp_certificate *c, const sbp_problem *problem)
{
    const bool needs_floors =
        problem->and_larger ||
        (problem->op->size == 0 && problem->nodal == NULL && problem->nodes > LARGEST_DIRECT);
    *c = (sbp_certificate){*problem, .version = least_version(problem->op),
                           .by_floors = needs_floors};
}

void sbp_certificate_clear(sbp_certificate *c)
{
    for (int k = 0; k < c->bound_count; k++) {
        fmpq_clear(&c->bounds[k].value);
    }
    for (int k = 0; k < c->floor_count; k++) {
        sbp_evidence_clear(&c->floors[k].evidence);
    }
}

static sbp_question all_larger_sizes(const sbp_problem *problem, sbp_want want)
{
    return (sbp_question){.want = want,
                          .first =
                              FLINT_MAX(problem->nodes, sbp_operator_separated_size(problem->op)),
                          .last = SBP_NO_END};
}

static sbp_evidence *add_floor(sbp_certificate *c, const char *name, const sbp_evidence *evidence)
{
    sbp_named_floor *floor = c->floors + c->floor_count++;
    floor->name = name;
    sbp_evidence_set(&floor->evidence, evidence);
    /* A rechecker of version 1 may need one step more for each root that was divided out. */
    floor->evidence.steps += evidence->deflated_roots;
    c->by_floors = c->by_floors && evidence->floor.size > 0 &&
                   floor->evidence.steps <= MOST_STEPS && !evidence->by_residues;
    return &floor->evidence;
}

/* Where there is no floor, the rechecker can still eliminate on one size that is not too large. */
static bool finish(sbp_certificate *c, sbp_error **error)
{
    const sbp_problem *problem = &c->problem;
    for (int k = 0; c->by_floors && k < c->floor_count; k++) {
        const sbp_evidence *evidence = &c->floors[k].evidence;
        c->version =
            FLINT_MAX(c->version, evidence->factor.length > 1 || !evidence->mirrored ? 2 : 1);
    }
    return c->by_floors || (!problem->and_larger && problem->nodes <= LARGEST_MATRIX) ||
           SBP_FAIL(error,
                    "the proof for %s on `nodes` %ld%s is not one that the format can hold; a "
                    "certificate can hold any one size up to %d",
                    problem->op->name, problem->nodes, problem->and_larger ? "+" : "",
                    LARGEST_MATRIX);
}

/* For a sign that the check has settled without a floor: by eigenvalues, or by a mirror image. */
static void find_floor(sbp_decision *decision, const sbp_problem *problem,
                       const sbp_claimed_sign *sign)
{
    sbp_cache cache;
    sbp_band form = {0};
    sbp_cache_init(&cache, problem->op, sbp_operator_separated_size(problem->op), NULL);
    sbp_get_claimed_form(&form, &cache, sign);
    sbp_question question = all_larger_sizes(problem, sign->want);
    question.null_dimension = sign->null_dimension;
    question.x = cache.m.space.x;
    if (sbp_end_count(problem->op) == 0) {
        sbp_find_symbol_floor(&decision->evidence, &form, sign->want);
    } else {
        sbp_decide(decision, &form, &question);
    }
    sbp_band_clear(&form);
    sbp_cache_clear(&cache);
}

static void add_sign(sbp_certificate *c, const char *name, const sbp_claimed_sign *sign,
                     const sbp_evidence *kept)
{
    const fmpq half = {1, 2};
    const sbp_part_info *info = sbp_parts + sign->part;
    sbp_decision decision;
    sbp_decision_init(&decision, 0);
    if (kept->floor.size == 0) {
        find_floor(&decision, &c->problem, sign);
    }
    sbp_evidence *added = add_floor(c, *name != '\0' ? name : info->other_name,
                                    kept->floor.size > 0 ? kept : &decision.evidence);
    if (!sign->squared && info->mirror != sign->part) {
        /* The format's form of a pair is (Q- - Q+) / 2. */
        sbp_band_scale(&added->floor, &half);
    }
    sbp_decision_clear(&decision);
}

static bool is_claimed(const sbp_finding *finding, const sbp_operator *op)
{
    return sbp_operator_has(op, finding->check->part) && sbp_claim_is_needed(finding->check, op);
}

/* The format has the floors in the order of the parts. */
static void add_floors_of_part(sbp_certificate *c, const sbp_report *report, sbp_part part)
{
    for (const sbp_finding *f = report->findings; f < report->findings + SBP_CHECK_COUNT; f++) {
        sbp_claimed_sign signs[SBP_MAX_SIGNS];
        const bool has_floors = f->check->floor != NULL && is_claimed(f, c->problem.op);
        const int count = has_floors ? sbp_claimed_signs(signs, f->check, c->problem.op) : 0;
        for (int k = 0; k < count && c->by_floors; k++) {
            if (signs[k].part == part) {
                add_sign(c, f->check->floor, signs + k, f->evidence + k);
            }
        }
    }
}

static bool has_tables_of_the_format(const sbp_operator *op, sbp_error **error)
{
    if (sbp_has_waves(op)) {
        return SBP_FAIL(error,
                        "a certificate has no circulant of one size, such as %s: its accuracy on "
                        "waves cannot be exact",
                        op->name);
    }
    return !sbp_operator_has_right_tables(op) ||
           SBP_FAIL(error,
                    "a certificate mirrors the left closure, and the right one of %s differs",
                    op->name);
}

static bool is_proved(sbp_verdict verdict)
{
    return verdict == SBP_VERDICT_CERTIFIED || verdict == SBP_VERDICT_APPROXIMATE;
}

static bool refuse_unproved(sbp_error **error, const sbp_problem *problem)
{
    return SBP_FAIL(error, "no exact operator is proved for %s, and a certificate is about one",
                    problem->op->name);
}

static bool fits_the_format(const sbp_report *report, const sbp_operator *op)
{
    return is_proved(report->verdict) && !report->residuals_only &&
           (report->energy_is_definite ||
            !is_claimed(report->findings + SBP_CHECK_M_NULLSPACE, op));
}

bool sbp_prove_check_certificate(sbp_certificate *c, const sbp_problem *problem,
                                 const sbp_report *report, sbp_error **error)
{
    const sbp_operator *op = problem->op;
    start(c, problem);
    if (!has_tables_of_the_format(problem->op, error)) {
        return false;
    }
    if (!is_proved(report->verdict) || report->residuals_only) {
        return refuse_unproved(error, problem);
    }
    if (!fits_the_format(report, problem->op)) {
        return SBP_FAIL(error, "the format proves the nullspace of M through M + Mᵀ, which here "
                               "has a null vector that is not constant");
    }
    /* A proof for every λ is shorter than one for a given λ. */
    const sbp_problem general = sbp_for_every_lambda(problem);
    sbp_report *general_report = problem->nodal != NULL ? sbp_check_problem(&general) : NULL;
    if (general_report != NULL && fits_the_format(general_report, op)) {
        start(c, &general);
        report = general_report;
    }
    c->without_wide = op->no_second_derivative && sbp_operator_is_wide(op);
    c->every_lambda = !c->without_wide && sbp_problem_leaves_lambda_open(&c->problem);
    c->version = FLINT_MAX(c->version, c->without_wide ? 2 : 1);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        add_floors_of_part(c, report, part);
    }
    sbp_report_free(general_report);
    return finish(c, error);
}

/* The safe end of a constant if that is short; else a decimal just beyond it. A floor speaks for
 * the larger sizes too, so on one large size it needs some room. */
static void choose_bound(fmpq_t bound, const sbp_real *constant, sbp_rounding safe, bool needs_room)
{
    enum { LONGEST_BITS = 4000, DIGITS = 30 };
    sbp_real_get_fmpq(bound, constant, safe);
    const ulong bits = fmpq_height_bits(bound);
    if (needs_room && sbp_real_is_exact(constant) && bits > FLINT_BITS) {
        fmpq_t room;
        fmpq_init(room);
        sbp_power_of_ten(room, -DIGITS / 2);
        (safe == SBP_ROUND_UP ? fmpq_addmul : fmpq_submul)(bound, constant->upper, room);
        sbp_round_decimal(bound, bound, DIGITS / 2, safe);
        fmpq_clear(room);
    } else if (!sbp_real_is_exact(constant) || bits > LONGEST_BITS) {
        sbp_round_decimal(bound, bound, DIGITS, safe);
    }
}

/* On `size` nodes, or on the sizes of a question with `first` set. */
static bool pencil_holds(sbp_decision *decision, const sbp_problem *problem, sbp_pencil_kind kind,
                         slong size, const fmpq_t beta, sbp_question question)
{
    sbp_pencil pencil;
    sbp_pencil_init(&pencil, problem, kind, size);
    sbp_pencil_decide(decision, &pencil, beta, question, problem);
    const bool holds = decision->answer == SBP_HOLDS && pencil.kind == kind;
    sbp_pencil_clear(&pencil);
    return holds;
}

/* Version 1 bounds the q of a wide stencil through its norm. */
static bool norm_proves_bound(const sbp_certificate *c, const fmpq_t beta)
{
    const sbp_problem *problem = &c->problem;
    const slong separated = sbp_operator_separated_size(problem->op);
    const slong last =
        c->by_floors && problem->and_larger ? FLINT_MAX(problem->nodes, separated) : problem->nodes;
    bool holds = true;
    for (slong n = problem->nodes; holds && n <= last; n++) {
        sbp_decision decision;
        const bool for_all = c->by_floors && n >= separated;
        holds = pencil_holds(&decision, problem, SBP_PENCIL_NORM, for_all ? separated : n, beta,
                             for_all ? all_larger_sizes(problem, SBP_WANT_SEMIDEFINITE)
                                     : (sbp_question){.want = SBP_WANT_SEMIDEFINITE});
        sbp_decision_clear(&decision);
    }
    return holds;
}

/* The format has a Gauss operator on [-1, 1], and its q goes as one over the length. */
static void state_bound(sbp_certificate *c, sbp_constant which, const fmpq_t bound)
{
    const sbp_operator *op = c->problem.op;
    sbp_certified_bound *stated = c->bounds + c->bound_count++;
    fmpq *scaled = &stated->value;
    fmpq_t centre;
    fmpq_init(centre);
    fmpq_init(scaled);
    stated->which = which;
    sbp_legendre_map(centre, scaled, op);
    fmpq_mul(scaled, !sbp_operator_has_tables(op) ? scaled : sbp_one, bound);
    fmpq_clear(centre);
}

static void add_bound(sbp_certificate *c, const sbp_real *constant, sbp_constant which,
                      sbp_pencil_kind kind)
{
    const sbp_problem *problem = &c->problem;
    fmpq_t beta;
    fmpq_init(beta);
    choose_bound(beta, constant, which == SBP_CONSTANT_Q ? SBP_ROUND_UP : SBP_ROUND_DOWN,
                 c->by_floors && !problem->and_larger);
    state_bound(c, which, beta);
    if (which == SBP_CONSTANT_Q) {
        fmpq_div(beta, problem->lambda, beta);
    }
    if (sbp_operator_is_wide(problem->op)) {
        const bool is_old = least_version(problem->op) == 1;
        kind = is_old && norm_proves_bound(c, beta) ? SBP_PENCIL_NORM : kind;
        c->version = kind == SBP_PENCIL_NORM ? 1 : FLINT_MAX(c->version, 2);
    }
    if (c->by_floors) {
        sbp_decision decision;
        pencil_holds(&decision, problem, kind, sbp_operator_separated_size(problem->op), beta,
                     all_larger_sizes(problem, SBP_WANT_SEMIDEFINITE));
        add_floor(c, sbp_constant_name(which), &decision.evidence);
        sbp_decision_clear(&decision);
    }
    fmpq_clear(beta);
}

/* The rechecker divides by H to get the D1 of a wide stencil. */
static bool has_definite_norm(const sbp_problem *problem)
{
    sbp_matrices m;
    sbp_band symmetric = {0};
    sbp_matrices_init(&m, problem->op,
                      FLINT_MIN(problem->nodes, sbp_operator_separated_size(problem->op)));
    sbp_band_symmetric_part(&symmetric, &m.space.H);
    const bool definite = sbp_band_sign(NULL, &symmetric) == SBP_SIGN_DEFINITE;
    sbp_band_clear(&symmetric);
    sbp_matrices_clear(&m);
    return definite;
}

bool sbp_prove_bound_certificate(sbp_certificate *c, const sbp_problem *problem,
                                 const sbp_penalties *penalties, sbp_error **error)
{
    const struct {
        sbp_constant which;
        sbp_pencil_kind kind;
    } bounds[] = {{SBP_CONSTANT_Q, SBP_PENCIL_ENERGY},
                  {SBP_CONSTANT_BORROWING_D2, SBP_PENCIL_D2},
                  {SBP_CONSTANT_BORROWING_D3, SBP_PENCIL_D3}};
    start(c, problem);
    if (!has_tables_of_the_format(problem->op, error)) {
        return false;
    }
    if (!is_proved(penalties->verdict)) {
        return refuse_unproved(error, problem);
    }
    if (sbp_needs_irrational_nodes(problem)) {
        return SBP_FAIL(error,
                        "with a λ that varies, the q of %s is irrational, and a certificate "
                        "cannot hold it",
                        problem->op->name);
    }
    if (sbp_operator_is_wide(problem->op) && !has_definite_norm(problem)) {
        return SBP_FAIL(error, "a certificate of a wide stencil needs a positive definite H");
    }
    for (slong k = 0; k < SBP_COUNT(bounds); k++) {
        if (penalties->constants[bounds[k].which] != NULL) {
            add_bound(c, penalties->constants[bounds[k].which], bounds[k].which, bounds[k].kind);
        }
    }
    for (int k = 0; k < SBP_MAP_COUNT; k++) {
        const sbp_map_norm *norm = penalties->map_norms + k;
        const sbp_constant which = (sbp_constant)(SBP_CONSTANT_GRAD_NORM2 + k);
        if (penalties->constants[which] != NULL) {
            state_bound(c, which, norm->square.upper);
            c->by_floors = c->by_floors && norm->evidence.floor.size > 0;
            add_floor(c, sbp_constant_name(which), &norm->evidence);
        }
    }
    return finish(c, error);
}
