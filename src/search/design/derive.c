#include "search/design/derive.h"

#include "judge/check.h"
#include "operator/matrices.h"
#include "problem/values.h"
#include "search/design/fit.h"
#include "search/design/general.h"
#include "sizes/decide.h"

/* How closely the default entries follow the values that were found. */
enum { DIGITS = 2 };

static void move_rounded(sbp_operator *op, fmpq *values, slong digits)
{
    sbp_round_values(values, op, digits);
    sbp_parameters_move(&op->parameters, op->sections, values);
}

static bool has_weights_above(const sbp_operator *op, const fmpq_t least)
{
    const sbp_row *H = sbp_closure(op, SBP_PART_H)->rows;
    bool above = true;
    for (slong i = 0; above && i < H->length; i++) {
        above = fmpq_cmp(H->entries + i, least) > 0;
    }
    return above;
}

/* The first parameters are the last weights. Rounding them keeps each weight above half of `least`.
 */
static void set_weights(sbp_derivation *d, const sbp_weights *w, const fmpq_t least)
{
    const slong count = d->freedom[SBP_PART_H];
    fmpq *values = sbp_copy_values(d->op);
    sbp_row weights = {0};
    fmpq_t bound;
    fmpq_init(bound);
    fmpq_div_2exp(bound, least, 1);
    sbp_weights_lower_next_moment(&weights, w, least);
    slong digits = DIGITS;
    do {
        for (slong k = 0; k < count; k++) {
            fmpq_set(values + k, weights.entries + weights.length - count + k);
        }
        move_rounded(d->op, values, digits++);
    } while (count > 0 && !has_weights_above(d->op, bound));
    fmpq_clear(bound);
    sbp_row_clear(&weights);
    _fmpq_vec_clear(values, d->op->parameters.count + 1);
}

/* A quick look at the smallest size, and at one where the ends are apart. */
static bool energy_seems_definite(const sbp_operator *op)
{
    const slong sizes[] = {sbp_operator_smallest_size(op), sbp_operator_separated_size(op)};
    const sbp_question question = {.want = SBP_WANT_DEFINITE, .null_dimension = 1};
    bool definite = true;
    for (slong k = 0; definite && k < SBP_COUNT(sizes); k++) {
        sbp_matrices m;
        sbp_band M = {0};
        sbp_matrices_init(&m, op, sizes[k]);
        sbp_matrices_get(&M, &m, SBP_PART_D2, SBP_VIEW_FORM, NULL);
        definite = sbp_unproved_size(&M, &question) == 0;
        sbp_band_clear(&M);
        sbp_matrices_clear(&m);
    }
    return definite;
}

/* Moves to base + 2^doublings · slopes. */
static void move_along(sbp_operator *op, const fmpq *base, const fmpq *slopes, slong doublings)
{
    fmpq *values = sbp_copy_values(op);
    for (slong k = 0; k < op->parameters.count; k++) {
        fmpq_mul_2exp(values + k, slopes + k, (ulong)doublings);
        fmpq_add(values + k, values + k, base + k);
    }
    move_rounded(op, values, DIGITS);
    _fmpq_vec_clear(values, op->parameters.count + 1);
}

/* The M nearest to the stencil plus z I is that for z = 0, plus z times the projection onto
 * all that the parameters can change. So if any M with these weights is definite, this one is for a
 * large z. Returns whether one was found. */
static bool set_energy(sbp_operator *op)
{
    enum { MOST_DOUBLINGS = 40, HALVINGS_AT_FIRST = 4 };
    const slong count = op->parameters.count;
    fmpq *base = sbp_copy_values(op);
    fmpq *slopes = sbp_copy_values(op);
    sbp_fit_closure(base, op, SBP_PART_D2, sbp_zero);
    sbp_fit_closure(slopes, op, SBP_PART_D2, sbp_one);
    for (slong k = 0; k < count; k++) {
        fmpq_sub(slopes + k, slopes + k, base + k);
        fmpq_div_2exp(slopes + k, slopes + k, HALVINGS_AT_FIRST);
    }
    slong failing = 0;
    slong passing = MOST_DOUBLINGS + 1;
    while (passing - failing > 1) {
        const slong middle = (failing + passing) / 2;
        move_along(op, base, slopes, middle);
        if (energy_seems_definite(op)) {
            passing = middle;
        } else {
            failing = middle;
        }
    }
    /* One doubling more than it takes keeps M away from the singular. */
    move_along(op, base, slopes, passing <= MOST_DOUBLINGS ? passing + 1 : 1);
    _fmpq_vec_clear(slopes, count + 1);
    _fmpq_vec_clear(base, count + 1);
    return passing <= MOST_DOUBLINGS;
}

/* The least weight gives way, from its optimum, until M can be definite. */
static void choose_values(sbp_derivation *d, const sbp_weights *w, const sbp_setup *setup)
{
    static const fmpq proportions[] = {{1, 1}, {1, 2}, {1, 8}, {1, 100}};
    const slong attempts = d->freedom[SBP_PART_H] > 0 ? SBP_COUNT(proportions) : 1;
    fmpq_t least;
    fmpq_init(least);
    bool found = false;
    for (slong k = 0; !found && k < attempts; k++) {
        sbp_report_progress(setup, "seeking a certified member", k, attempts);
        fmpq_mul(least, &w->optimum, proportions + k);
        set_weights(d, w, least);
        found = d->ansatz.db_width == 0 || set_energy(d->op);
    }
    if (!found) {
        set_weights(d, w, &w->optimum);
    }
    fmpq *values = sbp_copy_values(d->op);
    sbp_fit_closure(values, d->op, SBP_PART_D1, sbp_zero);
    if (!found) {
        sbp_fit_closure(values, d->op, SBP_PART_D2, sbp_zero);
    }
    move_rounded(d->op, values, DIGITS);
    _fmpq_vec_clear(values, d->op->parameters.count + 1);
    fmpq_clear(least);
}

static void check_defaults(sbp_derivation *d, const sbp_setup *setup)
{
    sbp_setup *plain = sbp_setup_new();
    sbp_problem problem;
    sbp_setup_progress(plain, setup->progress, setup->progress_context);
    sbp_problem_init(&problem, d->op, plain, 1, NULL);
    problem.verdict_only = true;
    d->report = sbp_check_problem(&problem);
    sbp_problem_clear(&problem);
    sbp_setup_free(plain);
}

void sbp_derive(sbp_derivation *d, const sbp_setup *setup)
{
    sbp_ansatz *ansatz = &d->ansatz;
    const slong last = ansatz->closure > 0 ? ansatz->closure : SBP_MAX_DERIVED_CLOSURE;
    slong closure = FLINT_MAX(ansatz->closure, sbp_ansatz_shortest_closure(ansatz));
    for (; d->op == NULL && closure <= last; closure++) {
        sbp_weights w;
        sbp_report_progress(setup, "seeking positive weights", closure, 0);
        ansatz->closure = closure;
        sbp_weights_init(&w, ansatz);
        if (!sbp_weights_exist(&w)) {
            sbp_weights_clear(&d->witness);
            d->witness = w;
            continue;
        }
        d->op = sbp_general_operator(d->freedom, ansatz, setup);
        if (d->op != NULL) {
            choose_values(d, &w, setup);
            check_defaults(d, setup);
        }
        sbp_weights_clear(&w);
    }
}

void sbp_derivation_clear(sbp_derivation *d)
{
    sbp_row_clear(&d->ansatz.nodes);
    sbp_operator_free(d->op);
    sbp_weights_clear(&d->witness);
    sbp_report_free(d->report);
}
