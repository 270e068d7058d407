#include "certify/report.h"
#include "exact/decimal.h"
#include "judge/check.h"
#include "operator/element.h"
#include "operator/matrices.h"
#include "support/operators.h"

/* mn2004-2, with a part of its file replaced. */
static const char *second_order_with(const char *part, const char *replacement)
{
    static const char file[] = "name = x\ndegree = 1\n[H]\n1/2\n[R]\n1\n[D1]\n-1 1\n"
                               "[D1 interior]\n-1/2 0 1/2\n[D2]\n1 -2 1\n[D2 interior]\n1 -2 1\n"
                               "[Db]\n-3/2 2 -1/2\n";
    const char *at = strstr(file, part);
    char text[400];
    snprintf(text, sizeof text, "%.*s%s%s", (int)(at - file), file, replacement, at + strlen(part));
    return scratch_file("changed.sbp", text);
}

TEST(exact_operators_are_certified_on_every_size)
{
    for (int k = 0; k < EXACT_COUNT; k++) {
        const char *name = exact_operators[k];
        const json_t *report = run_json(0, "check %s", name);
        assert_string_equal(json_text_at(report, "verdict"), "certified");
        assert_contains(json_text_at(report, "nodes"), "+");
        assert_status(report, "m-symmetric", name[1] == 'a' ? "failed" : "proved");
        if (name[1] != 'a') {
            assert_status(report, "compatible",
                          strpbrk(strchr(name, '-'), "68") ? "failed" : "proved");
        }
    }
    const json_t *report = run_json(0, "check mn2004-6 --nodes 1000000000");
    assert_int_equal(json_integer_value(json_at(report, "degrees.d1")), 3);
    assert_int_equal(json_integer_value(json_at(report, "degrees.d2")), 4);
    assert_int_equal(json_integer_value(json_at(report, "degrees.db")), 4);
}

