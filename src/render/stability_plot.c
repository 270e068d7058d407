#include "exact/decimal.h"
#include "render/plot.h"
#include "render/stability.h"

#include <math.h>

/* The scale at which the left TD is the paper's, with α = 1/2. It is 1 unless the rule is tight. */
static double reference_scale(const sbp_stability_result *result)
{
    const sbp_rule paper = {.alpha = {{1, 2}}};
    const sbp_domain *domain = &result->about.domain;
    if (!domain->rule->tight || sbp_has_custom_coefficients(&result->schemes->scheme) ||
        domain->fault.length > 0) {
        return 1;
    }
    const sbp_problem problem = sbp_mesh_problem(domain->mesh, domain->cells->source->type, NULL);
    sbp_corner_values corner;
    sbp_real papers;
    sbp_real tight;
    sbp_corner_values_init(&corner);
    sbp_real_init(&papers);
    sbp_real_init(&tight);
    sbp_corner_values_compute(&corner, &problem, sbp_rule_pencil(&paper, problem.op));
    sbp_rule_end(&papers, &paper, &corner, SBP_LEFT, &domain->cells->stiffness);
    sbp_domain_end(&tight, domain, 0, SBP_LEFT);
    fmpq_div(papers.upper, papers.upper, fmpq_is_zero(tight.upper) ? sbp_one : tight.upper);
    const double scale = fmpq_get_d(papers.upper);
    sbp_real_clear(&tight);
    sbp_real_clear(&papers);
    sbp_corner_values_clear(&corner);
    return scale > 0 ? scale : 1;
}

static void add_rate(plot_line *line, const sbp_judged_scheme *judged, const fmpq_t scale)
{
    enum { PRECISION = 53 };
    sbp_scheme scaled = judged->scheme;
    sbp_stability stability;
    scaled.scale = scale;
    sbp_stability_init(&stability, &scaled, PRECISION, NULL);
    sbp_plot_add_point(line, fmpq_get_d(scale), sbp_plot_signed_log(&stability.rate));
    sbp_stability_clear(&stability);
}

static void add_rates(plot_line *line, const sbp_judged_scheme *judged, double most)
{
    enum { STEPS = 30 };
    const bool found = judged->margin == SEARCH_FOUND;
    bool passed = !found || fmpq_is_zero(&judged->least_scale);
    fmpq_t scale;
    fmpq_init(scale);
    for (slong k = 0; k <= STEPS; k++) {
        fmpq_set_si(scale, k * lround(ceil(4 * most)), 4 * STEPS);
        if (!passed && fmpq_cmp(scale, &judged->least_scale) >= 0) {
            passed = true;
            add_rate(line, judged, &judged->least_scale);
        }
        add_rate(line, judged, scale);
    }
    fmpq_clear(scale);
}

bool sbp_render_stability_plot(const sbp_page *page)
{
    const sbp_stability_result *result = (const sbp_stability_result *)page->results[0];
    const sbp_judged_scheme *judged = result->schemes;
    if (page->count > 1 || result->about.sat_count > 1) {
        return SBP_FAIL(page->error, "the figure is for one scheme");
    }
    if (judged->stability.verdict == SBP_VERDICT_UNDECIDED) {
        return SBP_FAIL(page->error, "the scheme is undecided");
    }
    const sbp_scheme *scheme = &judged->scheme;
    const double reference = reference_scale(result);
    const double threshold = judged->margin == SEARCH_FOUND ? fmpq_get_d(&judged->least_scale) : 0;
    plot_panel panel = {.scales = {PLOT_LINEAR, PLOT_SIGNED_LOG},
                        .axes = {"penalty scale", "energy growth rate"}};
    const bool equal = result->about.base.subject != NULL;
    sbp_buffer_printf(&panel.title, "%s, %s, %s, %ld %s", sbp_mesh_result_name(&result->about),
                      sbp_sat_title(scheme->sat), result->about.boundary,
                      result->about.domain.count, equal ? "× " : "elements");
    if (equal) {
        sbp_buffer_printf(&panel.title, "%ld nodes", result->about.base.problem.nodes);
    }
    plot_line *line =
        sbp_plot_add_line(&panel, PLOT_DATA, 0, 0, "growth rate (stable at 0 and below)");
    add_rates(line, judged, 1.25 * fmax(reference, threshold));
    line = sbp_plot_add_line(&panel, PLOT_VERTICAL, 1, 1,
                             sbp_has_custom_coefficients(scheme) ? "the given constants"
                                                                 : "the paper's penalties");
    sbp_plot_add_point(line, reference, 0);
    if (judged->margin == SEARCH_FOUND) {
        line = sbp_plot_add_line(&panel, PLOT_VERTICAL, 2, 2, "sharp threshold, ");
        sbp_put_decimal(&line->label, &judged->least_scale, SBP_SCALE_DIGITS, SBP_ROUND_UP);
        sbp_plot_add_point(line, threshold, 0);
    }
    sbp_plot_finish(page->out, &panel, 1);
    return true;
}
