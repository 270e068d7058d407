/* Import and check together, on matrices as solvers save them: rounded, and with their faults. */
#include "support/dumps.h"

#include <math.h>
#include <stdlib.h>

#define NARROW "H D1 D2 Db"
#define PI "0 3.141592653589793238462643"

static void assert_verdict(solver_dump *dump, sbp_verdict expected)
{
    sbp_result *report = check_dump(dump);
    if (sbp_result_verdict(report) != expected) {
        fail_msg("%s", sbp_result_render(report, "text", NULL));
    }
    sbp_result_free(report);
    dump_clear(dump);
}

static void assert_refused(solver_dump *dump, const char *message)
{
    sbp_error *error = NULL;
    sbp_result *result = import_dump(dump, NULL, NULL, &error);
    if (result != NULL) {
        fail_msg("expected \"%s\", not: %s", message, sbp_result_remarks(result));
    }
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
    dump_clear(dump);
}

static void assert_file_has(const solver_dump *dump, const char *option, const char *part)
{
    sbp_result *result = import_dump(dump, option, "yes", NULL);
    assert_non_null(result);
    char *text = sbp_result_render(result, "text", NULL);
    assert_contains(text, part);
    sbp_string_free(text);
    sbp_result_free(result);
}

static double last_place(const char *format, double value)
{
    if (strcmp(format, "single") == 0) {
        return ldexp(1, ilogb(value) - 23);
    }
    const double digits = format[0] == '%' ? strtod(format + 2, NULL) : 8;
    const char kind = format[strlen(format) - 1];
    const double leading = floor(log10(fabs(value)));
    return pow(10, kind == 'e' ? leading - digits : (kind == 'g' ? leading - digits + 1 : -digits));
}

static void add_typo(solver_dump *dump, uint64_t *seed)
{
    dumped_matrix *m = dump->matrices + random_between(seed, 0, dump->count - 1);
    const bool odd = strcmp(m->name, "D1") == 0 || strcmp(m->name, "Db") == 0;
    long row = 0;
    long column = 0;
    do {
        row = strcmp(m->name, "Db") == 0 ? 1 : random_between(seed, 1, 4);
        column = random_between(seed, 1, 6);
    } while (*dump_entry(m, row, column) == 0);
    const double typo = 30 * last_place(m->format, *dump_entry(m, row, column));
    *dump_entry(m, row, column) += typo;
    *dump_entry(m, -row, -column) += (double)random_between(seed, 0, 1) * (odd ? -typo : typo);
}

TEST(rounded_dumps_get_the_right_verdict)
{
    enum { TRIALS = 100, MOST_WRONG = 2 };
    const char *const operators[][2] = {{"mn2004-2", NARROW},    {"mn2004-4", NARROW},
                                        {"mn2004-4", "H D1 D2"}, {"mn2004-6", NARROW},
                                        {"mn2004-8", NARROW},    {"mn2004-6", "H D1"},
                                        {"ma2013-4", NARROW},    {"ma2013-6", NARROW},
                                        {"m2012-4", "H D2 Db"},  {"m2017-5", "H D+ D-"}};
    const char *const formats[] = {"%.4f", "%.3e", "single", "print", "%.6g", "%.10f"};
    const char *const intervals[] = {NULL, "0 1", "-1 1", PI};
    uint64_t seed = 9;
    int wrong = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const char *const *op = operators[trial / 2 % SBP_COUNT(operators)];
        solver_dump dump =
            dump_operator(op[0], op[1], NULL, intervals[random_between(&seed, 0, 3)]);
        const bool mixed = random_between(&seed, 0, 3) == 0;
        for (int k = 0; k < dump.count; k++) {
            dump.matrices[k].format =
                k > 0 && !mixed ? dump.matrices[0].format
                                : formats[random_between(&seed, 0, SBP_COUNT(formats) - 1)];
        }
        const bool typo = trial % 2 == 1;
        if (typo) {
            add_typo(&dump, &seed);
        }
        sbp_result *report = check_dump(&dump);
        const sbp_verdict verdict = sbp_result_verdict(report);
        if (verdict == SBP_VERDICT_UNDECIDED || (verdict == SBP_VERDICT_REFUTED) != typo) {
            sbp_result *imported = import_dump(&dump, NULL, NULL, NULL);
            print_message("trial %d, %s:\n%s", trial, op[0], sbp_result_remarks(imported));
            sbp_result_free(imported);
            wrong++;
        }
        sbp_result_free(report);
        dump_clear(&dump);
    }
    assert_in_range(wrong, 0, MOST_WRONG);
}

