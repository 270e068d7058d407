/* Numbers, tables and an operator as terms of verify/coq/Spec.v. The caller gives their scope. */
#ifndef SBP_COQ_SYNTAX_H
#define SBP_COQ_SYNTAX_H

#include "operator/operator.h"

/* As a function's argument: in parentheses, after a space. */
void sbp_coq_put_argument(sbp_buffer *out, const fmpq_t value);

/* The entries [from, end); and rows, from that column to their last entry that is not zero. */
void sbp_coq_put_list(sbp_buffer *out, const sbp_row *row, slong from, slong end);
void sbp_coq_put_rows(sbp_buffer *out, const sbp_row *rows, slong count, slong from);

/* Text for the inside of a comment, which it can neither end nor prolong. */
void sbp_coq_put_comment_text(sbp_buffer *out, const char *text);

/* The definition of `op`, for an operator with closures. */
void sbp_coq_put_operator(sbp_buffer *out, const sbp_operator *op);

#endif
