/* The faults that have a name: how each is undone, and how it is told. Positions are those of a
 * padded operator (padding.h). */
#ifndef SBP_SEARCH_FAULTS_FAULT_H
#define SBP_SEARCH_FAULTS_FAULT_H

#include "search/faults/linear.h"

typedef enum {
    /* These move entries. */
    SBP_FAULT_SIGN,
    SBP_FAULT_STENCIL_SIGN,   /* of all but the corners of `amount` rows and columns */
    SBP_FAULT_SHIFT,          /* `amount` columns too far right */
    SBP_FAULT_DIAGONAL_SHIFT, /* and as many rows too far down */
    SBP_FAULT_REVERSED,       /* column j stands in column amount - j */
    SBP_FAULT_TRANSPOSED,
    SBP_FAULT_ROWS_EXCHANGED,   /* with row `amount` */
    SBP_FAULT_TABLES_EXCHANGED, /* with section `amount` */
    SBP_FAULT_NOT_MIRROR, /* of the other end; a stencil is the mirror image of the right one */
    /* These compute them anew. */
    SBP_FAULT_INVERSE,
    SBP_FAULT_VIEW, /* the tables hold the view `amount` */
    /* These leave a factor to be found. */
    SBP_FAULT_FACTOR,
    SBP_FAULT_BOUNDARY_FACTOR,
    SBP_FAULT_FORM_FACTOR,
    /* These have only unknown entries. */
    SBP_FAULT_ENTRIES, /* with an `amount`, only every so many columns */
    SBP_FAULT_MISSING_ROW
} sbp_fault_kind;

typedef struct {
    sbp_fault_kind kind;
    slong section, section_end;
    slong row, row_end; /* WORD_MAX for all that follow */
    slong amount;
    slong unknown, unknown_end; /* the columns of `row` whose entries are to be found */
} sbp_fault;

/* What undoing the fault changes, and what that leaves to be found. Returns false if it cannot be
 * undone. The trial needs clearing either way. */
bool sbp_trial_init(sbp_trial *trial, const sbp_fault *fault, sbp_linearization *linear);
void sbp_trial_clear(sbp_trial *trial);

/* A copy of the operator with the trial's known changes, made exactly. */
sbp_operator *sbp_make_known_changes(const sbp_fault *fault, const sbp_trial *trial,
                                     const sbp_linearization *linear);

/* Gives an entry a new value, and a rounding that has grown with it. */
void sbp_set_computed(sbp_operator *op, sbp_position position, const fmpq_t value);

/* A factor that the tables carried. */
typedef struct {
    fmpq value;
    slong
        power; /* of the spacing of the linearization, if the value is that or its negative; or 0 */
} sbp_factor;

/* undo.c: the operator without the fault, or NULL. */
sbp_operator *sbp_fault_undo(sbp_factor *factor, const sbp_fault *fault, sbp_linearization *linear);

/* cause.c: a clause, such as "row 4 of [D2] is 1 column too far right". */
void sbp_put_cause(sbp_buffer *out, const sbp_fault *fault, const sbp_factor *factor,
                   const sbp_operator *faulty, const sbp_operator *corrected);

#endif
