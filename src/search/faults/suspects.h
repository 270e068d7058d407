/* The entries that a diagnosis changes. */
#ifndef SBP_SEARCH_FAULTS_SUSPECTS_H
#define SBP_SEARCH_FAULTS_SUSPECTS_H

#include "operator/operator.h"

typedef struct {
    slong section, row;
    const sbp_row *found, *expected;
} sbp_suspect_row;

/* The rows in which two operators differ, none if `corrected` is NULL. A stencil that has become
 * narrower keeps its centre. */
void sbp_visit_suspects(const sbp_operator *op, const sbp_operator *corrected,
                        void (*visit)(void *context, const sbp_suspect_row *row), void *context);

#endif
