/* From matrices back to tables. Each entry takes its rounding along. */
#ifndef SBP_OPERATOR_COMPRESS_H
#define SBP_OPERATOR_COMPRESS_H

#include "exact/measured.h"
#include "operator/matrices.h"

/* Appends to a section a row, from its column `start` on, and at least `length` entries of it. */
void sbp_append_row(sbp_operator *op, slong section, const sbp_measured *a, slong i, slong start,
                    slong length);
void sbp_append_rows(sbp_operator *op, slong section, const sbp_measured *a, slong count);

/* The first entries of the diagonal of a norm, or of row 0, as a table of one row. */
void sbp_append_vector(sbp_operator *op, sbp_part part, const sbp_measured *a, slong count);

/* The middle row, centred. */
void sbp_append_stencil(sbp_operator *op, sbp_part part, const sbp_measured *a);

/* How far a row reaches to either side of a column. */
slong sbp_radius_about(const sbp_row *row, slong centre);

/* The rows near the left end, up to the last that differs from the middle one. */
slong sbp_closure_depth(const sbp_measured *a);

/* Replaces the tables of a part that has a stencil by those of this matrix. */
void sbp_operator_set_matrix(sbp_operator *op, sbp_part part, const sbp_band *a);

/* The operator for λ = 1, with no λ blocks. With `weighted`, its tables are Q and M. */
sbp_operator *sbp_operator_restate(const sbp_operator *op, bool weighted);

#endif
