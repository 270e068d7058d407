/* Where a refuted operator is wrong (docs/reference/faults.md). The verdict never rests on it. */
#ifndef SBP_SEARCH_FAULTS_LOCATION_H
#define SBP_SEARCH_FAULTS_LOCATION_H

#include "certify/report.h"

/* {0} is nowhere. A right closure that mirrors a left one is found at the left. */
typedef struct {
    sbp_row rows[2][SBP_PART_COUNT]; /* from each end: not zero at each row that is at fault */
    bool stencils[SBP_PART_COUNT];
} sbp_location;

/* For the written operator of a problem that `report` refutes. `corrected` may be NULL. */
void sbp_locate(sbp_location *location, const sbp_problem *problem, const sbp_report *report,
                const sbp_operator *corrected);
void sbp_location_clear(sbp_location *location);

/* The rows [first, end) of a part, or its stencil if those are none. */
typedef struct {
    sbp_part part;
    slong first, end;
    int side; /* from which they count */
} sbp_place;

/* Steps to the next place, from {0}. Returns false after the last. */
bool sbp_next_place(sbp_place *place, const sbp_location *location);

/* The matrix that the tables of a part state, such as D2 or M. */
const char *sbp_stated_name(const sbp_operator *op, sbp_part part);

/* "row 2 of H; rows 4 to 8 of D+; the stencil of A". */
void sbp_put_location(sbp_buffer *out, const sbp_location *location, const sbp_operator *op);

#endif
