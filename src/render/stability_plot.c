#include "exact/decimal.h"
#include "render/plot.h"
#include "render/stability.h"

void sbp_render_stability_plot(sbp_buffer *out, const sbp_stability_result *result)
{
    const sbp_judged_scheme *judged = result->schemes;
    const sbp_rate_curve *curve = &result->curve;
    const sbp_scheme *scheme = &judged->scheme;
    const double threshold = judged->margin == SEARCH_FOUND ? fmpq_get_d(&judged->least_scale) : 0;
    plot_panel panel = {
        .scales = {PLOT_LINEAR, PLOT_SIGNED_LOG},
        .axes = {"penalty scale", scheme->wave ? "largest eigenvalue" : "energy growth rate"}};
    const bool equal = result->about.base.subject != NULL;
    sbp_buffer_printf(&panel.title, "%s, %s, %s, %ld %s", sbp_mesh_result_name(&result->about),
                      sbp_sat_title(scheme->sat), result->about.boundary,
                      result->about.domain.count, equal ? "× " : "elements");
    if (equal) {
        sbp_buffer_printf(&panel.title, "%ld nodes", result->about.base.problem.nodes);
    }
    plot_line *line =
        sbp_plot_add_line(&panel, PLOT_DATA, 0, 0, scheme->wave ? "eigenvalue" : "growth rate");
    sbp_buffer_puts(&line->label, " (stable at ");
    sbp_put_brief(&line->label, result->allowed);
    sbp_buffer_puts(&line->label, " and below)");
    for (slong k = 0; k < curve->count; k++) {
        sbp_plot_add_point(line, fmpq_get_d(curve->scales + k),
                           sbp_plot_signed_log(curve->rates + k));
    }
    line = sbp_plot_add_line(&panel, PLOT_VERTICAL, 1, 1,
                             sbp_has_custom_coefficients(scheme) ? "the given constants"
                                                                 : "the default penalties");
    sbp_plot_add_point(line, curve->reference, 0);
    if (judged->margin == SEARCH_FOUND) {
        line = sbp_plot_add_line(&panel, PLOT_VERTICAL, 2, 2, "sharp threshold, ");
        sbp_put_decimal(&line->label, &judged->least_scale, SBP_SCALE_DIGITS, SBP_ROUND_UP);
        sbp_plot_add_point(line, threshold, 0);
    }
    sbp_plot_finish(out, &panel, 1);
}
