/* H du/dt = -A u, or H u_tt = -A u, in exact bands. It is all that the provers of this folder are
 * told: they know no equation, operator or mesh. */
#ifndef SBP_BANDED_SYSTEM_H
#define SBP_BANDED_SYSTEM_H

#include "exact/band.h"

/* A state of a few unknowns that may well keep its energy, such as a constant on an element. Its
 * first entry is not zero. */
typedef struct {
    sbp_row state;
    fmpq weight; /* positive, and about the size of A's entries there */
} sbp_block;

typedef struct {
    sbp_band H, A;
    fmpq scale; /* positive: the user's matrix is -scale · H⁻¹A */
    bool wave;  /* it is of second order in time */
    bool ring;  /* the first unknowns are tied to the last */
    /* In order, and without overlap. They only make a proof quicker, and may be left out. */
    sbp_block *blocks;
    slong block_count;
} sbp_band_system;

void sbp_band_system_clear(sbp_band_system *system);

/* Taking the unknowns of a ring from both ends in turn makes its matrices narrow. These change a
 * matrix to that order, and a vector back from it; for any other system they do nothing. */
void sbp_band_system_fold(sbp_band *a, const sbp_band_system *system);
void sbp_band_system_unfold(sbp_row *u, const sbp_band_system *system);

#endif
