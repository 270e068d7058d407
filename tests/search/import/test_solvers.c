/* Operators as solvers build them in floating point: each test is a kind that was once misjudged.
 */
#include "support/dumps.h"

#include <math.h>

#define NARROW "H D1 D2 Db"

static void assert_has_line(const char *path, const char *line)
{
    assert_int_equal(run("grep -qx '%s' %s", line, path).status, 0);
}

static const json_t *assert_passes(const char *path, const char *verdict)
{
    const json_t *report = run_json(0, "check %s", path);
    assert_string_equal(json_text_at(report, "verdict"), verdict);
    assert_false(json_is_null(json_at(report, "distance")));
    return report;
}

/* Adds `factor` D1 D1 under this name. */
static void add_square(solver_dump *dump, const char *name, double factor)
{
    dumped_matrix *d1 = dump_matrix(dump, "D1");
    dumped_matrix *square = dump->matrices + dump->count++;
    const long n = d1->rows;
    *square = *d1;
    snprintf(square->name, sizeof square->name, "%s", name);
    square->values = sbp_allocate(n * n, sizeof(double));
    for (long k = 0; k < n * n * n; k++) {
        square->values[k / n] +=
            factor * d1->values[k / n / n * n + k % n] * d1->values[k % n * n + k / n % n];
    }
}

/* Fourth order, with a free parameter that makes no entry a short fraction. */
static solver_dump tuned_periodic_d1(const char *nodes)
{
    const char *path = scratch_file("periodic.sbp", "periodic = yes\ndegree = 4\n[D1 interior]\n"
                                                    "0 1/12 -2/3 0 2/3 -1/12 0\n");
    solver_dump dump = dump_operator(path, "D1", nodes, "0 3.7");
    const double fifth_difference[] = {-1, 4, -5, 0, 5, -4, 1};
    dumped_matrix *d1 = dump.matrices;
    for (long i = 0; i < d1->rows; i++) {
        for (long k = 0; k < SBP_COUNT(fifth_difference); k++) {
            d1->values[i * d1->rows + (i + k + d1->rows - 3) % d1->rows] +=
                sqrt(0.02) * fifth_difference[k];
        }
    }
    return dump;
}

TEST(four_places_are_approximate_in_every_command)
{
    solver_dump dump = dump_operator("mn2004-4", NARROW, "20", "0 19");
    dump_set_format(&dump, "%.4f");
    const char *path = imported_file(&dump, NULL, NULL);
    const double distance = json_real_at(assert_passes(path, "approximate"), "distance");
    assert_true(distance > 1e-5 && distance < 5e-4);
    const char *const commands[] = {"penalties",
                                    "stability --tight --elements 1 --boundary dd --nodes 20"};
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        assert_near(json_real_at(run_json(0, "%s %s", commands[k], path), "distance"), distance, 0);
        assert_contains(run(SBPCERT " %s %s | tail -n 1", commands[k], path).out, "approximate");
    }
    run_json(1, "check %s --tolerance 0", path);
}

TEST(an_entry_may_round_to_zero)
{
    solver_dump dump = dump_operator("ma2013-8", NARROW, "33", "0 32");
    dump_set_format(&dump, "%.4f");
    assert_passes(imported_file(&dump, NULL, NULL), "approximate");
}

TEST(the_option_states_the_rounding)
{
    const char *const roundings[] = {"%.4f", "%.9f"};
    for (slong k = 0; k < SBP_COUNT(roundings); k++) {
        solver_dump dump = dump_operator("mn2004-4", "H D1", "20", "0 19");
        *dump_entry(dump_matrix(&dump, "D1"), 2, 3) += 1e-5;
        *dump_entry(dump_matrix(&dump, "D1"), -2, -3) -= 1e-5;
        run_json((int)k, "check %s", imported_file(&dump, "rounding", roundings[k]));
    }
}

