#include "simplex/exact_rule.h"

#include "simplex/search_closed_form.h"
#include "simplex/search_newton.h"

#include <math.h>

enum { MOST_EQUATIONS = 600, HIGHEST_FIELD_DEGREE = 4 };

/* The fractions are looked for in the user's units. Keeps them in the report if they are proved. */
static bool find_rational(sbp_simplex_report *report, const sbp_cubature *given,
                          sbp_rule_degrees degrees)
{
    const sbp_simplex_input *input = &report->input;
    const int width = sbp_cubature_width(given);
    arb_mat_t table;
    fmpq_mat_t user, fractions;
    sbp_closed_form form;
    sbp_cell_get_table(table, &input->cell, input->units, given);
    fmpq_mat_init(fractions, given->count, width);
    sbp_closed_form_init(&form, given);
    bool found = sbp_search_fractions(user, table);
    for (slong i = 0; found && i < given->count; i++) {
        found =
            sbp_cell_normalize_exactly(fmpq_mat_entry(fractions, i, 0), fmpq_mat_entry(user, i, 0),
                                       &input->cell, input->units, given->places[i].facet);
        for (int c = 0; c < width; c++) {
            fmpq_poly_set_fmpq(form.entries + i * width + c, fmpq_mat_entry(fractions, i, c));
        }
    }
    found = found &&
            sbp_prove_closed_form(&report->op.rule, (sbp_run){0, given->count}, &form, degrees);
    if (found) {
        fmpq_mat_swap(report->fractions.table, fractions);
    }
    sbp_closed_form_clear(&form);
    fmpq_mat_clear(fractions);
    fmpq_mat_clear(user);
    arb_mat_clear(table);
    return found;
}

/* For a rule that meets more equations than it has unknowns. */
static bool find_algebraic(sbp_newton *newton)
{
    sbp_moments *moments = newton->moments;
    moments->rule.precision *= 2;
    if (!sbp_newton_polish(newton)) {
        return false;
    }
    bool found = false;
    for (int degree = 2; !found && degree <= HIGHEST_FIELD_DEGREE; degree++) {
        sbp_closed_form form;
        sbp_closed_form_init(&form, &moments->rule);
        found =
            sbp_search_number_field(&form, &moments->rule, moments->orbits.rows, degree) &&
            sbp_prove_closed_form(&moments->rule, moments->orbits.rows, &form, moments->degrees);
        sbp_closed_form_clear(&form);
    }
    return found;
}

/* Weights move in proportion to the largest, as the distance counts them. */
static void set_mobility(sbp_newton *newton, const sbp_cubature *given)
{
    const sbp_orbits *orbits = &newton->moments->orbits;
    const int width = sbp_cubature_width(given);
    double largest[2] = {0, 0};
    for (slong i = 0; i < given->count; i++) {
        double *of_kind = largest + (i >= given->nodes);
        *of_kind = fmax(*of_kind, fabs(sbp_middle(sbp_cubature_weight(given, i))));
    }
    for (slong k = orbits->rows.first * width; k < orbits->rows.end * width; k++) {
        const double scale = k % width < width - 1 ? 1 : largest[k / width >= given->nodes];
        if (orbits->unknown[k] >= 0) {
            newton->mobility[orbits->unknown[k]] = scale * scale;
        }
    }
}

/* The inverse is fixed before the precision rises, so more digits are those of the same rule. */
static bool enclose_rows(sbp_cubature *exact, const sbp_cubature *given, sbp_run rows,
                         sbp_rule_degrees degrees)
{
    sbp_moments moments;
    bool found = sbp_moments_init(&moments, given, rows, SBP_KEEP_STRUCTURE, degrees) &&
                 moments.count <= MOST_EQUATIONS;
    if (found) {
        sbp_newton newton;
        sbp_newton_init(&newton, &moments);
        set_mobility(&newton, given);
        found = sbp_newton_solve(&newton);
        moments.rule.precision = exact->precision;
        found = found && sbp_newton_polish(&newton) &&
                (sbp_prove_by_contraction(&moments, newton.z, newton.inverse) ||
                 find_algebraic(&newton));
        sbp_newton_clear(&newton);
    }
    if (found) {
        _arb_vec_set(sbp_cubature_row(exact, rows.first),
                     sbp_cubature_row(&moments.rule, rows.first),
                     (rows.end - rows.first) * sbp_cubature_width(given));
    }
    sbp_moments_clear(&moments);
    return found;
}

/* Facets with nodes of their own have their own equations and symmetries. */
static bool find_enclosed(sbp_cubature *exact, const sbp_cubature *given, sbp_rule_degrees degrees)
{
    if (given->count == given->nodes || given->places[given->nodes].node != SBP_NO_NODE) {
        return enclose_rows(exact, given, (sbp_run){0, given->count}, degrees);
    }
    return enclose_rows(exact, given, sbp_element_rows(given), degrees) &&
           enclose_rows(exact, given, sbp_boundary_rows(given), degrees);
}

static bool keeps_positive_weights(const sbp_cubature *exact, const sbp_cubature *given)
{
    bool keeps = true;
    for (slong i = 0; i < given->count; i++) {
        keeps = keeps && (arf_sgn(arb_midref(sbp_cubature_weight(given, i))) <= 0 ||
                          arb_is_positive(sbp_cubature_weight(exact, i)));
    }
    return keeps;
}

static void take_as_given(sbp_cubature *rule, const sbp_cubature *given)
{
    sbp_orbits orbits;
    const int width = sbp_cubature_width(given);
    for (slong k = 0; k < given->count * width; k++) {
        arb_get_mid_arb(rule->entries + k, given->entries + k);
    }
    if (sbp_orbits_init(&orbits, given, (sbp_run){0, given->count}, SBP_KEEP_STRUCTURE)) {
        arb_mat_t z;
        sbp_orbits_get(z, &orbits, given);
        sbp_orbits_put(rule, &orbits, z);
        arb_mat_clear(z);
    }
    sbp_orbits_clear(&orbits);
}

void sbp_find_exact_rule(sbp_simplex_report *report, const sbp_cubature *given,
                         sbp_rule_degrees degrees, slong precision)
{
    sbp_cubature *exact = &report->op.rule;
    sbp_cubature_set(exact, given);
    exact->precision = precision;
    if (find_rational(report, given, degrees) && keeps_positive_weights(exact, given)) {
        report->proof = SBP_RULE_RATIONAL;
    } else if (find_enclosed(exact, given, degrees) && keeps_positive_weights(exact, given)) {
        report->proof = SBP_RULE_ENCLOSED;
    } else {
        report->proof = SBP_RULE_RESIDUALS;
        take_as_given(exact, given);
    }
}
