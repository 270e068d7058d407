/* The lines in which Octave, MATLAB and SciPy display a sparse matrix. */
#ifndef SBP_IO_SPARSE_DISPLAY_H
#define SBP_IO_SPARSE_DISPLAY_H

#include "io/text.h"

typedef struct {
    slong line; /* that gives the shape; 0 if none does */
    slong shape[2];
    slong count;    /* of the entries that follow, or -1 */
    bool from_zero; /* the indices count from 0 */
} sbp_sparse_heading;

/* Takes what a line above the entries says, if anything. Start from {0}. */
void sbp_sparse_heading_read(sbp_sparse_heading *heading, sbp_span content);

/* "(2, 1) -> -0.5" or "(2,1)  -0.5": returns where the value starts, or NULL for any other line. An
 * index that is too large stays so. */
const char *sbp_scan_sparse_place(slong place[2], sbp_span content);

#endif
