#include "banded/growth.h"
#include "banded/search_eigenvalue.h"
#include "support/operators.h"

#include "exact/ldl.h"

static const char *const sats[] = {"br2", "ldg", "bo", "cng"};

TEST(growth_rates_match_a_reference)
{
    const json_t *result = run_json(0, "stability mn2004-4 --nodes 9 --elements 3");
    assert_contains(json_text_at(result, "growth_rate"), "-2.467400361544627846068091522723");
    result = run_json(1, "stability mn2004-4 --nodes 9 --elements 3 --boundary dd "
                         "--penalty-scale 0.49");
    assert_contains(json_text_at(result, "growth_rate"), "56.48732895045566309457499357442");
    /* The continuous problem has the rate -λπ²/4. */
    result = run_json(0, "stability lg-30 --boundary nd --lambda 4 --precision 128");
    assert_contains(json_text_at(result, "growth_rate"), "-9.86960440108935861883449099987615");
}

TEST(the_papers_penalties_are_stable_for_every_family)
{
    const char *const names[] = {
        "mn2004-6",     "ma2013-4",      "m2012-4", "ddst2007-6", "dz2015-csbp-4",
        "dz2015-hgt-6", "dz2015-hgtl-4", "lg-3",    "lgl-4",      "tests/cases/lopsided.sbp"};
    for (slong k = 0; k < SBP_COUNT(names) * 2 * SBP_COUNT(sats); k++) {
        const json_t *result = run_json(0, "stability %s --elements 3 --precision 64 --sat %s %s",
                                        names[k / 8], sats[k % 4], k % 8 < 4 ? "" : "--wide");
        assert_string_equal(json_text_at(result, "verdict"), "stable");
        assert_true(json_real_at(result, "growth_rate") <= 0);
        assert_int_equal(json_is_true(json_at(result, "approximate")) && names[k / 8][0] != 'd', 0);
    }
}

TEST(a_variable_lambda_is_stable_too)
{
    uint64_t seed = 6;
    for (int k = 0; k < 8; k++) {
        run_json(0, "stability m2012-4 --nodes 12 --elements 3 --sat %s %s --lambda %s",
                 sats[k % 4], k < 4 ? "" : "--tight",
                 random_lambda_file(&seed, k % 2 == 0 ? 12 : 36));
        run_json(0, "stability lg-3 --sat %s --lambda %s", sats[k % 4],
                 random_lambda_file(&seed, k < 4 ? 4 : 8));
    }
}

TEST(tight_penalties_are_sharp)
{
    for (int k = 0; k < EXACT_COUNT; k++) {
        const json_t *result =
            run_json(0, "stability %s --tight --boundary dd", exact_operators[k]);
        assert_string_equal(json_text_at(result, "growth_rate"), "0");
        result = run_json(1, "stability %s --tight --boundary dd --penalty-scale 0.99",
                          exact_operators[k]);
        assert_string_equal(json_text_at(result, "least_stable_scale"), "1");
        assert_true(json_real_at(result, "mode_rate") > 0);
        assert_true(json_real_at(result, "mode_rate") <= json_real_at(result, "growth_rate"));
    }
    /* Far below the working precision, exact arithmetic still tells the two sides apart. */
    run_json(1,
             "stability mn2004-2 --tight --boundary dd --precision 53 --penalty-scale "
             "0.99999999999999999999999999999999999999999999999999999999999999999999999999999999");
}

TEST(users_constants_get_a_margin)
{
    const json_t *result =
        run_json(0, "stability mn2004-2 --nodes 6 --boundary dd --T1 2.5 --TD 5");
    assert_string_equal(json_text_at(result, "least_stable_scale"), "0.5");
    /* The folklore borrowing constant 0.4 is unsafe on 4 nodes. */
    result = run_json(1, "stability mn2004-2 --nodes 4 --elements 1 --boundary dd --TD 2.5");
    assert_string_equal(json_text_at(result, "least_stable_scale"), "1.1");
    run_json(0, "stability mn2004-4 --T1 0 --T2 1/2 --T3 1/2");
    run_json(1, "stability mn2004-4 --T1 0");
    run_json(1, "stability mn2004-4 --T4 -100");
    assert_rejected("does not go with --T2k", "stability mn2004-4 --T2 0 --T2k 1");
}

