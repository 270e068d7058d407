#include "render/assembled.h"

#include "assembled/steps.h"
#include "exact/decimal.h"
#include "exact/fraction.h"
#include "io/encoding.h"
#include "render/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const verdict_names[] = {[SBP_VERDICT_CERTIFIED] = "stable",
                                            [SBP_VERDICT_REFUTED] = "unstable",
                                            [SBP_VERDICT_UNDECIDED] = "undecided"};

/* A figure is rounded already. This writes it in full, as a decimal if it is one. */
static void put_figure(sbp_buffer *out, const fmpq_t figure)
{
    enum { MOST_DIGITS = 40 };
    fmpq_t decimal;
    fmpq_init(decimal);
    sbp_round_decimal(decimal, figure, MOST_DIGITS, SBP_ROUND_NEAREST);
    if (fmpq_equal(decimal, figure)) {
        sbp_put_decimal(out, figure, MOST_DIGITS, SBP_ROUND_NEAREST);
    } else {
        sbp_put_exact(out, figure);
    }
    fmpq_clear(decimal);
}

static void put_between(sbp_buffer *out, const char *before, const fmpq_t figure, const char *after)
{
    sbp_buffer_puts(out, before);
    put_figure(out, figure);
    sbp_buffer_puts(out, after);
}

static json_t *json_figure(const fmpq *figure)
{
    sbp_buffer text = {0};
    if (figure != NULL) {
        put_figure(&text, figure);
    }
    return sbp_json_take(&text);
}

static bool is_lopsided_wave(const sbp_assembled_result *result)
{
    return result->wave && !result->energy.symmetric;
}

static sbp_step_kind step_kind(const sbp_assembled_result *result)
{
    return sbp_step_kind_of(result->wave, result->energy.symmetric);
}

static bool has_steps(const sbp_energy *e)
{
    return e->verdict == SBP_VERDICT_CERTIFIED && e->radius != NULL && !fmpq_is_zero(e->radius);
}

static void put_step(sbp_buffer *out, const sbp_assembled_result *result, int method)
{
    fmpq_t step;
    fmpq_init(step);
    sbp_get_time_step(step, step_kind(result), method, result->energy.radius);
    put_figure(out, step);
    fmpq_clear(step);
}

void sbp_put_assembled_reason(sbp_buffer *out, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    const char *rate =
        result->wave ? "the largest eigenvalue of L" : "the growth rate of the energy";
    if (is_lopsided_wave(result)) {
        sbp_buffer_puts(out, "H L is not symmetric, so the energy of a wave can grow");
    } else if (e->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_buffer_printf(out, "%s cannot be told from ", rate);
        put_figure(out, e->allowed);
        sbp_buffer_puts(out, " in doubles, and exact elimination would take too long");
    } else {
        sbp_buffer_printf(out, "%s is at %s ", rate,
                          e->verdict == SBP_VERDICT_REFUTED ? "least" : "most");
        put_figure(out, e->verdict == SBP_VERDICT_REFUTED ? e->mode_rate : e->bound);
    }
}

static int compare_downward(const void *a, const void *b)
{
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    return (left < right) - (left > right);
}

/* The least proportion among the fewest unknowns that hold nine tenths. */
static double find_least_large_proportion(const sbp_assembled_result *result)
{
    double *sorted = sbp_allocate(result->unknowns, sizeof *sorted);
    memcpy(sorted, result->energy.proportions, (size_t)result->unknowns * sizeof *sorted);
    qsort(sorted, (size_t)result->unknowns, sizeof *sorted, compare_downward);
    slong k = 0;
    for (double sum = sorted[0]; sum < 0.9 && k + 1 < result->unknowns;) {
        sum += sorted[++k];
    }
    const double least = sorted[k];
    flint_free(sorted);
    return least;
}

static void put_point(sbp_buffer *out, const double *x, int dimensions)
{
    for (int d = 0; d < dimensions; d++) {
        sbp_buffer_printf(out, "%s%.6g", d > 0 ? ", " : (dimensions > 1 ? "(" : ""), x[d]);
    }
    sbp_buffer_puts(out, dimensions > 1 ? ")" : "");
}

