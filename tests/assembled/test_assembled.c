/* `stability --H --L`, on matrices whose answers are known in closed form. */
#include "assembled/factor.h"
#include "support/results.h"

#include <math.h>

#define HEADER "%%%%MatrixMarket matrix coordinate real general\n"

/* Five-point differences at unit spacing on side × side nodes, plus shift · I. The neighbours
 * across an edge are 0, or with `periodic` those of the other side. `flow` adds centred advection.
 */
typedef struct {
    int side;
    bool periodic, exact;
    double shift, flow;
    int bump; /* an unknown, from 1, that gains 20 u */
} square;

/* Writes H.txt, L.mtx and x.txt, and returns the options that name them. */
static const char *write_square(square s)
{
    static char options[600];
    const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    const int n = s.side;
    sbp_buffer H = {0}, entries = {0}, L = {0}, x = {0};
    int count = 0;
    for (int k = 0; k < n * n; k++, count++) {
        sbp_buffer_puts(&H, "3\n");
        sbp_buffer_printf(&x, "%d %d\n", k / n + 10, k % n + 10);
        sbp_buffer_printf(&entries, s.exact ? "%d %d %g\n" : "%d %d %.16e\n", k + 1, k + 1,
                          s.shift - 4 + 20 * (k + 1 == s.bump));
        for (int d = 0; d < 4; d++) {
            const int i = k / n + steps[d][0];
            const int j = k % n + steps[d][1];
            if (s.periodic || (i >= 0 && j >= 0 && i < n && j < n)) {
                sbp_buffer_printf(&entries, s.exact ? "%d %d %g\n" : "%d %d %.16e\n", k + 1,
                                  (i + n) % n * n + (j + n) % n + 1, 1 - s.flow * steps[d][0]);
                count++;
            }
        }
    }
    sbp_buffer_printf(&L, HEADER "%d %d %d\n%s", n * n, n * n, count, entries.data);
    snprintf(options, sizeof options, "--H %s --L %s --x %s", scratch_file("H.txt", H.data),
             scratch_file("L.mtx", L.data), scratch_file("x.txt", x.data));
    sbp_buffer_clear(&H);
    sbp_buffer_clear(&entries);
    sbp_buffer_clear(&L);
    sbp_buffer_clear(&x);
    return options;
}

static const char *write_rows(const char *H, const char *L)
{
    static char options[400];
    snprintf(options, sizeof options, "--H %s --L %s", scratch_file("H.csv", H),
             scratch_file("L.csv", L));
    return options;
}

/* The eigenvalues of the square with zeros outside are 4 ± this, negated. */
static double spread(int side)
{
    return 4 * cos(M_PI / (side + 1));
}

static void assert_just_above(double bound, double value, double proportion)
{
    assert_true(bound >= value && bound <= value + proportion * fabs(value));
}

TEST(the_heat_equation_has_its_rate_and_its_steps)
{
    /* The larger one takes CHOLMOD where that is there, and has one factor for its rate. */
    for (int side = 12; side <= 102; side += 90) {
        const char *files = write_square((square){.side = side});
        const json_t *r = run_json(0, "stability %s --time-step", files);
        const double radius = json_real_at(r, "spectral_radius");
        assert_string_equal(json_text_at(r, "verdict"), "stable");
        assert_near(json_real_at(r, "growth_rate"), spread(side) - 4, 1e-8);
        assert_true(json_real_at(r, "growth_bound") >= spread(side) - 4);
        assert_true(json_real_at(r, "growth_bound") <= (side == 12 ? -0.116 : 8e-10));
        assert_just_above(radius, 4 + spread(side), 0.01);
        assert_just_above(2 / radius, json_real_at(r, "time_step.euler"), 1e-7);
        assert_just_above(2.785 / radius, json_real_at(r, "time_step.rk4"), 1e-7);
        assert_null(json_object_get(r, "mode_peak"));
    }
}

TEST(growth_is_allowed_up_to_the_given_rate)
{
    const double rate = spread(102) - 4 + 0.01;
    const char *files = write_square((square){.side = 102, .shift = 0.01});
    const json_t *r = run_json(1, "stability %s", files);
    assert_near(json_real_at(r, "growth_rate"), rate, 1e-8);
    assert_just_above(rate, json_real_at(r, "mode_rate"), 1e-7);
    assert_true(json_real_at(r, "growth_bound") >= rate);
    run_json(0, "stability %s --growth %.12g", files, rate * (1 + 1e-7));
    run_json(1, "stability %s --growth %.12g", files, rate * (1 - 1e-7));
    files = write_square((square){.side = 5});
    run_json(0, "stability %s --growth -0.53", files);
    run_json(1, "stability %s --growth -0.54", files);
    run_json(0, "stability %s --growth 1e9999", files);
    run_json(1, "stability %s --growth -1e9999", files);
}

