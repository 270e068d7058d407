#include "render/stability.h"

#include "api/assembled.h"
#include "api/schemes.h"
#include "banded/radius.h"
#include "penalty/penalties.h"
#include "render/junit.h"
#include "render/stability_values.h"
#include "render/text.h"
#include "support/limits.h"

static void clear(sbp_result *base)
{
    sbp_stability_result *result = (sbp_stability_result *)base;
    for (sbp_judged_scheme *judged = result->schemes; judged < result->schemes + SBP_SAT_COUNT;
         judged++) {
        sbp_growth_clear(&judged->stability);
        fmpq_clear(&judged->least_scale);
        fmpq_clear(&judged->spectral_radius);
    }
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        fmpq_clear(result->custom + which);
    }
    sbp_rate_curve_clear(&result->curve);
    sbp_mesh_result_clear(base);
}

static bool render_junit(const sbp_page *page)
{
    const sbp_stability_result *first = (const sbp_stability_result *)page->results[0];
    return sbp_render_verdicts_as_junit(page, sbp_mesh_result_name(&first->about), "energy-stable");
}

/* The curve takes some thirty rates, so a result gets it only when its figure is asked for. */
static bool make_figure(const sbp_page *page)
{
    sbp_stability_result result = *(const sbp_stability_result *)page->results[0];
    const sbp_judged_scheme *judged = result.schemes;
    if (page->count > 1 || result.about.sat_count > 1) {
        return SBP_FAIL(page->error, "the figure is for one scheme");
    }
    if (judged->stability.verdict == SBP_VERDICT_UNDECIDED) {
        return SBP_FAIL(page->error, "the scheme is undecided");
    }
    if (judged->stability.lopsided) {
        return SBP_FAIL(page->error, "the wave's A is not symmetric, at any penalty scale");
    }
    sbp_rate_curve_init(&result.curve, &judged->scheme,
                        judged->margin == SEARCH_FOUND ? &judged->least_scale : NULL);
    sbp_render_stability_plot(page->out, &result);
    sbp_rate_curve_clear(&result.curve);
    return true;
}

static const sbp_result_kind kind = {.size = sizeof(sbp_stability_result),
                                     .clear = clear,
                                     .json = sbp_stability_json,
                                     .formats = {{"text", .each = sbp_render_stability_text},
                                                 {"junit", .all = render_junit},
                                                 {"svg", .all = make_figure}}};

/* All of the scheme but its SAT. */
static bool read_scheme(sbp_scheme *scheme, sbp_stability_result *result, sbp_error **error)
{
    const sbp_setup *setup = result->about.base.setup;
    const sbp_number *T2 = &setup->stability.T2;
    const sbp_number *T3 = &setup->stability.T3;
    const sbp_number *const both_sides[SBP_COEFFICIENT_COUNT] = {
        [SBP_T2K] = T2, [SBP_T2V] = T2, [SBP_T3K] = T3, [SBP_T3V] = T3};
    *scheme = (sbp_scheme){.domain = &result->about.domain,
                           .ends = {result->about.ends[SBP_LEFT], result->about.ends[SBP_RIGHT]},
                           .scale = &result->about.scale,
                           .velocity = sbp_number_or(&setup->stability.velocity, NULL),
                           .wave = setup->stability.wave};
    result->allowed = sbp_number_or(&setup->stability.growth, sbp_zero);
    if (scheme->wave && scheme->velocity != NULL) {
        return SBP_BAD_OPTION(error,
                              "`wave` is for u_tt = (λ u_x)_x, so it does not go with `velocity`");
    }
    for (int which = 0; which < SBP_COEFFICIENT_COUNT; which++) {
        const char *name = sbp_coefficient_name((sbp_coefficient)which);
        const sbp_number *own = setup->stability.custom + which;
        const bool shared = both_sides[which] != NULL && both_sides[which]->given;
        if (shared && own->given) {
            return SBP_BAD_OPTION(error, "`%.2s` sets both sides, so it does not go with `%s`",
                                  name, name);
        }
        if (shared || own->given) {
            fmpq_set(result->custom + which, shared ? &both_sides[which]->value : &own->value);
            scheme->custom[which] = result->custom + which;
        }
    }
    return result->about.sat_count == 1 || !sbp_has_custom_coefficients(scheme) ||
           SBP_BAD_OPTION(error, "your own constants make one scheme, so they go with one `sat`");
}

