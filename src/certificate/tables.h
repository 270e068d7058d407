/* The part of a certificate that states its operator (docs/reference/certificates.md). */
#ifndef SBP_CERTIFICATE_TABLES_H
#define SBP_CERTIFICATE_TABLES_H

#include "io/text.h"
#include "operator/operator.h"

/* One line of fractions: the entries [0, length). */
void sbp_put_fractions(sbp_buffer *out, const sbp_row *row, slong length);

/* From the label to the last table. `without_wide` leaves the wide stencil out of the claim, and
 * takes version 2. */
void sbp_put_certified_operator(sbp_buffer *out, const sbp_operator *op, bool without_wide);

/* The operator of a certificate, or NULL. The claim and its evidence are not read. */
sbp_operator *sbp_read_certified_operator(const sbp_text *text, sbp_error **error);

/* A Gauss operator is certified on [-1, 1], which proves it on any interval. This moves it to that
 * of `op`, and leaves any other operator as it is. */
void sbp_move_certified_operator(sbp_operator *certified, const sbp_operator *op);

#endif
