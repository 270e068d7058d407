#include "exact/decimal.h"
#include "render/describe.h"
#include "render/penalty_values.h"
#include "render/stability_values.h"
#include "render/text.h"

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
    if (!custom && !sbp_domain_diffuses(domain)) {
        sbp_buffer_printf(out, "  no diffusion, %s\n",
                          scheme->ends[SBP_LEFT] == SBP_PERIODIC ? "periodic ends"
                                                                 : "and the value 0 flows in");
        return;
    }
    fmpq *T = _fmpq_vec_init(SBP_COEFFICIENT_COUNT);
    bool used[SBP_COEFFICIENT_COUNT];
    sbp_get_first_coefficients(T, used, scheme);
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

/* The parts that the velocity multiplies, on any element. */
static void put_advection(sbp_buffer *out, const sbp_domain *domain)
{
    sbp_part_set used = 0;
    for (slong k = 0; k < domain->type_count; k++) {
        const sbp_element *e = &domain->types[k].element;
        const sbp_part part = sbp_advecting_part(e);
        used |= (sbp_element_holds(e, part) ? SBP_WITH(part) : 0) |
                (sbp_element_holds(e, SBP_PART_A) ? SBP_WITH(SBP_PART_A) : 0);
    }
    const char *before = "  advection    by ";
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        if ((used & SBP_WITH(part)) != 0) {
            sbp_buffer_printf(out, "%s%s%s", before, part == SBP_PART_A ? "the dissipation " : "",
                              sbp_parts[part].name);
            before = " and ";
        }
    }
    sbp_buffer_puts(out, used != 0 ? ", with upwind SATs\n" : "");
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
    sbp_buffer_printf(out, "  radius       the %s is at most ",
                      judged->symmetric ? "spectral radius of H⁻¹A"
                                        : "norm of H⁻¹A, and so its spectral radius,");
    sbp_put_radius(out, judged);
    sbp_buffer_puts(out, "\n  time step    ");
    for (int method = 0; sbp_has_steps(judged) && method < SBP_STEP_METHODS; method++) {
        sbp_put_step(out, judged, method);
        sbp_buffer_printf(out, " for %s%s",
                          sbp_step_method_of(sbp_scheme_step_kind(judged), method)->title,
                          method == 0 ? ", " : "\n");
    }
    if (!sbp_has_steps(judged)) {
        sbp_buffer_printf(out, "none is proved: %s\n",
                          judged->stability.verdict != SBP_VERDICT_CERTIFIED
                              ? "the scheme is not proved stable"
                              : "A is zero");
    }
}

static void put_peak(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    const sbp_cell *cell = sbp_peak_cell(judged);
    sbp_buffer position = {0};
    sbp_put_peak_position(&position, judged, SBP_SCALE_DIGITS);
    sbp_buffer_printf(out, "  where        most at unknown %ld, in element %ld",
                      judged->stability.peak + 1, (slong)(cell - judged->scheme.domain->cells) + 1);
    if (position.length > 0) {
        sbp_buffer_printf(out, ", at x = %s", position.data);
    }
    sbp_buffer_puts(out, "\n");
    sbp_buffer_clear(&position);
}

static void put_mode(sbp_buffer *out, const sbp_judged_scheme *judged)
{
    const char basis = *sbp_mode_basis(judged->scheme.domain);
    sbp_buffer vector = {0};
    sbp_put_vector(&vector, &judged->stability.mode, judged->scheme.domain->unknowns);
    sbp_buffer_printf(out, "  %s mode with the %s ",
                      fmpq_sgn(&judged->stability.mode_rate) > 0 ? "growing" : "slowest",
                      judged->scheme.wave ? "Rayleigh quotient" : "rate");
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
    put_advection(out, judged->scheme.domain);
    const char *label = judged->scheme.wave ? "  eigenvalue   the largest is " : "  growth rate  ";
    if (stability->neutral || stability->digits > 0) {
        sbp_buffer_puts(out, label);
        sbp_put_growth_rate(out, stability, DIGITS);
        sbp_buffer_puts(out, stability->neutral ? ", exactly\n" : "\n");
    } else if (stability->not_zero) {
        sbp_buffer_printf(out, "%snot zero, but too small for this precision\n", label);
    }
    put_margin(out, judged);
    put_time_steps(out, judged);
    if (stability->verdict == SBP_VERDICT_REFUTED) {
        put_peak(out, judged);
    }
    if (stability->mode.length > 0) {
        put_mode(out, judged);
    }
    if (!judged->symmetric && fmpq_sgn(&stability->mode_rate) > 0) {
        sbp_buffer_puts(out, "A is not symmetric, so growth of this energy does not say that an "
                             "eigenvalue is unstable.\n");
    }
}

/* Whether the first method of this kind has a column. RK4 has one for all. */
static bool has_column(const sbp_stability_result *result, sbp_step_kind kind)
{
    bool occurs = false;
    for (int k = 0; k < result->about.sat_count; k++) {
        occurs = occurs || sbp_scheme_step_kind(result->schemes + k) == kind;
    }
    return occurs;
}