/* The search takes some thirty proofs, so a large scheme has it only on request. */
static bool wants_margin(const sbp_stability_result *result, const sbp_scheme *scheme)
{
    enum { MOST_UNKNOWNS = 500, MOST_DENSE_NODES = 30 };
    const sbp_domain *domain = &result->about.domain;
    bool small = domain->unknowns <= MOST_UNKNOWNS && result->about.sat_count == 1 &&
                 sbp_domain_diffuses(domain);
    for (slong k = 0; small && k < domain->type_count; k++) {
        const sbp_band *M = &domain->types[k].element.forms[SBP_PART_D2];
        small = M->size == 0 || M->rows[M->size - 1].length <= MOST_DENSE_NODES;
    }
    return small || result->about.base.setup->stability.margin ||
           sbp_has_custom_coefficients(scheme);
}

static search_state outcome(bool found)
{
    return found ? SEARCH_FOUND : SEARCH_FAILED;
}

static void judge_scheme(sbp_judged_scheme *judged, sbp_stability_result *result)
{
    sbp_result *base = &result->about.base;
    const sbp_scheme *scheme = &judged->scheme;
    const sbp_growth *stability = &judged->stability;
    sbp_band_system system;
    sbp_scheme_assemble(&system, scheme);
    judged->symmetric = sbp_band_is_symmetric(&system.A);
    const sbp_growth_request request = {.allowed = result->allowed,
                                        .precision = result->about.precision,
                                        .bound = true,
                                        .setup = base->setup};
    sbp_growth_init(&judged->stability, &system, &request);
    fmpq_zero(&judged->least_scale);
    fmpq_zero(&judged->spectral_radius);
    if (wants_margin(result, scheme)) {
        judged->margin = outcome(
            sbp_find_least_scale(&judged->least_scale, scheme, result->allowed, base->setup));
    }
    if (base->setup->stability.time_step || result->about.sat_count > 1) {
        sbp_report_progress(base->setup, "bounding the spectral radius", 0, 0);
        judged->radius = outcome(sbp_prove_radius(&judged->spectral_radius, &system));
    }
    sbp_band_system_clear(&system);
    if (stability->verdict != SBP_VERDICT_CERTIFIED) {
        sbp_buffer_printf(&base->reason, "with %s, ", sbp_sat_title(scheme->sat));
        sbp_put_stability_reason(&base->reason, judged);
        sbp_buffer_puts(&base->reason, "\n");
    }
}

static void remark_on_idle_options(sbp_stability_result *result, const sbp_scheme *scheme)
{
    const sbp_setup *setup = result->about.base.setup;
    const char *idle = setup->scheme.tight         ? "tight"
                       : setup->scheme.alpha.given ? "alpha"
                       : setup->scheme.sats.given  ? "sat"
                       : setup->stability.compare  ? "compare"
                       : setup->scheme.penalty_scale.given && !sbp_has_custom_coefficients(scheme)
                           ? "penalty-scale"
                           : NULL;
    if (idle != NULL && !sbp_domain_diffuses(scheme->domain)) {
        sbp_buffer_printf(&result->about.base.remarks,
                          "`%s` is about the SATs of diffusion, so with λ = 0 it changes nothing\n",
                          idle);
    }
}