/* The entries are far larger than those that tell h, so a share of its rounding in each would hide
 * their typos. */
TEST(an_uncertain_spacing_hides_no_typo)
{
    const struct {
        const char *matrix, *format;
        long row, column;
    } typos[] = {{"D1", "%.6f", 3, 5}, {"A", "%.8f", 2, 5}};
    for (slong k = 0; k < 2 * SBP_COUNT(typos); k++) {
        solver_dump dump = dump_operator("msn2004-8", "H D1 A", NULL, PI);
        dump_set_format(&dump, typos[k / 2].format);
        *dump_entry(dump_matrix(&dump, typos[k / 2].matrix), typos[k / 2].row,
                    typos[k / 2].column) +=
            k % 2 == 0 ? 0 : 30 * last_place(typos[k / 2].format, 1);
        assert_file_has(&dump, NULL, "\nspacing-rounding = ");
        assert_verdict(&dump, k % 2 == 0 ? SBP_VERDICT_APPROXIMATE : SBP_VERDICT_REFUTED);
    }
}

TEST(a_typo_in_the_first_row_does_not_set_the_spacing)
{
    solver_dump dump = dump_operator("mn2004-8", NARROW, NULL, "0 1");
    dump_set_format(&dump, "%.4f");
    *dump_entry(dump_matrix(&dump, "D2"), 1, 5) += 0.003;
    assert_verdict(&dump, SBP_VERDICT_REFUTED);
}

TEST(the_nodes_meet_the_interval_to_the_digits_of_both)
{
    const struct {
        const char *format, *interval;
        bool meet;
    } cases[] = {{"%.17g", "0 3.14", true},
                 {"%.17g", "0 3.1416", true},
                 {"%.3f", PI, true},
                 {"%.17g", "0 3.14169", false},
                 {"%.17g", "0.00001 3.1416", false}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        solver_dump dump = dump_operator("mn2004-4", "x H D1", "21", PI);
        dump_matrix(&dump, "x")->format = cases[k].format;
        sbp_result *result = import_dump(&dump, "interval", cases[k].interval, NULL);
        assert_int_equal(result != NULL, cases[k].meet);
        sbp_result_free(result);
        dump_clear(&dump);
    }
}

TEST(a_typo_keeps_the_degree_and_each_entry_its_rounding)
{
    solver_dump dump = dump_operator("mn2004-6", NARROW, "25", NULL);
    dump_set_format(&dump, "%.4f");
    *dump_entry(dump_matrix(&dump, "D1"), 1, 6) += 0.003;
    *dump_entry(dump_matrix(&dump, "D1"), -1, -6) -= 0.003;
    assert_file_has(&dump, NULL, "\ndegree = 3\n");
    assert_file_has(&dump, NULL, "[D2 rounding]\n0.00005 0.00005");
    assert_verdict(&dump, SBP_VERDICT_REFUTED);
}

TEST(a_typo_in_the_seventh_digit_is_never_certified)
{
    const char *const formats[] = {"%.8e", "%.9e", "%.10f", "%.12g"};
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        solver_dump dump = dump_operator("mn2004-2", NARROW, "21", NULL);
        dump_set_format(&dump, formats[k]);
        *dump_entry(dump_matrix(&dump, "H"), 1, 1) = 0.5000001;
        *dump_entry(dump_matrix(&dump, "H"), -1, -1) = 0.5000001;
        /* Without its trailing zeros, the file could be one of singles. */
        assert_verdict(&dump, strchr(formats[k], 'g') != NULL ? SBP_VERDICT_APPROXIMATE
                                                              : SBP_VERDICT_REFUTED);
    }
}

