#include "simplex/orbits.h"

/* Number `code` of the maps of the vertices to themselves. Returns whether it is a permutation. */
static bool get_permutation(int image[SBP_MAX_VERTICES], int vertices, int code)
{
    unsigned seen = 0;
    for (int c = 0; c < vertices; c++, code /= vertices) {
        image[c] = code % vertices;
        seen |= 1U << image[c];
    }
    return code == 0 && seen + 1 == 1U << vertices;
}

static bool is_image(const sbp_cubature *rule, slong from, slong to, const int *image)
{
    const int facet = rule->places[from].facet;
    bool same = rule->places[to].facet == (facet == SBP_NO_FACET ? facet : image[facet]);
    for (int c = 0; same && c <= rule->dimension; c++) {
        same =
            arb_overlaps(sbp_cubature_row(rule, from) + c, sbp_cubature_row(rule, to) + image[c]);
    }
    return same && arb_overlaps(sbp_cubature_weight(rule, from), sbp_cubature_weight(rule, to));
}

/* Finds a row of its own for the image of each row. */
static bool match_rows(slong *match, const sbp_cubature *rule, sbp_run rows, const int *image)
{
    bool *taken = sbp_allocate(rule->count, sizeof *taken);
    bool all = true;
    for (slong from = rows.first; all && from < rows.end; from++) {
        slong to = rows.first;
        while (to < rows.end && (taken[to] || !is_image(rule, from, to, image))) {
            to++;
        }
        all = to < rows.end;
        match[from] = all ? to : from;
        taken[match[from]] = true;
    }
    flint_free(taken);
    return all;
}

/* Entries that must be equal form a tree, whose root is the first of them. */
static slong root_of(const slong *parent, slong entry)
{
    while (parent[entry] != entry) {
        entry = parent[entry];
    }
    return entry;
}

static void join(slong *parent, slong a, slong b)
{
    a = root_of(parent, a);
    b = root_of(parent, b);
    parent[FLINT_MAX(a, b)] = FLINT_MIN(a, b);
}

static void join_symmetric(slong *parent, sbp_orbits *orbits, const sbp_cubature *rule)
{
    enum { MOST_MAPS = 256 };
    const int width = sbp_cubature_width(rule);
    slong *match = sbp_allocate(rule->count, sizeof *match);
    int image[SBP_MAX_VERTICES] = {0};
    orbits->order = 0;
    for (int code = 0; code < MOST_MAPS; code++) {
        if (!get_permutation(image, width - 1, code) ||
            !match_rows(match, rule, orbits->rows, image)) {
            continue;
        }
        for (int c = 0; c < width; c++) {
            const int to = c < width - 1 ? image[c] : c;
            for (slong i = orbits->rows.first; i < orbits->rows.end; i++) {
                join(parent, i * width + c, match[i] * width + to);
            }
        }
        for (int c = 0; c < SBP_MAX_VERTICES; c++) {
            orbits->group[orbits->order][c] = image[c];
        }
        orbits->order++;
    }
    flint_free(match);
}

/* Gives the roots in the first row of an orbit their roles. The largest coordinate is the rest. */
static bool number_row(sbp_orbits *orbits, const slong *parent, const sbp_cubature *rule, slong row)
{
    const slong first = row * sbp_cubature_width(rule);
    slong largest = -1;
    for (slong k = first; k <= first + rule->dimension; k++) {
        if (parent[k] == k && orbits->unknown[k] != SBP_ENTRY_ZERO &&
            (largest < 0 || sbp_middle(rule->entries + k) > sbp_middle(rule->entries + largest))) {
            largest = k;
        }
    }
    for (slong k = first; k <= first + rule->dimension; k++) {
        if (parent[k] == k && orbits->unknown[k] != SBP_ENTRY_ZERO) {
            orbits->unknown[k] = k == largest ? SBP_ENTRY_REST : orbits->unknowns++;
        }
    }
    return largest >= 0;
}

