/* Semidefinite programs in floating point, for searches. This is all that knows the solver. */
#ifndef SBP_SEARCH_DESIGN_SDP_H
#define SBP_SEARCH_DESIGN_SDP_H

#include "exact/band.h"

/* The least Σ cost_k y_k for which each block F_0 + Σ y_k F_(k+1) is semidefinite. */
typedef struct {
    slong variables, block_count;
    slong *sizes;
    slong length;      /* of all the blocks' lower triangles together */
    double **matrices; /* those triangles, for each F */
    double *costs;
} sbp_sdp;

bool sbp_sdp_has_solver(void);

void sbp_sdp_init(sbp_sdp *sdp, slong variables);
void sbp_sdp_clear(sbp_sdp *sdp);

/* From the symmetric F_0, F_1, ... of one size. */
void sbp_sdp_add_block(sbp_sdp *sdp, const sbp_band *matrices);

/* Returns false if no feasible y was found. Nothing is guaranteed of one that is. */
bool sbp_sdp_solve(double *y, const sbp_sdp *sdp);

#endif
