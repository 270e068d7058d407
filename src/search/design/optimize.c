#include "search/design/optimize.h"

#include "exact/enclosure.h"
#include "family/dependence.h"
#include "identity/equations.h"
#include "judge/problem.h"
#include "problem/values.h"
#include "scheme/scheme.h"
#include "search/design/dirichlet.h"
#include "search/design/fit.h"

#include <math.h>

static void measure(sbp_merit *merit, const sbp_optimum *o, const sbp_members *members,
                    const fmpq *values)
{
    sbp_operator *member = sbp_operator_member(members->op, values);
    sbp_problem problem;
    sbp_dirichlet element;
    sbp_band excess = {0};
    sbp_problem_init(&problem, member, NULL, 1, NULL);
    problem.nodes = o->goal.nodes;
    problem.and_larger = false;
    merit->known = sbp_element_radius(&merit->radius, &problem);
    sbp_dirichlet_init(&element, problem.op, o->goal.nodes);
    sbp_dirichlet_get_error(&merit->error, &element);
    sbp_dirichlet_get_excess(&excess, &element, member, &o->goal.coercivity);
    merit->meets_goal =
        merit->known && sbp_sign_is_semidefinite(sbp_band_sign(NULL, &excess)) &&
        (fmpq_sgn(&o->goal.max_error) < 0 || fmpq_cmp(&merit->error, &o->goal.max_error) <= 0);
    sbp_band_clear(&excess);
    sbp_dirichlet_clear(&element);
    sbp_problem_clear(&problem);
    sbp_operator_free(member);
}

static double objective_of(const sbp_merit *merit, const sbp_goal *goal)
{
    return fmpq_get_d(&merit->radius) + fmpq_get_d(&goal->error_weight) * fmpq_get_d(&merit->error);
}

static bool keeps_identities(const sbp_members *members, slong parameter)
{
    fmpq *values = sbp_copy_values(members->op);
    fmpq_add_si(values + parameter, values + parameter, 1);
    sbp_operator *member = sbp_operator_member(members->op, values);
    const bool kept = sbp_stated_identities_hold(member, true);
    sbp_operator_free(member);
    _fmpq_vec_clear(values, members->op->parameters.count + 1);
    return kept;
}

/* The parameters in which the element is affine, all at once. With D2 stated in place of M, that
 * leaves out those of H. Those of Q matter only for compatibility. Returns whether H moves. */
static bool choose_parameters(slong *parameters, sbp_optimum *o, const sbp_members *members)
{
    const sbp_operator *op = members->op;
    bool moves_norm = false;
    for (slong k = 0; k < o->count; k++) {
        sbp_dependence d = {0};
        sbp_dependence_add(&d, op, k);
        const slong *moves = d.tables;
        const bool bilinear =
            moves[SBP_PART_NODES] + moves[SBP_PART_R] > 0 ||
            (moves[SBP_PART_H] > 0 &&
             (op->stated_as[SBP_PART_D2] == SBP_VIEW_PLAIN ||
              (o->goal.compatible && op->stated_as[SBP_PART_D1] == SBP_VIEW_PLAIN)));
        const bool matters = bilinear || (o->goal.compatible && moves[SBP_PART_D1] > 0) ||
                             moves[SBP_PART_H] + moves[SBP_PART_D2] + moves[SBP_PART_DB] > 0;
        o->held[k] = matters && (bilinear || (o->moving <= SBP_MAX_OPTIMIZED_PARAMETERS &&
                                              !keeps_identities(members, k)));
        if (matters && !o->held[k]) {
            parameters[o->moving++] = k;
            moves_norm = moves_norm || moves[SBP_PART_H] > 0;
        }
    }
    return moves_norm;
}

