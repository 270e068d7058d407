/* A diagnosis of the operator `op`: its cause, its location, and the entries that it changes. Each
 * function adds no text where there is no diagnosis. */
#ifndef SBP_RENDER_SUSPECTS_H
#define SBP_RENDER_SUSPECTS_H

#include "search/faults/diagnosis.h"

#include <jansson.h>

void sbp_put_cause_line(sbp_buffer *out, const sbp_diagnosis *diagnosis);
void sbp_put_suspects(sbp_buffer *out, const sbp_operator *op, const sbp_diagnosis *diagnosis);

/* Only the entries, a line to each, without quotations from the file. */
void sbp_put_suspect_lines(sbp_buffer *out, const sbp_operator *op, const sbp_diagnosis *diagnosis);

/* The keys "cause", "suspects" and "location". */
void sbp_add_json_diagnosis(json_t *object, const sbp_operator *op, const sbp_diagnosis *diagnosis);

#endif
