/* An exact operator near a rounded table is proved, and every result says how near. */
#include "exact/decimal.h"
#include "identity/equations.h"
#include "search/rounded/nearby.h"
#include "support/checking.h"

#include <math.h>

static const json_t *check_case(const char *name, const char *options)
{
    return check_of(load_operator(name), options);
}

TEST(one_table_gets_answers_that_agree)
{
    const char *name = CASES "rounded-fails-when-large.sbp";
    assert_int_equal(json_integer_value(json_at(check_case(name, ""), "failing_nodes")), 72);
    assert_status(check_case(name, "nodes 71"), "m-semidefinite", "approximate");
    assert_verdict(check_case(name, "nodes 100"), "refuted");
    assert_verdict(check_case(name, "nodes 300"), "refuted");
    run_json(1, "penalties %s", name);
    run_json(0, "penalties %s --nodes 71", name);
    run_json(1, "penalties %s --nodes 72", name);
    assert_verdict(check_case(CASES "rounded-indefinite.sbp", "nodes 12"), "refuted");
    assert_status(check_case(CASES "rounded-definite.sbp", "nodes 12"), "m-nullspace",
                  "approximate");
}

TEST(a_slightly_indefinite_block_never_passes_in_silence)
{
    const char *name = CASES "rounded-block.sbp";
    assert_verdict(check_case(name, "lambda " CASES "rounded-block.lambda"), "refuted");
    const json_t *report = check_case(name, "");
    assert_verdict(report, "approximate");
    assert_true(json_real_at(report, "distance") > 1e-4);
    char *ratio = sbp_copy_string(json_text_at(report, "lambda_ratio"));
    /* The block is that of node 1, so this is the worst λ of that ratio. */
    char text[100];
    snprintf(text, sizeof text, "%s 1 1 1 1 1 1 1 1 1\n", ratio);
    snprintf(text, sizeof text, "lambda %s", scratch_file("worst.lambda", text));
    assert_status(check_case(name, text), "m-semidefinite", "approximate");
    assert_contains(run(SBPCERT " check %s", name).out, "for every positive λ up to the ratio");
    assert_verdict(check_case(name, "tolerance 0"), "refuted");
    assert_null(json_object_get(check_case("m2012-4", ""), "lambda_ratio"));
    flint_free(ratio);
}

/* Every entry to so many significant digits, with its rounding. */
static sbp_operator *rounded_operator(const char *name, slong digits)
{
    sbp_operator *op = load_operator(name);
    sbp_operator_drop_rounding(op);
    table_entry entry;
    for (slong index = 0; get_entry(&entry, op, index); index++) {
        sbp_table *table = op->rounding + entry.section;
        sbp_row *row =
            entry.row < table->count ? table->rows + entry.row : sbp_table_append(table, 0);
        fmpq *rounding = sbp_row_slot(row, entry.column);
        const fmpq half_unit = {5, 1};
        fmpq_t unit;
        fmpq_init(unit);
        sbp_round_decimal(entry.value, entry.value, digits, SBP_ROUND_NEAREST);
        fmpq_abs(rounding, entry.value);
        sbp_round_up_to_power_of_ten(rounding, rounding);
        sbp_power_of_ten(unit, -1 - digits);
        fmpq_mul(rounding, rounding, unit);
        fmpq_mul(rounding, rounding, &half_unit);
        if (fmpq_is_pm1(entry.value)) {
            fmpq_mul_si(rounding, rounding, 10);
        }
        fmpq_clear(unit);
    }
    sbp_operator *read_back = load_operator(operator_file(op));
    sbp_operator_free(op);
    return read_back;
}

static const char *const kinds[] = {"mn2004-4",     "mn2004-8",         "ma2013-6",  "m2012-4",
                                    "dz2015-hgt-4", "m2017-5",          "mnw2026-4", "msn2004-4",
                                    "m2014-4",      "maw2018-minimal-6"};

TEST(right_operators_pass_with_few_digits)
{
    for (slong k = 0; k < SBP_COUNT(kinds); k++) {
        for (slong digits = 5; digits <= 13; digits += 4) {
            assert_verdict(check_of(rounded_operator(kinds[k], digits), ""), "approximate");
        }
    }
}

TEST(a_typo_of_a_few_hundred_roundings_is_refuted)
{
    uint64_t seed = 1;
    for (slong k = 0; k < 4 * SBP_COUNT(kinds); k++) {
        sbp_operator *op = rounded_operator(kinds[k / 4], 8);
        table_entry entry;
        const fmpq typo = {3, 100000};
        get_entry(&entry, op, random_between(&seed, 0, count_entries(op) - 1));
        fmpq_add(entry.value, entry.value, &typo);
        const bool holds = sbp_stated_identities_hold(op, true);
        sbp_operator_free(op);
        assert_false(holds);
    }
}