TEST(doubles_give_back_the_fractions_on_any_interval)
{
    const char *const intervals[] = {"0 1", PI, "-1e-3 2.71828182845904523536e-3", "1000 1007.77"};
    for (slong k = 0; k < 2 * SBP_COUNT(intervals); k++) {
        solver_dump dump =
            dump_operator("mn2004-6", k % 2 == 0 ? NARROW " x" : "H D1 D2", "31", intervals[k / 2]);
        dump_set_format(&dump, k % 2 == 0 ? "%.17g" : "%.15g");
        assert_file_has(&dump, NULL, "\n15025/525612 -36661/262806 21999/87602");
        assert_verdict(&dump, SBP_VERDICT_CERTIFIED);
    }
}

TEST(only_what_the_user_has_is_judged)
{
    solver_dump dump = dump_operator("ma2013-4", "H D1", NULL, "0 1");
    assert_file_has(&dump, NULL, "second-derivative = none");
    assert_file_has(&dump, "wide", "degree = 3\ndistance");
    assert_verdict(&dump, SBP_VERDICT_CERTIFIED);
    dump = dump_operator("mn2004-4", "H D2", NULL, "0 1");
    assert_verdict(&dump, SBP_VERDICT_CERTIFIED);
}

TEST(each_kind_of_operator_comes_back)
{
    const char *const kinds[][3] = {
        {"m2017-3", "H D+ D-", "[D+ interior]\n0 -1/3 -1/2 1 -1/6\n"},
        {"m2017-4", "H D-", "[D+]"},
        {"msn2004-4", "H D1 A", "a-degree = 1\n"},
        {"m2014-2", NARROW " D3 D4 Db2 Db3", "d3-degree = 1\nd4-degree = 2\n"},
        {"m2014-4", "H D4 Db Db2 Db3", "d4-degree = 3\n"}};
    for (slong k = 0; k < SBP_COUNT(kinds); k++) {
        solver_dump dump = dump_operator(kinds[k][0], kinds[k][1], NULL, PI);
        assert_file_has(&dump, NULL, kinds[k][2]);
        assert_verdict(&dump, SBP_VERDICT_CERTIFIED);
    }
    solver_dump dump = dump_operator("mnw2026-3", "H D+ D- x", NULL, "-1 1");
    assert_file_has(&dump, NULL, "[nodes]\n0 0.786433996667");
    assert_verdict(&dump, SBP_VERDICT_APPROXIMATE);
    dump = dump_operator("dz2015-hgtl-4", NARROW, NULL, NULL);
    assert_refused(&dump, "does not fit evenly spaced nodes");
    dump = dump_operator("m2014-2", "H D4 Db Db2", NULL, NULL);
    assert_refused(&dump, "`D4` needs `Db3`");
}

TEST(circulant_matrices_are_periodic)
{
    const char *path = scratch_file("periodic.sbp", "periodic = yes\ndegree = 4\n[D1 interior]\n"
                                                    "1/12 -2/3 0 2/3 -1/12\n[D2 interior]\n"
                                                    "-1/12 4/3 -5/2 4/3 -1/12\n");
    const char *const names[] = {"H D1 D2 x", "D2"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        solver_dump dump = dump_operator(path, names[k], k == 0 ? "12" : "9", PI);
        assert_file_has(&dump, NULL, "periodic = yes\n");
        assert_file_has(&dump, NULL, "[D2 interior]\n-1/12 4/3 -5/2 4/3 -1/12\n");
        assert_verdict(&dump, SBP_VERDICT_CERTIFIED);
    }
    solver_dump dump = dump_operator(path, "D1", "12", NULL);
    *dump_entry(dump.matrices, -1, 2) *= -1;
    assert_refused(&dump, "row 12 of D1 is not the stencil");
}

