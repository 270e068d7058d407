#include "render/stability.h"

#include "assembled/steps.h"
#include "exact/decimal.h"
#include "render/describe.h"
#include "render/penalty_values.h"
#include "render/text.h"

enum { RADIUS_DIGITS = 9 };

static const char *const verdict_names[] = {[SBP_VERDICT_CERTIFIED] = "stable",
                                            [SBP_VERDICT_REFUTED] = "unstable",
                                            [SBP_VERDICT_UNDECIDED] = "undecided"};

/* Each of these three writes nothing where the figure is not known. */
static void put_rate(sbp_buffer *out, const sbp_growth *stability, slong most_digits)
{
    if (stability->neutral || stability->digits > 0) {
        sbp_put_decimal(out, &stability->rate,
                        FLINT_MAX(1, FLINT_MIN(stability->digits, most_digits)), SBP_ROUND_NEAREST);
    }
}

static void put_radius(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    if (judged->radius == SEARCH_FOUND) {
        sbp_put_decimal(out, &judged->spectral_radius, RADIUS_DIGITS, SBP_ROUND_UP);
    }
}

/* The eigenvalues must be real and not negative, and not all zero. */
static bool has_steps(const sbp_judged_scheme *judged)
{
    return judged->radius == SEARCH_FOUND && judged->symmetric &&
           judged->stability.verdict == SBP_VERDICT_CERTIFIED &&
           !fmpq_is_zero(&judged->spectral_radius);
}

static void put_step(sbp_buffer *out, const sbp_judged_scheme *judged, int method)
{
    if (has_steps(judged)) {
        fmpq_t step;
        fmpq_init(step);
        sbp_get_time_step(step, SBP_STEPS_SYMMETRIC, method, &judged->spectral_radius);
        sbp_put_decimal(out, step, RADIUS_DIGITS, SBP_ROUND_DOWN);
        fmpq_clear(step);
    }
}

/* Those of the first interface and the first Dirichlet end. `used` says which the scheme has. */
static void get_coefficients(fmpq *T, bool *used, const sbp_scheme *scheme)
{
    const slong first = sbp_scheme_first_interface(scheme);
    const int side = scheme->ends[SBP_LEFT] == SBP_DIRICHLET ? SBP_LEFT : SBP_RIGHT;
    for (int which = 0; which < SBP_TD; which++) {
        used[which] = first < scheme->domain->count;
    }
    used[SBP_TD] = scheme->ends[side] == SBP_DIRICHLET;
    sbp_scheme_get_interface(T, scheme, 1);
    sbp_scheme_get_dirichlet(T + SBP_TD, scheme, side);
}

static void put_ends(sbp_buffer *out, const sbp_scheme *scheme)
{
    const char *const conditions[] = {"Dirichlet", "Neumann"};
    if (scheme->ends[SBP_LEFT] == SBP_PERIODIC) {
        sbp_buffer_puts(out, "periodic ends");
    } else {
        sbp_buffer_printf(out, "%s and %s ends", conditions[scheme->ends[SBP_LEFT]],
                          conditions[scheme->ends[SBP_RIGHT]]);
    }
}

static void put_setting(sbp_buffer *out, const sbp_scheme *scheme)
{
    enum { DIGITS = 10 };
    const sbp_domain *domain = scheme->domain;
    const bool custom = sbp_has_custom_coefficients(scheme);
    fmpq *T = _fmpq_vec_init(SBP_COEFFICIENT_COUNT);
    bool used[SBP_COEFFICIENT_COUNT];
    get_coefficients(T, used, scheme);
    sbp_buffer_printf(out, "  %s%s%s, ", custom ? "your constants on " : "",
                      domain->rule->tight ? "tight " : "", sbp_sat_title(scheme->sat));
    put_ends(out, scheme);
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        if (used[which] && (custom || which == SBP_T1 || which == SBP_TD)) {
            sbp_buffer_printf(out, ", %s = ", sbp_coefficient_name((sbp_coefficient)which));
            sbp_put_decimal(out, T + which, DIGITS, SBP_ROUND_UP);
        }
    }
    const bool several = domain->type_count > 1 || domain->mesh->name != NULL;
    sbp_buffer_puts(out, several ? " (the first of each)\n" : "\n");
    _fmpq_vec_clear(T, SBP_COEFFICIENT_COUNT);
}

static void put_margin(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    if (judged->margin == SEARCH_FAILED) {
        sbp_buffer_puts(out, "  margin       no penalty scale was found to be stable\n");
    } else if (judged->margin == SEARCH_FOUND) {
        sbp_buffer_puts(out, "  margin       stable at every penalty scale from ");
        sbp_put_decimal(out, &judged->least_scale, SBP_SCALE_DIGITS, SBP_ROUND_UP);
        sbp_buffer_puts(out, " up; this is ");
        sbp_put_brief(out, judged->scheme.scale);
        sbp_buffer_puts(out, "\n");
    }
}

