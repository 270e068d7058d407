/* Line charts as SVG. Markers and dashes tell the lines apart, so they stay legible in grey. */
#ifndef SBP_RENDER_PLOT_H
#define SBP_RENDER_PLOT_H

#include "support/buffer.h"

enum { X, Y };

/* A point is given in its axis's own coordinate: v, log10 v, or sbp_plot_signed_log(v). */
typedef enum { PLOT_LINEAR, PLOT_LOG, PLOT_SIGNED_LOG } plot_scale;

/* A guide and a reference are grey. The first is labelled at its end, and the second in the legend.
 */
typedef enum { PLOT_DATA, PLOT_GUIDE, PLOT_REFERENCE, PLOT_VERTICAL, PLOT_SHADED } plot_role;

typedef struct {
    plot_role role; /* a vertical line has one point */
    int marker, dash;
    int unmarked; /* the points between two markers */
    sbp_buffer label;
    slong count;
    double (*points)[2];
    double *shades; /* of each point of PLOT_SHADED, from 0 for light to 1 for dark */
} plot_line;

/* Start from {.scales = ..., .axes = ...}. */
typedef struct {
    plot_scale scales[2];
    const char *axes[2];
    sbp_buffer title;
    plot_line *lines;
    slong count;
} plot_panel;

/* The line lasts until the next is added. Its label may still grow. */
plot_line *sbp_plot_add_line(plot_panel *panel, plot_role role, int marker, int dash,
                             const char *label);
void sbp_plot_add_point(plot_line *line, double x, double y);
void sbp_plot_add_shaded_point(plot_line *line, double x, double y, double shade);

/* sign(v) log10(1 + |v|). */
double sbp_plot_signed_log(const fmpq_t value);

/* Appends the panels, two to a row, and clears them. */
void sbp_plot_finish(sbp_buffer *out, plot_panel *panels, slong count);

#endif
