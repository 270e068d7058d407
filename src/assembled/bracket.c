#include "assembled/bracket.h"

#include "assembled/prove.h"
#include "assembled/search_lanczos.h"

#include <math.h>

enum { PLAIN_STEPS = 48, INVERSE_STEPS = 32, MOST_SHIFTS = 24 };

/* No eigenvalue is known better than the second, with entries near 1. */
static const double wanted_accuracy = 1e-9, noise = 4 * SBP_ROUNDOFF;

bool sbp_metric_solve(const sbp_metric *metric, double *x)
{
    for (slong i = 0; metric->factor == NULL && i < metric->G.size; i++) {
        x[i] /= metric->G.values[i];
    }
    return metric->factor == NULL || metric->factor->solve(metric->factor, x);
}

void sbp_bracket_start(sbp_bracket *b)
{
    b->bound = b->holds = b->slack = b->uncertainty = INFINITY;
    b->estimate = b->fails = -INFINITY;
    b->factored = false;
    b->mode = sbp_reallocate(b->mode, b->A->size, sizeof *b->mode);
}

void sbp_bracket_clear(sbp_bracket *b)
{
    sbp_factor_free(b->factor);
    flint_free(b->mode);
}

static void run_out_of_memory(sbp_bracket *b)
{
    if (!b->refused) {
        sbp_error_set(b->error, "there is not enough memory for a factor of these %ld unknowns",
                      b->A->size);
    }
    b->refused = true;
}

static void report(const sbp_bracket *b, const char *step)
{
    sbp_buffer text = {0};
    sbp_buffer_printf(&text, "%s: %s", b->task, step);
    sbp_report_progress(b->setup, text.data, 0, 0);
    sbp_buffer_clear(&text);
}

/* Clears B, and returns its slack; infinite if it has no factor. */
static double find_slack(sbp_bracket *b, sbp_balls *B)
{
    if (b->factor == NULL) {
        report(b, "ordering the unknowns");
        b->factor = sbp_factor_new(B, b->error);
        b->refused = b->factor == NULL;
    }
    report(b, "factoring");
    const sbp_factor_status status =
        b->factor != NULL ? b->factor->compute(b->factor, B) : SBP_FACTOR_OUT_OF_MEMORY;
    const double slack =
        status == SBP_FACTOR_DONE ? sbp_prove_slack(b->factor, B, b->metric->least) : INFINITY;
    sbp_balls_clear(B);
    if (status == SBP_FACTOR_OUT_OF_MEMORY) {
        run_out_of_memory(b);
    }
    return slack;
}

bool sbp_bracket_try(sbp_bracket *b, double shift)
{
    if (b->refused) {
        return false;
    }
    sbp_balls B;
    sbp_balls_init_sum(&B, shift, &b->metric->G, -b->sign, b->A);
    const double slack = find_slack(b, &B);
    b->factored = isfinite(slack);
    b->slack = b->factored ? slack : b->slack;
    b->bound = fmin(b->bound, nextafter(shift + slack, INFINITY));
    *(b->factored ? &b->holds : &b->fails) = shift;
    return b->factored;
}

void sbp_bracket_try_guarded(sbp_bracket *b, double shift)
{
    if (b->refused || b->metric->factor == NULL || !isfinite(b->slack)) {
        return;
    }
    /* Such a metric has one weight for all unknowns. */
    const double guard = 2 * b->slack;
    sbp_balls identity, shifted, B;
    sbp_balls_init_identity(&identity, b->A->size);
    sbp_balls_init_sum(&shifted, shift, &b->metric->G, -b->sign, b->A);
    sbp_balls_init_sum(&B, 1, &shifted, -sbp_round_bound_up(guard * *b->metric->least), &identity);
    sbp_balls_clear(&shifted);
    sbp_balls_clear(&identity);
    b->bound = find_slack(b, &B) <= guard ? fmin(b->bound, shift) : b->bound;
    b->factored = false;
}

/* G⁻¹ (±A), or (holds · G ∓ A)⁻¹ G. */
static void apply(void *context, double *y, const double *x)
{
    sbp_bracket *b = context;
    sbp_balls_apply(y, b->factored ? &b->metric->G : b->A, x);
    for (slong i = 0; !b->factored && i < b->A->size; i++) {
        y[i] *= b->sign;
    }
    if (!(b->factored ? b->factor->solve(b->factor, y) : sbp_metric_solve(b->metric, y))) {
        run_out_of_memory(b);
    }
}

static bool is_accurate(const sbp_bracket *b)
{
    return b->uncertainty <= wanted_accuracy * fabs(b->estimate) + noise;
}

static bool take_ritz(void *context, sbp_ritz ritz)
{
    sbp_bracket *b = context;
    b->estimate = b->factored ? b->holds - 1 / ritz.value : ritz.value;
    b->uncertainty =
        b->factored ? ritz.residual / (ritz.value * (ritz.value + ritz.residual)) : ritz.residual;
    return b->refused || is_accurate(b);
}

void sbp_bracket_estimate(sbp_bracket *b)
{
    if (!b->refused) {
        const sbp_lanczos lanczos = {&b->metric->G, apply, take_ritz, b,
                                     b->factored ? INVERSE_STEPS : PLAIN_STEPS};
        report(b, "seeking the mode");
        take_ritz(b, sbp_lanczos_run(b->mode, &lanczos));
    }
    /* Next to an eigenvalue, solves are right in direction but not in length. One more corrects
     * that.
     */
    if (!b->refused && b->factored) {
        double *purer = sbp_allocate(b->A->size, sizeof *purer);
        apply(b, purer, b->mode);
        flint_free(b->mode);
        b->mode = purer;
    }
}

/* The eigenvalue is not below this, but for the rounding. */
static double lowest_shift(const sbp_bracket *b)
{
    return fmax(b->estimate, b->fails);
}

/* Tries shifts ever further above the lowest shift, from `step` on, until one holds. Returns false
 * if none is left below the last that held. */
static bool lower_shift(sbp_bracket *b, double step, int *shifts)
{
    step = fmax(step, noise);
    while (!b->refused && *shifts < MOST_SHIFTS) {
        const double room = b->holds - lowest_shift(b);
        if (!(room > 2 * noise)) {
            return false;
        }
        ++*shifts;
        if (sbp_bracket_try(b, lowest_shift(b) + fmin(step, room / 2))) {
            return true;
        }
        step *= 8;
    }
    return false;
}

void sbp_bracket_converge(sbp_bracket *b)
{
    int shifts = 0;
    sbp_bracket_estimate(b);
    while (!(b->factored && is_accurate(b)) && lower_shift(b, b->uncertainty, &shifts)) {
        sbp_bracket_estimate(b);
    }
}

static bool is_close(const sbp_bracket *b, double enough, double proportion)
{
    /* Nearer than its own slack, a shift gains little. */
    return b->bound <= enough || b->bound - b->estimate <= proportion * fabs(b->estimate) ||
           (isfinite(b->slack) && b->holds - b->estimate <= b->slack / 4);
}

void sbp_bracket_close(sbp_bracket *b, double enough, double proportion)
{
    int shifts = 0;
    while (
        !is_close(b, enough, proportion) &&
        lower_shift(b, fmax(enough - b->estimate, proportion * fabs(b->estimate)) / 2, &shifts)) {
        if (!is_close(b, enough, proportion)) {
            sbp_bracket_estimate(b);
        }
    }
}
