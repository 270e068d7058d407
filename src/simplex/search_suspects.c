#include "simplex/search_suspects.h"

#include "simplex/degree.h"
#include "simplex/search_newton.h"

#include <math.h>

typedef struct {
    slong degree;
    int symmetries;
} merit;

typedef struct {
    const sbp_cubature *given;
    sbp_run rows;
    merit of_given, of_best;
    sbp_cubature best;
    bool tied;
} search;

static slong compare(merit a, merit b)
{
    return a.degree != b.degree ? a.degree - b.degree : a.symmetries - b.symmetries;
}

static bool is_same_rule(const sbp_cubature *a, const sbp_cubature *b)
{
    bool same = true;
    for (slong k = 0; same && k < a->count * sbp_cubature_width(a); k++) {
        same = arb_overlaps(a->entries + k, b->entries + k);
    }
    return same;
}

/* An entry that is solved for takes up the errors of all the others, and those of the solve. */
static void widen(arb_t entry, const sbp_cubature *rule)
{
    mag_mul_ui(arb_radref(entry), arb_radref(entry), (ulong)rule->nodes);
    arb_add_error_2exp_si(entry, -rule->precision / 2);
}

/* Gives the rows of one orbit the midpoints that meet the equations. */
static bool move_orbit(sbp_cubature *trial, sbp_moments *moments, const sbp_cubature *given,
                       slong orbit)
{
    const sbp_orbits *orbits = &moments->orbits;
    const int width = sbp_cubature_width(given);
    sbp_newton newton;
    sbp_cubature_set(&moments->rule, given);
    sbp_newton_init(&newton, moments);
    for (slong k = orbit * width; k < (orbit + 1) * width; k++) {
        if (orbits->unknown[k] >= 0) {
            newton.mobility[orbits->unknown[k]] = 1;
        }
    }
    const bool settled = sbp_newton_solve(&newton);
    sbp_cubature_set(trial, given);
    for (slong k = orbits->rows.first * width; k < orbits->rows.end * width; k++) {
        if (orbits->orbit[k / width] == orbit) {
            arf_set(arb_midref(trial->entries + k), arb_midref(moments->rule.entries + k));
            widen(trial->entries + k, given);
        }
    }
    sbp_newton_clear(&newton);
    return settled;
}

static void try_orbits(search *s, sbp_freedom freedom, slong fitted)
{
    sbp_moments moments;
    sbp_cubature trial = {0};
    const bool valid =
        sbp_moments_init(&moments, s->given, s->rows, freedom, (sbp_rule_degrees){fitted, fitted});
    for (slong orbit = s->rows.first; valid && orbit < s->rows.end; orbit++) {
        if (moments.orbits.orbit[orbit] != orbit ||
            !move_orbit(&trial, &moments, s->given, orbit)) {
            continue;
        }
        const slong degree = sbp_least_degree(&trial, s->rows);
        if (degree < fitted || degree <= s->of_given.degree) {
            continue;
        }
        const merit found = {degree, sbp_count_symmetries(&trial, s->rows)};
        if (degree == fitted && found.symmetries <= s->of_given.symmetries) {
            continue;
        }
        if (compare(found, s->of_best) > 0) {
            sbp_cubature_set(&s->best, &trial);
            s->of_best = found;
            s->tied = false;
        } else if (compare(found, s->of_best) == 0) {
            s->tied = s->tied || !is_same_rule(&s->best, &trial);
        }
    }
    sbp_cubature_clear(&trial);
    sbp_moments_clear(&moments);
}

/* The entries that moved, in the user's units, but for those that only took up the noise. */
static void blame_changes(sbp_simplex_report *report, const search *s)
{
    enum { NOISE_RATIO = 100 };
    const sbp_simplex_input *input = &report->input;
    arb_mat_t before, after, change;
    sbp_cell_get_table(before, &input->cell, input->units, s->given);
    sbp_cell_get_table(after, &input->cell, input->units, &s->best);
    const slong columns = arb_mat_ncols(before);
    arb_mat_init(change, s->given->count, columns);
    arb_mat_sub(change, after, before, s->given->precision);
    double largest = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (slong i = s->rows.first; i < s->rows.end; i++) {
            for (slong j = 0; j < columns; j++) {
                /* A coordinate moves the moments by its change times the weight. */
                const double effect =
                    fabs(sbp_middle(arb_mat_entry(change, i, j)) *
                         (j + 1 < columns ? sbp_middle(arb_mat_entry(after, i, columns - 1)) : 1));
                if (pass == 1 && effect * NOISE_RATIO > largest &&
                    !arb_contains_arf(arb_mat_entry(after, i, j),
                                      arb_midref(arb_mat_entry(before, i, j)))) {
                    sbp_simplex_suspect_node(report, i, j, arb_mat_entry(after, i, j));
                }
                largest = fmax(largest, effect);
            }
        }
    }
    arb_mat_clear(change);
    arb_mat_clear(after);
    arb_mat_clear(before);
}

slong sbp_search_suspects(sbp_simplex_report *report, sbp_run rows)
{
    const sbp_cubature *given = &report->input.op.rule;
    const int symmetries = sbp_count_symmetries(given, rows);
    const merit start = {sbp_least_degree(given, rows), symmetries};
    search s = {.given = given, .rows = rows, .of_given = start, .of_best = start};
    try_orbits(&s, SBP_FREE_NODES, 1);
    /* An orbit has up to d + 1 unknowns, which the symmetric moments up to that degree fix. */
    for (slong fitted = 1; symmetries > 1 && fitted <= given->dimension + 1; fitted++) {
        try_orbits(&s, SBP_KEEP_STRUCTURE, fitted);
    }
    const bool found = s.best.count > 0 && !s.tied;
    if (found) {
        blame_changes(report, &s);
    }
    sbp_cubature_clear(&s.best);
    return found ? s.of_best.degree : -1;
}
