/* Every refutation has a location, and a cause only where the evidence leaves one. */
#include "support/dumps.h"
#include "support/operators.h"

#define NARROW "H D1 D2 Db"

/* Takes over the result. Without a `cause`, there must be none. */
static void assert_located(sbp_result *report, const char *location, const char *cause)
{
    char line[200];
    snprintf(line, sizeof line, "location: %s.\n", location);
    assert_int_equal(sbp_result_verdict(report), SBP_VERDICT_REFUTED);
    const char *const formats[] = {"text", "junit"};
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        char *text = sbp_result_render(report, formats[k], NULL);
        assert_non_null(strstr(text, "location: "));
        assert_contains(strstr(text, "location: "), line);
        assert_true((strstr(text, "cause: ") != NULL) == (cause != NULL));
        assert_contains(text, cause != NULL ? cause : "");
        sbp_string_free(text);
    }
    sbp_result_free(report);
}

static void assert_dump_located(solver_dump *dump, const char *location, const char *cause)
{
    assert_located(check_dump(dump), location, cause);
    dump_clear(dump);
}

static void assert_text_located(const char *text, const char *location, const char *cause)
{
    sbp_operator *op = parse_operator(text);
    assert_located(sbp_run_check(op, NULL, NULL), location, cause);
    sbp_operator_free(op);
}

static void assert_refused(solver_dump *dump, const char *message)
{
    sbp_error *error = NULL;
    assert_null(import_dump(dump, NULL, NULL, &error));
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
    dump_clear(dump);
}

TEST(the_json_names_the_matrix_and_the_rows_or_the_stencil)
{
    const json_t *report = run_json(1, "check tests/cases/rows-swapped.sbp");
    assert_int_equal(json_array_size(json_at(report, "location")), 1);
    assert_string_equal(json_text_at(report, "location.0.matrix"), "D1");
    assert_true(json_is_false(json_at(report, "location.0.stencil")));
    assert_int_equal(json_integer_value(json_at(report, "location.0.first_row")), 3);
    assert_int_equal(json_integer_value(json_at(report, "location.0.last_row")), 4);
    report = run_json(1, "check tests/cases/stencil-negated.sbp");
    assert_string_equal(json_text_at(report, "location.0.matrix"), "D2");
    assert_true(json_is_true(json_at(report, "location.0.stencil")));
    assert_int_equal(json_array_size(json_at(run_json(0, "check mn2004-2"), "location")), 0);
}