static void put_time_steps(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    if (judged->radius == SEARCH_FAILED) {
        sbp_buffer_puts(out, "  radius       no bound on the spectral radius was proved\n");
    }
    if (judged->radius != SEARCH_FOUND) {
        return;
    }
    sbp_buffer_puts(out, "  radius       the spectral radius of H⁻¹A is at most ");
    put_radius(out, judged);
    sbp_buffer_puts(out, "\n  time step    ");
    for (int method = 0; has_steps(judged) && method < SBP_STEP_METHODS; method++) {
        put_step(out, judged, method);
        sbp_buffer_printf(out, " for %s%s", sbp_step_method_of(SBP_STEPS_SYMMETRIC, method)->title,
                          method == 0 ? ", " : "\n");
    }
    if (!has_steps(judged)) {
        sbp_buffer_printf(out, "none is proved: %s\n",
                          !judged->symmetric ? "A is not symmetric, so eigenvalues may be complex"
                          : judged->stability.verdict != SBP_VERDICT_CERTIFIED
                              ? "the scheme is not proved stable"
                              : "A is zero");
    }
}

/* "legendre" or "nodal", or "mixed" where the elements differ in that. */
static const char *mode_basis(const sbp_domain *domain)
{
    slong nodal = 0;
    for (slong k = 0; k < domain->type_count; k++) {
        nodal += domain->types[k].element.x != NULL;
    }
    return nodal == 0 ? "legendre" : nodal == domain->type_count ? "nodal" : "mixed";
}

static void put_mode(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    const char basis = *mode_basis(judged->scheme.domain);
    sbp_buffer vector = {0};
    sbp_put_vector(&vector, &judged->stability.mode, judged->scheme.domain->unknowns);
    sbp_buffer_puts(out, "  growing mode with the rate ");
    sbp_put_decimal(out, &judged->stability.mode_rate, SBP_SCALE_DIGITS, SBP_ROUND_DOWN);
    sbp_buffer_printf(out, "%s%s: u = ", basis != 'n' ? ", in Legendre coefficients" : "",
                      basis == 'm' ? " on Gauss elements of constant λ" : "");
    sbp_put_abridged(out, vector.data, "\n");
    sbp_buffer_clear(&vector);
}

static void put_scheme(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    enum { DIGITS = 32 };
    const sbp_growth *stability = &judged->stability;
    put_setting(out, &judged->scheme);
    if (stability->neutral || stability->digits > 0) {
        sbp_buffer_puts(out, "  growth rate  ");
        put_rate(out, stability, DIGITS);
        sbp_buffer_puts(out, stability->neutral ? ", exactly\n" : "\n");
    } else if (stability->reason == NULL) {
        sbp_buffer_puts(out, "  growth rate  not zero, but too small for this precision\n");
    }
    put_margin(out, judged);
    put_time_steps(out, judged);
    if (stability->verdict == SBP_VERDICT_REFUTED) {
        put_mode(out, judged);
    }
}

static void put_largest_penalty(sbp_buffer *out, const sbp_scheme *scheme)
{
    fmpq *T = _fmpq_vec_init(SBP_TD);
    fmpq_t largest;
    fmpq_init(largest);
    for (slong k = sbp_scheme_first_interface(scheme); k < scheme->domain->count; k++) {
        sbp_scheme_get_interface(T, scheme, k);
        sbp_raise_to(largest, T + SBP_T1);
    }
    sbp_put_decimal(out, largest, RADIUS_DIGITS, SBP_ROUND_UP);
    fmpq_clear(largest);
    _fmpq_vec_clear(T, SBP_TD);
}

static void put_comparison(sbp_buffer *out, const sbp_stability_result *result)
{
    const sbp_judged_scheme *const end = result->schemes + result->about.sat_count;
    const sbp_properties properties = result->about.domain.properties;
    grid g = {0};
    bool asymmetric = false;
    sbp_grid_add_columns(&g, "SAT|verdict|largest T1|growth rate|spectral radius|Euler step|"
                             "RK4 step|adjoint consistent");
    for (const sbp_judged_scheme *judged = result->schemes; judged < end; judged++) {
        const sbp_sat sat = judged->scheme.sat;
        sbp_grid_add(&g, sbp_sat_title(sat));
        sbp_grid_add(&g, verdict_names[judged->stability.verdict]);
        put_largest_penalty(sbp_grid_cell(&g), &judged->scheme);
        put_rate(sbp_grid_cell(&g), &judged->stability, RADIUS_DIGITS);
        put_radius(sbp_grid_cell(&g), judged);
        for (int method = 0; method < SBP_STEP_METHODS; method++) {
            put_step(sbp_grid_cell(&g), judged, method);
        }
        sbp_grid_add(&g,
                     sbp_sat_why_not_adjoint_consistent(sat, properties) == NULL ? "yes" : "no");
        asymmetric = asymmetric || !judged->symmetric;
    }
    sbp_grid_finish(out, &g, GRID_TEXT);
    sbp_buffer_puts(out, "With ");
    put_ends(out, &result->schemes->scheme);
    sbp_buffer_printf(out, ". Each radius is a proved upper bound.%s\n",
                      asymmetric ? " Where A is not symmetric, it may\nbe well above the true one, "
                                   "and proves no time step."
                                 : "");
}

