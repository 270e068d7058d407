/* The search for what verify/coq/Storage.v and Blocks.v check. Coq believes none of it. */
#ifndef SBP_COQ_EVIDENCE_H
#define SBP_COQ_EVIDENCE_H

#include "problem/problem.h"

#include "exact/band.h"

/* Coq multiplies whole matrices on each size that it tests, so no evidence has a larger one. */
enum { SBP_COQ_LARGEST_SIZE = 128 };

/* A quadratic form for λ = 1, as the library's theorems split it into rows. */
typedef struct {
    sbp_part part; /* H, or the part whose form is meant: for D+, that is Q- - Q+ */
    bool squared;  /* not that form, but |X u|² for the part X itself */
    /* Unless `borrowed` is NULL, its two numbers times the squares of these end rows are taken. */
    sbp_part end_rows;
    const fmpq *borrowed;
    /* If `definite`, it vanishes only for the polynomials of degree below `null_dimension`. */
    bool definite;
    slong null_dimension;
} sbp_coq_form;

/* Appends a term of the type `evidence`, for the problem's sizes. False if none is found. */
bool sbp_coq_put_sign_evidence(sbp_buffer *out, const sbp_problem *problem,
                               const sbp_coq_form *form);

/* Appends the blocks of M, a comma, and their null vectors. False if a block is indefinite. */
bool sbp_coq_put_block_evidence(sbp_buffer *out, const sbp_operator *op);

#endif
