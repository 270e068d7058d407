/* A trial with m directions is solved from m of its equations, and judged by all the others. */
#include "search/faults/linear.h"

#include <math.h>
#include <string.h>

/* Far above the error of doubles, relative to the terms of a sum. */
static const double NOISE = 1e-10;

typedef struct {
    slong equation;
    double residual, allowance, noise; /* after the known changes */
    bool nonlinear, banned, solved;
} local_row;

/* The equations that a trial touches. */
typedef struct {
    const sbp_linearization *linear;
    slong count, width;
    local_row *rows;
    double *slopes; /* count by width */
    slong broken;   /* of them, before the trial */
    bool scales;    /* the direction consists of rounded entries, and so magnifies their rounding */
} local_system;

static local_row *touch(local_system *s, const sbp_use *use)
{
    enum { COST_OF_A_USE = 4 };
    slong *index = s->linear->local_index + use->equation;
    if (*index == 0) {
        s->rows = sbp_grow(s->rows, s->count, sizeof *s->rows);
        const sbp_linear_row *row = s->linear->equations + use->equation;
        s->rows[s->count] =
            (local_row){.equation = use->equation,
                        .residual = row->residual,
                        .allowance = row->allowance,
                        .noise = (NOISE + s->linear->rounding) * fabs(row->residual)};
        s->broken += row->broken;
        *index = ++s->count;
    }
    s->rows[*index - 1].nonlinear |= use->nonlinear;
    *s->linear->work -= COST_OF_A_USE;
    return s->rows + *index - 1;
}

static void add_changes(local_system *s, const sbp_trial *trial)
{
    const sbp_linearization *linear = s->linear;
    for (slong k = 0; k < trial->change_count; k++) {
        const struct sbp_change *change = trial->changes + k;
        for (slong u = linear->first_use[change->entry]; u < linear->first_use[change->entry + 1];
             u++) {
            local_row *row = touch(s, linear->uses + u);
            const double term = linear->uses[u].slope * change->amount;
            row->residual += term;
            row->allowance += fabs(linear->uses[u].slope) * change->error;
            row->noise += (NOISE + linear->rounding) * fabs(term);
        }
    }
}

/* With `sizes` NULL, it only touches the equations. */
static void add_direction(local_system *s, double *sizes, const sbp_sparse *direction, slong d)
{
    const sbp_linearization *linear = s->linear;
    for (slong k = 0; k < direction->count; k++) {
        const sbp_sparse_term *t = direction->terms + k;
        const double value = sbp_to_double(&t->value);
        for (slong u = linear->first_use[t->index]; u < linear->first_use[t->index + 1]; u++) {
            const local_row *row = touch(s, linear->uses + u);
            if (sizes != NULL) {
                const slong at = (row - s->rows) * s->width + d;
                s->slopes[at] += linear->uses[u].slope * value;
                sizes[at] += fabs(linear->uses[u].slope * value);
            }
        }
    }
}

static void local_system_init(local_system *s, const sbp_linearization *linear,
                              const sbp_trial *trial)
{
    *s = (local_system){.linear = linear, .width = trial->direction_count};
    s->scales = s->width == 1 && trial->directions->count > 1;
    add_changes(s, trial);
    for (slong d = 0; d < s->width; d++) {
        add_direction(s, NULL, trial->directions + d, d);
    }
    s->slopes = sbp_allocate(s->count * s->width, sizeof(double));
    double *sizes = sbp_allocate(s->count * s->width, sizeof(double));
    for (slong d = 0; d < s->width; d++) {
        add_direction(s, sizes, trial->directions + d, d);
    }
    for (slong k = 0; k < s->count * s->width; k++) {
        const double cancelled = NOISE * sizes[k] + (s->scales ? s->rows[k].allowance : 0);
        s->slopes[k] = fabs(s->slopes[k]) > cancelled ? s->slopes[k] : 0;
    }
    for (slong i = 0; i < s->count; i++) {
        linear->local_index[s->rows[i].equation] = 0;
    }
    flint_free(sizes);
}

