/* From a rounded table to an exact operator. */
#ifndef SBP_SEARCH_FAULTS_REPAIR_H
#define SBP_SEARCH_FAULTS_REPAIR_H

#include "problem/problem.h"

#include <sbpcert/check.h>

typedef struct {
    sbp_verdict verdict; /* refuted or undecided where there is no operator */
    sbp_operator *op;
    sbp_buffer remarks; /* lines that say what was done, or why it was refused */
} sbp_repair;

/* With a constant λ, a variable-coefficient operator comes back as the one for λ = 1. */
void sbp_repair_init(sbp_repair *repair, const sbp_problem *scope, bool apply_suspects);
void sbp_repair_clear(sbp_repair *repair);

#endif
