/* The verdict on a solver's own matrices, in each format. */
#ifndef SBP_RENDER_ASSEMBLED_H
#define SBP_RENDER_ASSEMBLED_H

#include "assembled/energy.h"
#include "render/result.h"

enum { SBP_MOST_DIMENSIONS = 3 };

typedef struct {
    sbp_result base;
    char *name; /* of L */
    slong unknowns;
    bool wave, time_step;
    double rounding; /* as in the request */
    int dimensions;  /* 0 without coordinates */
    double (*x)[SBP_MOST_DIMENSIONS];
    sbp_energy energy;
} sbp_assembled_result;

void sbp_render_assembled_text(sbp_buffer *out, const sbp_result *base);
json_t *sbp_assembled_json(const sbp_result *base);

/* What the verdict rests on, in a few words. */
void sbp_put_assembled_reason(sbp_buffer *out, const sbp_assembled_result *result);

/* assembled_plot.c: where the energy of the mode sits. */
bool sbp_render_assembled_plot(const sbp_page *page);

#endif
