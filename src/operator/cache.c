#include "operator/cache.h"

void sbp_cache_init(sbp_cache *cache, const sbp_operator *op, slong size, const sbp_row *lambda)
{
    *cache = (sbp_cache){.lambda = lambda};
    sbp_matrices_init(&cache->m, op, size);
    cache->mirrored = cache->m.mirrored && lambda == NULL;
}

static void clear_part(sbp_built_part *built)
{
    for (int view = 0; view < SBP_VIEW_COUNT; view++) {
        sbp_band_clear(built->bands + view);
    }
    sbp_row_clear(built->ends + SBP_LEFT);
    sbp_row_clear(built->ends + SBP_RIGHT);
}

void sbp_cache_clear(sbp_cache *cache)
{
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        clear_part(cache->parts + part);
    }
    for (slong node = 0; cache->nodes != NULL && node < cache->m.size; node++) {
        clear_part(cache->nodes + node);
    }
    flint_free(cache->nodes);
    sbp_matrices_clear(&cache->m);
}

/* D2 has only views, and Db only ends, so the two share a node's place. */
static sbp_built_part *find_part(sbp_cache *cache, sbp_part part, slong node)
{
    if (node == SBP_WHOLE || (part != SBP_PART_D2 && part != SBP_PART_DB)) {
        return cache->parts + part;
    }
    if (cache->nodes == NULL) {
        cache->nodes = sbp_allocate(cache->m.size, sizeof *cache->nodes);
    }
    return cache->nodes + node;
}

const sbp_band *sbp_cache_get(sbp_cache *cache, sbp_part part, sbp_view view, slong node)
{
    sbp_built_part *built = find_part(cache, part, node);
    if (!built->built[view]) {
        fmpq one = {1, 1};
        const sbp_row unit = {node, 1, &one};
        sbp_matrices_get(built->bands + view, &cache->m, part, view,
                         node == SBP_WHOLE ? cache->lambda : &unit);
        built->built[view] = true;
    }
    return built->bands + view;
}

const sbp_row *sbp_cache_end_row(sbp_cache *cache, sbp_part part, int side, slong node)
{
    sbp_built_part *built = find_part(cache, part, node);
    for (int end = 0; end < 2 && !built->ends_built; end++) {
        fmpq one = {1, 1};
        const sbp_row unit = {node, 1, &one};
        sbp_matrices_get_end_row(built->ends + end, &cache->m, part, end,
                                 node == SBP_WHOLE ? cache->lambda : &unit);
    }
    built->ends_built = true;
    return built->ends + side;
}

void sbp_cache_distinct_rows(slong *first, slong *end, const sbp_cache *cache)
{
    sbp_space_distinct_rows(first, end, &cache->m.space, cache->mirrored);
}