static void judge(sbp_stability_result *result, const sbp_scheme *scheme)
{
    sbp_result *base = &result->about.base;
    const sbp_domain *domain = &result->about.domain;
    if (domain->fault.length > 0) {
        sbp_describe_faulty(&base->remarks, domain);
        sbp_buffer_puts(&base->remarks, " has no penalties (");
        sbp_put_abridged(&base->remarks, domain->fault.data,
                         "), so those of its wide stencil stand in\n");
    }
    sbp_verdict worst = domain->approximate ? SBP_VERDICT_APPROXIMATE : SBP_VERDICT_CERTIFIED;
    for (int k = 0; k < result->about.sat_count; k++) {
        sbp_judged_scheme *judged = result->schemes + k;
        judged->scheme = *scheme;
        judged->scheme.sat = result->about.sats[k];
        judge_scheme(judged, result);
        worst = sbp_worse_verdict(worst, judged->stability.verdict);
    }
    base->verdict = worst;
}

/* "elements" is the number of equal elements, or the splits of each element of a mesh. */
static sbp_result *run(const sbp_operator *op, const sbp_mesh *mesh, const sbp_setup *setup,
                       sbp_error **error)
{
    setup = sbp_setup_or_default(setup);
    const sbp_list *elements = &setup->scheme.elements;
    const int sats = setup->stability.compare ? SBP_SAT_COUNT : 1;
    const slong count = elements->given ? elements->items[0].whole : op != NULL ? 2 : 1;
    if (!sbp_refuse_assembled_options(setup, error)) {
        return NULL;
    }
    if (elements->count > 1 || count == 0) {
        sbp_error_set_code(error, SBP_ERROR_OPTION,
                           "`elements` %s: expected a whole number from 1 to %d", elements->text,
                           SBP_MAX_STORED_NODES);
        return NULL;
    }
    /* The operator or the mesh is read as for a positive λ, and the scheme leaves diffusion out. */
    const bool advects = setup->stability.velocity.given;
    const bool without_diffusion = advects && sbp_lambda_is_zero(&setup->lambda);
    sbp_setup view = *setup;
    if (without_diffusion) {
        view.lambda = op != NULL ? sbp_lambda_or_one(&setup->lambda) : (sbp_lambda){0};
    }
    sbp_stability_result *result = sbp_mesh_result_open(&kind, op, mesh, sats, count, &view, error);
    if (result == NULL) {
        return NULL;
    }
    sbp_mesh_result *about = &result->about;
    sbp_scheme scheme;
    const sbp_domain_plan plan = {
        .need = SBP_NEED_MATRICES,
        .advection = sbp_advection_parts(sbp_number_or(&setup->stability.velocity, NULL)),
        .without_diffusion = without_diffusion,
        .rule = &about->rule,
        .splits = op != NULL ? 1 : count,
        .precision = about->precision,
        .setup = about->base.setup};
    if (without_diffusion) {
        about->base.problem.lambda = sbp_zero;
    }
    if (!sbp_mesh_result_takes(about, !without_diffusion, advects, error) ||
        !read_scheme(&scheme, result, error) ||
        !sbp_mesh_result_divide(about, about->base.problem.nodes, count, error) ||
        !sbp_domain_fits(about->mesh, &plan, error)) {
        return sbp_result_abandon(&about->base);
    }
    sbp_remark_on_unused_parts(about, plan.advection);
    sbp_domain_init(&about->domain, about->mesh, &plan);
    remark_on_idle_options(result, &scheme);
    judge(result, &scheme);
    return &about->base;
}

sbp_result *sbp_run_stability(const sbp_operator *op, const sbp_setup *setup, sbp_error **error)
{
    return op == NULL && sbp_asks_for_assembled(setup) ? sbp_run_assembled(setup, error)
                                                       : run(op, NULL, setup, error);
}

sbp_result *sbp_run_mesh_stability(const sbp_mesh *mesh, const sbp_setup *setup, sbp_error **error)
{
    return run(NULL, mesh, setup, error);
}
