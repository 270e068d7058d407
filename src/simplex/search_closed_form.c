#include "simplex/search_closed_form.h"

#include "exact/fraction.h"

#include <flint/fmpz_lll.h>

bool sbp_search_fraction(fmpq_t fraction, const arb_t ball)
{
    /* Most numbers are far better than their balls, and a narrow one admits longer fractions. */
    enum { NARROWER_BITS = 7 };
    arf_t radius;
    fmpq_t wide, narrow;
    arf_init(radius);
    fmpq_init(wide);
    fmpq_init(narrow);
    arf_set_mag(radius, arb_radref(ball));
    arf_get_fmpq(wide, radius);
    fmpq_div_2exp(narrow, wide, NARROWER_BITS);
    arf_get_fmpq(fraction, arb_midref(ball));
    const bool found = arb_is_exact(ball) || sbp_recover_fraction(fraction, wide) ||
                       sbp_recover_fraction(fraction, narrow);
    fmpq_clear(narrow);
    fmpq_clear(wide);
    arf_clear(radius);
    return found;
}

bool sbp_search_fractions(fmpq_mat_t fractions, const arb_mat_t balls)
{
    fmpq_mat_init(fractions, arb_mat_nrows(balls), arb_mat_ncols(balls));
    bool all = true;
    for (slong i = 0; i < arb_mat_nrows(balls); i++) {
        for (slong j = 0; all && j < arb_mat_ncols(balls); j++) {
            all = sbp_search_fraction(fmpq_mat_entry(fractions, i, j), arb_mat_entry(balls, i, j));
        }
    }
    return all;
}

/* The value as a rational polynomial in the root, below this degree, by lattice reduction. */
static bool express(fmpq_poly_t result, const arb_t value, const arb_t root, int degree,
                    slong precision)
{
    enum { BEYOND_CHANCE_BITS = 20 };
    const slong bits = precision / 2;
    fmpz_mat_t lattice;
    fmpz_lll_t settings;
    arb_t number;
    arb_init(number);
    fmpz_mat_init(lattice, degree + 1, degree + 2);
    for (int k = 0; k <= degree; k++) {
        arb_pow_ui(number, root, (ulong)k, precision);
        arb_mul_2exp_si(number, k < degree ? number : value, bits);
        arf_get_fmpz(fmpz_mat_entry(lattice, k, degree + 1), arb_midref(number), ARF_RND_NEAR);
        fmpz_one(fmpz_mat_entry(lattice, k, k));
    }
    fmpz_lll_context_init_default(settings);
    fmpz_lll(lattice, NULL, settings);
    const fmpz *relation = fmpz_mat_entry(lattice, 0, 0);
    const slong height = FLINT_ABS(_fmpz_vec_max_bits(relation, degree + 2));
    const bool found =
        !fmpz_is_zero(relation + degree) && height * (degree + 1) + BEYOND_CHANCE_BITS < bits;
    fmpq_poly_zero(result);
    for (int k = 0; found && k < degree; k++) {
        fmpq_poly_set_coeff_fmpz(result, k, relation + k);
    }
    if (found) {
        fmpq_poly_scalar_div_fmpz(result, result, relation + degree);
        fmpq_poly_neg(result, result);
    }
    fmpz_mat_clear(lattice);
    arb_clear(number);
    return found;
}

/* The root is the first entry that is no fraction. */
bool sbp_search_number_field(sbp_closed_form *form, const sbp_cubature *rule, sbp_run rows,
                             int degree)
{
    const slong precision = rule->precision;
    const slong end = rows.end * sbp_cubature_width(rule);
    slong k = rows.first * sbp_cubature_width(rule);
    while (k < end && express(form->entries + k, rule->entries + k, form->root, 1, precision)) {
        k++;
    }
    if (k == end) {
        return true;
    }
    arb_t power;
    arb_init(power);
    arb_get_mid_arb(form->root, rule->entries + k);
    arb_pow_ui(power, form->root, (ulong)degree, precision);
    bool found = express(form->modulus, power, form->root, degree, precision);
    fmpq_poly_set_coeff_si(form->modulus, degree, -1);
    for (; found && k < end; k++) {
        found = express(form->entries + k, rule->entries + k, form->root, degree, precision);
    }
    mag_set_ui_2exp_si(arb_radref(form->root), 1, -precision / 2);
    arb_clear(power);
    return found;
}