TEST(rounded_numbers_may_grow_by_a_little_and_exact_ones_not_at_all)
{
    square s = {.side = 20, .periodic = true, .shift = 4e-10};
    assert_string_equal(json_text_at(run_json(0, "stability %s", write_square(s)), "verdict"),
                        "stable");
    s.shift = 16e-10;
    run_json(1, "stability %s", write_square(s));
    s = (square){.side = 20, .periodic = true, .exact = true, .flow = 0.5};
    const json_t *r = run_json(0, "stability %s", write_square(s));
    assert_string_equal(json_text_at(r, "growth_rate"), "0");
    assert_string_equal(json_text_at(r, "growth_bound"), "0");
    run_json(0, "stability %s", write_rows("1/3\n2/3\n", "-2/3 2/3\n1/3 -1/3\n"));
    run_json(1, "stability %s", write_rows("1 1\n", "-1 0\n0 1e-12\n"));
}

TEST(a_rate_within_the_rounding_of_doubles_is_decided_exactly_or_left_open)
{
    const json_t *r =
        run_json(1, "stability %s --growth -1e-40", write_rows("1 2\n", "-2 2\n1 -1\n"));
    assert_true(json_real_at(r, "mode_rate") > -1e-40 && json_real_at(r, "mode_rate") <= 0);
    assert_near(json_real_at(r, "mode.0"), json_real_at(r, "mode.1"), 1e-15);
    run_json(0, "stability %s", write_rows("1 1\n", "0 1/3\n-1/3 0\n"));
    run_json(1, "stability %s", write_rows("1 1\n", "1e-400 1/3\n-1/3 0\n"));
    r = run_json(3, "stability %s",
                 write_square((square){.side = 102, .periodic = true, .exact = true}));
    assert_contains(json_text_at(r, "reason"), "cannot be told from 0");
    assert_true(json_real_at(r, "growth_bound") < 1e-10);
}

TEST(a_growing_mode_is_placed_and_drawn)
{
    const char *files = write_square((square){.side = 15, .bump = 49});
    const char *figure = scratch_path("mode.svg");
    const json_t *r = run_json(1, "stability %s --plot %s", files, figure);
    assert_int_equal(json_integer_value(json_at(r, "mode_peak")), 49);
    assert_int_equal(json_array_size(json_at(r, "mode")), 225);
    assert_string_equal(json_text_at(r, "mode_peak_x.1"), "13");
    assert_string_equal(run("grep -c '<circle' %s", figure).out, "225\n");
    assert_string_equal(run("grep -c '<circle.*#800000' %s", figure).out, "1\n");
    const char *text = run(SBPCERT " stability %s", files).out;
    assert_contains(text, "most at unknown 49, at x = (13, 13)");
    assert_contains(text, "does not say that an eigenvalue of L is unstable");
    /* The largest entry of the mode is the first, but the second has more energy. */
    r = run_json(1, "stability %s --plot %s", write_rows("1 100\n", "0 100\n1 15\n"), figure);
    assert_int_equal(json_integer_value(json_at(r, "mode_peak")), 2);
    assert_contains(run("cat %s", figure).out, "the energy of the growing mode");
    const char *const extremes[] = {"1e300 1e300\n", "0 5e-324\n", "-1e308 1e308\n",
                                    "1e308 1.79e308\n", "0 0 0\n1 2 3\n"};
    for (slong k = 0; k < SBP_COUNT(extremes); k++) {
        run_json(0, "stability %s --plot %s --x %s", write_rows("1 1\n", "-1 1\n1 -1\n"), figure,
                 scratch_file("x", extremes[k]));
    }
    assert_string_equal(run("grep -c 'least damped' %s", figure).out, "3\n");
}

