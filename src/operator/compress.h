/* From matrices back to tables. */
#ifndef SBP_OPERATOR_COMPRESS_H
#define SBP_OPERATOR_COMPRESS_H

#include "operator/matrices.h"

/* The middle row as a stencil, and as a closure the rows of the left half up to the last that
 * differs from it, or the stencil's radius if that is more. */
void sbp_compress(sbp_table *closure, sbp_table *stencil, const sbp_band *a, const fmpq_t error);

/* Replaces the tables of a part that has a stencil by those of this matrix. */
void sbp_operator_set_matrix(sbp_operator *op, sbp_part part, const sbp_band *a,
                             const fmpq_t error);

/* The operator for λ = 1, with no λ blocks. With `weighted`, its tables are Q and M. */
sbp_operator *sbp_operator_restate(const sbp_operator *op, bool weighted, const fmpq_t error);

#endif
