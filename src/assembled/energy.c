#include "assembled/energy.h"

#include "assembled/prove.h"
#include "assembled/prove_exactly.h"
#include "exact/decimal.h"
#include "exact/fraction.h"
#include "exact/real.h"

#include <math.h>
#include <stdlib.h>

enum { NORM_DIGITS = 2, ROOT_BITS = 64 };

/* Up to so many unknowns, another factor costs little, and brings the bound down to the rate. */
enum { MOST_FOR_SHARP_BOUND = 10000 };
static const double sharp_proportion = 1e-6, radius_proportion = 0.008;

/* The first shift lies so far below the allowed growth, which leaves it above 0 by default. */
static const double margin_proportion = 0.9 * SBP_ROUNDED_PROPORTION;

typedef struct {
    sbp_energy *energy;
    const sbp_system_request *request;
    sbp_system system;
    sbp_bracket bracket;
    double skew_norm; /* proved, in the scaled system */
    sbp_error **error;
} judge;

static void set_figure(fmpq **figure, const fmpq_t value)
{
    *figure = *figure != NULL ? *figure : _fmpq_vec_init(1);
    fmpq_set(*figure, value);
}

static void forget_figure(fmpq **figure)
{
    if (*figure != NULL) {
        _fmpq_vec_clear(*figure, 1);
    }
    *figure = NULL;
}

static void multiply_by_power_of_two(fmpq_t value, int exponent)
{
    (exponent >= 0 ? fmpq_mul_2exp : fmpq_div_2exp)(value, value, (flint_bitcnt_t)abs(exponent));
}

/* From the scaled system to the user's units, exactly. */
static void take_figure(fmpq **figure, const judge *j, double scaled)
{
    forget_figure(figure);
    if (isfinite(scaled)) {
        *figure = _fmpq_vec_init(1);
        sbp_from_double(*figure, scaled);
        multiply_by_power_of_two(*figure, j->system.exponent);
    }
}

static void round_figure(fmpq *figure, slong digits, sbp_rounding rounding)
{
    if (figure != NULL) {
        sbp_round_decimal(figure, figure, digits, rounding);
    }
}

/* Sets the growth that is allowed, and returns about that in the scaled system, within the range
 * where eigenvalues can be. */
static double take_allowed_growth(judge *j)
{
    sbp_energy *e = j->energy;
    take_figure(&e->allowed, j,
                j->request->rounding > 0 ? SBP_ROUNDED_PROPORTION * j->system.norm : 0);
    round_figure(e->allowed, NORM_DIGITS, SBP_ROUND_NEAREST);
    if (j->request->growth != NULL || e->allowed == NULL) {
        set_figure(&e->allowed, j->request->growth != NULL ? j->request->growth : sbp_zero);
    }
    fmpq_t scaled;
    fmpq_init(scaled);
    fmpq_set(scaled, e->allowed);
    multiply_by_power_of_two(scaled, -j->system.exponent);
    const double range = 2 * j->system.norm + 1;
    const double allowed = fmax(-range, fmin(sbp_to_double(scaled), range));
    fmpq_clear(scaled);
    return allowed;
}

static void take_proportions(sbp_energy *e, slong size)
{
    double total = 0;
    e->peak = 0;
    for (slong i = 0; i < size; i++) {
        e->proportions[i] = fmax(e->proportions[i], 0);
        total += e->proportions[i];
        e->peak = e->proportions[i] > e->proportions[e->peak] ? i : e->peak;
    }
    for (slong i = 0; total > 0 && i < size; i++) {
        e->proportions[i] /= total;
    }
}

/* Puts a mode in the user's unknowns, with its largest entry from 1 to 2. `scaled` becomes exactly
 * the vector that it stands for, but for a factor. */
