/* What is asked of the prover of signs, and what it answers. */
#ifndef SBP_SIZES_QUESTION_H
#define SBP_SIZES_QUESTION_H

#include "exact/ldl.h"

#define SBP_NO_END WORD_MAX

typedef enum { SBP_WANT_DEFINITE, SBP_WANT_SEMIDEFINITE } sbp_want;

static inline bool sbp_sign_meets(sbp_sign sign, sbp_want want)
{
    return want == SBP_WANT_DEFINITE ? sign == SBP_SIGN_DEFINITE : sbp_sign_is_semidefinite(sign);
}

typedef struct {
    sbp_want want;
    /* The polynomials of degree below this are null vectors, and "definite" leaves them out. They
     * are tested on `x`, the nodes of the matrix that is passed; NULL stands for even spacing. */
    slong null_dimension;
    const fmpq *x;
    /* The matrix is circulant, and its middle row is the stencil. Of the polynomials, only the
     * constants can be left out. */
    bool circulant;
    /* With `first` 0, the matrix itself is meant. Else it is that of the separated size, and the
     * question is about the sizes from `first` to `last`. Unless the matrix is circulant, `first`
     * is no smaller than the separated size. */
    slong first, last;
    bool low_effort; /* little depends on the answer, so give up sooner */
    /* Hears of each size that is reached. May be NULL. */
    void (*progress)(void *context, const char *task, long done, long total);
    void *progress_context;
} sbp_question;

/* A proof for all sizes from some size on (docs/proofs/every-size.md). {0} is none. */
typedef struct {
    sbp_band floor;
    slong steps;          /* that reach it */
    slong deflated_roots; /* the degree of what was divided out of the symbol */
    sbp_row factor;       /* the part of that without roots at ±1 */
    bool mirrored;        /* the two corners are the same */
    bool by_residues;     /* the null vectors were counted modulo a prime */
} sbp_evidence;

typedef enum { SBP_HOLDS, SBP_FAILS, SBP_OPEN } sbp_answer;

static inline sbp_answer sbp_sign_answers(sbp_sign sign, sbp_want want)
{
    return sign == SBP_SIGN_UNKNOWN ? SBP_OPEN : sbp_sign_meets(sign, want) ? SBP_HOLDS : SBP_FAILS;
}

typedef struct {
    sbp_answer answer;
    slong nodes; /* the least size that fails, or that is open */
    /* Where it fails: singular with a null vector, or indefinite with uᵀAu. */
    sbp_sign sign;
    sbp_row witness;
    fmpq value;
    sbp_evidence evidence;
} sbp_decision;

#endif