TEST(a_scheme_that_is_not_symmetric_has_other_steps)
{
    /* L is normal, with the eigenvalues 2 cos a + 2 cos b - 4 - 40 i sin a. */
    const char *files = write_square((square){.side = 12, .periodic = true, .flow = 20});
    const json_t *r = run_json(0, "stability %s --time-step", files);
    const double radius = json_real_at(r, "spectral_radius");
    assert_just_above(radius, hypot(6, 40), 0.01);
    assert_just_above(sqrt(3) / radius, json_real_at(r, "time_step.rk3"), 1e-7);
    assert_just_above(2.615 / radius, json_real_at(r, "time_step.rk4"), 1e-7);
    assert_null(json_object_get(json_at(r, "time_step"), "euler"));
    r = run_json(0, "stability %s --time-step", write_rows("1 1\n", "-1 1e-4\n-1e-4 -1\n"));
    assert_just_above(json_real_at(r, "spectral_radius"), hypot(1, 1e-4), 0.01);
    assert_non_null(json_at(r, "time_step.rk3"));
    r = run_json(1, "stability %s --time-step", write_rows("1 1\n", "-1 10\n0 -1\n"));
    assert_string_equal(json_text_at(r, "growth_rate"), "4");
    assert_null(json_object_get(r, "time_step"));
}

TEST(a_wave_must_be_symmetric_and_semidefinite)
{
    const json_t *r = run_json(0, "stability %s --wave --time-step",
                               write_square((square){.side = 9, .flow = 1e-14}));
    const double root = sqrt(json_real_at(r, "spectral_radius"));
    assert_just_above(root * root, 4 + spread(9), 0.01);
    assert_just_above(2 / root, json_real_at(r, "time_step.leapfrog"), 1e-7);
    assert_just_above(sqrt(8) / root, json_real_at(r, "time_step.rk4"), 1e-7);
    run_json(1, "stability %s --wave", write_square((square){.side = 9, .shift = 0.2}));
    r = run_json(1, "stability %s --wave", write_square((square){.side = 9, .flow = 1e-8}));
    assert_contains(json_text_at(r, "reason"), "not symmetric");
    r = run_json(1, "stability %s --wave",
                 write_rows("1 1\n", "-2 1\n1000000000000000000001/1000000000000000000000 -2\n"));
    assert_int_equal(json_integer_value(json_at(r, "asymmetric_entry.1")), 2);
    /* Six digits explain the first difference, and nothing explains the second. */
    run_json(0, "stability %s --wave", write_rows("1 3\n", "-2 1\n0.333333 -2\n"));
    run_json(1, "stability %s --wave", write_rows("1 3\n", "-2 1\n0.334333 -2\n"));
}

TEST(a_full_norm_decides_the_verdict)
{
    const char *L = "-1 10\n0 -1\n";
    const json_t *r = run_json(0, "stability %s", write_rows("1/2 5/2\n5/2 51/2\n", L));
    /* H L + LᵀH = -I, so the rate is -1/2 over the largest eigenvalue of H. */
    assert_near(json_real_at(r, "growth_rate"), -0.5 / (13 + hypot(12.5, 2.5)), 1e-8);
    run_json(1, "stability %s", write_rows("1 0\n0 1\n", L));
}

/* H has the eigenvalues s and 2 - s, and H L is -s (2 - s) I. The unknowns that are coupled lie so
 * far apart that exact elimination is out of reach. */
TEST(an_ill_conditioned_norm_still_gives_a_verdict)
{
    enum { SIZE = 4000, COUNT = 2 * SIZE };
    const double small = 0x1p-30;
    static long rows[COUNT], columns[COUNT];
    static double H[COUNT], L[COUNT];
    for (long k = 0; k < COUNT; k++) {
        rows[k] = k % SIZE;
        columns[k] = k < SIZE ? k : COUNT - 1 - k;
        H[k] = k < SIZE ? 1 : 1 - small;
        L[k] = k < SIZE ? -1 : 1 - small;
    }
    sbp_setup *setup = sbp_setup_new();
    assert_true(sbp_setup_entries(setup, "H", SIZE, SIZE, COUNT, rows, columns, H, 53, NULL));
    assert_true(sbp_setup_entries(setup, "L", SIZE, SIZE, COUNT, rows, columns, L, 53, NULL));
    json_t *r = json_of(sbp_run_stability(NULL, setup, NULL));
    assert_string_equal(json_text_at(r, "verdict"), "stable");
    assert_true(json_real_at(r, "growth_bound") >= -small);
    json_decref(r);
    sbp_setup_free(setup);
}

