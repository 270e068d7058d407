#include "scheme/lu.h"
#include "support/operators.h"

#include <math.h>

TEST(errors_match_the_papers)
{
    const json_t *study = run_json(0, "converge dz2015-csbp-4 --wide --elements 1,2");
    assert_string_equal(json_text_at(study, "nodes"), "15");
    assert_near(json_real_at(study, "runs.0.solution_error"), 5.2818875, 1e-6);
    assert_near(json_real_at(study, "runs.1.functional_error"), 4.8209142e-02, 1e-6);
}

TEST(the_eighth_order_functional_superconverges)
{
    const json_t *study = run_json(0, "converge mn2004-8 --elements 256,300");
    assert_true(json_real_at(study, "runs.0.functional_error") < 1e-20);
    assert_near(json_real_at(study, "runs.1.functional_rate"), 8, 0.01);
    assert_near(json_real_at(study, "runs.1.solution_rate"), 6, 0.01);
    assert_int_equal(json_integer_value(json_at(study, "expected_rates.functional")), 8);
}

TEST(a_variable_lambda_keeps_the_rates)
{
    const json_t *study = run_json(0, "converge m2012-4 --problem variable --elements 32,64");
    assert_near(json_real_at(study, "runs.1.functional_rate"), 4, 0.02);
    study = run_json(0, "converge lgl-3 --problem variable --sat ldg --elements 80,160");
    assert_near(json_real_at(study, "runs.1.functional_rate"), 6, 0.02);
    assert_rejected("--wide", "converge mn2004-4 --problem variable");
}

TEST(only_adjoint_consistent_schemes_have_no_dual_gap)
{
    const char *const schemes[] = {"mn2004-4 --sat br2", "mn2004-4 --sat ldg", "mn2004-4 --sat bo",
                                   "mn2004-4 --sat cng", "ma2013-4 --wide --problem variable"};
    for (slong k = 0; k < SBP_COUNT(schemes); k++) {
        const json_t *study = run_json(0, "converge %s --elements 4", schemes[k]);
        const double gap = json_real_at(study, "runs.0.dual_gap");
        assert_int_equal(json_is_true(json_at(study, "adjoint_consistent")), k < 2);
        assert_true(k < 2 ? gap < 1e-70 : gap > 1e-12);
    }
}

TEST(a_limited_figure_has_no_rate)
{
    const json_t *study = run_json(0, "converge mn2004-8 --precision 53 --elements 4,64");
    assert_string_equal(json_text_at(study, "runs.1.functional_limit"), "precision");
    assert_true(json_is_null(json_at(study, "runs.1.functional_rate")));
    assert_true(json_is_null(json_at(study, "runs.0.functional_limit")));
    study = run_json(0, "converge dz2015-hgt-6 --elements 4,64");
    assert_true(json_is_null(json_at(study, "runs.1.functional_limit")));
    /* No exact operator of its degree is near this one. */
    study = run_json(0, "converge dz2015-hgtl-8 --elements 4,64");
    assert_string_equal(json_text_at(study, "runs.1.functional_limit"), "tolerance");
}

TEST(a_singular_system_names_its_cause)
{
    outcome result = run(SBPCERT " converge mn2004-2 --tight --elements 2");
    assert_int_equal(result.status, 3);
    assert_contains(result.err, "singular to 256 bits; the likely cause is a penalty");
    result = run(SBPCERT " converge " CASES "indefinite-m.sbp");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "indefinite");
}

TEST(the_band_solver_agrees_with_an_exact_solve)
{
    uint64_t seed = 8;
    int singular = 0;
    for (int trial = 0; trial < 200; trial++) {
        const slong n = random_between(&seed, 1, 9);
        sbp_band A = {0};
        sbp_lu lu;
        fmpq_mat_t dense;
        sbp_band_zero(&A, n);
        for (slong i = 0; i < n; i++) {
            const slong end = i + random_between(&seed, 1, 4);
            for (slong j = i - random_between(&seed, 0, 3); j < FLINT_MIN(n, end); j++) {
                fmpq_set_si(sbp_band_slot(&A, i, FLINT_MAX(j, 0)), random_between(&seed, -2, 2), 3);
            }
        }
        sbp_band_trim(&A);
        sbp_band_get_dense(dense, &A);
        const bool regular = fmpq_mat_rref(dense, dense) == n;
        assert_int_equal(sbp_lu_init(&lu, &A, 128), regular);
        mpfr_ptr x = sbp_floats_new(2 * n, 128);
        for (slong i = 0; i < n; i++) {
            mpfr_set_si(x + i, i + 1, MPFR_RNDN);
        }
        if (regular) {
            sbp_floats_apply(x + n, &A, x);
            sbp_lu_solve(x + n, &lu);
        }
        for (slong i = 0; regular && i < n; i++) {
            mpfr_sub(x + i, x + i, x + n + i, MPFR_RNDN);
            assert_true(fabs(mpfr_get_d(x + i, MPFR_RNDN)) < 1e-30);
        }
        singular += !regular;
        flint_free(x);
        sbp_lu_clear(&lu);
        fmpq_mat_clear(dense);
        sbp_band_clear(&A);
    }
    assert_in_range(singular, 10, 150);
}

TEST(the_plot_has_each_sat_and_a_slope)
{
    const outcome result = run(SBPCERT " converge mn2004-4 --sat br2,bo --plot %s >&2 && cat %s",
                               scratch_path("errors.svg"), scratch_path("errors.svg"));
    const char *const parts[] = {">BR2 (4.00)<", ">BO (", ">−4<", ">functional error<",
                                 ">unknowns<"};
    for (slong k = 0; k < SBP_COUNT(parts); k++) {
        assert_contains(result.out, parts[k]);
    }
}

TEST(tight_penalties_come_with_their_warning)
{
    assert_contains(run(SBPCERT " converge mn2004-4 --elements 1 --tight").out, "can be singular");
    assert_contains(json_text_at(run_json(0, "converge mn2004-4 --elements 1 --tight"), "warning"),
                    "can be singular");
    assert_null(strstr(run(SBPCERT " converge mn2004-4 --elements 1").out, "singular"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_match_the_papers),
        cmocka_unit_test(tight_penalties_come_with_their_warning),
        cmocka_unit_test(the_eighth_order_functional_superconverges),
        cmocka_unit_test(a_variable_lambda_keeps_the_rates),
        cmocka_unit_test(only_adjoint_consistent_schemes_have_no_dual_gap),
        cmocka_unit_test(a_limited_figure_has_no_rate),
        cmocka_unit_test(a_singular_system_names_its_cause),
        cmocka_unit_test(the_band_solver_agrees_with_an_exact_solve),
        cmocka_unit_test(the_plot_has_each_sat_and_a_slope)};
    return RUN_TESTS(tests);
}
