/* The provers of src/simplex against literal arithmetic, and on what they must not prove. */
#include "support/testing.h"

#include "exact/ldl.h"
#include "simplex/degree.h"
#include "simplex/eigenvalue.h"
#include "simplex/prove_rule.h"
#include "simplex/search_newton.h"

enum { BITS = 256 };

static void evaluate_literally(fmpq_t value, const fmpq *point, const sbp_exponents *exponents,
                               int by)
{
    fmpz_poly_t factor;
    fmpq_t t, part;
    fmpz_poly_init(factor);
    fmpq_init(t);
    fmpq_init(part);
    fmpq_one(value);
    for (int c = 1; c < SBP_MAX_VERTICES; c++) {
        fmpz_poly_chebyshev_t(factor, (ulong)exponents->of[c]);
        if (c == by) {
            fmpz_poly_derivative(factor, factor);
            fmpz_poly_scalar_mul_si(factor, factor, 2);
        }
        fmpq_mul_2exp(t, point + c, 1);
        fmpq_sub_si(t, t, 1);
        fmpz_poly_evaluate_fmpq(part, factor, t);
        fmpq_mul(value, value, part);
    }
    fmpq_clear(part);
    fmpq_clear(t);
    fmpz_poly_clear(factor);
}

TEST(the_values_of_polynomials_hold_for_all_points_in_the_balls)
{
    enum { GRID = 1024 };
    uint64_t seed = 1;
    sbp_basis basis;
    sbp_basis_init(&basis, SBP_CHEBYSHEV, 3, SBP_NO_FACET, 0, 7);
    fmpq *point = _fmpq_vec_init(SBP_MAX_VERTICES);
    for (int trial = 0; trial < 200; trial++) {
        sbp_cubature rule = {.dimension = 3, .precision = BITS};
        arb_ptr row = sbp_cubature_append(&rule, (sbp_place){SBP_NO_FACET, SBP_NO_NODE});
        for (int c = 1; c < SBP_MAX_VERTICES; c++) {
            const slong middle = random_between(&seed, -2, 10) * GRID / 8;
            arb_set_si(row + c, middle);
            mag_one(arb_radref(row + c));
            arb_div_si(row + c, row + c, GRID, BITS);
            fmpq_set_si(point + c, middle + random_between(&seed, -1, 1), GRID);
        }
        const int by = trial % 4 == 0 ? SBP_NO_DERIVATIVE : trial % 4;
        arb_mat_t values;
        sbp_basis_evaluate(values, &basis, &rule, sbp_element_rows(&rule), by);
        for (slong m = 0; m < basis.count; m++) {
            evaluate_literally(point, point, basis.exponents + m, by);
            assert_true(arb_contains_fmpq(arb_mat_entry(values, 0, m), point));
        }
        arb_mat_clear(values);
        sbp_cubature_clear(&rule);
    }
    _fmpq_vec_clear(point, SBP_MAX_VERTICES);
    sbp_basis_clear(&basis);
}

static sbp_sign sign_after_shift(const sbp_band *a, const fmpq_t shift)
{
    sbp_band shifted = {0};
    sbp_ldl ldl;
    sbp_band_set(&shifted, a);
    sbp_band_add_diagonal(&shifted, shift);
    sbp_ldl_init(&ldl, &shifted);
    const sbp_sign sign = ldl.sign;
    sbp_ldl_clear(&ldl);
    sbp_band_clear(&shifted);
    return sign;
}

TEST(the_bound_on_the_least_eigenvalue_is_right_and_sharp)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        const slong n = random_between(&seed, 1, 9);
        const slong size = random_between(&seed, 1, 4);
        sbp_band a = {0};
        arb_mat_t balls;
        arf_t bound;
        fmpq_t shift;
        arb_ptr vector = _arb_vec_init(n);
        sbp_band_zero(&a, n);
        arb_mat_init(balls, n, n);
        arf_init(bound);
        fmpq_init(shift);
        for (slong i = 0; i < n; i++) {
            for (slong j = 0; j <= i; j++) {
                const slong entry = random_between(&seed, -size, size) + (i == j ? 40 : 0);
                fmpq_set_si(sbp_band_slot(&a, i, j), entry, 1);
                fmpq_set_si(sbp_band_slot(&a, j, i), entry, 1);
                arb_set_si(arb_mat_entry(balls, i, j), entry);
                arb_set_si(arb_mat_entry(balls, j, i), entry);
            }
        }
        sbp_bound_least_eigenvalue(bound, vector, balls, arb_midref(vector));
        arf_get_fmpq(shift, bound);
        fmpq_neg(shift, shift);
        assert_true(sbp_sign_is_semidefinite(sign_after_shift(&a, shift)));
        fmpq_sub(shift, shift, &(const fmpq){1, WORD(100000000000000)});
        assert_int_equal(sign_after_shift(&a, shift), SBP_SIGN_INDEFINITE);
        fmpq_clear(shift);
        arf_clear(bound);
        arb_mat_clear(balls);
        sbp_band_clear(&a);
        _arb_vec_clear(vector, n);
    }
}

