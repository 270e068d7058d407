/* Several studies on one page. */
#include "render/describe.h"
#include "render/grid.h"
#include "render/plot.h"
#include "render/study.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* NaN if none was measured. */
static double last_rate(const sbp_study *study, sbp_error_kind kind)
{
    double rate = NAN;
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        rate = isnan(run->rates[kind]) ? rate : run->rates[kind];
    }
    return rate;
}

bool sbp_render_study_rates(const sbp_page *page)
{
    grid g = {0};
    sbp_grid_add_columns(&g, "operator|stencil|SAT|solution rate|theory|functional rate|theory");
    for (slong k = 0; k < page->count; k++) {
        const sbp_study *study = sbp_study_of(page->results[k]);
        const sbp_operator *op = page->results[k]->subject;
        sbp_grid_add(&g, sbp_mesh_result_name((const sbp_mesh_result *)page->results[k]));
        sbp_grid_add(&g, op != NULL ? sbp_describe_stencil(op) : "");
        sbp_grid_add(&g, sbp_sat_title(study->plan.sat));
        for (int kind = 0; kind < SBP_ERROR_GAP; kind++) {
            sbp_buffer_printf(sbp_grid_cell(&g), "%.2f", last_rate(study, (sbp_error_kind)kind));
            sbp_buffer_printf(sbp_grid_cell(&g), "%.0ld", study->expected[kind]);
        }
    }
    sbp_buffer_puts(page->out,
                    "Each rate is from the two finest meshes that rounding does not limit.\n\n");
    sbp_grid_finish(page->out, &g, GRID_MARKDOWN);
    return true;
}

/* The errors that were measured, with the last rate in the legend. */
static void add_errors(plot_panel *panel, const sbp_result *result, sbp_error_kind kind, int marker)
{
    const sbp_study *study = sbp_study_of(result);
    const char *label = result->setup->converge.label;
    const double rate = last_rate(study, kind);
    plot_line *line = sbp_plot_add_line(panel, PLOT_DATA, marker, (int)study->plan.sat,
                                        label != NULL ? label : "");
    sbp_buffer_printf(&line->label, "%s%s", label != NULL ? ", " : "",
                      sbp_sat_title(study->plan.sat));
    if (!isnan(rate)) {
        sbp_buffer_printf(&line->label, " (%.2f)", rate);
    }
    for (const sbp_run *run = study->runs; run < study->runs + study->count; run++) {
        if (run->limits[kind] == SBP_LIMIT_NONE) {
            sbp_plot_add_point(line, log10((double)run->unknowns), sbp_log10(run->errors + kind));
        }
    }
}

/* A reference slope under the line that is nearest to it, unless there is one. */
static void add_slope(plot_panel *panel, slong rate)
{
    sbp_buffer label = {0};
    double lowest = INFINITY;
    const double *end = NULL;
    sbp_buffer_printf(&label, "−%ld", rate);
    bool wanted = rate > 0;
    for (slong index = 0; index < panel->count; index++) {
        const plot_line *line = panel->lines + index;
        wanted = wanted && strcmp(line->label.data, label.data) != 0;
        if (line->role == PLOT_DATA && line->count > 1) {
            const double *last = line->points[line->count - 1];
            const double *before = line->points[line->count - 2];
            const double miss = fabs((last[Y] - before[Y]) / (last[X] - before[X]) + (double)rate);
            /* Among the lines of about that slope, the lowest. */
            const double rank = last[Y] + (double)rate * last[X] + 1000 * floor(2 * miss);
            if (rank < lowest) {
                lowest = rank;
                end = last;
            }
        }
    }
    if (wanted && end != NULL) {
        const double run = 0.6;
        const double drop = 0.12 * (double)rate + 0.2;
        plot_line *guide = sbp_plot_add_line(panel, PLOT_GUIDE, 0, 0, label.data);
        sbp_plot_add_point(guide, end[X] - run, end[Y] - drop + run * (double)rate);
        sbp_plot_add_point(guide, end[X], end[Y] - drop);
    }
    sbp_buffer_clear(&label);
}

/* What the results of a panel share. Free with flint_free. */
static char *title_of(const sbp_result *result)
{
    const sbp_study_plan *plan = &sbp_study_of(result)->plan;
    sbp_buffer title = {0};
    if (result->setup->converge.title != NULL) {
        return sbp_copy_string(result->setup->converge.title);
    }
    sbp_buffer_puts(&title, sbp_mesh_result_name((const sbp_mesh_result *)result));
    if (result->subject != NULL) {
        sbp_buffer_printf(&title, ", %s stencil", sbp_describe_stencil(result->subject));
    }
    sbp_buffer_puts(&title, plan->kind == SBP_POISSON_VARIABLE ? ", λ = 2 + sin 3x" : "");
    return title.data;
}

/* A dash for each SAT. The marker changes with the label, and without labels follows the SAT. */
static plot_panel draw_panel(const sbp_result *const *results, slong count, sbp_error_kind kind)
{
    plot_panel panel = {
        .scales = {PLOT_LOG, PLOT_LOG},
        .axes = {"unknowns", kind == SBP_ERROR_SOLUTION ? "solution error" : "functional error"},
        .title.data = title_of(results[0])};
    const char *before = NULL;
    for (int k = 0, marker = -1; k < count; k++) {
        const char *label = results[k]->setup->converge.label;
        marker += label != NULL && (before == NULL || strcmp(label, before) != 0);
        add_errors(&panel, results[k], kind,
                   label != NULL ? marker : (int)sbp_study_of(results[k])->plan.sat);
        before = label;
    }
    for (slong k = 0; k < count; k++) {
        const slong *expected = sbp_study_of(results[k])->expected;
        add_slope(&panel, expected[expected[kind] > 0 ? kind : SBP_ERROR_SOLUTION]);
    }
    return panel;
}

static bool share_a_panel(const sbp_result *a, const sbp_result *b)
{
    char *titles[] = {title_of(a), title_of(b)};
    const bool same = strcmp(titles[0], titles[1]) == 0;
    flint_free(titles[0]);
    flint_free(titles[1]);
    return same;
}

bool sbp_render_study_plot(const sbp_page *page)
{
    const char *const left_out_of[] = {
        [SBP_ERROR_SOLUTION] = "svg-functional", [SBP_ERROR_FUNCTIONAL] = "svg-solution"};
    for (slong k = 0; k < page->count; k++) {
        if (sbp_study_of(page->results[k])->reason.length > 0) {
            return SBP_FAIL(page->error, "the study is not complete");
        }
    }
    plot_panel *panels = sbp_allocate(SBP_ERROR_GAP * page->count, sizeof *panels);
    slong used = 0;
    for (slong first = 0, end = 0; first < page->count; first = end) {
        while (end < page->count && share_a_panel(page->results[first], page->results[end])) {
            end++;
        }
        for (int kind = 0; kind < SBP_ERROR_GAP; kind++) {
            if (strcasecmp(page->format, left_out_of[kind]) != 0) {
                panels[used++] =
                    draw_panel(page->results + first, end - first, (sbp_error_kind)kind);
            }
        }
    }
    sbp_plot_finish(page->out, panels, used);
    flint_free(panels);
    return true;
}