bool sbp_orbits_init(sbp_orbits *orbits, const sbp_cubature *rule, sbp_run rows,
                     sbp_freedom freedom)
{
    const int width = sbp_cubature_width(rule);
    slong *parent = sbp_allocate(rule->count * width, sizeof *parent);
    *orbits = (sbp_orbits){.rows = rows,
                           .order = 1,
                           .group = {{0, 1, 2, 3}},
                           .unknown = sbp_allocate(rule->count * width, sizeof(slong)),
                           .orbit = sbp_allocate(rule->count, sizeof(slong))};
    for (slong k = rows.first * width; k < rows.end * width; k++) {
        const slong node = rule->places[k / width].node;
        parent[k] = node >= rows.first && k % width < width - 1 ? node * width + k % width : k;
    }
    if (freedom == SBP_KEEP_STRUCTURE) {
        join_symmetric(parent, orbits, rule);
    }
    for (slong k = rows.first * width; k < rows.end * width; k++) {
        parent[k] = root_of(parent, k);
        if (k % width == rule->places[k / width].facet ||
            (freedom == SBP_KEEP_STRUCTURE && k % width < width - 1 &&
             arb_contains_zero(rule->entries + k))) {
            orbits->unknown[parent[k]] = SBP_ENTRY_ZERO;
        }
    }
    bool valid = true;
    for (slong i = rows.first; i < rows.end; i++) {
        const slong weight = i * width + width - 1;
        orbits->orbit[i] = parent[i * width] / width;
        valid = (orbits->orbit[i] < i || number_row(orbits, parent, rule, i)) && valid;
        orbits->unknown[weight] = parent[weight] == weight ? orbits->unknowns++ : 0;
        for (slong k = i * width; k <= weight; k++) {
            orbits->unknown[k] = orbits->unknown[parent[k]];
        }
    }
    flint_free(parent);
    return valid;
}

void sbp_orbits_clear(sbp_orbits *orbits)
{
    flint_free(orbits->unknown);
    flint_free(orbits->orbit);
}

int sbp_count_symmetries(const sbp_cubature *rule, sbp_run rows)
{
    sbp_orbits orbits;
    sbp_orbits_init(&orbits, rule, rows, SBP_KEEP_STRUCTURE);
    sbp_orbits_clear(&orbits);
    return orbits.order;
}

void sbp_orbits_get(arb_mat_t z, const sbp_orbits *orbits, const sbp_cubature *rule)
{
    const int width = sbp_cubature_width(rule);
    slong *counts = sbp_allocate(orbits->unknowns, sizeof *counts);
    arb_mat_init(z, orbits->unknowns, 1);
    for (slong k = orbits->rows.first * width; k < orbits->rows.end * width; k++) {
        const slong j = orbits->unknown[k];
        if (j >= 0) {
            arb_add(arb_mat_entry(z, j, 0), arb_mat_entry(z, j, 0), rule->entries + k,
                    rule->precision);
            counts[j]++;
        }
    }
    for (slong j = 0; j < orbits->unknowns; j++) {
        arb_div_si(arb_mat_entry(z, j, 0), arb_mat_entry(z, j, 0), counts[j], rule->precision);
    }
    arb_mat_get_mid(z, z);
    flint_free(counts);
}

void sbp_orbits_put(sbp_cubature *rule, const sbp_orbits *orbits, const arb_mat_t z)
{
    const int width = sbp_cubature_width(rule);
    arb_t rest;
    arb_init(rest);
    for (slong i = orbits->rows.first; i < orbits->rows.end; i++) {
        const slong *unknown = orbits->unknown + i * width;
        arb_ptr row = sbp_cubature_row(rule, i);
        slong rest_count = 0;
        arb_one(rest);
        for (int c = 0; c < width; c++) {
            arb_zero(row + c);
            if (unknown[c] >= 0) {
                arb_set(row + c, arb_mat_entry(z, unknown[c], 0));
            }
            if (c <= rule->dimension) {
                arb_sub(rest, rest, row + c, rule->precision);
                rest_count += unknown[c] == SBP_ENTRY_REST;
            }
        }
        for (int c = 0; c <= rule->dimension; c++) {
            if (unknown[c] == SBP_ENTRY_REST) {
                arb_div_si(row + c, rest, rest_count, rule->precision);
            }
        }
    }
    arb_clear(rest);
}