TEST(noise_hides_no_null_vector)
{
    const char *const sizes[] = {"16", "18", "20", "22", "24", "26"};
    for (slong k = 0; k < SBP_COUNT(sizes); k++) {
        solver_dump dump = tuned_periodic_d1(sizes[k]);
        add_square(&dump, "D2", 1);
        const outcome report = run(SBPCERT " check %s", imported_file(&dump, NULL, NULL));
        assert_int_equal(report.status, 1);
        assert_contains(report.out, "m-nullspace");
    }
}

TEST(noise_spoils_no_sign)
{
    const char *const sizes[] = {"16", "19", "22", "25"};
    for (slong k = 0; k < SBP_COUNT(sizes); k++) {
        solver_dump dump = tuned_periodic_d1(sizes[k]);
        add_square(&dump, "A", sqrt(0.003));
        assert_passes(imported_file(&dump, NULL, NULL), "approximate");
    }
}

TEST(a_fourth_derivative_passes_alone_and_with_few_digits)
{
    const char *const formats[] = {"%.17g", "%.13g", "%.10e"};
    for (slong k = 0; k < 2 * SBP_COUNT(formats); k++) {
        solver_dump dump = dump_operator(
            "m2014-4", k % 2 == 0 ? "H D4 Db Db2 Db3" : NARROW " D3 D4 Db2 Db3", "25", "0 1");
        dump_set_format(&dump, formats[k / 2]);
        const json_t *report = run_json(0, "check %s", imported_file(&dump, NULL, NULL));
        assert_true(json_real_at(report, "distance") < 1e-6);
    }
}

TEST(a_stretched_operator_has_degree_1)
{
    solver_dump dump = dump_operator("mn2004-6", "H D1 x", "25", "0 1");
    for (long i = 1; i <= 25; i++) {
        double *x = dump_matrix(&dump, "x")->values + i - 1;
        const double jacobian = 1 + sqrt(0.5) * *x;
        *x += sqrt(0.5) * *x * *x / 2;
        *dump_entry(dump_matrix(&dump, "H"), i, i) *= jacobian;
        for (long j = 1; j <= 25; j++) {
            *dump_entry(dump_matrix(&dump, "D1"), i, j) /= jacobian;
        }
    }
    const char *path = imported_file(&dump, NULL, NULL);
    assert_has_line(path, "degree = 1");
    assert_passes(path, "approximate");
}

TEST(first_order_upwind_has_degree_0)
{
    const char *pair = scratch_file("pair.sbp", "degree = 0\nsecond-derivative = none\n[H]\n1\n"
                                                "[D+]\n-1 1\n[D+ interior]\n0 -1 1\n"
                                                "[D-]\n0\n");
    solver_dump dump = dump_operator(pair, "H D+ D-", "12", "0 1");
    const char *path = imported_file(&dump, NULL, NULL);
    assert_has_line(path, "degree = 0");
    assert_passes(path, "certified");
    run_json(1, "check %s",
             scratch_file("high.sbp", run("sed 's/^degree = 0/degree = 1/' %s", pair).out));
}

TEST(d1_squared_passes_on_every_size)
{
    solver_dump dump = dump_operator("mn2004-6", "H D1", "41", "0 1");
    add_square(&dump, "D2", 1);
    const json_t *report = run_json(0, "check %s", imported_file(&dump, NULL, NULL));
    assert_contains(json_text_at(report, "nodes"), "+");
}

