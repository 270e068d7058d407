#include "simplex/cubature.h"

sbp_run sbp_facet_rows(const sbp_cubature *rule, int facet)
{
    sbp_run rows = {0, 0};
    for (slong i = 0; i < rule->count; i++) {
        rows.first += rule->places[i].facet < facet;
        rows.end += rule->places[i].facet <= facet;
    }
    return rows;
}

static void truncate_rows(sbp_cubature *rule, slong count)
{
    const int width = sbp_cubature_width(rule);
    for (slong k = count * width; k < rule->count * width; k++) {
        arb_clear(rule->entries + k);
    }
    rule->count = count;
}

void sbp_cubature_clear(sbp_cubature *rule)
{
    truncate_rows(rule, 0);
    flint_free(rule->entries);
    flint_free(rule->places);
    *rule = (sbp_cubature){0};
}

void sbp_cubature_drop_facets(sbp_cubature *rule)
{
    truncate_rows(rule, rule->nodes);
}

arb_ptr sbp_cubature_append(sbp_cubature *rule, sbp_place place)
{
    const int width = sbp_cubature_width(rule);
    rule->entries = sbp_grow(rule->entries, rule->count, (size_t)width * sizeof *rule->entries);
    rule->places = sbp_grow(rule->places, rule->count, sizeof *rule->places);
    rule->places[rule->count] = place;
    rule->nodes += place.facet == SBP_NO_FACET;
    arb_ptr row = sbp_cubature_row(rule, rule->count++);
    for (int c = 0; c < width; c++) {
        arb_init(row + c);
    }
    if (place.node != SBP_NO_NODE) {
        _arb_vec_set(row, sbp_cubature_row(rule, place.node), rule->dimension + 1);
    }
    return row;
}

void sbp_cubature_set(sbp_cubature *rule, const sbp_cubature *source)
{
    sbp_cubature_clear(rule);
    *rule = (sbp_cubature){.dimension = source->dimension, .precision = source->precision};
    for (slong i = 0; i < source->count; i++) {
        _arb_vec_set(sbp_cubature_append(rule, source->places[i]), sbp_cubature_row(source, i),
                     sbp_cubature_width(source));
    }
}

bool sbp_rows_coincide(const sbp_cubature *rule, slong a, slong b)
{
    bool same = true;
    for (int c = 0; same && c <= rule->dimension; c++) {
        same = arb_overlaps(sbp_cubature_row(rule, a) + c, sbp_cubature_row(rule, b) + c);
    }
    return same;
}

double sbp_middle(const arb_t ball)
{
    return arf_get_d(arb_midref(ball), ARF_RND_NEAR);
}
