#include "exact/decimal.h"
#include "render/penalty_values.h"
#include "render/stability_values.h"
#include "render/text.h"

static json_t *json_coefficients(const sbp_scheme *scheme)
{
    enum { DIGITS = 30, LONGEST_BITS = 200 };
    json_t *object = json_object();
    fmpq *T = _fmpq_vec_init(SBP_COEFFICIENT_COUNT);
    bool used[SBP_COEFFICIENT_COUNT];
    sbp_get_first_coefficients(T, used, scheme);
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        const bool exact =
            fmpq_height_bits(T + which) <= LONGEST_BITS && !scheme->domain->approximate;
        if (used[which]) {
            json_object_set_new(object, sbp_coefficient_name((sbp_coefficient)which),
                                exact ? sbp_json_fraction(T + which)
                                      : sbp_json_decimal(T + which, DIGITS, SBP_ROUND_UP));
        }
    }
    _fmpq_vec_clear(T, SBP_COEFFICIENT_COUNT);
    return object;
}

static void set_time_steps(json_t *object, const sbp_judged_scheme *judged)
{
    sbp_buffer text = {0};
    sbp_put_largest_penalty(&text, &judged->scheme);
    json_object_set_new(object, "largest_T1", sbp_json_take(&text));
    sbp_put_radius(&text, judged);
    json_object_set_new(object, "spectral_radius", sbp_json_take(&text));
    json_object_set_new(object, "symmetric", json_boolean(judged->symmetric));
    if (sbp_has_steps(judged)) {
        json_t *steps = json_object();
        for (int method = 0; method < SBP_STEP_METHODS; method++) {
            sbp_put_step(&text, judged, method);
            json_object_set_new(steps,
                                sbp_step_method_of(sbp_scheme_step_kind(judged), method)->key,
                                sbp_json_take(&text));
        }
        json_object_set_new(object, "time_step", steps);
    }
}

static json_t *json_bound(const sbp_growth *growth)
{
    enum { DIGITS = 40 };
    return growth->bounded ? sbp_json_decimal(&growth->bound, DIGITS, SBP_ROUND_UP) : json_null();
}

static void set_witness(json_t *object, const sbp_judged_scheme *judged)
{
    enum { MODE_DIGITS = 30, POSITION_DIGITS = 17 };
    const sbp_growth *g = &judged->stability;
    const sbp_domain *domain = judged->scheme.domain;
    sbp_buffer text = {0};
    if (g->lopsided) {
        sbp_put_stability_reason(&text, judged);
        json_object_set_new(object, "reason", sbp_json_take(&text));
        json_object_set_new(
            object, "asymmetric_entry",
            json_pack("[I, I]", (json_int_t)g->peak + 1, (json_int_t)g->partner + 1));
    } else {
        json_object_set_new(object, "mode", sbp_json_vector(&g->mode, domain->unknowns));
        json_object_set_new(object, "mode_basis", json_string(sbp_mode_basis(domain)));
        json_object_set_new(object, "mode_rate",
                            sbp_json_decimal(&g->mode_rate, MODE_DIGITS, SBP_ROUND_DOWN));
    }
    json_object_set_new(object, "mode_peak", json_integer(g->peak + 1));
    sbp_put_peak_position(&text, judged, POSITION_DIGITS);
    if (text.length > 0) {
        json_object_set_new(object, "mode_peak_x", json_pack("[o]", sbp_json_take(&text)));
    }
}

static json_t *json_scheme(const sbp_stability_result *result, const sbp_judged_scheme *judged)
{
    const sbp_growth *stability = &judged->stability;
    const sbp_domain *domain = &result->about.domain;
    json_t *object = sbp_describe_mesh_json(&result->about);
    sbp_buffer rate = {0};
    sbp_put_growth_rate(&rate, stability, WORD_MAX);
    json_object_update_new(
        object,
        json_pack(
            "{s:s, s:I, s:s, s:o, s:o, s:I, s:s, s:b, s:s*, s:s*, s:o, s:o}", "sat",
            sbp_sat_name(judged->scheme.sat), "elements", (json_int_t)domain->count, "boundary",
            result->about.boundary, "penalty_scale", sbp_json_fraction(judged->scheme.scale),
            "coefficients", json_coefficients(&judged->scheme), "precision",
            (json_int_t)result->about.precision, "verdict", sbp_stability_word(stability->verdict),
            "approximate", domain->approximate, "reason", stability->reason, "warning",
            domain->rule->tight ? sbp_tight_warning : NULL, "growth_rate", sbp_json_take(&rate),
            "least_stable_scale",
            judged->margin == SEARCH_FOUND
                ? sbp_json_decimal(&judged->least_scale, SBP_SCALE_DIGITS, SBP_ROUND_UP)
                : json_null()));
    const fmpq *velocity = judged->scheme.velocity;
    json_object_update_new(object,
                           json_pack("{s:o, s:o, s:b, s:o}", "growth_bound", json_bound(stability),
                                     "growth_allowed", sbp_json_fraction(result->allowed), "wave",
                                     judged->scheme.wave, "velocity",
                                     velocity != NULL ? sbp_json_fraction(velocity) : json_null()));
    if (judged->radius != SEARCH_NOT_MADE) {
        set_time_steps(object, judged);
    }
    if (stability->verdict == SBP_VERDICT_REFUTED) {
        set_witness(object, judged);
    }
    return object;
}

json_t *sbp_stability_json(const sbp_result *base)
{
    const sbp_stability_result *result = (const sbp_stability_result *)base;
    if (result->about.sat_count == 1) {
        return json_scheme(result, result->schemes);
    }
    json_t *schemes = json_array();
    for (int k = 0; k < result->about.sat_count; k++) {
        json_array_append_new(schemes, json_scheme(result, result->schemes + k));
    }
    return schemes;
}
