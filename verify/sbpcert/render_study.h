/* The formats of `converge`. */
#ifndef SBPCERT_RENDER_STUDY_H
#define SBPCERT_RENDER_STUDY_H

#include "plot.h"
#include "scheme/study.h"

void render_study_text(sbp_buffer *out, const sbp_study *study);
void render_study_json(sbp_buffer *out, const sbp_study *study);

/* The last rate that was measured; NaN if there is none. */
double render_study_last_rate(const sbp_study *study, sbp_error_kind kind);

plot_panel render_study_panel(sbp_error_kind kind);

/* Adds the errors that were measured, with `label` and the last rate in the legend. */
void render_study_line(plot_panel *panel, const sbp_study *study, sbp_error_kind kind,
                       const char *label, int marker, int dash);

/* Adds a reference slope under the line that is nearest to it, unless there is one. */
void render_study_slope(plot_panel *panel, slong rate);

#endif
