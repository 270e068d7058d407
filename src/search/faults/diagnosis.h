/* What is wrong with an operator, where undoing a few faults makes every identity hold. */
#ifndef SBP_SEARCH_FAULTS_DIAGNOSIS_H
#define SBP_SEARCH_FAULTS_DIAGNOSIS_H

#include "search/faults/location.h"

/* {0} is no diagnosis. */
typedef struct {
    sbp_operator *corrected; /* with the rounding of the operator that it corrects */
    sbp_buffer cause;        /* one sentence, without its full stop */
    bool is_convention;      /* the tables are right, once their corners are completed (corner.h) */
    sbp_location location;   /* sbp_diagnose leaves it to sbp_locate */
} sbp_diagnosis;

/* For an operator that is refuted on the sizes and λ of `scope`, by an identity or else by
 * a sign. Where two explanations are equally
 * simple, there is none. */
void sbp_diagnose(sbp_diagnosis *diagnosis, const sbp_operator *op, const sbp_problem *scope,
                  bool identities_fail);
void sbp_diagnosis_clear(sbp_diagnosis *diagnosis);

#endif
