/* From a paper's table of coefficients to an operator (docs/how-to/paper-table.md). */
#ifndef SBP_SEARCH_IMPORT_TABLE_H
#define SBP_SEARCH_IMPORT_TABLE_H

#include "io/precision.h"
#include "io/text.h"
#include "operator/operator.h"

typedef struct {
    const sbp_text *text;
    slong order;                    /* of the stencils that are not listed, or 0 */
    slong degrees[SBP_PART_COUNT];  /* claimed, or -1 */
    const sbp_precision *precision; /* of all decimals, or NULL to tell it from their digits */
    bool wide;                      /* without a D2, the user's is D1 Λ D1 */
} sbp_table_request;

/* Appends to `remarks` lines that say what was assumed. The name is empty unless the table gives
 * one. */
sbp_operator *sbp_import_table(sbp_buffer *remarks, const sbp_table_request *request,
                               sbp_error **error);

#endif
