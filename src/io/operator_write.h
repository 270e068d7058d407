/* What an operator file can hold. sbp_operator_write itself is public. */
#ifndef SBP_IO_OPERATOR_WRITE_H
#define SBP_IO_OPERATOR_WRITE_H

#include "operator/operator.h"

/* Whether the file would give the operator back. If not, `why` gets a line, unless it is NULL. */
bool sbp_can_be_written(sbp_buffer *why, const sbp_operator *op);

#endif