void sbp_render_stability_text(sbp_buffer *out, const sbp_result *base)
{
    const sbp_stability_result *result = (const sbp_stability_result *)base;
    const sbp_domain *domain = &result->about.domain;
    const sbp_verdict verdict =
        base->verdict == SBP_VERDICT_APPROXIMATE ? SBP_VERDICT_CERTIFIED : base->verdict;
    const char *reason = result->schemes->stability.reason;
    sbp_describe_mesh(out, &result->about);
    if (result->about.sat_count > 1) {
        put_comparison(out, result);
    } else {
        put_scheme(out, result->schemes);
    }
    if (domain->rule->tight) {
        sbp_buffer_printf(out, "%s\n", sbp_tight_warning);
    }
    sbp_put_verdict(out, base->setup, verdict, verdict_names[verdict]);
    sbp_buffer_printf(out, "%s: %s on %ld element%s", domain->approximate ? " (approximate)" : "",
                      sbp_mesh_result_name(&result->about), domain->count,
                      domain->count > 1 ? "s" : "");
    if (base->subject != NULL) {
        sbp_buffer_puts(out, " of ");
        sbp_describe_scope(out, &base->problem, false);
    }
    if (result->about.sat_count > 1) {
        sbp_buffer_printf(out, ", with %s of these SATs",
                          verdict == SBP_VERDICT_CERTIFIED ? "each" : "some");
    }
    sbp_buffer_printf(out, "%s%s", reason != NULL ? "; " : "", reason != NULL ? reason : "");
    sbp_describe_mesh_distance(out, &result->about);
    sbp_buffer_puts(out, "\n");
}

static json_t *json_coefficients(const sbp_scheme *scheme)
{
    enum { DIGITS = 30, LONGEST_BITS = 200 };
    json_t *object = json_object();
    fmpq *T = _fmpq_vec_init(SBP_COEFFICIENT_COUNT);
    bool used[SBP_COEFFICIENT_COUNT];
    get_coefficients(T, used, scheme);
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
    put_largest_penalty(&text, &judged->scheme);
    json_object_set_new(object, "largest_T1", sbp_json_take(&text));
    put_radius(&text, judged);
    json_object_set_new(object, "spectral_radius", sbp_json_take(&text));
    json_object_set_new(object, "symmetric", json_boolean(judged->symmetric));
    if (has_steps(judged)) {
        json_t *steps = json_object();
        for (int method = 0; method < SBP_STEP_METHODS; method++) {
            put_step(&text, judged, method);
            json_object_set_new(steps, sbp_step_method_of(SBP_STEPS_SYMMETRIC, method)->key,
                                sbp_json_take(&text));
        }
        json_object_set_new(object, "time_step", steps);
    }
}

static json_t *json_scheme(const sbp_stability_result *result, const sbp_judged_scheme *judged)
{
    enum { MODE_DIGITS = 30 };
    const sbp_growth *stability = &judged->stability;
    const sbp_domain *domain = &result->about.domain;
    json_t *object = sbp_describe_mesh_json(&result->about);
    sbp_buffer rate = {0};
    put_rate(&rate, stability, WORD_MAX);
    json_object_update_new(
        object,
        json_pack("{s:s, s:I, s:s, s:o, s:o, s:I, s:s, s:b, s:s*, s:s*, s:o, s:o}", "sat",
                  sbp_sat_name(judged->scheme.sat), "elements", (json_int_t)domain->count,
                  "boundary", result->about.boundary, "penalty_scale",
                  sbp_json_fraction(judged->scheme.scale), "coefficients",
                  json_coefficients(&judged->scheme), "precision",
                  (json_int_t)result->about.precision, "verdict", verdict_names[stability->verdict],
                  "approximate", domain->approximate, "reason", stability->reason, "warning",
                  domain->rule->tight ? sbp_tight_warning : NULL, "growth_rate",
                  sbp_json_take(&rate), "least_stable_scale",
                  judged->margin == SEARCH_FOUND
                      ? sbp_json_decimal(&judged->least_scale, SBP_SCALE_DIGITS, SBP_ROUND_UP)
                      : json_null()));
    if (judged->radius != SEARCH_NOT_MADE) {
        set_time_steps(object, judged);
    }
    if (stability->verdict == SBP_VERDICT_REFUTED) {
        json_object_set_new(object, "mode", sbp_json_vector(&stability->mode, domain->unknowns));
        json_object_set_new(object, "mode_basis", json_string(mode_basis(domain)));
        json_object_set_new(object, "mode_rate",
                            sbp_json_decimal(&stability->mode_rate, MODE_DIGITS, SBP_ROUND_DOWN));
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