/* The equation with the fewest unknowns, and of those the sharpest; -1 if none has any. */
static slong choose_pivot(slong *column, const local_system *s, const bool *open)
{
    slong best = -1;
    slong fewest = WORD_MAX;
    double sharpest = 0;
    for (slong i = 0; i < s->count; i++) {
        const local_row *row = s->rows + i;
        const double *slopes = s->slopes + i * s->width;
        slong unknowns = 0;
        slong largest = -1;
        for (slong d = 0; !row->banned && !row->solved && !row->nonlinear && d < s->width; d++) {
            if (open[d] && slopes[d] != 0) {
                unknowns++;
                largest = largest < 0 || fabs(slopes[d]) > fabs(slopes[largest]) ? d : largest;
            }
        }
        const double error =
            unknowns > 0 ? (row->allowance + row->noise) / fabs(slopes[largest]) : 0;
        if (unknowns > 0 && (unknowns < fewest || (unknowns == fewest && error < sharpest))) {
            best = i;
            fewest = unknowns;
            sharpest = error;
            *column = largest;
        }
    }
    return best;
}

static void eliminate(local_system *s, slong pivot, slong column)
{
    const double cancellation = 1e-8;
    const double *source = s->slopes + pivot * s->width;
    for (slong i = 0; i < s->count; i++) {
        double *slopes = s->slopes + i * s->width;
        const double factor = slopes[column] / source[column];
        if (i == pivot || factor == 0) {
            continue;
        }
        for (slong d = 0; d < s->width; d++) {
            const double reduced = slopes[d] - factor * source[d];
            slopes[d] = fabs(reduced) > cancellation * fabs(slopes[d]) ? reduced : 0;
        }
        s->rows[i].residual -= factor * s->rows[pivot].residual;
        s->rows[i].allowance += fabs(factor) * s->rows[pivot].allowance;
        s->rows[i].noise += fabs(factor) * s->rows[pivot].noise;
    }
    s->rows[pivot].solved = true;
}

/* An equation that is not linear in the change gets the benefit of the others, if they all hold. */
static slong count_remaining(const local_system *s, double magnification)
{
    slong broken = 0;
    bool nonlinear = false;
    bool confirmed = false;
    for (const local_row *row = s->rows; row < s->rows + s->count; row++) {
        const bool holds = fabs(row->residual) <= magnification * row->allowance + row->noise;
        nonlinear = nonlinear || row->nonlinear;
        broken += !row->nonlinear && !row->solved && !holds;
        confirmed = confirmed || (!row->nonlinear && s->linear->equations[row->equation].broken);
    }
    const bool credible = !nonlinear || (broken == 0 && confirmed);
    return credible ? s->linear->broken - s->broken + broken : WORD_MAX;
}

/* Solves for the wanted directions, and unwants those whose multiple may be zero. The equations of
 * the fit are left as local indices. Returns whether any was unwanted. */
static bool solve(sbp_fit *fit, const local_system *given, bool *wanted)
{
    local_system s = *given;
    s.rows = sbp_allocate(s.count, sizeof *s.rows);
    s.slopes = sbp_allocate(s.count * s.width, sizeof(double));
    memcpy(s.rows, given->rows, (size_t)s.count * sizeof *s.rows);
    memcpy(s.slopes, given->slopes, (size_t)(s.count * s.width) * sizeof(double));
    *s.linear->work -= (double)(s.count * (s.width + 2) * (s.width + 2));
    bool open[SBP_MAX_DIRECTIONS] = {0};
    slong unknowns = 0;
    for (slong d = 0; d < s.width; d++) {
        open[d] = wanted[d];
        unknowns += wanted[d];
    }
    slong column = 0;
    fit->count = 0;
    for (slong pivot = choose_pivot(&column, &s, open); pivot >= 0;
         pivot = choose_pivot(&column, &s, open)) {
        eliminate(&s, pivot, column);
        open[column] = false;
        fit->terms[fit->count].direction = column;
        fit->terms[fit->count++].equation = pivot;
    }
    bool fewer = false;
    double magnification = 1;
    for (slong k = 0; fit->count == unknowns && k < unknowns; k++) {
        const slong d = fit->terms[k].direction;
        const local_row *row = s.rows + fit->terms[k].equation;
        const double slope = s.slopes[fit->terms[k].equation * s.width + d];
        fit->terms[k].multiple = -row->residual / slope;
        magnification = s.scales ? fmax(1, fabs(1 + fit->terms[k].multiple)) : 1;
        fit->terms[k].error = magnification * row->allowance / fabs(slope) +
                              s.linear->rounding * fabs(fit->terms[k].multiple);
        wanted[d] = fabs(row->residual) > row->allowance + row->noise;
        fewer = fewer || !wanted[d];
    }
    fit->remaining = fit->count == unknowns ? count_remaining(&s, magnification) : WORD_MAX;
    fit->equations = s.count;
    flint_free(s.slopes);
    flint_free(s.rows);
    return fewer;
}

