#ifndef SBP_IO_OPERATOR_READ_H
#define SBP_IO_OPERATOR_READ_H

#include "io/text.h"
#include "operator/operator.h"

sbp_operator *sbp_operator_read(const sbp_text *text, sbp_error **error);

/* Checks that the sections fit together, so that matrices can be built at every size from the
 * smallest up. */
bool sbp_operator_validate(const sbp_operator *op, sbp_error **error);

/* The place of an entry in the operator's file, as sbp_put_place gives it. */
void sbp_put_entry_place(sbp_buffer *out, const sbp_operator *op, slong section, slong row,
                         slong column, const char *message);

#endif
