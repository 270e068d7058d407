#include "simplex/search_facets.h"

#include "simplex/degree.h"
#include "simplex/search_newton.h"

#include <math.h>

/* With equal weights. Returns false if a facet has no node. */
static bool add_facets(sbp_cubature *rule, const bool *left_out)
{
    bool all = true;
    sbp_cubature_drop_facets(rule);
    for (int facet = 0; facet <= rule->dimension; facet++) {
        const slong first = rule->count;
        for (slong i = 0; i < rule->nodes; i++) {
            if (arb_contains_zero(sbp_cubature_row(rule, i) + facet) &&
                !left_out[facet * rule->nodes + i]) {
                sbp_cubature_append(rule, (sbp_place){facet, i});
            }
        }
        for (slong i = first; i < rule->count; i++) {
            arb_set_d(sbp_cubature_weight(rule, i), 1 / (double)(rule->count - first));
        }
        all = all && rule->count > first;
    }
    return all;
}

/* Goes as far along the step as leaves each weight a tenth, unless the whole step is possible. */
static bool whole_step_is_possible(sbp_newton *newton)
{
    const slong precision = newton->moments->rule.precision;
    arb_mat_t step;
    arb_t length;
    arb_init(length);
    sbp_newton_get_step(step, newton);
    double fall = 0;
    for (slong j = 0; j < arb_mat_nrows(step); j++) {
        if (newton->mobility[j] > 0) {
            fall = fmax(fall, sbp_middle(arb_mat_entry(step, j, 0)) / newton->mobility[j]);
        }
    }
    if (fall >= 1) {
        arb_set_d(length, -0.9 / fall);
        arb_mat_scalar_addmul_arb(newton->z, step, length, precision);
        arb_mat_get_mid(newton->z, newton->z);
    }
    arb_clear(length);
    arb_mat_clear(step);
    return fall < 1;
}

/* Each weight moves in proportion to its size, so that one that must vanish does so slowly. */
static void fit_weights(sbp_cubature *rule, slong degree)
{
    enum { MOST_STEPS = 24 };
    const int width = sbp_cubature_width(rule);
    sbp_moments moments;
    if (sbp_moments_init(&moments, rule, (sbp_run){0, rule->count}, SBP_KEEP_STRUCTURE,
                         (sbp_rule_degrees){-1, degree})) {
        sbp_newton newton;
        sbp_newton_init(&newton, &moments);
        bool arrived = false;
        for (int k = 0; !arrived && k < MOST_STEPS; k++) {
            for (slong i = rule->nodes; i < rule->count; i++) {
                const slong j = moments.orbits.unknown[i * width + width - 1];
                newton.mobility[j] = sbp_middle(arb_mat_entry(newton.z, j, 0));
            }
            sbp_newton_invert(&newton);
            arrived = whole_step_is_possible(&newton);
        }
        if (arrived) {
            sbp_newton_polish(&newton);
        }
        for (slong i = rule->nodes; i < rule->count; i++) {
            arb_set(sbp_cubature_weight(rule, i),
                    arb_mat_entry(newton.z, moments.orbits.unknown[i * width + width - 1], 0));
        }
        sbp_newton_clear(&newton);
    }
    sbp_moments_clear(&moments);
}

/* Gives the weights what the radii of the nodes may cause, and leaves out those that are smaller.
 * Returns whether all remain. */
static bool keeps_all_nodes(sbp_cubature *rule, bool *left_out, slong degree)
{
    enum { SOLVED_BITS = 64 };
    mag_t radius;
    mag_init(radius);
    mag_set_ui_2exp_si(radius, 1, -SOLVED_BITS);
    for (slong i = rule->nodes; i < rule->count; i++) {
        for (int c = 0; c <= rule->dimension; c++) {
            mag_max(radius, radius, arb_radref(sbp_cubature_row(rule, i) + c));
        }
    }
    mag_mul_ui(radius, radius, (ulong)degree);
    bool all = true;
    for (slong i = rule->nodes; i < rule->count; i++) {
        mag_set(arb_radref(sbp_cubature_weight(rule, i)), radius);
        if (!arb_is_positive(sbp_cubature_weight(rule, i))) {
            left_out[rule->places[i].facet * rule->nodes + rule->places[i].node] = true;
            all = false;
        }
    }
    mag_clear(radius);
    return all;
}

/* Returns the degree that the fitted facets have. */
static slong try_degree(sbp_cubature *rule, slong degree)
{
    bool *left_out = sbp_allocate(SBP_MAX_VERTICES * rule->nodes, sizeof *left_out);
    bool fitted = false;
    while (!fitted && add_facets(rule, left_out)) {
        fit_weights(rule, degree);
        fitted = keeps_all_nodes(rule, left_out, degree);
    }
    flint_free(left_out);
    return fitted ? sbp_least_degree(rule, sbp_boundary_rows(rule)) : -1;
}

slong sbp_search_facets(sbp_cubature *rule)
{
    sbp_cubature trial = {0};
    sbp_cubature_set(&trial, rule);
    slong best = -1;
    for (slong degree = 1; degree <= SBP_MAX_RULE_DEGREE; degree = best + 1) {
        const slong found = try_degree(&trial, degree);
        if (found < degree) {
            break;
        }
        best = found;
        sbp_cubature_set(rule, &trial);
    }
    sbp_cubature_clear(&trial);
    return best;
}
