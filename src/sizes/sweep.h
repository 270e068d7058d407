/* Elimination from both ends of the matrices of all sizes at once, after deflation by one factor.
 * It proves sizes and never refutes them (docs/proofs/every-size.md). */
#ifndef SBP_SIZES_SWEEP_H
#define SBP_SIZES_SWEEP_H

#include "sizes/floor.h"

typedef enum { SBP_SWEEP_UNPROVED, SBP_SWEEP_THIS_SIZE, SBP_SWEEP_ALL_LARGER } sbp_sweep_result;

typedef enum {
    SBP_NULLITY_UNTESTED,
    SBP_NULLITY_BY_PIVOTS,
    SBP_NULLITY_BY_RESIDUES,
    SBP_NULLITY_UNBOUNDED
} sbp_nullity_proof;

typedef struct {
    const sbp_toeplitz *original;
    const sbp_question *question;
    fmpz_poly_t factor;
    sbp_toeplitz rest; /* what is not yet eliminated */
    sbp_band floor;    /* empty if none was found */
    slong steps, most_steps, zero_pivots[2];
    sbp_nullity_proof nullity;
    double work_left;
    bool rounded; /* the corners may have been replaced by smaller ones */
    bool stopped;
} sbp_sweep;

/* Borrows the form and the question. There is no floor to seek while the symbol has a zero on the
 * unit circle. */
void sbp_sweep_init(sbp_sweep *sweep, const sbp_toeplitz *form, const fmpz_poly_t factor,
                    const sbp_question *question, bool seek_floor);
void sbp_sweep_clear(sbp_sweep *sweep);

/* The sizes must be asked for in rising order. */
sbp_sweep_result sbp_sweep_prove(sbp_sweep *sweep, slong nodes);

/* After a proof for all larger sizes. It takes the floor from the sweep. */
void sbp_sweep_get_evidence(sbp_evidence *evidence, sbp_sweep *sweep);

#endif