static void put_place(sbp_buffer *out, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    const double least = find_least_large_proportion(result);
    double box[2][SBP_MOST_DIMENSIONS] = {{INFINITY, INFINITY, INFINITY},
                                          {-INFINITY, -INFINITY, -INFINITY}};
    slong count = 0;
    for (slong i = 0; i < result->unknowns; i++) {
        count += e->proportions[i] >= least;
        for (int d = 0; result->x != NULL && e->proportions[i] >= least && d < SBP_MOST_DIMENSIONS;
             d++) {
            box[0][d] = fmin(box[0][d], result->x[i][d]);
            box[1][d] = fmax(box[1][d], result->x[i][d]);
        }
    }
    sbp_buffer_printf(out, "  where        most at unknown %ld", e->peak + 1);
    if (result->x != NULL) {
        sbp_buffer_puts(out, ", at x = ");
        put_point(out, result->x[e->peak], result->dimensions);
    }
    sbp_buffer_printf(out, "\n               nine tenths of the %s on %ld unknown%s",
                      is_lopsided_wave(result) ? "asymmetry" : "mode's energy", count,
                      count > 1 ? "s" : "");
    if (result->dimensions > 0 && count > 1) {
        sbp_buffer_puts(out, ", from ");
        put_point(out, box[0], result->dimensions);
        sbp_buffer_puts(out, " to ");
        put_point(out, box[1], result->dimensions);
    }
    sbp_buffer_puts(out, "\n");
}

static void put_rates(sbp_buffer *out, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    if (e->rate != NULL) {
        put_between(out, result->wave ? "  eigenvalue   the largest is " : "  growth rate  ",
                    e->rate,
                    e->rate_is_exact        ? ", exactly\n"
                    : fmpq_is_zero(e->rate) ? ", to the rounding\n"
                                            : "\n");
    }
    put_between(out, "  allowed      ", e->allowed, "");
    if (e->norm != NULL) {
        put_between(out, ", where the norm of L is about ", e->norm, "");
    }
    sbp_buffer_puts(out, "\n");
    if (e->bound != NULL && e->verdict != SBP_VERDICT_CERTIFIED) {
        put_between(out, "  proved       at most ", e->bound, "\n");
    }
}

static void put_symmetry(sbp_buffer *out, const sbp_energy *e)
{
    if (!e->symmetric) {
        sbp_buffer_printf(out,
                          "  symmetry     the entries (%ld, %ld) and (%ld, %ld) of H L differ\n",
                          e->place[0] + 1, e->place[1] + 1, e->place[1] + 1, e->place[0] + 1);
    } else if (e->asymmetry != NULL && fmpq_is_zero(e->asymmetry)) {
        sbp_buffer_puts(out, "  symmetry     H L is symmetric\n");
    } else if (e->asymmetry != NULL) {
        put_between(out,
                    "  symmetry     H L is taken as symmetric; the rest of L has a norm below ",
                    e->asymmetry, "\n");
    }
}

static void put_time_steps(sbp_buffer *out, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    if (e->radius == NULL) {
        sbp_buffer_puts(out, "  radius       no bound on the norm of L was proved\n");
        return;
    }
    put_between(out, "  radius       the norm of L, and so its spectral radius, is at most ",
                e->radius, "\n  time step    ");
    for (int method = 0; has_steps(e) && method < SBP_STEP_METHODS; method++) {
        put_step(out, result, method);
        sbp_buffer_printf(out, " for %s%s", sbp_step_method_of(step_kind(result), method)->title,
                          method == 0 ? ", " : "\n");
    }
    if (!has_steps(e)) {
        sbp_buffer_puts(out, e->verdict == SBP_VERDICT_CERTIFIED
                                 ? "any, as L is zero\n"
                                 : "none is proved: the scheme is not proved stable\n");
    }
}

/* What a reader should know before acting on the verdict; nothing if it is stable. */
static void put_advice(sbp_buffer *out, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    if (e->verdict == SBP_VERDICT_UNDECIDED) {
        sbp_buffer_puts(out, "A larger --growth can be proved.\n");
    }
    if (e->verdict != SBP_VERDICT_REFUTED) {
        return;
    }
    if (e->mode_rate == NULL || fmpq_sgn(e->mode_rate) > 0) {
        sbp_buffer_printf(out,
                          "That this energy can grow does not say that an eigenvalue of L is "
                          "unstable%s\n",
                          e->symmetric ? ",\nunless H L is symmetric. Here it is, to the rounding."
                                       : ":\nthe scheme may be stable in another norm.");
    }
    if (e->mode_rate != NULL && e->norm != NULL && fmpq_sgn(e->mode_rate) > 0 &&
        sbp_to_double(e->mode_rate) < result->rounding * sbp_to_double(e->norm)) {
        sbp_buffer_puts(out,
                        "The rounding of the numbers could explain so little growth. Save them "
                        "with more\ndigits, or allow it with --growth.\n");
    }
}

