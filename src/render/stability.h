/* The result of `stability`: one scheme, or a comparison of several SATs on one mesh. */
#ifndef SBP_RENDER_STABILITY_H
#define SBP_RENDER_STABILITY_H

#include "banded/growth.h"
#include "render/mesh.h"
#include "scheme/scales.h"

enum { SBP_SCALE_DIGITS = 6 };

typedef enum { SEARCH_NOT_MADE, SEARCH_FOUND, SEARCH_FAILED } search_state;

typedef struct {
    sbp_scheme scheme;
    sbp_growth stability;
    search_state margin, radius;
    fmpq least_scale, spectral_radius;
    bool symmetric; /* A is */
} sbp_judged_scheme;

typedef struct {
    sbp_mesh_result about;
    fmpq custom[SBP_COEFFICIENT_COUNT];
    const fmpq *allowed;                      /* the growth rate */
    sbp_judged_scheme schemes[SBP_SAT_COUNT]; /* which point to all the above */
    sbp_rate_curve curve;                     /* of the first, for the figure */
} sbp_stability_result;

void sbp_render_stability_text(sbp_buffer *out, const sbp_result *base);
json_t *sbp_stability_json(const sbp_result *base);

/* stability_plot.c: for a result that has its curve. */
void sbp_render_stability_plot(sbp_buffer *out, const sbp_stability_result *result);

#endif