static void take_mode(judge *j, double *scaled)
{
    sbp_energy *e = j->energy;
    const slong size = j->request->size;
    const int *powers = j->system.powers;
    double largest = 0;
    for (slong i = 0; i < size; i++) {
        scaled[i] = isfinite(scaled[i]) ? scaled[i] : 0;
        e->mode[i] = ldexp(scaled[i], powers[i]);
        largest = fabs(e->mode[i]) > fabs(largest) ? e->mode[i] : largest;
    }
    const int exponent = isnormal(largest) ? ilogb(largest) : 0;
    for (slong i = 0; i < size; i++) {
        const double entry = ldexp(copysign(1, largest) * scaled[i], powers[i] - exponent);
        e->mode[i] = isnormal(entry) && isnormal(scaled[i]) ? entry : 0;
        scaled[i] = e->mode[i] != 0 ? scaled[i] : 0;
    }
    sbp_balls_apply(e->proportions, &j->system.metric.G, scaled);
    for (slong i = 0; i < size; i++) {
        e->proportions[i] *= scaled[i];
    }
    take_proportions(e, size);
}

/* The mode's own rate is the best estimate, with the digits that it supports. */
static void take_rate(judge *j)
{
    sbp_energy *e = j->energy;
    arb_t quotient;
    arf_t lower;
    arb_init(quotient);
    arf_init(lower);
    take_mode(j, j->bracket.mode);
    sbp_prove_quotient(quotient, &j->system.A, &j->system.metric.G, j->bracket.mode);
    if (arb_is_finite(quotient)) {
        const double rate = arf_get_d(arb_midref(quotient), ARF_RND_NEAR);
        const double error = fmax(mag_get_d(arb_radref(quotient)), j->bracket.uncertainty);
        const double digits = fmin(log10(fabs(rate) / error), SBP_ENERGY_DIGITS);
        arb_get_lbound_arf(lower, quotient, ROOT_BITS);
        take_figure(&e->mode_rate, j, arf_get_d(lower, ARF_RND_FLOOR));
        take_figure(&e->rate, j, fabs(rate) > mag_get_d(arb_radref(quotient)) ? rate : 0);
        round_figure(e->rate, lround(fmax(ceil(digits), 1)), SBP_ROUND_NEAREST);
    }
    arf_clear(lower);
    arb_clear(quotient);
}

static void take_verdict(judge *j)
{
    sbp_energy *e = j->energy;
    if (j->bracket.refused) {
        return;
    }
    take_rate(j);
    take_figure(&e->bound, j, j->bracket.bound);
    if (e->bound != NULL && fmpq_cmp(e->bound, e->allowed) <= 0) {
        e->verdict = SBP_VERDICT_CERTIFIED;
    } else if (e->mode_rate != NULL && fmpq_cmp(e->mode_rate, e->allowed) > 0) {
        e->verdict = SBP_VERDICT_REFUTED;
    }
}

static void take_exact_mode(judge *j)
{
    const sbp_row *mode = &j->energy->exact_mode;
    fmpq_t largest, entry;
    fmpq_init(largest);
    fmpq_init(entry);
    sbp_row_magnitude(largest, mode);
    for (slong i = 0; i < j->request->size; i++) {
        fmpq_div(entry, sbp_row_get(mode, i), largest);
        j->bracket.mode[i] = ldexp(sbp_to_double(entry), -j->system.powers[i]);
    }
    take_mode(j, j->bracket.mode);
    fmpq_clear(entry);
    fmpq_clear(largest);
}

static void decide_exactly(judge *j)
{
    sbp_energy *e = j->energy;
    sbp_exact_system exact;
    fmpq_t rate;
    fmpq_init(rate);
    sbp_report_progress(j->request->setup, "the growth rate: exact elimination", 0, 0);
    const sbp_sign sign =
        sbp_exact_system_init(&exact, j->request->size, j->request->H, j->request->L)
            ? sbp_exact_system_sign(&e->exact_mode, rate, &exact, e->allowed)
            : SBP_SIGN_UNKNOWN;
    if (sbp_sign_is_semidefinite(sign)) {
        e->verdict = SBP_VERDICT_CERTIFIED;
        set_figure(&e->bound, e->allowed);
    }
    if (sign == SBP_SIGN_SINGULAR || sign == SBP_SIGN_INDEFINITE) {
        e->verdict = sign == SBP_SIGN_SINGULAR ? SBP_VERDICT_CERTIFIED : SBP_VERDICT_REFUTED;
        e->rate_is_exact = sign == SBP_SIGN_SINGULAR;
        set_figure(&e->mode_rate, rate);
        set_figure(&e->rate, rate);
        take_exact_mode(j);
    }
    fmpq_clear(rate);
    sbp_exact_system_clear(&exact);
}

