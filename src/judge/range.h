/* The interval around a parameter's present value in which the operator is certified. */
#ifndef SBP_JUDGE_RANGE_H
#define SBP_JUDGE_RANGE_H

#include "judge/continuation.h"

typedef struct {
    slong parameter, digits;
    sbp_range_end ends[2]; /* low and high */
    /* Unless this is certified, there is no interval, and the report says why. */
    sbp_report *report;
} sbp_range;

/* Start from the parameter, the digits, and zeros. */
void sbp_find_range(sbp_range *range, const sbp_members *members);
void sbp_range_clear(sbp_range *range);

#endif
