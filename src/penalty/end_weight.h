/* θ_H is the largest θ with H - θ RᵀR ⪰ 0, the least over both ends and all the problem's sizes.
 * For a diagonal H and a node at the end, it is the weight of that node. */
#ifndef SBP_PENALTY_END_WEIGHT_H
#define SBP_PENALTY_END_WEIGHT_H

#include "exact/real.h"
#include "operator/matrices.h"
#include "problem/problem.h"
#include "sizes/decide.h"

typedef struct {
    bool exists; /* not where H is indefinite */
    sbp_real theta;
    /* What the penalties of a curvilinear block ask of the ends. */
    bool is_nodal;   /* H is diagonal, and R picks the end node */
    bool flux_of_d1; /* R Db is R D1 */
} sbp_end_weight;

void sbp_end_weight_init(sbp_end_weight *weight, const sbp_problem *problem);
void sbp_end_weight_clear(sbp_end_weight *weight);

/* Whether `theta` is safe. Returns the end at which it is not. */
sbp_side sbp_end_weight_decide(sbp_decision *decision, const sbp_problem *problem,
                               const fmpq_t theta);

#endif
