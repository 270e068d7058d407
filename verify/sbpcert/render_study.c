#include "render_study.h"

#include "describe.h"
#include "exact/decimal.h"
#include "grid.h"
#include "output.h"

#include <math.h>
#include <string.h>

static const char *const limit_names[] = {NULL, "precision", "tolerance"};

static void put_error(sbp_buffer *out, const fmpq_t error, int digits)
{
    mpfr_t value;
    char text[64];
    mpfr_init2(value, 128);
    fmpq_get_mpfr(value, error, MPFR_RNDN);
    mpfr_snprintf(text, sizeof text, "%.*Re", digits - 1, value);
    sbp_buffer_puts(out, text);
    mpfr_clear(value);
}

static void put_runs(sbp_buffer *out, const sbp_study *study, bool *limited)
{
    enum { DIGITS = 5 };
    grid g = {.columns = 7};
    grid_add_several(&g, "elements|unknowns|solution error|rate|functional error|rate|"
                         "primal - dual");
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        sbp_buffer_printf(grid_cell(&g), "%ld", run->elements);
        sbp_buffer_printf(grid_cell(&g), "%ld", run->elements * study->plan.problem->nodes);
        for (int k = 0; k < SBP_ERROR_KINDS; k++) {
            sbp_buffer *cell = grid_cell(&g);
            put_error(cell, run->errors + k, DIGITS);
            sbp_buffer_puts(cell, run->limits[k] != SBP_LIMIT_NONE ? " *" : "");
            limited[run->limits[k]] = true;
            cell = k != SBP_ERROR_GAP ? grid_cell(&g) : NULL;
            if (cell != NULL && !isnan(run->rates[k])) {
                sbp_buffer_printf(cell, "%.2f", run->rates[k]);
            }
        }
    }
    grid_add_several(&g, "theory|");
    for (int k = 0; k < SBP_ERROR_GAP; k++) {
        grid_add(&g, "");
        sbp_buffer *cell = grid_cell(&g);
        if (study->expected[k] == 0) {
            sbp_buffer_puts(cell, "none");
        } else {
            const bool promised = study->expected[SBP_ERROR_FUNCTIONAL] > 0;
            sbp_buffer_printf(cell, "%s%ld", promised ? "" : "up to ", study->expected[k]);
        }
    }
    grid_add(&g, study->inconsistency == NULL ? "0" : "");
    grid_finish(out, &g, GRID_TEXT);
}

void render_study_text(sbp_buffer *out, const sbp_study *study)
{
    const sbp_study_plan *plan = &study->plan;
    bool limited[SBP_LIMIT_TABLE + 1] = {false};
    describe_operator(out, plan->problem->op);
    sbp_buffer_printf(out, "%s on elements of %ld nodes, for U = cos 30x and λ = %s, in %ld bits\n",
                      sbp_sat_title(plan->sat), plan->problem->nodes,
                      plan->kind == SBP_POISSON_CONSTANT ? "1" : "2 + sin 3x", plan->precision);
    put_runs(out, study, limited);
    if (limited[SBP_LIMIT_PRECISION]) {
        sbp_buffer_puts(out, "* At the level of round-off in this precision, so it has no rate.\n");
    }
    if (limited[SBP_LIMIT_TABLE]) {
        sbp_buffer_puts(out, "* Limited by the rounding that the table's tolerance allows, so it "
                             "has no rate; see 'sbpcert repair'.\n");
    }
    sbp_buffer_printf(out, "The scheme is %sadjoint consistent%s%s.\n",
                      study->inconsistency != NULL ? "not " : "",
                      study->inconsistency != NULL ? ": " : "",
                      study->inconsistency != NULL ? study->inconsistency : "");
}

static json_t *json_run(const sbp_run *run, slong nodes)
{
    enum { DIGITS = 12 };
    static const char *const keys[SBP_ERROR_KINDS][3] = {
        {"solution_error", "solution_limit", "solution_rate"},
        {"functional_error", "functional_limit", "functional_rate"},
        {"dual_gap", "dual_gap_limit", NULL}};
    json_t *object = json_pack("{s:I, s:I}", "elements", (json_int_t)run->elements, "unknowns",
                               (json_int_t)run->elements * nodes);
    for (int k = 0; k < SBP_ERROR_KINDS; k++) {
        sbp_buffer text = {0};
        put_error(&text, run->errors + k, DIGITS);
        json_object_set_new(object, keys[k][0], json_string(text.data));
        json_object_set_new(object, keys[k][1], json_pack("s?", limit_names[run->limits[k]]));
        if (keys[k][2] != NULL) {
            json_object_set_new(object, keys[k][2],
                                isnan(run->rates[k]) ? json_null()
                                                     : json_sprintf("%.4f", run->rates[k]));
        }
        sbp_buffer_clear(&text);
    }
    return object;
}