TEST(extreme_and_empty_matrices_have_their_answers)
{
    const json_t *r =
        run_json(0, "stability %s --time-step", write_rows("1e-200 1e200\n", "0 0\n0 0\n"));
    assert_string_equal(json_text_at(r, "spectral_radius"), "0");
    r = run_json(0, "stability %s --time-step", write_rows("1e-200\n", "-3e250\n"));
    assert_near(json_real_at(r, "growth_rate"), -3e250, 1e-9);
    assert_just_above(json_real_at(r, "spectral_radius"), 3e250, 0.01);
    r = run_json(1, "stability %s", write_rows("1e200 1e-200\n", "-1e-250 0\n0 1e-255\n"));
    assert_near(json_real_at(r, "growth_rate"), 1e-255, 1e-8);
}

TEST(one_file_can_hold_all_the_matrices)
{
    const char *H = "# name: H\n# type: matrix\n# rows: 1\n# columns: 2\n1 2\n";
    const char *L = "# name: L\n# type: matrix\n# rows: 2\n# columns: 2\n-2 2\n1 -3\n";
    const char *x = "# name: x\n# type: matrix\n# rows: 1\n# columns: 3\n0 1 2\n";
    const char *length = "# name: L\n# type: scalar\n1\n";
    char text[400];
    snprintf(text, sizeof text, "%s%s%s", H, L, x);
    const outcome result = run(SBPCERT " stability --from %s", scratch_file("all.txt", text));
    assert_int_equal(result.status, 0);
    assert_contains(result.err, "the file's x is left out");
    run_json(1, "stability --from %s --H %s", scratch_path("all.txt"), scratch_file("H", "1 99\n"));
    snprintf(text, sizeof text, "%s%s", H, length);
    assert_rejected("has no matrix L; it has H, L", "stability --from %s", scratch_file("f", text));
    assert_rejected("has no matrix H", "stability --from %s", scratch_file("f", L));
}

TEST(junit_has_the_verdict)
{
    const char *const cases[][2] = {{"-1\n", "failures=\"0\" errors=\"0\""},
                                    {"1\n", "<failure message=\"the growth rate of the energy is"},
                                    {"nan\n", "<error message=\"bad input\""}};
    for (int k = 0; k < SBP_COUNT(cases); k++) {
        const outcome result =
            run(SBPCERT " stability %s --format junit", write_rows("1\n", cases[k][0]));
        assert_int_equal(result.status, k);
        assert_contains(result.out, cases[k][1]);
    }
    assert_contains(run(SBPCERT " stability mn2004-2 --TD 1 --format junit").out, "failures=\"1\"");
}