TEST(gauss_nodes_in_doubles_are_near_the_gauss_operator)
{
    const char *const cases[][3] = {
        {"lgl-30", "H D1 x", "-1 1"}, {"lgl-9", "H D1 x", "2 2.7"}, {"lg-12", "H D1 R x", "-1 1"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        solver_dump dump = dump_operator(cases[k][0], cases[k][1], NULL, cases[k][2]);
        const char *path = imported_file(&dump, NULL, NULL);
        assert_true(json_real_at(assert_passes(path, "approximate"), "distance") < 1e-11);
        assert_contains(run(SBPCERT " check %s", path).out, cases[k][0]);
        dump = dump_operator(cases[k][0], cases[k][1], NULL, cases[k][2]);
        *dump_entry(dump_matrix(&dump, "D1"), 2, 4) += 1e-9;
        run_json(1, "check %s", imported_file(&dump, NULL, NULL));
    }
}

/* h = 1/n where 1/(n - 1) is right is a small error on a large grid. */
TEST(a_stated_grid_is_not_overruled)
{
    const char *const ways[][3] = {{"H D1", "interval", "0 1"}, {"H D1 x", NULL, NULL}};
    for (slong k = 0; k < SBP_COUNT(ways); k++) {
        solver_dump dump = dump_operator("mn2004-4", ways[k][0], "13", "0 1");
        dump_scale(dump_matrix(&dump, "H"), 0.9999);
        dump_scale(dump_matrix(&dump, "D1"), 1 / 0.9999);
        sbp_error *error = NULL;
        assert_null(import_dump(&dump, ways[k][1], ways[k][2], &error));
        assert_contains(sbp_error_message(error), "does not fit");
        sbp_error_free(error);
        dump_clear(&dump);
    }
    solver_dump dump = dump_operator("mn2004-4", "H D1", "13", "0 3.141592653589793");
    const json_t *report =
        assert_passes(imported_file(&dump, "interval", "0 3.1416"), "approximate");
    assert_near(json_real_at(report, "distance"), 2.4e-6, 0.01);
}

TEST(the_degree_of_a_rounded_wide_stencil_is_tested)
{
    const char *const degrees[] = {"2", "3"};
    for (slong k = 0; k < SBP_COUNT(degrees); k++) {
        solver_dump dump = dump_operator("mn2004-4", "H D1", "20", "0 1");
        add_square(&dump, "D2", 1);
        dump_set_format(&dump, "%.6g");
        run_json((int)k, "check %s", imported_file(&dump, "d2-degree", degrees[k]));
    }
    solver_dump dump = dump_operator("lgl-4", "H D1 x", NULL, "-1 1");
    add_square(&dump, "D2", 1);
    run_json(3, "check %s", imported_file(&dump, "d2-degree", "20"));
}

TEST(coarse_nodes_excuse_no_typo_in_a_gauss_element)
{
    for (int typos = 0; typos < 2; typos++) {
        solver_dump dump = dump_operator("lgl-5", "H D1 x", NULL, "0 0.7312");
        dump_matrix(&dump, "x")->format = "%.4f";
        *dump_entry(dump_matrix(&dump, "D1"), 2, 3) += typos * 1e-6;
        run_json(typos, "check %s", imported_file(&dump, NULL, NULL));
    }
}

TEST(a_degree_without_its_matrix_is_not_ignored_in_silence)
{
    solver_dump dump = dump_operator("mn2004-4", "H D1", "13", "0 1");
    sbp_result *result = import_dump(&dump, "d4-degree", "3", NULL);
    assert_contains(sbp_result_remarks(result), "`d4-degree` is ignored, as there is no D4");
    sbp_result_free(result);
    dump_clear(&dump);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_places_are_approximate_in_every_command),
        cmocka_unit_test(an_entry_may_round_to_zero),
        cmocka_unit_test(the_option_states_the_rounding),
        cmocka_unit_test(noise_hides_no_null_vector),
        cmocka_unit_test(noise_spoils_no_sign),
        cmocka_unit_test(a_fourth_derivative_passes_alone_and_with_few_digits),
        cmocka_unit_test(a_stretched_operator_has_degree_1),
        cmocka_unit_test(first_order_upwind_has_degree_0),
        cmocka_unit_test(d1_squared_passes_on_every_size),
        cmocka_unit_test(a_stated_grid_is_not_overruled),
        cmocka_unit_test(the_degree_of_a_rounded_wide_stencil_is_tested),
        cmocka_unit_test(coarse_nodes_excuse_no_typo_in_a_gauss_element),
        cmocka_unit_test(a_degree_without_its_matrix_is_not_ignored_in_silence),
        cmocka_unit_test(gauss_nodes_in_doubles_are_near_the_gauss_operator)};
    return RUN_TESTS(tests);
}