TEST(each_identity_can_fail)
{
    const char *const faults[][4] = {
        {"[H]\n1/2", "[H]\n-1/2", "norm-positive", "uᵀHu = -1/2"},
        {"[H]\n1/2", "[H]\n1/3", "quadrature", "by -1/3"},
        {"[R]\n1", "[R]\n1/2 1/2", "extrapolation", "residual 1/2"},
        {"[D1]\n-1 1", "[D1]\n-3/2 2 -1/2", "sbp-identity", "row 1, column 1: Q + Qᵀ - E is -1/2"},
        {"[D1]\n-1 1", "[D1]\n-2 2", "d1-accuracy", "row 1, degree 1"},
        {"[D2]\n1 -2 1", "[D2]\n2 -4 2", "d2-accuracy", "row 1, degree 2"},
        {"[Db]\n-3/2 2 -1/2", "[Db]\n-1 1", "db-accuracy", "degree 2"},
        {"[D2]\n1 -2 1", "[D2]\n2 -5 4 -1", "m-symmetric", "M(1,"},
        {"[D2]\n1 -2 1", "[D2]\n1 -1", "d2-nullspace", "D2 x ≠ 0"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        const json_t *report =
            run_json(1, "check --nodes 9 %s", second_order_with(faults[k][0], faults[k][1]));
        assert_status(report, faults[k][2], "failed");
        assert_contains(json_text_at(json_check(report, faults[k][2]), "detail"), faults[k][3]);
    }
}

/* The sign of uᵀMu, and whether M u or D1 u is zero, for the witness u of a check. */
static void assert_witness(const char *name, slong nodes, const char *id)
{
    const json_t *check = json_check(run_json(1, "check %s --nodes %ld", name, nodes), id);
    sbp_operator *op = load_operator(name);
    sbp_matrices m;
    sbp_element d;
    sbp_row u = {0};
    sbp_row lambda = {0};
    fmpq_t value;
    fmpq_init(value);
    json_get_row(&u, json_at(check, "vector"));
    const json_t *bump = json_object_get(check, "lambda");
    for (slong i = 0; bump != NULL && i < nodes; i++) {
        const bool here = i + 1 == json_integer_value(json_at(bump, "node"));
        parse_fmpq(sbp_row_slot(&lambda, i), here ? json_text_at(bump, "value") : "1");
    }
    sbp_matrices_init(&m, op, nodes);
    sbp_element_init(&d, &m, SBP_WITH(SBP_PART_D2), bump != NULL ? &lambda : NULL);
    sbp_band_quadratic_form(value, &d.forms[SBP_PART_D2], &u);
    const bool negative = strcmp(id, "m-semidefinite") == 0;
    assert_true(!negative || fmpq_sgn(value) < 0);
    bool constant = true;
    for (slong i = 0; !negative && i < nodes; i++) {
        sbp_row_dot(value, (id[0] == 'd' ? m.D1 : d.forms[SBP_PART_D2]).rows + i, &u);
        assert_fmpq_is(value, "0");
        constant = constant && fmpq_equal(sbp_row_get(&u, i), sbp_row_get(&u, 0));
    }
    assert_true(negative || !constant);
    fmpq_clear(value);
    sbp_row_clear(&lambda);
    sbp_row_clear(&u);
    sbp_element_clear(&d);
    sbp_matrices_clear(&m);
    sbp_operator_free(op);
}

TEST(witnesses_hold_on_the_matrices)
{
    assert_witness(CASES "indefinite-m.sbp", 20, "m-semidefinite");
    assert_witness(CASES "fails-when-large.sbp", 72, "m-semidefinite");
    assert_witness(CASES "extra-null-vector.sbp", 12, "m-nullspace");
    assert_witness(CASES "extra-null-vector.sbp", 12, "v-rank");
    assert_witness(CASES "d1-not-nullspace-consistent.sbp", 12, "d1-nullspace");
    assert_witness("dz2015-csbp-8", 24, "m-semidefinite");
}

TEST(awkward_cases_get_their_verdicts)
{
    assert_status(run_json(1, "check " CASES "extra-null-vector.sbp --nodes 12"), "m-semidefinite",
                  "proved");
    const json_t *report = run_json(1, "check " CASES "d1-not-nullspace-consistent.sbp --nodes 12");
    assert_status(report, "sbp-identity", "proved");
    assert_status(report, "d1-accuracy", "proved");
    report = run_json(0, "check " CASES "singular-db.sbp");
    assert_status(report, "db-invertible", "failed");
    assert_status(report, "v-rank", "skipped");
    run_json(1, "check " CASES "wrong-lambda-index.sbp --nodes 14");
    report = run_json(0, "check " CASES "wrong-lambda-index.sbp --nodes 14 --lambda 1");
    assert_string_equal(json_text_at(report, "verdict"), "certified");
    assert_string_equal(json_text_at(run_json(0, "check " CASES "lopsided.sbp"), "verdict"),
                        "certified");
}

TEST(rounding_is_approximate_and_never_certified)
{
    const json_t *report = run_json(1, "check " CASES "rounded-entry.sbp --nodes 12");
    assert_status(report, "db-accuracy", "failed");
    assert_contains(json_text_at(report, "hint"), "looks like rounding");
    report = run_json(0, "check " CASES "rounded-entry.sbp --nodes 12 --tolerance 1e-12");
    assert_string_equal(json_text_at(report, "verdict"), "approximate");
    assert_true(json_real_at(json_check(report, "db-accuracy"), "worst_residual") < 1e-16);
    run_json(1, "check dz2015-hgt-4 --tolerance 0 --nodes 12");
    run_json(1, "check " CASES "two-typos.sbp --tolerance 1e-6");
}

TEST(a_tolerance_does_not_depend_on_the_unit_of_length)
{
    const char *path = scratch_file(
        "long.sbp", "degree = 1\nd2-degree = 1\nsize = 3\ninterval = 0 2e6\ntolerance = 1e-5\n"
                    "[H]\n5e5 1e6 5e5\n[Q]\n-.5 .5\n-.5 0 .5\n0 -.5 .5\n"
                    "[M]\n2e-6 -3e-6 1e-6\n-1e-6 2e-6 -1e-6\n0 -1e-6 1e-6\n"
                    "[Db]\n-1e-6 1e-6\n0 -1e-6 1e-6\n");
    const json_t *report = run_json(1, "check %s", path);
    assert_status(report, "m-symmetric", "failed");
}

TEST(a_costly_operator_stops_at_its_first_failing_size)
{
    const json_t *report = run_json(1, "check %s", second_order_with("[Db]\n-3/2", "[Db]\n1e-700"));
    assert_int_equal(json_integer_value(json_at(report, "failing_nodes")), 3);
    assert_status(report, "db-accuracy", "failed");
    assert_status(report, "d1-nullspace", "undecided");
}

TEST(rounded_catalogue_gets_its_verdicts)
{
    const char *const approximate[] = {"ddst2007-6",
                                       "dz2015-csbp-4",
                                       "dz2015-hgt-4",
                                       "dz2015-hgtl-4",
                                       "m2012-6 --nodes 18",
                                       "dz2015-csbp-6 --nodes 18",
                                       "dz2015-hgtl-6 --nodes 18",
                                       "dz2015-csbp-8 --nodes 24 --lambda 1",
                                       "dz2015-hgt-6 --nodes 18",
                                       "dz2015-hgt-8 --nodes 24"};
    for (slong k = 0; k < SBP_COUNT(approximate); k++) {
        const json_t *report = run_json(0, "check %s", approximate[k]);
        assert_string_equal(json_text_at(report, "verdict"), "approximate");
        if (k + 2 >= SBP_COUNT(approximate)) {
            assert_status(report, "db-invertible", "failed");
        }
    }
    assert_status(run_json(1, "check dz2015-hgtl-8 --nodes 24"), "d1-accuracy", "failed");
}

TEST(a_given_lambda_is_judged_on_its_own)
{
    const char *bump = "1 1 1 1 1 1 1 10 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1\n";
    const char *mild = "1 1 1 1 1 1 1 1.001 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1\n";
    assert_status(run_json(1, "check dz2015-csbp-8 --lambda %s", scratch_file("bump", bump)),
                  "m-semidefinite", "failed");
    run_json(0, "check dz2015-csbp-8 --lambda %s", scratch_file("mild", mild));
    uint64_t seed = 1;
    run_json(0, "check m2012-4 --lambda %s", random_lambda_file(&seed, 100000));
    run_json(0, "check mn2004-4 --wide --lambda %s", random_lambda_file(&seed, 11));
    assert_rejected("--wide", "check mn2004-4 --lambda %s", random_lambda_file(&seed, 11));
    assert_rejected("has 11 values", "check m2012-2 --nodes 12 --lambda %s",
                    random_lambda_file(&seed, 11));
    assert_rejected(":2: value 2 is not positive", "check m2012-2 --lambda %s",
                    scratch_file("zero", "1\n0\n1\n"));
}

/* The identities alone refute each mutant, and the verdict needs them all. */
TEST(no_coefficient_can_change_by_1e_minus_30)
{
    fmpq_t change;
    fmpq_init(change);
    sbp_power_of_ten(change, -30);
    for (int k = 0; k < EXACT_COUNT; k++) {
        sbp_operator *op = load_operator(exact_operators[k]);
        sbp_problem problem;
        sbp_problem_init(&problem, op, NULL, 1, NULL);
        problem.and_larger = false;
        problem.nodes += 3;
        table_entry entry;
        for (slong index = 0; get_entry(&entry, op, index); index++) {
            fmpq_add(entry.value, entry.value, change);
            sbp_report *report =
                index % 50 == 0 ? sbp_check_problem(&problem) : sbp_check_identities(&problem);
            assert_int_equal(report->verdict, SBP_VERDICT_REFUTED);
            sbp_report_free(report);
            fmpq_sub(entry.value, entry.value, change);
        }
        sbp_operator_free(op);
    }
    fmpq_clear(change);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_operators_are_certified_on_every_size),
        cmocka_unit_test(each_identity_can_fail),
        cmocka_unit_test(witnesses_hold_on_the_matrices),
        cmocka_unit_test(awkward_cases_get_their_verdicts),
        cmocka_unit_test(rounding_is_approximate_and_never_certified),
        cmocka_unit_test(a_tolerance_does_not_depend_on_the_unit_of_length),
        cmocka_unit_test(a_costly_operator_stops_at_its_first_failing_size),
        cmocka_unit_test(rounded_catalogue_gets_its_verdicts),
        cmocka_unit_test(a_given_lambda_is_judged_on_its_own),
        cmocka_unit_test(no_coefficient_can_change_by_1e_minus_30)};
    return RUN_TESTS(tests);
}