TEST(bad_operators_are_not_called_stable)
{
    const json_t *result = run_json(1, "stability " CASES "indefinite-m.sbp --nodes 20");
    assert_int_equal(json_array_size(json_at(result, "mode")), 40);
    sbp_operator *op = load_operator("mn2004-2");
    fmpq_set_si(op->sections[sbp_closure_section(SBP_PART_H)].rows->entries, -1, 2);
    result = run_json(3, "stability %s", operator_file(op));
    assert_string_equal(json_text_at(result, "verdict"), "undecided");
    sbp_operator_free(op);
}

static sbp_sign sign_at(const sbp_band *S, const sbp_band *H, const fmpq_t value, int side)
{
    sbp_band shifted = {0};
    sbp_ldl ldl;
    fmpq_t shift;
    fmpq_init(shift);
    fmpq_set_si(shift, side, 1);
    fmpq_div_2exp(shift, shift, 110);
    fmpq_sub(shift, shift, value);
    sbp_band_set(&shifted, S);
    sbp_band_addmul(&shifted, H, shift);
    sbp_ldl_init(&ldl, &shifted);
    const sbp_sign sign = ldl.sign;
    sbp_ldl_clear(&ldl);
    sbp_band_clear(&shifted);
    fmpq_clear(shift);
    return sign;
}

TEST(the_least_eigenvalue_agrees_with_exact_inertia)
{
    uint64_t seed = 7;
    fmpq_t value;
    fmpq_init(value);
    for (int trial = 0; trial < 40; trial++) {
        const slong n = random_between(&seed, 1, 12);
        sbp_band A = {0};
        sbp_band S = {0};
        sbp_band H = {0};
        sbp_band_zero(&A, n);
        sbp_band_zero(&H, n);
        for (slong i = 0; i < n; i++) {
            fmpq_set_si(sbp_band_slot(&H, i, i), random_between(&seed, 1, 9), 4);
            for (slong j = i; j < FLINT_MIN(n, i + 3); j++) {
                fmpq_set_si(sbp_band_slot(&A, i, j),
                            random_between(&seed, -5, 5) + (i == j ? trial / 2 : 0), 1);
            }
        }
        sbp_band_symmetric_part(&S, &A);
        sbp_least_eigenvalue(value, NULL, &S, &H, 128, NULL);
        assert_int_equal(sign_at(&S, &H, value, 1), SBP_SIGN_DEFINITE);
        assert_int_equal(sign_at(&S, &H, value, -1), SBP_SIGN_INDEFINITE);
        sbp_band_clear(&A);
        sbp_band_clear(&S);
        sbp_band_clear(&H);
    }
    fmpq_clear(value);
}

TEST(the_plot_marks_both_thresholds)
{
    const outcome result =
        run(SBPCERT " stability mn2004-2 --nodes 6 --boundary dd --plot %s > /dev/null && cat %s",
            scratch_path("rate.svg"), scratch_path("rate.svg"));
    assert_contains(result.out, "sharp threshold, 0.5<");
    assert_contains(result.out, "the default penalties");
    assert_contains(result.out, "penalty scale");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(growth_rates_match_a_reference),
        cmocka_unit_test(the_papers_penalties_are_stable_for_every_family),
        cmocka_unit_test(a_variable_lambda_is_stable_too),
        cmocka_unit_test(tight_penalties_are_sharp),
        cmocka_unit_test(users_constants_get_a_margin),
        cmocka_unit_test(bad_operators_are_not_called_stable),
        cmocka_unit_test(the_least_eigenvalue_agrees_with_exact_inertia),
        cmocka_unit_test(the_plot_marks_both_thresholds)};
    return RUN_TESTS(tests);
}