/* Each round starts from the last one's H and radius, as in Dinkelbach's method for a quotient. */
static bool solve(double *objective, fmpq *values, sbp_program *program, bool moves_norm,
                  const sbp_setup *listener)
{
    enum { MOST_ROUNDS = 12 };
    const double converged = 1e-5;
    double last = 0;
    for (slong round = 0; round < (moves_norm ? MOST_ROUNDS : 1); round++) {
        sbp_report_progress(listener, "solving the semidefinite program", round, 0);
        if (!sbp_program_solve(objective, values, program)) {
            return round > 0;
        }
        if (fabs(*objective - last) < converged * last) {
            break;
        }
        last = *objective;
    }
    return true;
}

/* With other weights, the entries of Q that are not parameters are no longer the small ones. */
static void refit_first_derivative(fmpq *values, const sbp_operator *op, slong digits)
{
    sbp_operator *moved = sbp_operator_copy(op);
    sbp_parameters_move(&moved->parameters, moved->sections, values);
    sbp_fit_closure(values, moved, SBP_PART_D1, sbp_zero);
    sbp_round_values(values, moved, digits);
    sbp_operator_free(moved);
}

/* The shortest decimals that meet the goal and lose next to nothing, or else the longest. */
static bool round_solution(sbp_optimum *o, const sbp_members *members, const sbp_program *program,
                           const fmpq *solution, double objective)
{
    enum { MOST_DIGITS = 12 };
    const double allowed_loss = 1.001;
    bool good = false;
    for (slong digits = 1; !good && digits <= MOST_DIGITS; digits++) {
        sbp_report_progress(members->listener, "rounding", digits, 0);
        for (slong k = 0; k < o->count; k++) {
            fmpq_set(o->values + k, solution + k);
        }
        sbp_round_values(o->values, members->op, digits);
        measure(&o->after, o, members, o->values);
        o->after.meets_goal =
            o->after.meets_goal &&
            (!o->goal.compatible || sbp_program_is_compatible(program, o->values));
        good = o->after.meets_goal && objective_of(&o->after, &o->goal) <= allowed_loss * objective;
    }
    return o->after.meets_goal;
}

/* Returns 0 if the values are certified, and else the size on which they are not. */
static slong certify(sbp_optimum *o, const sbp_members *members, const fmpq *values)
{
    sbp_report_progress(members->listener, "certifying", 0, 0);
    sbp_report *report = sbp_members_check(members, values, NULL);
    slong nodes = members->scope.nodes;
    o->obstacle = NULL;
    for (int id = SBP_CHECK_COUNT - 1; report != NULL && id >= 0; id--) {
        const sbp_finding *f = report->findings + id;
        if (f->required && f->status != SBP_STATUS_PROVED && f->status != SBP_STATUS_SKIPPED) {
            o->obstacle = f->check;
            nodes = FLINT_MAX(members->scope.nodes, f->nodes);
        }
    }
    const bool certified = report != NULL && report->verdict == SBP_VERDICT_CERTIFIED;
    sbp_report_free(report);
    return certified ? 0 : nodes;
}

/* The program sees one size. Where M fails on another, that joins the program. */
static bool search(sbp_optimum *o, const sbp_members *members, sbp_program *program,
                   bool moves_norm)
{
    enum { DIGITS_OF_Q = 2, LARGEST_GUARDED = 2 * SBP_MAX_OPTIMIZED_NODES };
    fmpq *solution = sbp_copy_values(members->op);
    double objective = 0;
    slong failing = -1;
    while (solve(&objective, solution, program, moves_norm, members->listener) &&
           round_solution(o, members, program, solution, objective)) {
        if (moves_norm && !o->goal.compatible) {
            refit_first_derivative(o->values, members->op, DIGITS_OF_Q);
        }
        failing = certify(o, members, o->values);
        if (failing == 0 || failing > LARGEST_GUARDED || o->obstacle == NULL ||
            o->obstacle->part != SBP_PART_D2 || program->guarded_count == SBP_MAX_GUARDED_SIZES) {
            break;
        }
        program->guarded[program->guarded_count++] = failing;
    }
    _fmpq_vec_clear(solution, o->count + 1);
    return failing == 0;
}

