/* What the checks share on one size, or on a range of sizes for which the separated size stands. */
#ifndef SBP_CERTIFY_CONTEXT_H
#define SBP_CERTIFY_CONTEXT_H

#include "certify/finding.h"
#include "certify/known_blocks.h"
#include "operator/forms.h"
#include "problem/problem.h"
#include "sizes/decide.h"

struct sbp_context {
    const sbp_problem *problem;
    slong first, last; /* the sizes */
    sbp_cache cache;
    bool every_lambda;  /* speak for every positive λ, beside λ = 1 */
    slong free_lambdas; /* the nodal values that this leaves free */
    bool refuted;       /* so that little depends on the other checks */
    sbp_finding findings[SBP_CHECK_COUNT];
    sbp_known_blocks *blocks;              /* kept from size to size */
    sbp_decision definite[SBP_PART_COUNT]; /* on 0 nodes until it is asked for */
    bool only_constants_in_nullspace;      /* of M, for the λ of the cache */
};

/* The matrices have `size` nodes, which is `first` unless it is the separated size. */
void sbp_context_init(sbp_context *context, const sbp_problem *problem, slong size, slong first,
                      slong last, const sbp_row *lambda);
void sbp_context_clear(sbp_context *context);

static inline bool sbp_context_is_range(const sbp_context *context)
{
    return context->first != context->cache.m.size || context->last != context->first;
}

/* An index of the matrices as an index on `first` nodes. */
slong sbp_context_index(const sbp_context *context, slong index);

/* Whether the λ blocks need a look. They do not for a wide stencil with a positive diagonal H and
 * the SBP identity, whose blocks are squares. */
bool sbp_context_has_blocks(const sbp_context *context);

/* The question as it is asked of the context's sizes and nodes. */
sbp_question sbp_context_question(const sbp_context *context, sbp_question question);

/* Puts a question about a symmetric matrix on the context's sizes. */
void sbp_context_decide(sbp_decision *decision, const sbp_context *context, const sbp_band *a,
                        sbp_question question);

void sbp_context_decide_sign(sbp_decision *decision, sbp_context *context,
                             const sbp_claimed_sign *sign);

/* The answer on the part's sbp_definite_form, which several checks share. */
const sbp_decision *sbp_context_definiteness(sbp_context *context, sbp_part part);

/* Sets the status from a decision, with an empty detail. Returns whether it is a failure. */
bool sbp_finding_record(sbp_finding *finding, const sbp_decision *decision);

#endif
