#ifndef SBP_MEND_BLOCKS_H
#define SBP_MEND_BLOCKS_H

#include "mend/identities.h"

/* Conditions that keep the closure's λ blocks semidefinite, on the vectors that they annihilate to
 * the tolerance. Returns their number. */
slong sbp_find_null_vectors(sbp_null_vector **vectors, const sbp_operator *op,
                            const fmpq_t tolerance);
void sbp_null_vectors_free(sbp_null_vector *vectors, slong count);

#endif
