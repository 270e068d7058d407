/* The term of D2 that λ at each node multiplies, from D2 for a few λ. */
#ifndef SBP_SEARCH_IMPORT_LAMBDA_H
#define SBP_SEARCH_IMPORT_LAMBDA_H

#include "search/import/sample.h"

typedef struct {
    const sbp_sample *sample;
    const sbp_measured *D2; /* for λ = 1, with all its rows */
    slong corner;           /* the rows and columns that its closures take */
} sbp_probes;

/* Those of a sample that has all its rows. */
sbp_probes sbp_sample_probes(const sbp_sample *s);

/* Fails, and asks for the matrices that it needs, unless those of a variable D2 give its blocks. */
bool sbp_check_probes(const sbp_probes *probes);
void sbp_get_probed_block(sbp_measured *block, const sbp_probes *probes, slong node);

/* Makes the middle node's block the interior one, and returns how far that reaches. */
slong sbp_state_interior_block(sbp_operator *op, const sbp_measured *block);

/* The number of entries in which a, which this spoils, is not b; and the first of them. */
slong sbp_list_differences(sbp_buffer *out, sbp_measured *a, const sbp_measured *b);

#endif