/* Adds D2 for the λ that are 2 at every `period`-th node. */
static void add_combs(solver_dump *dump, const char *name, long period)
{
    const long n = dump->matrices->columns;
    dumped_matrix *stack = dump->matrices + dump->count++;
    *stack = (dumped_matrix){"D2-lambda", period * n, n,
                             sbp_allocate(period * n * n, sizeof(double)), "%.17g"};
    sbp_operator *op = load_operator(name);
    double *values = sbp_allocate(n, sizeof *values);
    for (long k = 0; k < period; k++) {
        for (long i = 0; i < n; i++) {
            values[i] = i % period == k ? 2 : 1;
        }
        sbp_matrix *lambda = sbp_matrix_from_doubles(1, n, values, NULL);
        sbp_setup *setup = sbp_setup_new();
        assert_true(sbp_setup_matrix(setup, "lambda", lambda, NULL) &&
                    sbp_setup_set(setup, "interval", "0 1", NULL));
        sbp_result *result = sbp_run_matrices(op, setup, NULL);
        for (long entry = 0; entry < n * n; entry++) {
            stack->values[k * n * n + entry] =
                sbp_matrix_get_double(sbp_result_matrix(result, "D2"), entry / n, entry % n);
        }
        sbp_result_free(result);
        sbp_setup_free(setup);
        sbp_matrix_free(lambda);
    }
    flint_free(values);
    sbp_operator_free(op);
}

TEST(a_variable_coefficient_comes_from_the_lambda_that_import_asks_for)
{
    solver_dump dump = dump_operator("m2012-2", NARROW, "14", "0 1");
    sbp_error *error = NULL;
    assert_null(import_dump(&dump, "variable", "yes", &error));
    assert_contains(sbp_error_message(error), "For k = 1 to 4, let λ be 2 at the nodes k, k + 4,");
    sbp_error_free(error);
    add_combs(&dump, "m2012-2", 4);
    assert_file_has(&dump, NULL, "[D2 lambda interior]\n-1/2 1/2 0\n1/2 -1 1/2\n0 1/2 -1/2\n");
    assert_verdict(&dump, SBP_VERDICT_CERTIFIED);

    dump = dump_operator("m2012-4", NARROW, "27", "0 1");
    add_combs(&dump, "m2012-4", 8);
    assert_verdict(&dump, SBP_VERDICT_APPROXIMATE);

    /* It is right for a constant λ. */
    const char *faulty = "tests/cases/wrong-lambda-index.sbp";
    dump = dump_operator(faulty, NARROW, "30", "0 1");
    add_combs(&dump, faulty, 9);
    assert_verdict(&dump, SBP_VERDICT_REFUTED);

    dump = dump_operator("m2012-2", NARROW, "14", "0 1");
    add_combs(&dump, "m2012-2", 4);
    *dump_entry(dump_matrix(&dump, "D2-lambda"), 5, 5) *= 1.1;
    assert_refused(&dump, "not linear in λ");
}

static void rename_matrix(solver_dump *dump, const char *from, const char *to)
{
    dumped_matrix *m = dump_matrix(dump, from);
    snprintf(m->name, sizeof m->name, "%s", to);
}

TEST(another_matrix_in_the_place_of_one_is_named)
{
    const char *const operators[] = {"mn2004-2", "mn2004-4", "mn2004-8", "ma2013-4"};
    for (slong k = 0; k < 2 * SBP_COUNT(operators); k++) {
        const char *name = operators[k / 2];
        const char *interval = k % 2 == 0 ? NULL : "0 1";
        solver_dump dump = dump_operator(name, "H Q D2 Db", "31", interval);
        rename_matrix(&dump, "Q", "D1");
        assert_refused(&dump, "D1: this is Q");
        dump = dump_operator(name, "H D1 M Db", "31", interval);
        rename_matrix(&dump, "M", "D2");
        assert_refused(&dump, "D2: this is M");
        dump = dump_operator(name, NARROW, "31", interval);
        dumped_matrix *D1 = dump_matrix(&dump, "D1");
        for (long entry = 0; entry < D1->rows * D1->rows; entry++) {
            double *above = D1->values + entry;
            double *below = D1->values + entry % D1->rows * D1->rows + entry / D1->rows;
            const double kept = *above;
            *above = above < below ? *below : *above;
            *below = above < below ? kept : *below;
        }
        assert_refused(&dump, "D1 is transposed");
        dump = dump_operator(operators[k / 2 % 3], NARROW, "31", interval);
        for (long i = 1; i <= dump.matrices->rows; i++) {
            *dump_entry(dump.matrices, i, i) = 1 / *dump_entry(dump.matrices, i, i);
        }
        assert_refused(&dump, "H is the inverse of the norm");
    }
}