void sbp_render_assembled_text(sbp_buffer *out, const sbp_result *base)
{
    const sbp_assembled_result *result = (const sbp_assembled_result *)base;
    sbp_put_printable(out, result->name, strlen(result->name));
    sbp_buffer_printf(out, ": %s in the norm H, on %ld unknown%s, in %s numbers\n",
                      result->wave ? "u_tt = L u" : "du/dt = L u", result->unknowns,
                      result->unknowns > 1 ? "s" : "", result->rounding > 0 ? "rounded" : "exact");
    if (result->wave || (result->time_step && result->energy.symmetric)) {
        put_symmetry(out, &result->energy);
    }
    if (!is_lopsided_wave(result)) {
        put_rates(out, result);
    }
    if (result->time_step) {
        put_time_steps(out, result);
    }
    if (base->verdict == SBP_VERDICT_REFUTED) {
        put_place(out, result);
    }
    put_advice(out, result);
    sbp_put_verdict(out, base->setup, base->verdict, verdict_names[base->verdict]);
    sbp_buffer_puts(out, ": ");
    sbp_put_assembled_reason(out, result);
    sbp_buffer_puts(out, "\n");
}

static json_t *json_doubles(const double *values, slong count)
{
    json_t *list = json_array();
    for (slong k = 0; k < count; k++) {
        char text[32];
        snprintf(text, sizeof text, "%.17g", values[k]);
        /* sbp_result_get leaves the caller's locale in place. */
        text[strcspn(text, ",")] = strchr(text, ',') != NULL ? '.' : '\0';
        json_array_append_new(list, json_string(text));
    }
    return list;
}

static void set_witness(json_t *object, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    json_object_set_new(object, "mode_peak", json_integer(e->peak + 1));
    if (result->dimensions > 0) {
        json_object_set_new(object, "mode_peak_x",
                            json_doubles(result->x[e->peak], result->dimensions));
    }
    if (is_lopsided_wave(result)) {
        json_object_set_new(
            object, "asymmetric_entry",
            json_pack("[I, I]", (json_int_t)e->place[0] + 1, (json_int_t)e->place[1] + 1));
        return;
    }
    json_object_set_new(object, "mode_rate", json_figure(e->mode_rate));
    json_object_set_new(object, "mode",
                        e->exact_mode.length > 0 ? sbp_json_vector(&e->exact_mode, result->unknowns)
                                                 : json_doubles(e->mode, result->unknowns));
}

json_t *sbp_assembled_json(const sbp_result *base)
{
    const sbp_assembled_result *result = (const sbp_assembled_result *)base;
    const sbp_energy *e = &result->energy;
    sbp_buffer name = {0};
    sbp_buffer reason = {0};
    sbp_put_printable(&name, result->name, strlen(result->name));
    if (base->verdict != SBP_VERDICT_CERTIFIED) {
        sbp_put_assembled_reason(&reason, result);
    }
    json_t *object = json_pack(
        "{s:o, s:I, s:b, s:b, s:s, s:s, s:o, s:o, s:o, s:o, s:o, s:b, s:o}", "matrix",
        sbp_json_take(&name), "unknowns", (json_int_t)result->unknowns, "wave", result->wave,
        "rounded", result->rounding > 0, "distance", "0", "verdict", verdict_names[base->verdict],
        "reason", sbp_json_take(&reason), "growth_rate", json_figure(e->rate), "growth_bound",
        json_figure(e->bound), "growth_allowed", json_figure(e->allowed), "norm",
        json_figure(e->norm), "symmetric", e->symmetric, "asymmetry", json_figure(e->asymmetry));
    if (result->time_step) {
        json_object_set_new(object, "spectral_radius", json_figure(e->radius));
    }
    if (has_steps(e)) {
        json_t *steps = json_object();
        for (int method = 0; method < SBP_STEP_METHODS; method++) {
            sbp_buffer step = {0};
            put_step(&step, result, method);
            json_object_set_new(steps, sbp_step_method_of(step_kind(result), method)->key,
                                sbp_json_take(&step));
        }
        json_object_set_new(object, "time_step", steps);
    }
    if (base->verdict == SBP_VERDICT_REFUTED) {
        set_witness(object, result);
    }
    return object;
}