/* The largest change of an entry over the largest entry of its table, one entry at a time. */
static double literal_distance(sbp_operator *op, const sbp_operator *exact)
{
    double distance = 0;
    fmpq_t largest;
    fmpq_init(largest);
    table_entry entry;
    for (slong index = 0; get_entry(&entry, op, index); index++) {
        const fmpq *other = sbp_table_get(exact->sections + entry.section, entry.row, entry.column);
        fmpq_sub(largest, entry.value, other);
        const double change = fabs(fmpq_get_d(largest));
        sbp_table_largest(largest, op->sections + entry.section);
        distance = fmax(distance, change / fmpq_get_d(largest));
    }
    fmpq_clear(largest);
    return distance;
}

TEST(the_exact_operator_is_certified_and_as_near_as_is_said)
{
    for (slong k = 0; k < SBP_COUNT(kinds); k++) {
        sbp_operator *op = rounded_operator(kinds[k], 12);
        sbp_nearby nearby = sbp_find_nearby(op, &(const sbp_nearby_request){0});
        const double stated = fmpq_get_d(&nearby.distance);
        assert_int_equal(nearby.kind, SBP_NEARBY_WHOLE);
        assert_true(stated < 1e-8 && literal_distance(op, nearby.op) <= stated * (1 + 1e-9));
        /* New rows of a closure have changed too. */
        assert_true(stated <= 1.2 * literal_distance(op, nearby.op) ||
                    sbp_operator_depth(nearby.op) > sbp_operator_depth(op));
        const json_t *report = check_of(nearby.op, "");
        assert_verdict(report, "certified");
        assert_string_equal(json_text_at(report, "distance"), "0");
        assert_near(json_real_at(check_of(op, ""), "distance"), stated, 1e-9);
        fmpq_clear(&nearby.distance);
    }
}

TEST(every_command_states_the_same_distance)
{
    const char *const commands[] = {"penalties", "stability", "converge --elements 1,2"};
    const double distance = json_real_at(run_json(0, "check dz2015-hgt-4"), "distance");
    assert_true(distance > 0 && distance < 1e-11);
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        assert_near(json_real_at(run_json(0, "%s dz2015-hgt-4", commands[k]), "distance"), distance,
                    0);
        assert_contains(run(SBPCERT " %s dz2015-hgt-4 | tail -n 1", commands[k]).out,
                        "at the distance");
        assert_string_equal(json_text_at(run_json(0, "%s mn2004-2", commands[k]), "distance"), "0");
    }
}

TEST(a_certificate_is_about_the_exact_operator_and_matches_the_rounded_file)
{
    const char *const names[] = {"dz2015-hgt-4", "mnw2026-3", "maw2018-minimal-4"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        assert_int_equal(
            run(SBPCERT " check %s --certificate %s", names[k], scratch_path("proof")).status, 0);
        assert_int_equal(run(RECHECK " %s", scratch_path("proof")).status, 0);
        const json_t *match = run_json(0, "match %s --with %s", names[k], scratch_path("proof"));
        assert_true(json_real_at(match, "distance") > 0 && json_real_at(match, "distance") < 1e-9);
    }
    run_json(1, "match maw2018-accurate-4 --with %s", scratch_path("proof"));
    sbp_operator *op = load_operator("maw2018-minimal-4");
    fmpq *entry = op->sections[sbp_closure_section(SBP_PART_D1)].rows->entries;
    fmpq_add(entry, entry, &(const fmpq){1, 1000000000});
    run_json(1, "match %s --with %s", operator_file(op), scratch_path("proof"));
    sbp_operator_free(op);
}

TEST(without_an_exact_operator_only_residuals_are_claimed)
{
    /* So short a closure needs irrational nodes. */
    const json_t *report = check_case("maw2018-minimal-8", "nodes 14");
    assert_verdict(report, "approximate");
    assert_true(json_is_null(json_at(report, "distance")));
    assert_status(report, "d1-accuracy", "approximate");
    assert_status(report, "d1-nullspace", "skipped");
    assert_contains(run(SBPCERT " check maw2018-minimal-8 --nodes 14").out,
                    "only the residuals were checked");
    assert_int_not_equal(run(SBPCERT
                             " check maw2018-minimal-8 --nodes 14 --certificate %s; test -e %s",
                             scratch_path("none"), scratch_path("none"))
                             .status,
                         0);
    report = check_case("maw2018-minimal-8", "");
    assert_string_equal(json_text_at(report, "nodes"), "16+");
    assert_contains(json_text_at(report, "note"), "fewer than 16 nodes were not checked");
}