TEST(the_matrix_of_the_wrong_shape_is_the_one_that_is_blamed)
{
    const char *const names[] = {"H", "D1", "D2"};
    char message[100];
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        solver_dump dump = dump_operator("mn2004-2", NARROW, "9", NULL);
        dump_matrix(&dump, names[k])->columns--;
        snprintf(message, sizeof message, "%s is 9 by 8, but must be square", names[k]);
        assert_refused(&dump, message);
    }
}

TEST(a_wrong_sign_or_power_of_h_is_named)
{
    const char *const names[] = {"H", "D1", "D2", "Db"};
    char message[100];
    for (slong k = 0; k < 3 * SBP_COUNT(names); k++) {
        const double factors[] = {-1, 20, 1 / 20.0};
        solver_dump dump = dump_operator("mn2004-4", NARROW, "21", "0 1");
        dump_set_format(&dump, "%.6g");
        dump_scale(dump_matrix(&dump, names[k / 3]), factors[k % 3]);
        snprintf(message, sizeof message, "%s %s", names[k / 3],
                 k % 3 == 0 ? "has the wrong sign" : "carries the wrong power of h");
        assert_refused(&dump, message);
    }
}

TEST(a_wrong_factor_in_one_term_of_d2_is_named)
{
    const struct {
        double left, right, all;
        const char *message;
    } faults[] = {{0.05, 0.05, 1, "the boundary term of D2 carries the wrong power of h"},
                  {20, 20, 0.05, "the term of D2 that holds M carries the wrong power of h"},
                  {-1, -1, 1, "the boundary term of D2 has the wrong sign"},
                  {-1, 1, 1, "the wrong sign at the left end"},
                  {0, 0, 1, "D2 lacks its boundary term"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        solver_dump dump = dump_operator("mn2004-4", NARROW, "21", "0 1");
        dumped_matrix *D2 = dump_matrix(&dump, "D2");
        for (long j = 1; j <= 4; j++) {
            const double term =
                *dump_entry(dump_matrix(&dump, "Db"), 1, j) / dump.matrices->values[0];
            *dump_entry(D2, 1, j) -= (faults[k].left - 1) * term;
            *dump_entry(D2, -1, -j) -= (faults[k].right - 1) * term;
        }
        dump_scale(D2, faults[k].all);
        assert_refused(&dump, faults[k].message);
    }
}

static void assert_blames(solver_dump *dump, const char *section, const char *words)
{
    sbp_result *report = check_dump(dump);
    char *blamed = sbp_result_get(report, "suspects.0.section");
    char *text = sbp_result_render(report, "text", NULL);
    assert_int_equal(sbp_result_verdict(report), SBP_VERDICT_REFUTED);
    assert_contains(text, words);
    assert_string_equal(blamed, section);
    sbp_string_free(text);
    sbp_string_free(blamed);
    sbp_result_free(report);
    dump_clear(dump);
}

TEST(a_fault_in_some_rows_is_left_for_check_to_name)
{
    solver_dump dump = dump_operator("mn2004-4", NARROW, "21", "0 1");
    for (long i = 5; i <= 17; i++) {
        *dump_entry(dump_matrix(&dump, "D1"), i, i - 2) = 20 / 21.0;
        *dump_entry(dump_matrix(&dump, "D1"), i, i + 2) = -20 / 21.0;
    }
    assert_blames(&dump, "D1 interior", "1/21");

    dump = dump_operator("mn2004-4", NARROW, "21", "0 1");
    for (long k = 0; k < 4L * 6; k++) {
        *dump_entry(dump_matrix(&dump, "D1"), -1 - k / 6, -1 - k % 6) *= -1;
    }
    assert_blames(&dump, "D1", "wrong sign");

    dump = dump_operator("mn2004-4", NARROW, "21", "0 1");
    for (long j = 1; j <= 4; j++) {
        dumped_matrix *Db = dump_matrix(&dump, "Db");
        *dump_entry(Db, -1, j - 5) = -*dump_entry(Db, 1, j);
    }
    assert_blames(&dump, "Db", "reversed");

    /* The noise in coefficients that were published with 14 digits is no second fault. */
    dump = dump_operator("maw2018-accurate-4", "H D1 x", NULL, "0 1");
    *dump_entry(dump_matrix(&dump, "H"), 1, 1) *= 1.01;
    *dump_entry(dump_matrix(&dump, "H"), -1, -1) *= 1.01;
    assert_blames(&dump, "H", "in column 1.");

    /* The Db that import derives is not the user's to answer for. */
    dump = dump_operator("mn2004-4", "H D1 D2", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "D2"), 3, 2) += 1;
    assert_blames(&dump, "D2", "59/43");

    dump = dump_operator("mn2004-6", "H D1 D2", "25", "0 1");
    *dump_entry(dump_matrix(&dump, "H"), 2, 2) *= 1.05;
    *dump_entry(dump_matrix(&dump, "H"), -2, -2) *= 1.05;
    assert_file_has(&dump, NULL, "[Db]\n-25/12 4 -3 4/3 -1/4\n");
    assert_blames(&dump, "H", "12013/8640");
}

