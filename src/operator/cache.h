/* An operator's matrices on one size, each built when it is first asked for. A `node` picks the
 * term of D2 or of the flux that λ there multiplies, and SBP_WHOLE their sum for `lambda`. */
#ifndef SBP_OPERATOR_CACHE_H
#define SBP_OPERATOR_CACHE_H

#include "operator/matrices.h"

typedef struct {
    bool built[SBP_VIEW_COUNT], ends_built;
    sbp_band bands[SBP_VIEW_COUNT];
    sbp_row ends[2];
} sbp_built_part;

typedef struct {
    sbp_matrices m;
    const sbp_row *lambda; /* NULL for λ = 1 */
    /* The right half of every matrix follows from the left, so that no test need look at it. */
    bool mirrored;
    sbp_built_part parts[SBP_PART_COUNT];
    sbp_built_part *nodes;
} sbp_cache;

void sbp_cache_init(sbp_cache *cache, const sbp_operator *op, slong size, const sbp_row *lambda);
void sbp_cache_clear(sbp_cache *cache);

const sbp_band *sbp_cache_get(sbp_cache *cache, sbp_part part, sbp_view view, slong node);
const sbp_row *sbp_cache_end_row(sbp_cache *cache, sbp_part part, int side, slong node);

/* The rows, or nodes, that stand for all: [*first, *end). */
void sbp_cache_distinct_rows(slong *first, slong *end, const sbp_cache *cache);

#endif
