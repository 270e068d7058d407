/* The search for what verify/coq/Storage.v and Blocks.v check. Coq believes none of it. */
#ifndef SBP_SEARCH_EVIDENCE_STORAGE_H
#define SBP_SEARCH_EVIDENCE_STORAGE_H

#include "certify/claims.h"
#include "problem/problem.h"

/* Coq multiplies whole matrices on each size that it tests, so no evidence has a larger one. */
enum { SBP_COQ_LARGEST_SIZE = 128 };

/* A sign for λ = 1, of a form that the library's theorems split into rows. Its square of a part is
 * |X u|². If it `borrows`, the two amounts times the squares of these end rows are taken off. */
typedef struct {
    sbp_claimed_sign sign;
    bool borrows;
    sbp_part end_rows;
    fmpq borrowed[2];
} sbp_split_form;

enum { SBP_LEFT_GAP, SBP_STEP_GAP, SBP_RIGHT_GAP, SBP_GAP_COUNT };

/* {0} is none. A basis of null vectors is as in null_vectors.h. */
typedef struct {
    const sbp_operator *op; /* NULL until it is sought */
    sbp_split_form form;
    bool found;
    slong small_count;
    sbp_band *small_sizes; /* the basis on each size that is tested by itself */
    /* Where there are larger sizes, the proof for those from cut + rest on. */
    bool has_store;
    slong depth;    /* no less than `pairs_depth` in Coq */
    sbp_band store; /* X for a cut after `depth` rows, as an upper triangle */
    slong cut, rest, window;
    sbp_band null_vectors[SBP_GAP_COUNT];
} sbp_sign_proof;

/* Replaces the proof by one for the problem's sizes, and returns whether that is found. */
bool sbp_find_sign_proof(sbp_sign_proof *s, const sbp_problem *problem, const sbp_split_form *form);
void sbp_sign_proof_clear(sbp_sign_proof *s);

/* The λ blocks of M and their bases: that of the interior, and then those of an end. {0} is none.
 */
typedef struct {
    bool found; /* each is semidefinite */
    slong count;
    sbp_band *blocks, *bases;
} sbp_block_proof;

void sbp_find_block_proof(sbp_block_proof *proof, const sbp_operator *op);
void sbp_block_proof_clear(sbp_block_proof *proof);

#endif
