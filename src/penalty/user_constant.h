/* A constant that a user has hard-coded, and whether it is safe on all the problem's sizes. */
#ifndef SBP_PENALTY_USER_CONSTANT_H
#define SBP_PENALTY_USER_CONSTANT_H

#include "penalty/penalties.h"

typedef struct {
    sbp_constant which;
    char *text; /* the value, as the user wrote it */
    fmpq value;
    sbp_verdict verdict;
    /* Where it is refuted: the least size that fails, and a u on which the form is negative. */
    slong nodes;
    sbp_row witness;
    sbp_buffer reason;
} sbp_user_constant;

/* From an item of "claim". It fails where the operator has no such constant, and needs clearing
 * either way. */
bool sbp_user_constant_init(sbp_user_constant *constant, const sbp_item *claim,
                            const sbp_operator *op, sbp_error **error);
void sbp_user_constant_clear(sbp_user_constant *constant);

/* `penalties` are the problem's. They give l, and spare the proof of a value that they cover. */
void sbp_user_constant_decide(sbp_user_constant *constant, const sbp_problem *problem,
                              const sbp_penalties *penalties);

#endif
