/* Tries every fault in every place, and ranks them by what the linearization predicts. */
#ifndef SBP_SEARCH_FAULTS_CANDIDATES_H
#define SBP_SEARCH_FAULTS_CANDIDATES_H

#include "search/faults/fault.h"

typedef struct {
    sbp_fault fault;
    slong remaining;  /* broken equations */
    slong unknowns;   /* that were solved for, each of which corrects one equation for nothing */
    slong complexity; /* the less, the likelier */
} sbp_candidate;

enum { SBP_SHORTLIST = 12 };

/* First those that leave nothing broken, the simplest first; then those that leave the least. */
typedef struct {
    sbp_candidate list[SBP_SHORTLIST + 1]; /* the last is for one that drops out */
    slong count;
} sbp_candidates;

void sbp_find_candidates(sbp_candidates *candidates, sbp_linearization *linear);

/* Just the faults of all of one matrix, and the sign of a row at an end. */
void sbp_find_whole_candidates(sbp_candidates *candidates, sbp_linearization *linear,
                               sbp_part part);

/* Puts one more fault in its place in the list, if it corrects anything. */
void sbp_consider_fault(sbp_candidates *candidates, sbp_linearization *linear, sbp_fault fault);

/* The fault in all the tables of a part, and of the other of its pair. */
sbp_fault sbp_fault_of_part(sbp_fault_kind kind, const sbp_operator *op, sbp_part part);

#endif
