/* The squared norm of a map X to the second grid: the least t with t H - Xᵀ Hs X ⪰ 0. That form
 * lives on the first grid and has one stencil, so the proof for every size serves it. */
#ifndef SBP_PENALTY_MAP_NORM_H
#define SBP_PENALTY_MAP_NORM_H

#include "exact/real.h"
#include "problem/problem.h"
#include "sizes/decide.h"

#include <sbpcert/check.h>

typedef struct {
    sbp_real square;       /* on many sizes, an enclosure of their supremum */
    sbp_evidence evidence; /* for its upper end, where a floor proves that */
} sbp_map_norm;

void sbp_map_norm_init(sbp_map_norm *norm);
void sbp_map_norm_clear(sbp_map_norm *norm);

/* Where there is no bound, the verdict is refuted or undecided, and `reason` says why. */
sbp_verdict sbp_map_norm_compute(sbp_map_norm *norm, sbp_buffer *reason, const sbp_problem *problem,
                                 sbp_part part);

/* Encloses √(reach² / t). A method whose stable region holds i [-reach, reach] takes such steps. */
void sbp_wave_time_step(sbp_real *step, const sbp_real *square, slong reach_squared);

#endif