TEST(bad_input_is_refused)
{
    const char *const good = "-1 0\n0 -1\n";
    const char *const cases[][3] = {
        {"1 1\n", "1 2 3\n4 5 6\n", "L.csv: L must be square, not 2 by 3"},
        {"1 1 1\n", good, "H.csv: H is 1 by 3, but L has 2 unknowns"},
        {"1 1\n", "-1 0\nNaN -1\n", "L.csv:2:1: expected a number"},
        {"1 1\n", "-1 0\n1e400 -1\n", "L.csv:2:1: the number is too large for a double"},
        {"1 -1\n", good, "H is not positive definite: its diagonal is negative in row 2"},
        {"0 1\n", good, "its diagonal is 0, or all but 0, in row 1"},
        {"1 2\n2 1\n", good, "H.csv: H is not positive definite"},
        {"1 1\n1 1\n", good, "H.csv: H is not positive definite"},
        {"1e-200 1e200\n1e200 1e-200\n", good, "H.csv: H is not positive definite"},
        {"2 1\n0 2\n", good, "H is not symmetric: its entries (1, 2) and (2, 1) differ"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_rejected(cases[k][2], "stability %s", write_rows(cases[k][0], cases[k][1]));
    }
    const char *files = write_rows("1 1\n", good);
    assert_rejected("x is 1 by 3", "stability %s --x %s", files, scratch_file("x", "0 1 2\n"));
    assert_rejected("needs both", "stability --L %s", scratch_path("L.csv"));
    assert_rejected("--TD is for a scheme that sbpcert assembles", "stability %s --TD 3", files);
    assert_rejected("unexpected argument", "stability mn2004-4 %s", files);
    assert_rejected("--x is for a solver's own matrices", "stability mn2004-4 --x x");
}

static void note_task(void *tasks, const char *task, long done, long total)
{
    sbp_buffer_printf(tasks, "%s %ld %ld\n", task, done, total);
}

/* Each unknown is coupled to a few at random, so no order keeps the factor sparse. */
TEST(a_factor_past_the_limit_is_refused)
{
    enum { SIZE = 70000, LINKS = 8, COUNT = SIZE * LINKS };
    long *rows = sbp_allocate(COUNT, sizeof *rows);
    long *columns = sbp_allocate(COUNT, sizeof *columns);
    double *values = sbp_allocate(COUNT, sizeof *values);
    uint64_t seed = 1;
    for (long k = 0; k < COUNT; k++) {
        rows[k] = k % SIZE;
        columns[k] = k < SIZE ? k : random_between(&seed, 0, SIZE - 1);
        values[k] = 1;
    }
    sbp_setup *setup = sbp_setup_new();
    sbp_error *error = NULL;
    assert_true(sbp_setup_entries(setup, "H", SIZE, SIZE, SIZE, rows, columns, values, 53, NULL));
    assert_true(sbp_setup_entries(setup, "L", SIZE, SIZE, COUNT, rows, columns, values, 53, NULL));
    assert_null(sbp_run_stability(NULL, setup, &error));
    assert_contains(sbp_error_message(error),
                    sbp_has_cholmod() ? "more than the limit of 8192 MiB" : "needs CHOLMOD");
    sbp_error_free(error);
    sbp_setup_free(setup);
    flint_free(values);
    flint_free(columns);
    flint_free(rows);
}

TEST(the_library_takes_entries_from_memory)
{
    const long rows[] = {0, 1, 1, 1};
    const long columns[] = {0, 1, 0, 1};
    const double values[] = {-1, -1, 8, -1};
    const double weights[] = {32, 1};
    sbp_buffer tasks = {0};
    sbp_error *error = NULL;
    sbp_setup *setup = setup_from("time-step");
    sbp_matrix *H = sbp_matrix_from_doubles(1, 2, weights, NULL);
    sbp_setup_progress(setup, note_task, &tasks);
    assert_true(sbp_setup_matrix(setup, "H", H, NULL));
    assert_true(sbp_setup_entries(setup, "L", 2, 2, 4, rows, columns, values, 53, NULL));
    assert_false(sbp_setup_entries(setup, "L", 2, 2, 1, rows, columns, &(double){NAN}, 53, NULL));
    assert_false(sbp_setup_entries(setup, "nodes", 2, 2, 4, rows, columns, values, 53, NULL));
    assert_false(sbp_setup_entries(setup, "L", 1, 2, 4, rows, columns, values, 53, &error));
    assert_contains(sbp_error_message(error), "row 1, column 1, counted from 0");
    sbp_setup *copy = sbp_setup_copy(setup);
    sbp_setup_free(setup);
    json_t *r = json_of(sbp_run_stability(NULL, copy, NULL));
    assert_near(json_real_at(r, "growth_rate"), (sqrt(3) - 3) / 2, 1e-8);
    assert_contains(tasks.data, "the growth rate: factoring");
    assert_contains(tasks.data, "the time step: factoring");
    json_decref(r);
    sbp_error_free(error);
    sbp_buffer_clear(&tasks);
    sbp_matrix_free(H);
    sbp_setup_free(copy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_heat_equation_has_its_rate_and_its_steps),
        cmocka_unit_test(growth_is_allowed_up_to_the_given_rate),
        cmocka_unit_test(rounded_numbers_may_grow_by_a_little_and_exact_ones_not_at_all),
        cmocka_unit_test(a_rate_within_the_rounding_of_doubles_is_decided_exactly_or_left_open),
        cmocka_unit_test(a_growing_mode_is_placed_and_drawn),
        cmocka_unit_test(a_scheme_that_is_not_symmetric_has_other_steps),
        cmocka_unit_test(a_wave_must_be_symmetric_and_semidefinite),
        cmocka_unit_test(a_full_norm_decides_the_verdict),
        cmocka_unit_test(an_ill_conditioned_norm_still_gives_a_verdict),
        cmocka_unit_test(extreme_and_empty_matrices_have_their_answers),
        cmocka_unit_test(one_file_can_hold_all_the_matrices),
        cmocka_unit_test(junit_has_the_verdict),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(a_factor_past_the_limit_is_refused),
        cmocka_unit_test(the_library_takes_entries_from_memory)};
    return RUN_TESTS(tests);
}