/* The three nodes (a, a, 1 - 2a), which have the degree 2 for a = 1/6 and a = 1/2. */
static void make_orbit(sbp_cubature *rule, double a)
{
    *rule = (sbp_cubature){.dimension = 2, .precision = BITS};
    for (int i = 0; i < 3; i++) {
        arb_ptr row = sbp_cubature_append(rule, (sbp_place){SBP_NO_FACET, SBP_NO_NODE});
        for (int c = 0; c < 4; c++) {
            arb_set_d(row + c, c == 3 ? 1.0 / 3 : (c == i ? 1 - 2 * a : a));
        }
    }
}

static bool contracts(double a, slong degree, bool refine)
{
    sbp_cubature rule;
    sbp_moments moments;
    sbp_newton newton;
    make_orbit(&rule, a);
    assert_true(sbp_moments_init(&moments, &rule, sbp_element_rows(&rule), SBP_KEEP_STRUCTURE,
                                 (sbp_rule_degrees){degree, -1}));
    assert_int_equal(moments.orbits.unknowns, 2);
    sbp_newton_init(&newton, &moments);
    newton.mobility[0] = newton.mobility[1] = 1;
    sbp_newton_invert(&newton);
    assert_true(!refine || sbp_newton_solve(&newton) || degree > 2);
    const bool proved = sbp_prove_by_contraction(&moments, newton.z, newton.inverse);
    assert_true(!proved || arb_contains_fmpq(moments.rule.entries + 1, &(const fmpq){1, 6}));
    assert_true(!proved || arb_contains_fmpq(moments.rule.entries + 3, &(const fmpq){1, 3}));
    sbp_newton_clear(&newton);
    sbp_moments_clear(&moments);
    sbp_cubature_clear(&rule);
    return proved;
}

TEST(the_contraction_encloses_the_rule_or_proves_nothing)
{
    assert_true(contracts(0.17, 2, true));
    assert_true(contracts(0.1667, 2, false));
    assert_false(contracts(0.3, 2, false));
    assert_false(contracts(0.17, 3, true));
}

/* With a = θ, and the weight 1/3. */
static bool has_closed_form(const char *modulus, double root, slong degree)
{
    sbp_cubature rule;
    sbp_closed_form form;
    make_orbit(&rule, root);
    sbp_closed_form_init(&form, &rule);
    for (slong k = 0; k < form.count; k++) {
        fmpq_poly_set_str(form.entries + k,
                          k % 4 == 3 ? "1  1/3" : (k % 5 == 0 ? "2  1 -2" : "2  0 1"));
    }
    fmpq_poly_set_str(form.modulus, modulus);
    arb_set_d(form.root, root);
    mag_set_d(arb_radref(form.root), 0.01);
    const bool proved = sbp_prove_closed_form(&rule, sbp_element_rows(&rule), &form,
                                              (sbp_rule_degrees){degree, -1});
    assert_true(!proved || sbp_rule_degree(&rule, SBP_NO_FACET) >= degree);
    sbp_closed_form_clear(&form);
    sbp_cubature_clear(&rule);
    return proved;
}

TEST(a_closed_form_must_meet_the_equations_and_have_its_root)
{
    assert_true(has_closed_form("3  1 -8 12", 0.167, 2));
    assert_false(has_closed_form("3  1 -8 12", 0.167, 3));
    assert_false(has_closed_form("3  1 -8 12", 0.3, 2));
    assert_false(has_closed_form("2  -100000000001 600000000000", 0.167, 2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_values_of_polynomials_hold_for_all_points_in_the_balls),
        cmocka_unit_test(the_bound_on_the_least_eigenvalue_is_right_and_sharp),
        cmocka_unit_test(the_contraction_encloses_the_rule_or_proves_nothing),
        cmocka_unit_test(a_closed_form_must_meet_the_equations_and_have_its_root)};
    return RUN_TESTS(tests);
}
