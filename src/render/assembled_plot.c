#include "render/assembled.h"
#include "render/plot.h"

#include <math.h>

/* A figure has at most so many points along a line, and along each side of a map. */
enum { LINE_CELLS = 400, MAP_CELLS = 80 };

/* Coordinate d of an unknown; without coordinates, its number. */
static double coordinate(const sbp_assembled_result *result, slong unknown, int d)
{
    return result->dimensions > 0 ? result->x[unknown][d] : (double)(unknown + 1);
}

/* The place of each unknown among `cells` equal parts of the range of a coordinate. */
static slong *find_cells(const sbp_assembled_result *result, int d, slong cells)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (slong i = 0; i < result->unknowns; i++) {
        least = fmin(least, coordinate(result, i, d));
        most = fmax(most, coordinate(result, i, d));
    }
    slong *places = sbp_allocate(result->unknowns, sizeof *places);
    for (slong i = 0; most > least && i < result->unknowns; i++) {
        const double proportion = (coordinate(result, i, d) - least) / (most - least);
        places[i] = lround(fmin(proportion, 1) * (double)(cells - 1));
    }
    return places;
}

/* For each cell, the unknown in it with the largest proportion, or -1. A second axis of -1 is none.
 */
static slong *choose_unknowns(const sbp_assembled_result *result, const int axes[2], slong cells)
{
    const double *proportions = result->energy.proportions;
    slong *across = find_cells(result, axes[X], cells);
    slong *up = axes[Y] >= 0 ? find_cells(result, axes[Y], cells) : NULL;
    const slong count = up != NULL ? cells * cells : cells;
    slong *chosen = sbp_allocate(count, sizeof *chosen);
    for (slong k = 0; k < count; k++) {
        chosen[k] = -1;
    }
    for (slong i = 0; i < result->unknowns; i++) {
        slong *best = chosen + across[i] + (up != NULL ? up[i] * cells : 0);
        *best = *best < 0 || proportions[i] > proportions[*best] ? i : *best;
    }
    flint_free(up);
    flint_free(across);
    return chosen;
}

static void draw_line(plot_panel *panel, const sbp_assembled_result *result)
{
    const sbp_energy *e = &result->energy;
    slong *chosen = choose_unknowns(result, (int[]){0, -1}, LINE_CELLS);
    panel->axes[X] = result->dimensions > 0 ? "x" : "unknown";
    panel->axes[Y] = "share of each unknown";
    /* The axis starts at 0, or an even mode would show only its rounding. */
    plot_line *line = sbp_plot_add_line(panel, PLOT_GUIDE, 0, 0, "");
    sbp_plot_add_point(line, coordinate(result, e->peak, 0), 0);
    line = sbp_plot_add_line(panel, PLOT_DATA, 0, 0, "share");
    for (slong k = 0; k < LINE_CELLS; k++) {
        if (chosen[k] >= 0) {
            sbp_plot_add_point(line, coordinate(result, chosen[k], 0), e->proportions[chosen[k]]);
        }
    }
    flint_free(chosen);
}

/* Shades go with the square root of the proportion, as the mode itself does. */
static void draw_map(plot_panel *panel, const sbp_assembled_result *result, const int axes[2])
{
    static const char *const names[] = {"x", "y", "z"};
    const sbp_energy *e = &result->energy;
    slong *chosen = choose_unknowns(result, axes, MAP_CELLS);
    panel->axes[X] = names[axes[X]];
    panel->axes[Y] = names[axes[Y]];
    plot_line *line = sbp_plot_add_line(panel, PLOT_SHADED, 0, 0, "darker for a larger share");
    for (slong k = 0; k < MAP_CELLS * MAP_CELLS; k++) {
        const slong i = chosen[k];
        if (i >= 0) {
            sbp_plot_add_shaded_point(line, result->x[i][axes[X]], result->x[i][axes[Y]],
                                      sqrt(e->proportions[i] / e->proportions[e->peak]));
        }
    }
    line = sbp_plot_add_line(panel, PLOT_DATA, 1, 0, "");
    sbp_buffer_printf(&line->label, "unknown %ld", e->peak + 1);
    sbp_plot_add_point(line, result->x[e->peak][axes[X]], result->x[e->peak][axes[Y]]);
    flint_free(chosen);
}

bool sbp_render_assembled_plot(const sbp_page *page)
{
    static const int planes[][2] = {{0, 1}, {0, 2}, {1, 2}};
    const sbp_assembled_result *result = (const sbp_assembled_result *)page->results[0];
    if (page->count > 1) {
        return SBP_FAIL(page->error, "the figure is for one scheme");
    }
    const char *title = result->energy.mode == NULL ? "the asymmetry of H L"
                        : result->base.verdict == SBP_VERDICT_REFUTED
                            ? "the energy of the growing mode"
                            : "the energy of the least damped mode";
    const slong count = result->dimensions == SBP_MOST_DIMENSIONS ? SBP_COUNT(planes) : 1;
    plot_panel panels[SBP_COUNT(planes)] = {{.scales = {PLOT_LINEAR, PLOT_LINEAR}}};
    for (slong k = 0; k < count; k++) {
        sbp_buffer_puts(&panels[k].title, title);
        if (result->dimensions < 2) {
            draw_line(panels + k, result);
        } else {
            draw_map(panels + k, result, planes[k]);
        }
    }
    sbp_plot_finish(page->out, panels, count);
    return true;
}