TEST(one_file_gives_all_the_matrices)
{
    const char *path = "tests/fuzz/matrices/octave";
    sbp_setup *setup = sbp_setup_new();
    assert_true(sbp_setup_set(setup, "from", path, NULL));
    sbp_result *result = sbp_run_import(setup, NULL);
    assert_contains(sbp_result_remarks(result), "the file gives x, H, D1, Db, D2\n");
    sbp_result *report = sbp_run_check(sbp_result_operator(result), NULL, NULL);
    assert_int_equal(sbp_result_verdict(report), SBP_VERDICT_CERTIFIED);
    sbp_result_free(report);
    sbp_result_free(result);

    /* An option of its own comes first. */
    sbp_error *error = NULL;
    assert_true(sbp_setup_set(setup, "D1", "tests/fuzz/matrices/octave:Db", NULL));
    assert_null(sbp_run_import(setup, &error));
    assert_contains(sbp_error_message(error), "D1 is 1 by 7, but must be square");
    sbp_error_free(error);
    assert_true(sbp_setup_set(setup, "lambda", "tests/matrices/octave-all.bin:range", NULL));
    assert_int_equal(setup->lambda.values.length, 9);
    sbp_setup_free(setup);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounded_dumps_get_the_right_verdict),
        cmocka_unit_test(an_uncertain_spacing_hides_no_typo),
        cmocka_unit_test(a_typo_in_the_first_row_does_not_set_the_spacing),
        cmocka_unit_test(the_nodes_meet_the_interval_to_the_digits_of_both),
        cmocka_unit_test(a_typo_keeps_the_degree_and_each_entry_its_rounding),
        cmocka_unit_test(a_typo_in_the_seventh_digit_is_never_certified),
        cmocka_unit_test(doubles_give_back_the_fractions_on_any_interval),
        cmocka_unit_test(only_what_the_user_has_is_judged),
        cmocka_unit_test(each_kind_of_operator_comes_back),
        cmocka_unit_test(circulant_matrices_are_periodic),
        cmocka_unit_test(a_variable_coefficient_comes_from_the_lambda_that_import_asks_for),
        cmocka_unit_test(another_matrix_in_the_place_of_one_is_named),
        cmocka_unit_test(the_matrix_of_the_wrong_shape_is_the_one_that_is_blamed),
        cmocka_unit_test(a_wrong_sign_or_power_of_h_is_named),
        cmocka_unit_test(a_wrong_factor_in_one_term_of_d2_is_named),
        cmocka_unit_test(a_fault_in_some_rows_is_left_for_check_to_name),
        cmocka_unit_test(one_file_gives_all_the_matrices)};
    return RUN_TESTS(tests);
}