/* Whether the search can change any table that the check reads. Where H moves, Q is fitted anew. */
static bool search_affects(const sbp_check_info *check, const sbp_dependence *d)
{
    const slong *moves = d->tables;
    const bool first = moves[SBP_PART_D1] + moves[SBP_PART_D_PLUS] > 0;
    const bool second = moves[SBP_PART_D2] + moves[SBP_PART_DB] > 0;
    const bool reads_second =
        sbp_part_goes_with_db(check->part) || sbp_part_goes_with_db(check->also);
    return moves[SBP_PART_H] + moves[check->part] + moves[check->also] > 0 || first ||
           (second && reads_second);
}

/* A failure of the given member is one of every member that the search can reach, if it does not
 * depend on the parameters that move. */
static void seek_refutation(sbp_optimum *o, const sbp_members *members, const slong *parameters)
{
    sbp_dependence d = {0};
    for (slong k = 0; k < o->moving; k++) {
        sbp_dependence_add(&d, members->op, parameters[k]);
    }
    sbp_report *report = sbp_members_check(members, members->op->parameters.values, NULL);
    for (int id = 0; report != NULL && o->refutation.length == 0 && id < SBP_CHECK_COUNT; id++) {
        const sbp_finding *f = report->findings + id;
        if (f->required && f->status == SBP_STATUS_FAILED && !search_affects(f->check, &d)) {
            sbp_buffer_printf(&o->refutation, "%s fails on %ld nodes: %s", f->check->id, f->nodes,
                              sbp_finding_detail(f));
        }
    }
    sbp_report_free(report);
}

bool sbp_optimize(sbp_optimum *o, const sbp_members *members, sbp_error **error)
{
    const sbp_parameters *p = &members->op->parameters;
    o->count = p->count;
    o->held = sbp_allocate(p->count, sizeof *o->held);
    o->before = o->after = (sbp_merit){.radius = {0, 1}, .error = {0, 1}};
    slong *parameters = sbp_allocate(p->count, sizeof *parameters);
    const bool moves_norm = choose_parameters(parameters, o, members);
    if (o->moving > SBP_MAX_OPTIMIZED_PARAMETERS) {
        flint_free(parameters);
        return SBP_PAST_LIMIT(error, "%s has more than the limit of %d parameters in H, M and Db",
                              members->op->name, SBP_MAX_OPTIMIZED_PARAMETERS);
    }
    measure(&o->before, o, members, p->values);
    sbp_program program = {members->op, &o->goal, o->moving, parameters, .radius = {0, 1}};
    fmpq_set(&program.radius, moves_norm && o->before.known ? &o->before.radius : sbp_zero);
    o->values = sbp_copy_values(members->op);
    bool found = o->moving > 0 && search(o, members, &program, moves_norm);
    const bool no_gain =
        found ? objective_of(&o->before, &o->goal) <= objective_of(&o->after, &o->goal)
              : o->moving == 0;
    if (no_gain && o->before.meets_goal && certify(o, members, p->values) == 0) {
        _fmpq_vec_clear(o->values, p->count + 1);
        o->values = sbp_copy_values(members->op);
        measure(&o->after, o, members, o->values);
        found = true;
    }
    if (!found) {
        _fmpq_vec_clear(o->values, p->count + 1);
        o->values = NULL;
        seek_refutation(o, members, parameters);
    }
    fmpq_clear(&program.radius);
    flint_free(parameters);
    return true;
}

void sbp_optimum_clear(sbp_optimum *optimum)
{
    fmpq *numbers[] = {&optimum->goal.coercivity, &optimum->goal.error_weight,
                       &optimum->goal.max_error,  &optimum->before.radius,
                       &optimum->before.error,    &optimum->after.radius,
                       &optimum->after.error};
    for (slong k = 0; k < SBP_COUNT(numbers); k++) {
        fmpq_clear(numbers[k]);
    }
    if (optimum->values != NULL) {
        _fmpq_vec_clear(optimum->values, optimum->count + 1);
    }
    flint_free(optimum->held);
    sbp_buffer_clear(&optimum->refutation);
}