TEST(a_sign_or_a_nullspace_is_located_by_its_witness)
{
    const char *const cases[][2] = {
        {"indefinite-m", "closure rows 2 to 6 of M"},
        {"extra-null-vector", "closure rows 2 to 3 of M"},
        {"fails-when-large", "closure rows 2 to 3 of M; the stencil of M"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        char path[100];
        snprintf(path, sizeof path, "tests/cases/%s.sbp", cases[k][0]);
        sbp_operator *op = load_operator(path);
        assert_located(sbp_run_check(op, NULL, NULL), cases[k][1], NULL);
        sbp_operator_free(op);
    }
}

TEST(a_fault_is_never_mended_by_deleting_a_part)
{
    const char *const cases[][3] = {{"5", "-1 -4 -6 -4 -1", NULL},
                                    {"0", "-1 -4 -6 -4 -1", NULL},
                                    {"3", "-1 -4 -6 -4 -1", "has -4 for 4 at offset -1 and"},
                                    {"2", "-1 -2 -1", NULL},
                                    {"5", "-1 -6 -15 -20 -15 -6 -1", NULL}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        char text[200];
        snprintf(text, sizeof text,
                 "periodic = yes\ndegree = 2\na-degree = %s\n[D1 interior]\n-1/2 0 1/2\n"
                 "[A interior]\n%s\n",
                 cases[k][0], cases[k][1]);
        assert_text_located(text, "the stencil of A", cases[k][2]);
    }
}

TEST(a_negated_stencil_of_m_is_named_with_any_norm)
{
    const struct {
        const char *name;
        long corner;
    } cases[] = {{"mn2004-4", 4}, {"ma2013-4", 4}, {"ma2013-6", 6}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        solver_dump dump = dump_operator(cases[k].name, NARROW, "25", "0 1");
        const long corner = cases[k].corner;
        for (long entry = 0; entry < 25L * 25; entry++) {
            const long i = entry / 25;
            const long j = entry % 25;
            const bool in_corner = FLINT_MAX(i, j) < corner || FLINT_MIN(i, j) >= 25 - corner;
            dump_matrix(&dump, "D2")->values[entry] *= in_corner ? 1 : -1;
        }
        sbp_result *report = check_dump(&dump);
        char *cause = sbp_result_get(report, "cause");
        assert_string_equal(cause, "the interior stencil of M has the wrong sign");
        sbp_string_free(cause);
        sbp_result_free(report);
        dump_clear(&dump);
    }
}

/* H A gains v vᵀ for a second difference v, which keeps every identity. */
static void feed_energy(solver_dump *dump, long first)
{
    const double v[] = {8, -16, 8};
    for (long k = 0; k < 9; k++) {
        const long i = first + k / 3;
        *dump_entry(dump_matrix(dump, "A"), i, first + k % 3) +=
            v[k / 3] * v[k % 3] / *dump_entry(dump_matrix(dump, "H"), i, i);
    }
}

TEST(a_sign_fails_where_a_matrix_departs_from_its_mirror_image_or_its_stencil)
{
    const struct {
        long first;
        const char *location;
    } cases[] = {{1, "rows 1 to 3 of A"},
                 {39, "rows 39 to 41 of A"},
                 {11, "rows 11 to 13 of A"},
                 {28, "rows 28 to 30 of A"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        solver_dump dump = dump_operator("msn2004-4", "H D1 A", "41", NULL);
        feed_energy(&dump, cases[k].first);
        assert_dump_located(&dump, cases[k].location, NULL);
    }
}

TEST(the_closure_of_another_stencil_is_located)
{
    solver_dump dump = dump_operator("m2017-5", "H D+", "31", NULL);
    solver_dump other = dump_operator("m2017-4", "H D+", "31", NULL);
    /* Q+ has the corners of one operator, and the stencil of the other. */
    for (long i = 1; i <= 31; i++) {
        for (long j = 1; j <= 31; j++) {
            if (FLINT_MAX(i, j) > 4 && FLINT_MIN(i, j) < 28) {
                *dump_entry(dump.matrices + 1, i, j) = *dump_entry(other.matrices + 1, i, j) *
                                                       *dump_entry(other.matrices, i, i) /
                                                       *dump_entry(dump.matrices, i, i);
            }
        }
    }
    dump_clear(&other);
    assert_dump_located(&dump, "closure rows 2 to 4 of D+; closure rows 3 to 4 of D-", NULL);
}

TEST(the_identity_in_the_place_of_h_is_located)
{
    solver_dump dump = dump_operator("mn2004-4", "H Q x", "21", "0 1");
    snprintf(dump.matrices[1].name, sizeof dump.matrices[1].name, "D1");
    for (long i = 1; i <= 21; i++) {
        *dump_entry(dump.matrices, i, i) = 1;
    }
    assert_dump_located(&dump, "rows 1 to 21 of H", NULL);
}

TEST(a_derived_db_hides_no_fault_of_h)
{
    solver_dump dump = dump_operator("mn2004-4", "H D2", "21", "0 1");
    for (long i = 1; i <= 21; i++) {
        *dump_entry(dump.matrices, i, i) = 1 / *dump_entry(dump.matrices, i, i);
    }
    assert_refused(&dump, "H is the inverse of the norm");
    dump = dump_operator("mn2004-4", "H D2", "21", "0 1");
    dump_scale(dump.matrices, 20);
    assert_refused(&dump, "H carries the wrong power of h");
}

TEST(a_typo_in_r_is_not_blamed_on_db)
{
    solver_dump dump = dump_operator("dz2015-hgt-4", NARROW " x R", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "R"), 1, 3) += 0.001;
    *dump_entry(dump_matrix(&dump, "R"), -1, -3) += 0.001;
    sbp_result *imported = import_dump(&dump, "interval", "0 1", NULL);
    assert_non_null(imported);
    assert_located(sbp_run_check(sbp_result_operator(imported), NULL, NULL), "closure row 1 of R",
                   "[R] has");
    sbp_result_free(imported);
    dump_clear(&dump);
}

TEST(a_lambda_that_was_left_off_gets_its_entries)
{
    enum { N = 9 };
    solver_dump dump = dump_operator("m2012-2", NARROW, "9", NULL);
    dumped_matrix *stack = dump.matrices + dump.count++;
    *stack = (dumped_matrix){"D2-lambda", (long)N * N, N,
                             sbp_allocate((slong)N * N * N, sizeof(double)), "%.17g"};
    for (long k = 0; k < (long)N * N * N; k++) {
        const long entry = k % ((long)N * N);
        const bool left_off = entry == N || entry == N + 2;
        stack->values[k] = dump_matrix(&dump, "D2")->values[entry] * (left_off ? 1 : (N + 1.0) / N);
    }
    assert_refused(&dump, "in 2 entries, the 9 matrices do not sum to 10 times D2. By row and "
                          "column, they are (2,1), (2,3)");
}

TEST(uneven_nodes_are_asked_for_even_with_few_digits)
{
    const char *const names[][2] = {
        {"maw2018-accurate-8", "H D1"}, {"mnw2026-4", "H D+ D-"}, {"lgl-5", "H D1"}};
    for (slong k = 0; k < 2 * SBP_COUNT(names); k++) {
        solver_dump dump =
            dump_operator(names[k / 2][0], names[k / 2][1], k < 4 ? "41" : NULL, "0 1");
        dump_set_format(&dump, k % 2 == 0 ? "%.17g" : "%.6g");
        assert_refused(&dump, "does not fit evenly spaced nodes; give its nodes");
    }
}

TEST(a_periodic_stencil_may_have_gaps)
{
    const char *path = scratch_file("gaps.sbp", "periodic = yes\ndegree = 2\na-degree = 1\n"
                                                "[D1 interior]\n-1/4 0 0 0 1/4\n"
                                                "[A interior]\n1 0 -2 0 1\n");
    solver_dump dump = dump_operator(path, "H D1 A", "15", NULL);
    sbp_result *result = import_dump(&dump, NULL, NULL, NULL);
    assert_contains(sbp_result_remarks(result), "the matrices are periodic");
    sbp_result_free(result);
    result = check_dump(&dump);
    assert_int_equal(sbp_result_verdict(result), SBP_VERDICT_CERTIFIED);
    sbp_result_free(result);
    dump_clear(&dump);
}

/* Multiplies some entries of one of the sparse matrices of mn2004-4 on 10,000 nodes. */
static void assert_large_fault(const char *matrix, const char *entries, const char *factor,
                               const char *message)
{
    const outcome result =
        run("cd %s && awk -v CONVFMT=%%.17g '/^%%/ || !seen++ { print; next } %s { $3 *= %s } 1' "
            "%s.mtx > wrong.mtx && cd - > /dev/null && " SBPCERT " import $(for m in " NARROW
            "; do [ $m = %s ] && f=wrong || f=$m; echo --$m %s/$f.mtx; done)",
            scratch_path("large"), entries, factor, matrix, matrix, scratch_path("large"));
    assert_contains(result.err, message);
    assert_int_equal(result.status, 2);
}

TEST(a_wrong_row_of_a_large_matrix_is_named)
{
    assert_int_equal(run(SBPCERT
                         " show mn2004-4 --nodes 10000 --interval 0 1 --format mtx --output-dir %s",
                         scratch_path("large"))
                         .status,
                     0);
    assert_large_fault("D1", "$1 == 2 && $2 == 3", "1.01", "a fault in row 2 of D1,");
    assert_large_fault("D1", "$1 == 9999 && $2 == 9998", "1.01", "a fault in row 9999 of D1,");
    assert_large_fault("D2", "$1 == 3210 && $2 == 3210", "1.01", "a fault in row 3210 of D2,");
    assert_large_fault("D2", "$1 == 5001 && $2 == 5002", "-1", "a fault in row 5001 of D2,");
    assert_large_fault("H", "$1 == 2", "1.01", "a fault in row 2 of H,");
    assert_large_fault("H", "$1 == 7777", "2", "a fault in row 7777 of H,");
    assert_large_fault("D1", "1", "-1", "D1 has the wrong sign");
    assert_large_fault("D2", "1", "9999 * 9999", "it scales as h^-4, and should as h^-2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_json_names_the_matrix_and_the_rows_or_the_stencil),
        cmocka_unit_test(a_sign_or_a_nullspace_is_located_by_its_witness),
        cmocka_unit_test(a_fault_is_never_mended_by_deleting_a_part),
        cmocka_unit_test(a_negated_stencil_of_m_is_named_with_any_norm),
        cmocka_unit_test(a_sign_fails_where_a_matrix_departs_from_its_mirror_image_or_its_stencil),
        cmocka_unit_test(the_closure_of_another_stencil_is_located),
        cmocka_unit_test(the_identity_in_the_place_of_h_is_located),
        cmocka_unit_test(a_derived_db_hides_no_fault_of_h),
        cmocka_unit_test(a_typo_in_r_is_not_blamed_on_db),
        cmocka_unit_test(a_lambda_that_was_left_off_gets_its_entries),
        cmocka_unit_test(uneven_nodes_are_asked_for_even_with_few_digits),
        cmocka_unit_test(a_periodic_stencil_may_have_gaps),
        cmocka_unit_test(a_wrong_row_of_a_large_matrix_is_named)};
    return RUN_TESTS(tests);
}