static void judge_growth(judge *j, double allowed)
{
    sbp_energy *e = j->energy;
    sbp_bracket *b = &j->bracket;
    e->mode = sbp_allocate(j->request->size, sizeof *e->mode);
    /* For most stable systems this is the only factor, and its slack fits in the margin. */
    sbp_bracket_try(b, allowed - margin_proportion * j->system.norm);
    sbp_bracket_converge(b);
    if (j->request->size <= MOST_FOR_SHARP_BOUND) {
        sbp_bracket_close(b, -INFINITY, sharp_proportion);
    }
    take_verdict(j);
    if (e->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_bracket_close(b, allowed, 0);
        take_verdict(j);
    }
    if (e->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_bracket_try_guarded(b, allowed - sharp_proportion * fabs(allowed));
        take_verdict(j);
    }
    if (!b->refused && e->verdict == SBP_VERDICT_UNDECIDED) {
        decide_exactly(j);
    }
}

/* Exact numbers have no rounding to hide behind. */
static void take_symmetry(judge *j)
{
    sbp_energy *e = j->energy;
    const sbp_system_request *r = j->request;
    const sbp_asymmetry *asymmetry = &j->system.asymmetry;
    sbp_exact_system exact = {0};
    e->symmetric = !asymmetry->beyond_rounding;
    e->place[0] = asymmetry->place[0];
    e->place[1] = asymmetry->place[1];
    double least = INFINITY;
    for (slong i = 0; i < r->size; i++) {
        least = fmin(least, j->system.metric.least[i]);
    }
    j->skew_norm = sbp_round_bound_up(asymmetry->bound / least);
    take_figure(&e->asymmetry, j, j->skew_norm);
    if (e->symmetric && r->rounding == 0 && (r->wave || r->time_step) &&
        sbp_exact_system_init(&exact, r->size, r->H, r->L)) {
        e->symmetric = !sbp_exact_system_is_lopsided(e->place, &exact);
        if (e->symmetric) {
            set_figure(&e->asymmetry, sbp_zero);
        }
    }
    sbp_exact_system_clear(&exact);
}

static void refute_wave(judge *j)
{
    sbp_energy *e = j->energy;
    e->verdict = SBP_VERDICT_REFUTED;
    for (slong i = 0; i < j->request->size; i++) {
        e->proportions[i] = j->system.asymmetry.rows[i];
    }
    e->proportions[e->place[0]] += e->proportions[e->place[0]] == 0;
    take_proportions(e, j->request->size);
    e->peak = e->place[0];
}

static double bound_largest(sbp_bracket *b, double enough, double proportion)
{
    b->task = "the time step";
    sbp_bracket_start(b);
    sbp_bracket_estimate(b);
    sbp_bracket_close(b, enough, proportion);
    return b->bound;
}

/* Whether the rest of L leaves the bound within 1%, which spares the larger factor of LᵀH L. */
static bool is_nearly_symmetric(const judge *j)
{
    const sbp_energy *e = j->energy;
    return e->mode != NULL && j->skew_norm <= (0.01 - radius_proportion) / 2 * j->system.norm;
}

/* The norm is at most that of the self-adjoint part, on either side, plus that of the rest. */
static void bound_symmetric_norm(judge *j)
{
    sbp_energy *e = j->energy;
    sbp_bracket *b = &j->bracket;
    sbp_bracket_close(b, j->system.norm, radius_proportion);
    const double above = b->bound;
    b->sign = -1;
    take_figure(&e->radius, j, fmax(above, bound_largest(b, above, radius_proportion)));
    if (e->radius != NULL && e->asymmetry != NULL) {
        fmpq_add(e->radius, e->radius, e->asymmetry);
    } else {
        forget_figure(&e->radius);
    }
}