/* Keeps the better of the two. `first` gets the fit of all directions. */
static void improve(sbp_fit *best, sbp_fit *first, const local_system *s)
{
    bool wanted[SBP_MAX_DIRECTIONS];
    memset(wanted, true, sizeof wanted);
    bool fewer = solve(first, s, wanted);
    sbp_fit fit = *first;
    while (fewer) {
        fewer = solve(&fit, s, wanted);
    }
    if (fit.remaining < WORD_MAX && fit.remaining + fit.count - best->count < best->remaining) {
        *best = fit;
    }
}

void sbp_fit_trial(sbp_fit *fit, const sbp_linearization *linear, const sbp_trial *trial)
{
    enum { RETRIES_OF_ONE = 3, MOST_RETRIES = 12 };
    local_system s;
    local_system_init(&s, linear, trial);
    fit->remaining = WORD_MAX;
    fit->count = 0;
    const bool single = s.width == 1 && trial->change_count == 0;
    for (slong i = 0; single && i < s.count; i++) {
        s.rows[i].banned = !linear->equations[s.rows[i].equation].broken;
    }
    sbp_fit first = {0};
    sbp_fit other;
    if (s.broken > 0) {
        improve(fit, &first, &s);
    }
    /* A second fault may spoil an equation that was solved, so each is left out in turn. */
    const slong retries = single ? RETRIES_OF_ONE : FLINT_MIN(first.count, MOST_RETRIES);
    for (slong k = 0; k < retries && first.count > 0 && fit->remaining > linear->broken - s.broken;
         k++) {
        local_row *row = s.rows + first.terms[single ? 0 : first.count - 1 - k].equation;
        row->banned = true;
        if (linear->equations[row->equation].broken) {
            improve(fit, single ? &first : &other, &s);
        }
        row->banned = single;
    }
    for (slong k = 0; k < fit->count; k++) {
        fit->terms[k].equation = s.rows[fit->terms[k].equation].equation;
    }
    flint_free(s.slopes);
    flint_free(s.rows);
}

bool sbp_fit_exactly(fmpq *multiples, const sbp_fit *fit, const sbp_linearization *linear,
                     const sbp_trial *trial, const sbp_operator *changed)
{
    const slong n = fit->count;
    fmpq_mat_t system;
    fmpq_mat_init(system, n, n + 1);
    for (slong i = 0; i < n; i++) {
        const sbp_linear_row *row = linear->equations + fit->terms[i].equation;
        fmpq *target = fmpq_mat_entry(system, i, n);
        fmpq_neg(target, &row->exact_residual);
        for (slong k = 0; k < row->gradient.count; k++) {
            const sbp_sparse_term *term = row->gradient.terms + k;
            const sbp_position position = linear->numbering.positions[term->index];
            fmpq_addmul(target, &term->value, sbp_value_at(linear->op->sections, position));
            fmpq_submul(target, &term->value, sbp_value_at(changed->sections, position));
        }
        for (slong j = 0; j < n; j++) {
            sbp_sparse_dot(fmpq_mat_entry(system, i, j), &row->gradient,
                           trial->directions + fit->terms[j].direction);
        }
    }
    const bool solved = n == 0 || (fmpq_mat_rref(system, system) == n &&
                                   fmpq_is_one(fmpq_mat_entry(system, n - 1, n - 1)));
    for (slong i = 0; i < n; i++) {
        fmpq_set(multiples + i, fmpq_mat_entry(system, i, n));
    }
    fmpq_mat_clear(system);
    return solved;
}
