/* The results of derive, range and optimize. */
#ifndef SBP_RENDER_DESIGN_H
#define SBP_RENDER_DESIGN_H

#include "judge/range.h"
#include "render/result.h"
#include "search/design/derive.h"
#include "search/design/optimize.h"

/* derive.c */
typedef struct {
    sbp_result base;
    sbp_derivation derivation;
} sbp_derive_result;

json_t *sbp_derive_json(const sbp_result *base);

/* Lines on what was found; or on why nothing was. */
void sbp_put_derivation(sbp_buffer *out, const sbp_derivation *d);
void sbp_put_no_derivation(sbp_buffer *out, const sbp_derivation *d, sbp_verdict verdict);

/* range.c */
typedef struct {
    sbp_result base;
    sbp_range range;
} sbp_range_result;

void sbp_render_range(sbp_buffer *out, const sbp_result *base);
json_t *sbp_range_json(const sbp_result *base);
void sbp_put_range_reason(sbp_buffer *out, const sbp_range_result *result);

/* optimize.c */
typedef struct {
    sbp_result base;
    sbp_optimum optimum;
} sbp_optimize_result;

/* Writes the remarks, and the reason if nothing was found. */
void sbp_describe_optimum(sbp_optimize_result *result);
json_t *sbp_optimize_json(const sbp_result *base);

#endif
