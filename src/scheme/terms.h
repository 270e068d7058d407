/* The terms from which the A of H du/dt = -A u is summed: a part of an operator on a cell, or a
 * product of two traces at a face. They are the same for every equation. */
#ifndef SBP_SCHEME_TERMS_H
#define SBP_SCHEME_TERMS_H

#include "scheme/domain.h"

/* At a face between the cell k on its left and v on its right. A side beyond the domain has the
 * traces 0. Fluxes point out of their cell. */
typedef enum {
    SBP_VALUE_K,
    SBP_VALUE_V,
    SBP_FLUX_K,
    SBP_FLUX_V,
    SBP_VALUE_JUMP, /* k less v */
    SBP_VALUE_SUM,
    SBP_FLUX_SUM,
    SBP_TRACE_COUNT
} sbp_trace;

/* Rows over all the unknowns. */
typedef struct {
    sbp_row rows[SBP_TRACE_COUNT];
} sbp_traces;

/* Either cell may be NULL. */
void sbp_traces_init(sbp_traces *traces, const sbp_cell *k, const sbp_cell *v);
void sbp_traces_clear(sbp_traces *traces);

/* sign · coefficient · testᵀ trial. */
typedef struct {
    int sign;
    const fmpq *coefficient;
    sbp_trace test, trial;
} sbp_face_term;

void sbp_add_face_terms(sbp_band *A, const sbp_traces *traces, const sbp_face_term *terms,
                        slong count);

/* A += factor · H X on a cell, at the operator's own spacing. A part X that the element
 * does not hold is zero, and for the part H the term is the norm itself. */
void sbp_add_cell_term(sbp_band *A, const sbp_cell *cell, sbp_part part, const fmpq_t factor);

#endif