/* t² G - Lᵀ G L ⪰ 0 says that the norm is at most t. */
static void bound_norm(judge *j)
{
    sbp_energy *e = j->energy;
    sbp_bracket *b = &j->bracket;
    sbp_balls square;
    sbp_factor_free(b->factor);
    b->factor = NULL;
    sbp_report_progress(j->request->setup, "the time step: forming LᵀH L", 0, 0);
    b->refused = !sbp_system_get_square(&square, &j->system, j->error);
    if (!b->refused) {
        b->A = &square;
        take_figure(&e->radius, j, bound_largest(b, -INFINITY, 2 * radius_proportion));
        b->A = NULL;
    }
    if (e->radius != NULL) {
        multiply_by_power_of_two(e->radius, j->system.exponent);
        sbp_bound_square_root(e->radius, ROOT_BITS, SBP_ROUND_UP);
    }
    sbp_balls_clear(&square);
}

/* To their safe sides, but never across the growth that is allowed. */
static void round_figures(sbp_energy *e)
{
    round_figure(e->norm, NORM_DIGITS, SBP_ROUND_NEAREST);
    round_figure(e->asymmetry, NORM_DIGITS, SBP_ROUND_UP);
    round_figure(e->radius, SBP_ENERGY_DIGITS, SBP_ROUND_UP);
    round_figure(e->bound, SBP_ENERGY_DIGITS, SBP_ROUND_UP);
    if (e->verdict == SBP_VERDICT_CERTIFIED && fmpq_cmp(e->bound, e->allowed) > 0) {
        fmpq_set(e->bound, e->allowed);
    }
    if (e->rate != NULL && !e->rate_is_exact) {
        round_figure(e->rate, SBP_ENERGY_DIGITS, SBP_ROUND_NEAREST);
    }
    if (e->rate != NULL && e->bound != NULL && fmpq_cmp(e->rate, e->bound) > 0) {
        fmpq_set(e->rate, e->bound);
    }
    fmpq_t shorter;
    fmpq_init(shorter);
    for (slong digits = SBP_ENERGY_DIGITS; e->mode_rate != NULL; digits *= 2) {
        sbp_round_decimal(shorter, e->mode_rate, digits, SBP_ROUND_DOWN);
        if (e->verdict != SBP_VERDICT_REFUTED || fmpq_cmp(shorter, e->allowed) > 0) {
            fmpq_set(e->mode_rate, shorter);
            break;
        }
    }
    fmpq_clear(shorter);
}

bool sbp_energy_judge(sbp_energy *energy, const sbp_system_request *request, sbp_error **error)
{
    judge j = {.energy = energy, .request = request, .error = error};
    *energy = (sbp_energy){.verdict = SBP_VERDICT_UNDECIDED};
    if (!sbp_system_init(&j.system, request, error)) {
        sbp_system_clear(&j.system);
        return false;
    }
    j.bracket = (sbp_bracket){.A = &j.system.A,
                              .sign = 1,
                              .metric = &j.system.metric,
                              .setup = request->setup,
                              .task = "the growth rate",
                              .error = error};
    sbp_bracket_start(&j.bracket);
    energy->proportions = sbp_allocate(request->size, sizeof *energy->proportions);
    take_figure(&energy->norm, &j, j.system.norm);
    take_symmetry(&j);
    const double allowed = take_allowed_growth(&j);
    if (request->wave && !energy->symmetric) {
        refute_wave(&j);
    } else {
        judge_growth(&j, allowed);
    }
    if (request->time_step && request->L->count == 0) {
        set_figure(&energy->radius, sbp_zero);
    } else if (request->time_step && !j.bracket.refused) {
        (is_nearly_symmetric(&j) ? bound_symmetric_norm : bound_norm)(&j);
    }
    round_figures(energy);
    sbp_bracket_clear(&j.bracket);
    sbp_system_clear(&j.system);
    return !j.bracket.refused;
}

void sbp_energy_clear(sbp_energy *energy)
{
    fmpq **figures[] = {&energy->allowed,   &energy->norm,      &energy->rate,  &energy->bound,
                        &energy->mode_rate, &energy->asymmetry, &energy->radius};
    for (slong k = 0; k < SBP_COUNT(figures); k++) {
        forget_figure(figures[k]);
    }
    flint_free(energy->mode);
    flint_free(energy->proportions);
    sbp_row_clear(&energy->exact_mode);
}
