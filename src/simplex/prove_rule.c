#include "simplex/prove_rule.h"

/* With g(t) = f(z + Y t) and r > 2 |f(z)|: if |I - g'| ≤ 1/2 on the box |t| ≤ r, then t - g(t)
 * maps that box into itself, and g is 0 at its fixed point. */
bool sbp_prove_by_contraction(sbp_moments *moments, const arb_mat_t z, const arb_mat_t inverse)
{
    const slong precision = sbp_moments_jacobian_precision(moments);
    arb_mat_t residuals, jacobian, box, slope;
    mag_t radius, size;
    mag_init(radius);
    mag_init(size);
    sbp_moments_evaluate(residuals, NULL, moments, z);
    arb_mat_bound_inf_norm(radius, residuals);
    mag_mul_ui(radius, radius, 3);
    arb_mat_clear(residuals);

    arb_mat_init(box, arb_mat_nrows(z), 1);
    arb_mat_set(box, z);
    for (slong j = 0; j < arb_mat_nrows(z); j++) {
        for (slong e = 0; e < moments->count; e++) {
            arb_get_mag(size, arb_mat_entry(inverse, j, e));
            mag_addmul(arb_radref(arb_mat_entry(box, j, 0)), size, radius);
        }
    }
    sbp_moments_evaluate(residuals, jacobian, moments, box);
    arb_mat_init(slope, moments->count, moments->count);
    arb_mat_mul(slope, jacobian, inverse, precision);
    for (slong e = 0; e < moments->count; e++) {
        arb_sub_ui(arb_mat_entry(slope, e, e), arb_mat_entry(slope, e, e), 1, precision);
    }
    arb_mat_bound_inf_norm(size, slope);
    const bool proved = mag_is_finite(radius) && mag_cmp_2exp_si(size, -1) <= 0;
    arb_mat_clear(slope);
    arb_mat_clear(jacobian);
    arb_mat_clear(residuals);
    arb_mat_clear(box);
    mag_clear(size);
    mag_clear(radius);
    return proved;
}

static fmpq_poly_struct *new_polynomials(slong count)
{
    fmpq_poly_struct *polynomials = sbp_allocate(count, sizeof *polynomials);
    for (slong k = 0; k < count; k++) {
        fmpq_poly_init(polynomials + k);
    }
    return polynomials;
}

static void free_polynomials(fmpq_poly_struct *polynomials, slong count)
{
    for (slong k = 0; k < count; k++) {
        fmpq_poly_clear(polynomials + k);
    }
    flint_free(polynomials);
}

void sbp_closed_form_init(sbp_closed_form *form, const sbp_cubature *rule)
{
    form->count = rule->count * sbp_cubature_width(rule);
    form->entries = new_polynomials(form->count);
    fmpq_poly_init(form->modulus);
    fmpq_poly_set_coeff_si(form->modulus, 1, 1);
    arb_init(form->root);
    mag_one(arb_radref(form->root));
}

void sbp_closed_form_clear(sbp_closed_form *form)
{
    free_polynomials(form->entries, form->count);
    fmpq_poly_clear(form->modulus);
    arb_clear(form->root);
}

static void evaluate(arb_t value, const fmpq_poly_t polynomial, const arb_t at, slong precision)
{
    arb_poly_t balls;
    arb_poly_init(balls);
    arb_poly_set_fmpq_poly(balls, polynomial, precision);
    arb_poly_evaluate(value, balls, at, precision);
    arb_poly_clear(balls);
}

/* Whether the modulus changes its sign within the ball. */
static bool holds_a_root(const sbp_closed_form *form, slong precision)
{
    arb_ptr ends = _arb_vec_init(2);
    arb_get_lbound_arf(arb_midref(ends), form->root, ARF_PREC_EXACT);
    arb_get_ubound_arf(arb_midref(ends + 1), form->root, ARF_PREC_EXACT);
    evaluate(ends, form->modulus, ends, 2 * precision);
    evaluate(ends + 1, form->modulus, ends + 1, 2 * precision);
    arb_mul(ends, ends, ends + 1, precision);
    const bool holds = arb_is_negative(ends) != 0;
    _arb_vec_clear(ends, 2);
    return holds;
}

static bool is_in_its_place(const sbp_closed_form *form, const sbp_cubature *rule, slong row)
{
    const int width = sbp_cubature_width(rule);
    const fmpq_poly_struct *point = form->entries + row * width;
    const sbp_place place = rule->places[row];
    fmpq_poly_t sum;
    fmpq_poly_init(sum);
    bool fits = place.facet == SBP_NO_FACET || fmpq_poly_is_zero(point + place.facet);
    for (int c = 0; c <= rule->dimension; c++) {
        fmpq_poly_add(sum, sum, point + c);
        fits = fits && (place.node == SBP_NO_NODE ||
                        fmpq_poly_equal(point + c, form->entries + place.node * width + c));
    }
    fits = fits && fmpq_poly_is_one(sum);
    fmpq_poly_clear(sum);
    return fits;
}

static bool has_degree(const sbp_closed_form *form, const sbp_cubature *rule, int facet,
                       slong degree)
{
    const int width = sbp_cubature_width(rule);
    const sbp_run rows = sbp_facet_rows(rule, facet);
    sbp_basis basis;
    sbp_basis_init(&basis, SBP_POWERS, rule->dimension, facet, 0, degree);
    fmpq_poly_t sum, term, power;
    fmpq_t mean;
    fmpq_poly_init(sum);
    fmpq_poly_init(term);
    fmpq_poly_init(power);
    fmpq_init(mean);
    bool exact = true;
    for (slong m = 0; exact && m < basis.count; m++) {
        sbp_basis_mean(mean, &basis, m);
        fmpq_poly_set_fmpq(sum, mean);
        for (slong i = rows.first; i < rows.end; i++) {
            fmpq_poly_set(term, form->entries + i * width + width - 1);
            for (int c = 1; c <= rule->dimension; c++) {
                fmpq_poly_pow(power, form->entries + i * width + c,
                              (ulong)basis.exponents[m].of[c]);
                fmpq_poly_mul(term, term, power);
            }
            fmpq_poly_sub(sum, sum, term);
        }
        fmpq_poly_rem(sum, sum, form->modulus);
        exact = fmpq_poly_is_zero(sum) != 0;
    }
    fmpq_clear(mean);
    fmpq_poly_clear(power);
    fmpq_poly_clear(term);
    fmpq_poly_clear(sum);
    sbp_basis_clear(&basis);
    return exact;
}

bool sbp_prove_closed_form(sbp_cubature *rule, sbp_run rows, const sbp_closed_form *form,
                           sbp_rule_degrees degrees)
{
    const int width = sbp_cubature_width(rule);
    bool proved = holds_a_root(form, rule->precision) &&
                  (rows.first > 0 || has_degree(form, rule, SBP_NO_FACET, degrees.element));
    for (int facet = 0; rows.end > rule->nodes && facet <= rule->dimension; facet++) {
        proved = proved && has_degree(form, rule, facet, degrees.facets);
    }
    for (slong i = rows.first; i < rows.end; i++) {
        proved = proved && is_in_its_place(form, rule, i);
    }
    for (slong k = rows.first * width; proved && k < rows.end * width; k++) {
        evaluate(rule->entries + k, form->entries + k, form->root, rule->precision);
    }
    return proved;
}