static void add_heads(grid *g, const sbp_stability_result *result)
{
    sbp_buffer heads = {0};
    sbp_buffer_printf(&heads,
                      "SAT|verdict|largest T1|%s|spectral radius|%s%s%sRK4 step|adjoint consistent",
                      result->schemes->scheme.wave ? "eigenvalue" : "growth rate",
                      has_column(result, SBP_STEPS_SYMMETRIC) ? "Euler step|" : "",
                      has_column(result, SBP_STEPS_GENERAL) ? "RK3 step|" : "",
                      has_column(result, SBP_STEPS_WAVE) ? "leapfrog step|" : "");
    sbp_grid_add_columns(g, heads.data);
    sbp_buffer_clear(&heads);
}

static void add_steps(grid *g, const sbp_stability_result *result, const sbp_judged_scheme *judged)
{
    for (sbp_step_kind kind = SBP_STEPS_SYMMETRIC; kind <= SBP_STEPS_WAVE; kind++) {
        if (kind == sbp_scheme_step_kind(judged)) {
            sbp_put_step(sbp_grid_cell(g), judged, 0);
        } else if (has_column(result, kind)) {
            sbp_grid_cell(g);
        }
    }
    sbp_put_step(sbp_grid_cell(g), judged, SBP_STEP_METHODS - 1);
}

static void put_comparison(sbp_buffer *out, const sbp_stability_result *result)
{
    const sbp_judged_scheme *const end = result->schemes + result->about.sat_count;
    const sbp_properties properties = result->about.domain.properties;
    grid g = {0};
    bool asymmetric = false;
    add_heads(&g, result);
    for (const sbp_judged_scheme *judged = result->schemes; judged < end; judged++) {
        const sbp_sat sat = judged->scheme.sat;
        sbp_grid_add(&g, sbp_sat_title(sat));
        sbp_grid_add(&g, sbp_stability_word(judged->stability.verdict));
        sbp_put_largest_penalty(sbp_grid_cell(&g), &judged->scheme);
        sbp_put_growth_rate(sbp_grid_cell(&g), &judged->stability, SBP_RADIUS_DIGITS);
        sbp_put_radius(sbp_grid_cell(&g), judged);
        add_steps(&g, result, judged);
        sbp_grid_add(&g,
                     sbp_sat_why_not_adjoint_consistent(sat, properties) == NULL ? "yes" : "no");
        asymmetric = asymmetric || !judged->symmetric;
    }
    sbp_grid_finish(out, &g, GRID_TEXT);
    sbp_buffer_puts(out, "With ");
    put_ends(out, &result->schemes->scheme);
    sbp_buffer_printf(out, ". Each radius is a proved upper bound.%s\n",
                      asymmetric ? " Where A is not symmetric, it is\nthe norm of H⁻¹A, and may be "
                                   "well above the true one."
                                 : "");
}

/* What sets the verdict apart from one on the heat equation. */
static void put_equation(sbp_buffer *out, const sbp_stability_result *result)
{
    const sbp_scheme *scheme = &result->schemes->scheme;
    sbp_buffer_puts(out, scheme->wave ? ", as a wave" : "");
    if (scheme->velocity != NULL) {
        sbp_buffer_puts(out, ", at the velocity ");
        sbp_put_brief(out, scheme->velocity);
    }
    if (result->about.base.subject == NULL && !sbp_domain_diffuses(scheme->domain)) {
        sbp_buffer_puts(out, ", without diffusion");
    }
    if (!fmpq_is_zero(result->allowed)) {
        sbp_buffer_printf(out, ", allowing %s ", scheme->wave ? "the eigenvalue" : "the rate");
        sbp_put_brief(out, result->allowed);
    }
}

void sbp_render_stability_text(sbp_buffer *out, const sbp_result *base)
{
    const sbp_stability_result *result = (const sbp_stability_result *)base;
    const sbp_domain *domain = &result->about.domain;
    const sbp_verdict verdict =
        base->verdict == SBP_VERDICT_APPROXIMATE ? SBP_VERDICT_CERTIFIED : base->verdict;
    const sbp_judged_scheme *first = result->schemes;
    sbp_describe_mesh(out, &result->about);
    if (result->about.sat_count > 1) {
        put_comparison(out, result);
    } else {
        put_scheme(out, result->schemes);
    }
    if (domain->rule->tight) {
        sbp_buffer_printf(out, "%s\n", sbp_tight_warning);
    }
    sbp_put_verdict(out, base->setup, verdict, sbp_stability_word(verdict));
    sbp_buffer_printf(out, "%s: %s on %ld element%s", domain->approximate ? " (approximate)" : "",
                      sbp_mesh_result_name(&result->about), domain->count,
                      domain->count > 1 ? "s" : "");
    if (base->subject != NULL) {
        sbp_buffer_puts(out, " of ");
        sbp_describe_scope(out, &base->problem, false);
    }
    put_equation(out, result);
    if (result->about.sat_count > 1) {
        sbp_buffer_printf(out, ", with %s of these SATs",
                          verdict == SBP_VERDICT_CERTIFIED ? "each" : "some");
    }
    if (first->stability.reason != NULL ||
        (first->stability.lopsided && result->about.sat_count == 1)) {
        sbp_buffer_puts(out, "; ");
        sbp_put_stability_reason(out, first);
    }
    sbp_describe_mesh_distance(out, &result->about);
    sbp_buffer_puts(out, "\n");
}
