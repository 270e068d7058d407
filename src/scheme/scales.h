/* One scheme at many scales of its penalties T1 and TD. */
#ifndef SBP_SCHEME_SCALES_H
#define SBP_SCHEME_SCALES_H

#include "scheme/scheme.h"

/* The least scale, to six digits, at which the scheme is proved to grow at no more than the rate
 * allowed; it then is at every larger one. Returns false if no scale is found, or T1 or TD is
 * negative. */
bool sbp_find_least_scale(fmpq_t least, const sbp_scheme *scheme, const fmpq_t allowed,
                          const sbp_setup *setup);

enum { SBP_CURVE_STEPS = 30 };

/* The growth rate against the scale. */
typedef struct {
    double reference; /* the scale of the paper's penalties, or of the user's */
    slong count;      /* 0 if the curve was not made */
    fmpq scales[SBP_CURVE_STEPS + 2], rates[SBP_CURVE_STEPS + 2];
} sbp_rate_curve;

/* From 0 to beyond the reference and the least stable scale, which is NULL if it is not known. */
void sbp_rate_curve_init(sbp_rate_curve *curve, const sbp_scheme *scheme, const fmpq *least);
void sbp_rate_curve_clear(sbp_rate_curve *curve);

#endif
