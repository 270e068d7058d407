/* The formats of `stability`. */
#ifndef SBPCERT_RENDER_STABILITY_H
#define SBPCERT_RENDER_STABILITY_H

#include "scheme/stability.h"

typedef enum { MARGIN_NOT_SOUGHT, MARGIN_FOUND, MARGIN_NONE } margin_state;

typedef struct {
    const sbp_problem *problem;
    const sbp_scheme *scheme;
    const char *boundary;
    slong precision;
    sbp_stability stability;
    margin_state margin;
    fmpq threshold;
} stability_result;

bool stability_has_custom_coefficients(const sbp_scheme *scheme);

void render_stability_text(sbp_buffer *out, const stability_result *result);
void render_stability_json(sbp_buffer *out, const stability_result *result);

/* Computes the rate at other penalty scales, and draws it. As for plot_write. */
bool render_stability_plot(const char *path, const stability_result *result);

#endif
