/* From a solver's matrices on one grid to an operator (docs/proofs/import.md). */
#ifndef SBP_SEARCH_IMPORT_IMPORT_H
#define SBP_SEARCH_IMPORT_IMPORT_H

#include "search/import/request.h"

/* Appends to `remarks` lines that say what was inferred. */
sbp_operator *sbp_import(sbp_buffer *remarks, const sbp_import_request *request, sbp_error **error);

/* The remark on a variable that was there by chance. */
void sbp_put_left_out(sbp_buffer *out, int input, const sbp_error *cause);

#endif
