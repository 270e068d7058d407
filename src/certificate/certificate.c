#include "certificate/certificate.h"

#include "certificate/tables.h"
#include "exact/decimal.h"
#include "exact/enclosure.h"
#include "judge/check.h"
#include "operator/legendre.h"
#include "operator/matrices.h"
#include "penalty/pencil.h"
#include "sizes/periodic.h"

/* Past the first, floors are cheaper than elimination; the others are the rechecker's limits. */
enum { LARGEST_DIRECT = 200, LARGEST_MATRIX = 1024, MOST_STEPS = 2000 };

/* A certificate in the making. */
typedef struct {
    const sbp_problem *problem;
    sbp_buffer claims, floors;
    int version;       /* the least that can hold the operator and the claims */
    int floor_version; /* and the floors */
    bool floors_found; /* all of them, so far */
} draft;

static draft start_draft(const sbp_problem *problem)
{
    const bool needs_floors =
        problem->and_larger ||
        (problem->op->size == 0 && problem->nodal == NULL && problem->nodes > LARGEST_DIRECT);
    return (draft){problem, .version = sbp_least_certificate_version(problem->op),
                   .floor_version = 1, .floors_found = needs_floors};
}

static sbp_question all_larger_sizes(const sbp_problem *problem, sbp_want want)
{
    return (sbp_question){.want = want,
                          .first =
                              FLINT_MAX(problem->nodes, sbp_operator_separated_size(problem->op)),
                          .last = SBP_NO_END};
}

/* Clears the decision. */
static void put_floor(draft *d, const char *name, sbp_decision *decision)
{
    const sbp_evidence *evidence = &decision->evidence;
    const sbp_band *floor = &evidence->floor;
    /* A rechecker of version 1 may need one step more for each root that was divided out. */
    const slong steps = evidence->steps + evidence->deflated_roots;
    d->floors_found =
        d->floors_found && floor->size > 0 && steps <= MOST_STEPS && !evidence->by_residues;
    sbp_buffer_printf(&d->floors, "floor %s %ld %ld\n", name, steps, floor->size);
    for (slong i = 0; i < floor->size; i++) {
        sbp_put_fractions(&d->floors, floor->rows + i, floor->size);
    }
    if (evidence->factor.length > 1) {
        sbp_buffer_printf(&d->floors, "factor %ld ", evidence->factor.length);
        sbp_put_fractions(&d->floors, &evidence->factor, evidence->factor.length);
    }
    if (evidence->factor.length > 1 || !evidence->mirrored) {
        d->floor_version = 2;
    }
    sbp_decision_clear(decision);
}

static void put_scope(sbp_buffer *out, const sbp_problem *problem, bool every_lambda)
{
    sbp_buffer_printf(out, "nodes %ld %s\nlambda ", problem->nodes,
                      problem->and_larger ? "and-larger" : "only");
    if (every_lambda) {
        sbp_buffer_puts(out, "every\n");
    } else if (problem->nodal != NULL) {
        sbp_buffer_puts(out, "nodal ");
        sbp_put_fractions(out, problem->nodal, problem->nodes);
    } else {
        sbp_buffer_puts(out, "constant ");
        sbp_put_fraction(out, problem->lambda);
        sbp_buffer_puts(out, "\n");
    }
}

/* Where there is no floor, the rechecker can still eliminate on one size that is not too large. */
static bool finish(sbp_buffer *out, draft *d, bool of_checks, sbp_error **error)
{
    const sbp_problem *problem = d->problem;
    const sbp_operator *op = problem->op;
    const bool without_wide = of_checks && op->no_second_derivative && sbp_operator_is_wide(op);
    const int version = FLINT_MAX(d->version, d->floors_found ? d->floor_version : 1);
    sbp_buffer_printf(out, "sbpcert-certificate %d\n", without_wide ? 2 : version);
    sbp_put_certified_operator(out, op, without_wide);
    sbp_buffer_puts(out, d->claims.data);
    put_scope(out, problem, of_checks && !without_wide && sbp_problem_leaves_lambda_open(problem));
    sbp_buffer_printf(out, "%send\n", d->floors_found ? sbp_buffer_text(&d->floors) : "");
    sbp_buffer_clear(&d->claims);
    sbp_buffer_clear(&d->floors);
    return d->floors_found || (!problem->and_larger && problem->nodes <= LARGEST_MATRIX) ||
           SBP_FAIL(error,
                    "the proof for %s on `nodes` %ld%s is not one that the format can hold; a "
                    "certificate can hold any one size up to %d",
                    op->name, problem->nodes, problem->and_larger ? "+" : "", LARGEST_MATRIX);
}