TEST(a_vector_that_is_null_to_the_rounding_counts_as_null)
{
    const char *const cases[][2] = {{CASES "extra-null-vector.sbp", "m-nullspace"},
                                    {CASES "d1-not-nullspace-consistent.sbp", "d1-nullspace"},
                                    {CASES "indefinite-m.sbp", "m-semidefinite"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        for (slong digits = 4; digits <= 16; digits++) {
            const json_t *report =
                check_of(rounded_operator(cases[k][0], digits), k == 2 ? "nodes 20" : "nodes 12");
            assert_verdict(report, "refuted");
            assert_status(report, cases[k][1], "failed");
        }
    }
}

TEST(a_tolerance_replaces_the_rounding_of_the_entries)
{
    assert_verdict(check_of(rounded_operator("mn2004-4", 6), "tolerance 0"), "refuted");
    assert_verdict(check_of(rounded_operator("mn2004-4", 6), "tolerance 1e-4"), "approximate");
}

TEST(rounding_is_blamed_only_where_the_digits_explain_the_miss)
{
    const json_t *report = check_of(changed_operator("mn2004-4", "-11/6", "-1.83333"), "");
    assert_contains(json_text_at(report, "hint"), "looks like rounding");
    assert_null(json_object_get(check_of(changed_operator("mn2004-4", "-11/6", "-1.83333733"), ""),
                                "hint"));
    assert_null(json_object_get(check_case("dz2015-hgtl-8", "nodes 24"), "hint"));
}

TEST(a_column_sum_is_judged_as_it_is_written)
{
    /* Row 1 of M changes by a fourth difference, which no accuracy condition sees. */
    sbp_operator *op = load_operator("ma2013-4");
    const slong fourth[] = {1, -4, 6, -4, 1};
    sbp_row *row = op->sections[sbp_closure_section(SBP_PART_D2)].rows;
    for (slong j = 0; j < SBP_COUNT(fourth); j++) {
        const fmpq unit = {1, 1000000007};
        fmpq_addmul(sbp_row_slot(row, j), &unit, &(const fmpq){fourth[j], 1});
    }
    const json_t *report = check_of(op, "tolerance 1e-12");
    assert_status(report, "d2-accuracy", "proved");
    assert_fails(report, "m-nullspace", "column 3 of M sums to");
}

TEST(a_lambda_within_the_ratio_passes)
{
    char options[100];
    snprintf(options, sizeof options, "lambda %s",
             scratch_file("spike", "1e9 1 1 1 1 1 1 1 1 1 1 1 1 1\n"));
    assert_verdict(check_case("dz2015-hgtl-4", options), "approximate");
    assert_verdict(check_case("dz2015-csbp-4", options), "approximate");
}

TEST(the_rounding_of_one_part_excuses_no_other)
{
    const char *text = "degree = 1\n[H]\n1/2\n[D1]\n-1.001 1\n[D1 interior]\n-1/2 0 1/2\n"
                       "[D1 rounding]\n0.01 0.01\n"
                       "[A]\n1/500 -1/500\n-1/1000 -999/1000 1\n[A interior]\n1 -2 1\n";
    assert_fails(check_of(parse_operator(text), ""), "a-dissipative", "uᵀ(-H A)u = -");
}

TEST(a_weight_or_step_near_1_does_not_wreck_the_stencil)
{
    const char *noisy = "tolerance = 1e-11\n[nodes]\n0 1.0000000000002\n"
                        "[H]\n1/2 1.0000000000003 0.9999999999998 1 1.0000000000001\n";
    assert_verdict(check_of(changed_operator("m2014-2", "[H]\n1/2\n", noisy), ""), "approximate");
}

/* The exact operator, with 1/2 and (-1, 1), lies at a corner of the rounding. */
TEST(the_product_of_two_roundings_refutes_nothing)
{
    const char *format =
        "degree = 1\nsecond-derivative = none\n[H]\n0.4\n[H rounding]\n0.1\n[D1]\n-%s %s\n"
        "[D1 rounding]\n0.2 0.2\n[D1 interior]\n-1/2 0 1/2\n";
    const char *entries[] = {"0.8", "0.7"};
    for (int k = 0; k < 2; k++) {
        char text[256];
        snprintf(text, sizeof text, format, entries[k], entries[k]);
        assert_verdict(check_of(parse_operator(text), ""), k == 0 ? "approximate" : "refuted");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_table_gets_answers_that_agree),
        cmocka_unit_test(the_product_of_two_roundings_refutes_nothing),
        cmocka_unit_test(a_slightly_indefinite_block_never_passes_in_silence),
        cmocka_unit_test(right_operators_pass_with_few_digits),
        cmocka_unit_test(a_typo_of_a_few_hundred_roundings_is_refuted),
        cmocka_unit_test(the_exact_operator_is_certified_and_as_near_as_is_said),
        cmocka_unit_test(every_command_states_the_same_distance),
        cmocka_unit_test(a_certificate_is_about_the_exact_operator_and_matches_the_rounded_file),
        cmocka_unit_test(without_an_exact_operator_only_residuals_are_claimed),
        cmocka_unit_test(a_vector_that_is_null_to_the_rounding_counts_as_null),
        cmocka_unit_test(a_tolerance_replaces_the_rounding_of_the_entries),
        cmocka_unit_test(rounding_is_blamed_only_where_the_digits_explain_the_miss),
        cmocka_unit_test(a_column_sum_is_judged_as_it_is_written),
        cmocka_unit_test(a_lambda_within_the_ratio_passes),
        cmocka_unit_test(the_rounding_of_one_part_excuses_no_other),
        cmocka_unit_test(a_weight_or_step_near_1_does_not_wreck_the_stencil)};
    return RUN_TESTS(tests);
}