void render_study_json(sbp_buffer *out, const sbp_study *study)
{
    const sbp_study_plan *plan = &study->plan;
    json_t *object = describe_json(plan->problem, false);
    json_t *runs = json_array();
    json_t *expected = json_object();
    for (slong k = 0; k < study->count; k++) {
        json_array_append_new(runs, json_run(study->runs + k, plan->problem->nodes));
    }
    for (int k = 0; k < SBP_ERROR_GAP; k++) {
        json_object_set_new(expected, k == SBP_ERROR_SOLUTION ? "solution" : "functional",
                            study->expected[k] > 0 ? json_integer(study->expected[k])
                                                   : json_null());
    }
    if (plan->kind == SBP_POISSON_VARIABLE) {
        json_object_set_new(object, "lambda", json_string("2 + sin 3x"));
    }
    json_object_update_new(
        object, json_pack("{s:s, s:I, s:b, s:s*, s:o, s:o, s:s*}", "sat", sbp_sat_name(plan->sat),
                          "precision", (json_int_t)plan->precision, "adjoint_consistent",
                          study->inconsistency == NULL, "inconsistency", study->inconsistency,
                          "expected_rates", expected, "runs", runs, "reason", study->reason.data));
    output_put_json(out, object);
}

double render_study_last_rate(const sbp_study *study, sbp_error_kind kind)
{
    double rate = NAN;
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        rate = isnan(run->rates[kind]) ? rate : run->rates[kind];
    }
    return rate;
}

plot_panel render_study_panel(sbp_error_kind kind)
{
    return (plot_panel){
        .scales = {PLOT_LOG, PLOT_LOG},
        .axes = {"unknowns", kind == SBP_ERROR_SOLUTION ? "solution error" : "functional error"}};
}

void render_study_line(plot_panel *panel, const sbp_study *study, sbp_error_kind kind,
                       const char *label, int marker, int dash)
{
    const double rate = render_study_last_rate(study, kind);
    plot_line *line = plot_add_line(panel, PLOT_DATA, marker, dash);
    sbp_buffer_puts(&line->label, label);
    if (!isnan(rate)) {
        sbp_buffer_printf(&line->label, " (%.2f)", rate);
    }
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        if (run->limits[kind] == SBP_LIMIT_NONE) {
            plot_add_point(line, log10((double)(run->elements * study->plan.problem->nodes)),
                           sbp_log10(run->errors + kind));
        }
    }
}

void render_study_slope(plot_panel *panel, slong rate)
{
    sbp_buffer label = {0};
    double lowest = INFINITY;
    double span[2] = {0, 0};
    sbp_buffer_printf(&label, "−%ld", rate);
    bool wanted = rate > 0;
    for (slong index = 0; index < panel->count; index++) {
        const plot_line *line = panel->lines + index;
        wanted = wanted && strcmp(sbp_buffer_text(&line->label), label.data) != 0;
        if (line->role == PLOT_DATA && line->count > 1) {
            const double *last = line->points[line->count - 1];
            const double *before = line->points[line->count - 2];
            const double miss = fabs((last[1] - before[1]) / (last[0] - before[0]) + (double)rate);
            /* Among the lines of about that slope, the lowest. */
            const double rank = last[1] + (double)rate * last[0] + 1000 * floor(2 * miss);
            if (rank < lowest) {
                lowest = rank;
                span[0] = last[0];
                span[1] = last[1];
            }
        }
    }
    if (wanted && isfinite(lowest)) {
        const double run = 0.6;
        const double drop = 0.12 * (double)rate + 0.2;
        plot_line *guide = plot_add_line(panel, PLOT_GUIDE, 0, 0);
        sbp_buffer_puts(&guide->label, label.data);
        plot_add_point(guide, span[0] - run, span[1] - drop + run * (double)rate);
        plot_add_point(guide, span[0], span[1] - drop);
    }
    sbp_buffer_clear(&label);
}