/* The forms whose signs are required, as ± the symmetric part of a part's form. */
static const struct {
    const char *name;
    slong sign, null_dimension;
    sbp_want want;
} signed_forms[SBP_PART_COUNT] = {[SBP_PART_D_PLUS] = {"upwind", -1, 0, SBP_WANT_SEMIDEFINITE},
                                  [SBP_PART_D2] = {"M", 1, 1, SBP_WANT_DEFINITE},
                                  [SBP_PART_A] = {"A", 1, 0, SBP_WANT_SEMIDEFINITE},
                                  [SBP_PART_D4] = {"N", 1, 2, SBP_WANT_DEFINITE}};

static void find_floor(draft *d, const sbp_matrices *m, const char *name, const sbp_band *form,
                       sbp_want want, slong null_dimension)
{
    sbp_question question = all_larger_sizes(d->problem, want);
    question.null_dimension = null_dimension;
    question.x = m->space.x;
    sbp_decision decision = {.value = {0, 1}};
    if (sbp_end_count(m->op) == 0) {
        sbp_find_symbol_floor(&decision.evidence, form, want);
    } else {
        sbp_decide(&decision, form, &question);
    }
    put_floor(d, name, &decision);
}

static void find_floors_of_part(draft *d, const sbp_matrices *m, sbp_part part)
{
    const sbp_part_info *info = sbp_parts + part;
    sbp_band view = {0};
    sbp_band form = {0};
    if (info->degree_of == SBP_PART_D1 && sbp_end_count(m->op) > 0) {
        sbp_matrices_get(&view, m, part, SBP_VIEW_WEIGHTED, NULL);
        sbp_band_mul_transposed(&form, &view, &view);
        find_floor(d, m, info->other_name, &form, SBP_WANT_DEFINITE, 1);
    }
    if (signed_forms[part].name != NULL) {
        sbp_matrices_get(&view, m, part, SBP_VIEW_FORM, NULL);
        sbp_band_symmetric_part(&form, &view);
        sbp_band_scale(&form, signed_forms[part].sign > 0 ? sbp_one : sbp_minus_one);
        find_floor(d, m, signed_forms[part].name, &form, signed_forms[part].want,
                   signed_forms[part].null_dimension);
    }
    sbp_band_clear(&form);
    sbp_band_clear(&view);
}

static bool claims_part(const sbp_operator *op, sbp_part part)
{
    return sbp_operator_states(op, part) ||
           (part == SBP_PART_D2 && sbp_operator_is_wide(op) && !op->no_second_derivative);
}

static void find_check_floors(draft *d)
{
    const sbp_operator *op = d->problem->op;
    sbp_matrices m;
    sbp_matrices_init(&m, op, sbp_operator_separated_size(op));
    for (sbp_part part = 0; d->floors_found && part < SBP_PART_COUNT; part++) {
        if (sbp_parts[part].shape == SBP_SHAPE_STENCIL && claims_part(op, part)) {
            find_floors_of_part(d, &m, part);
        }
    }
    sbp_matrices_clear(&m);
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
           (report->energy_is_definite || !claims_part(op, SBP_PART_D2));
}

