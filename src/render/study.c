#include "render/study.h"

#include "render/grid.h"
#include "render/penalty_values.h"
#include "render/text.h"

#include <math.h>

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
    grid g = {0};
    sbp_grid_add_columns(&g, "elements|unknowns|solution error|rate|functional error|rate|"
                             "primal - dual");
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        sbp_buffer_printf(sbp_grid_cell(&g), "%ld", run->elements);
        sbp_buffer_printf(sbp_grid_cell(&g), "%ld", run->unknowns);
        for (int k = 0; k < SBP_ERROR_KINDS; k++) {
            sbp_buffer *cell = sbp_grid_cell(&g);
            put_error(cell, run->errors + k, DIGITS);
            sbp_buffer_puts(cell, run->limits[k] != SBP_LIMIT_NONE ? " *" : "");
            limited[run->limits[k]] = true;
            cell = k != SBP_ERROR_GAP ? sbp_grid_cell(&g) : NULL;
            if (cell != NULL && !isnan(run->rates[k])) {
                sbp_buffer_printf(cell, "%.2f", run->rates[k]);
            }
        }
    }
    sbp_grid_add(&g, "theory");
    sbp_grid_add(&g, "");
    for (int k = 0; k < SBP_ERROR_GAP; k++) {
        sbp_grid_add(&g, "");
        sbp_buffer *cell = sbp_grid_cell(&g);
        if (study->expected[k] == 0) {
            sbp_buffer_puts(cell, "none");
        } else {
            const bool promised = study->expected[SBP_ERROR_FUNCTIONAL] > 0;
            sbp_buffer_printf(cell, "%s%ld", promised ? "" : "up to ", study->expected[k]);
        }
    }
    sbp_grid_add(&g, study->inconsistency == NULL ? "0" : "");
    sbp_grid_finish(out, &g, GRID_TEXT);
}

void sbp_render_study_text(sbp_buffer *out, const sbp_result *result)
{
    const sbp_study *study = sbp_study_of(result);
    if (study->count == 0) {
        return;
    }
    const sbp_study_plan *plan = &study->plan;
    const bool variable = plan->kind == SBP_POISSON_VARIABLE;
    sbp_describe_mesh(out, (const sbp_mesh_result *)result);
    if (result->subject != NULL) {
        sbp_buffer_printf(out, "%s on elements of %ld nodes, for U = cos 30x and λ = %s",
                          sbp_sat_title(plan->sat), result->problem.nodes,
                          variable ? "2 + sin 3x" : "1");
    } else {
        sbp_buffer_printf(out, "%s, for U = cos 30x fitted to the jumps of the mesh's λ%s",
                          sbp_sat_title(plan->sat), variable ? " times 2 + sin 3x" : "");
    }
    sbp_buffer_printf(out, ", in %ld bits\n", plan->precision);
    bool limited[SBP_LIMIT_TABLE + 1] = {false};
    put_runs(out, study, limited);
    if (limited[SBP_LIMIT_PRECISION]) {
        sbp_buffer_puts(out, "* At the level of round-off in this precision, so it has no rate.\n");
    }
    if (limited[SBP_LIMIT_TABLE]) {
        sbp_buffer_puts(out, "* Limited by the rounding that the table's tolerance allows, so it "
                             "has no rate; see 'sbpcert repair'.\n");
    }
    if (plan->rule->tight) {
        sbp_buffer_printf(out, "%s\n", sbp_tight_warning);
    }
    sbp_buffer_printf(out, "The scheme is %sadjoint consistent%s%s",
                      study->inconsistency != NULL ? "not " : "",
                      study->inconsistency != NULL ? ": " : "",
                      study->inconsistency != NULL ? study->inconsistency : "");
    sbp_describe_mesh_distance(out, (const sbp_mesh_result *)result);
    sbp_buffer_puts(out, ".\n");
}

static json_t *json_run(const sbp_run *run, bool of_mesh)
{
    enum { DIGITS = 12 };
    static const struct {
        const char *error, *limit, *rate;
    } keys[SBP_ERROR_KINDS] = {{"solution_error", "solution_limit", "solution_rate"},
                               {"functional_error", "functional_limit", "functional_rate"},
                               {"dual_gap", "dual_gap_limit", NULL}};
    json_t *object = json_pack("{s:I, s:I}", "elements", (json_int_t)run->elements, "unknowns",
                               (json_int_t)run->unknowns);
    if (of_mesh) {
        json_object_set_new(object, "splits", json_integer(run->splits));
    }
    for (int k = 0; k < SBP_ERROR_KINDS; k++) {
        sbp_buffer text = {0};
        put_error(&text, run->errors + k, DIGITS);
        json_object_set_new(object, keys[k].error, sbp_json_take(&text));
        json_object_set_new(object, keys[k].limit, json_pack("s?", limit_names[run->limits[k]]));
        if (keys[k].rate != NULL) {
            json_object_set_new(object, keys[k].rate,
                                isnan(run->rates[k]) ? json_null()
                                                     : json_sprintf("%.4f", run->rates[k]));
        }
    }
    return object;
}

json_t *sbp_study_json(const sbp_result *result)
{
    const sbp_study *study = sbp_study_of(result);
    const sbp_study_plan *plan = &study->plan;
    json_t *object = sbp_describe_mesh_json((const sbp_mesh_result *)result);
    json_t *runs = json_array();
    json_t *expected = json_object();
    for (slong k = 0; k < study->count; k++) {
        json_array_append_new(runs, json_run(study->runs + k, result->subject == NULL));
    }
    for (int k = 0; k < SBP_ERROR_GAP; k++) {
        json_object_set_new(expected, k == SBP_ERROR_SOLUTION ? "solution" : "functional",
                            study->expected[k] > 0 ? json_integer(study->expected[k])
                                                   : json_null());
    }
    if (plan->rule->tight) {
        json_object_set_new(object, "warning", json_string(sbp_tight_warning));
    }
    if (plan->kind == SBP_POISSON_VARIABLE) {
        json_object_set_new(object, "lambda", json_string("2 + sin 3x"));
    }
    json_object_update_new(
        object, json_pack("{s:s, s:I, s:b, s:s*, s:o, s:o, s:s*}", "sat", sbp_sat_name(plan->sat),
                          "precision", (json_int_t)plan->precision, "adjoint_consistent",
                          study->inconsistency == NULL, "inconsistency", study->inconsistency,
                          "expected_rates", expected, "runs", runs, "reason", study->reason.data));
    return object;
}
