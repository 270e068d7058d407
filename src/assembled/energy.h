/* Whether the energy uᵀHu of a linear system can grow, for matrices of any origin. The growth rate
 * is the least μ with μ H - (H L + LᵀH)/2 ⪰ 0. */
#ifndef SBP_ASSEMBLED_ENERGY_H
#define SBP_ASSEMBLED_ENERGY_H

#include "assembled/system.h"

#include <sbpcert/check.h>

enum { SBP_ENERGY_DIGITS = 9 };

/* A figure that is not known is NULL. */
typedef struct {
    sbp_verdict verdict; /* certified if the rate is proved to be at most `allowed` */
    fmpq *allowed;
    fmpq *norm, *rate; /* estimates, of the norm of L in H and of the growth rate */
    bool rate_is_exact;
    fmpq *bound; /* proved: at least the growth rate */

    /* The mode that grows most, and its proportions of the energy. For a wave that is not symmetric
     * there is no mode, and the proportions are those of the asymmetry. */
    double *mode, *proportions;
    sbp_row exact_mode; /* stands for `mode`, if exact arithmetic has found it */
    fmpq *mode_rate;    /* proved: at most its rate */
    slong peak;         /* the unknown with the largest proportion */

    bool symmetric;  /* H L, to the rounding */
    fmpq *asymmetry; /* proved: at least the norm in H of what L has beyond its self-adjoint part */
    slong place[2];  /* of an entry of H L that is not its mirror image, unless it is symmetric */
    fmpq *radius;    /* proved: at least the norm of L in H, and within 1% of it */
} sbp_energy;

/* Fails on an H that is no norm, and past a limit. It needs clearing whatever the result. */
bool sbp_energy_judge(sbp_energy *energy, const sbp_system_request *request, sbp_error **error);
void sbp_energy_clear(sbp_energy *energy);

#endif