bool sbp_put_check_certificate(sbp_buffer *out, const sbp_problem *problem,
                               const sbp_report *report, sbp_error **error)
{
    if (!is_proved(report->verdict) || report->residuals_only) {
        return refuse_unproved(error, problem);
    }
    if (!fits_the_format(report, problem->op)) {
        return SBP_FAIL(error, "the format proves the nullspace of M through M + Mᵀ, which here "
                               "has a null vector that is not constant");
    }
    /* A proof for every λ is shorter than one for a given λ. */
    sbp_problem general = *problem;
    if (problem->nodal != NULL) {
        general.nodal = NULL;
        general.lambda_kind = SBP_LAMBDA_UNSET;
        sbp_report *general_report = sbp_check_problem(&general);
        problem = fits_the_format(general_report, problem->op) ? &general : problem;
        sbp_report_free(general_report);
    }
    draft d = start_draft(problem);
    sbp_buffer_puts(&d.claims, "claim checks\n");
    if (d.floors_found) {
        find_check_floors(&d);
    }
    return finish(out, &d, true, error);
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
static bool norm_proves_bound(const draft *d, const fmpq_t beta)
{
    const sbp_problem *problem = d->problem;
    const slong separated = sbp_operator_separated_size(problem->op);
    const slong last = d->floors_found && problem->and_larger ? FLINT_MAX(problem->nodes, separated)
                                                              : problem->nodes;
    bool holds = true;
    for (slong n = problem->nodes; holds && n <= last; n++) {
        sbp_decision decision;
        const bool for_all = d->floors_found && n >= separated;
        holds = pencil_holds(&decision, problem, SBP_PENCIL_NORM, for_all ? separated : n, beta,
                             for_all ? all_larger_sizes(problem, SBP_WANT_SEMIDEFINITE)
                                     : (sbp_question){.want = SBP_WANT_SEMIDEFINITE});
        sbp_decision_clear(&decision);
    }
    return holds;
}

/* The format has a Gauss operator on [-1, 1], and its q goes as one over the length. */
static void put_bound(sbp_buffer *out, const fmpq_t bound, const sbp_operator *op)
{
    fmpq_t centre, scaled;
    fmpq_init(centre);
    fmpq_init(scaled);
    sbp_legendre_map(centre, scaled, op);
    fmpq_mul(scaled, !sbp_operator_has_tables(op) ? scaled : sbp_one, bound);
    sbp_put_fractions(out, &(const sbp_row){0, 1, scaled}, 1);
    fmpq_clear(scaled);
    fmpq_clear(centre);
}

static void add_bound(draft *d, const sbp_real *constant, sbp_constant which, sbp_pencil_kind kind)
{
    const sbp_problem *problem = d->problem;
    fmpq_t beta;
    fmpq_init(beta);
    choose_bound(beta, constant, which == SBP_CONSTANT_Q ? SBP_ROUND_UP : SBP_ROUND_DOWN,
                 d->floors_found && !problem->and_larger);
    sbp_buffer_printf(&d->claims, "claim %s ", sbp_constant_name(which));
    put_bound(&d->claims, beta, problem->op);
    if (which == SBP_CONSTANT_Q) {
        fmpq_div(beta, problem->lambda, beta);
    }
    if (sbp_operator_is_wide(problem->op)) {
        const bool is_old = sbp_least_certificate_version(problem->op) == 1;
        kind = is_old && norm_proves_bound(d, beta) ? SBP_PENCIL_NORM : kind;
        d->version = kind == SBP_PENCIL_NORM ? 1 : 2;
    }
    if (d->floors_found) {
        sbp_decision decision;
        pencil_holds(&decision, problem, kind, sbp_operator_separated_size(problem->op), beta,
                     all_larger_sizes(problem, SBP_WANT_SEMIDEFINITE));
        put_floor(d, sbp_constant_name(which), &decision);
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

bool sbp_put_bound_certificate(sbp_buffer *out, const sbp_problem *problem,
                               const sbp_penalties *penalties, sbp_error **error)
{
    const struct {
        sbp_constant which;
        sbp_pencil_kind kind;
    } bounds[] = {{SBP_CONSTANT_Q, SBP_PENCIL_ENERGY},
                  {SBP_CONSTANT_BORROWING_D2, SBP_PENCIL_D2},
                  {SBP_CONSTANT_BORROWING_D3, SBP_PENCIL_D3}};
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
    draft d = start_draft(problem);
    for (slong k = 0; k < SBP_COUNT(bounds); k++) {
        if (penalties->constants[bounds[k].which] != NULL) {
            add_bound(&d, penalties->constants[bounds[k].which], bounds[k].which, bounds[k].kind);
        }
    }
    return finish(out, &d, false, error);
}
