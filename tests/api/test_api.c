/* The public API, as a C user calls it. */
#include "support/operators.h"

#include <math.h>
#include <pthread.h>

/* The arguments are names and values in turn. */
#define SETUP(...) setup_of((const char *const[]){__VA_ARGS__, NULL})

static sbp_setup *setup_of(const char *const *words)
{
    sbp_setup *setup = sbp_setup_new();
    for (; *words != NULL; words += 2) {
        assert_true(sbp_setup_set(setup, words[0], words[1], NULL));
    }
    return setup;
}

typedef sbp_result *command(const sbp_operator *, const sbp_setup *, sbp_error **);

/* It frees the setup, and the operator too, so each test also shows that results need neither. */
static sbp_result *result_of(command *function, const char *name, sbp_setup *setup)
{
    sbp_operator *op = sbp_operator_load(name, NULL);
    sbp_result *result = function(op, setup, NULL);
    assert_non_null(result);
    sbp_operator_free(op);
    sbp_setup_free(setup);
    return result;
}

/* These three free what they are given. */
static void assert_text(char *text, const char *expected)
{
    assert_non_null(text);
    assert_string_equal(text, expected);
    sbp_string_free(text);
}

static void assert_text_has(char *text, const char *part)
{
    assert_non_null(text);
    assert_contains(text, part);
    sbp_string_free(text);
}

static void assert_error(sbp_error **error, const char *part)
{
    assert_non_null(*error);
    assert_contains(sbp_error_message(*error), part);
    assert_null(strstr(sbp_error_message(*error), "--"));
    sbp_error_free(*error);
    *error = NULL;
}

TEST(versions_and_strings)
{
    assert_string_equal(sbp_version(), SBP_VERSION);
    assert_text_has(sbp_dependency_versions(), "FLINT");
    assert_text(sbp_string_printable("λ\033[0m\xff\nb"), "λ?[0m?\nb");
    const char *const names[] = {"nodes", "lambda", NULL};
    assert_string_equal(sbp_string_nearest("lamda", names), "lambda");
    assert_null(sbp_string_nearest("quadrature", names));
}

TEST(operators_load_write_and_parse)
{
    sbp_error *error = NULL;
    assert_null(sbp_operator_load("mn2004-44", &error));
    assert_error(&error, "did you mean mn2004-4");
    sbp_operator *op = sbp_operator_load("mn2004-4", NULL);
    sbp_operator *wide = sbp_operator_wide(op);
    char *text = sbp_operator_write(op);
    sbp_operator *again = sbp_operator_parse(text, strlen(text), "memory", NULL);
    assert_string_equal(sbp_operator_name(again), "mn2004-4");
    assert_int_equal(sbp_operator_smallest_size(again), 8);
    assert_text(sbp_operator_write(again), text);
    sbp_result *shown = result_of(sbp_run_show, "mn2004-4", SETUP("wide", "yes"));
    char *wide_text = sbp_operator_write(wide);
    assert_null(strstr(wide_text, "[D2]"));
    assert_text(sbp_result_render(shown, "text", NULL), wide_text);
    sbp_string_free(wide_text);
    sbp_string_free(text);
    sbp_result_free(shown);
    sbp_operator_free(again);
    sbp_operator_free(wide);
    sbp_operator_free(op);
}

static void count_calls(void *context, const char *stage, long done, long total)
{
    *(int *)context += *stage != '\0' && done >= 0 && total >= 0;
}

TEST(a_report_has_findings)
{
    int calls = 0;
    sbp_operator *op = sbp_operator_load(CASES "fails-when-large.sbp", NULL);
    sbp_setup *setup = sbp_setup_new();
    assert_true(sbp_setup_nodes(setup, "8+", NULL) && sbp_setup_tolerance(setup, "0", NULL));
    sbp_setup_progress(setup, count_calls, &calls);
    sbp_report *report = sbp_check(op, setup, NULL);
    assert_string_equal(sbp_verdict_name(sbp_report_verdict(report)), "refuted");
    assert_int_equal(sbp_report_failing_nodes(report), 72);
    assert_true(calls > 0);
    int seen = 0;
    for (size_t k = 0; sbp_report_finding(report, k) != NULL; k++) {
        const sbp_finding *finding = sbp_report_finding(report, k);
        if (strcmp(sbp_finding_id(finding), "m-semidefinite") == 0) {
            assert_string_equal(sbp_status_name(sbp_finding_status(finding)), "failed");
            assert_true(sbp_finding_is_required(finding));
            assert_contains(sbp_finding_detail(finding), "u = (");
            seen++;
        }
    }
    assert_int_equal(seen, 1);
    sbp_report_free(report);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(penalties_round_to_the_side_asked_for)
{
    sbp_operator *op = sbp_operator_load("mn2004-4", NULL);
    sbp_setup *setup = SETUP("nodes", "8");
    assert_true(sbp_setup_lambda(setup, "1", NULL));
    sbp_penalties *penalties = sbp_penalties_compute(op, setup, "tight", NULL);
    assert_int_equal(sbp_penalties_verdict(penalties), SBP_VERDICT_CERTIFIED);
    assert_string_equal(sbp_penalties_reason(penalties), "");
    const sbp_real *q = sbp_penalties_constant(penalties, SBP_CONSTANT_Q);
    assert_true(sbp_real_is_exact(q));
    assert_text(
        sbp_real_get_text(sbp_penalties_coefficient(penalties, SBP_SAT_BR2, SBP_TD), SBP_ROUND_UP),
        "538438/135051");
    assert_text(sbp_real_get_decimal(q, 4, SBP_ROUND_DOWN), "3.986");
    assert_text(sbp_real_get_decimal(q, 4, SBP_ROUND_UP), "3.987");
    assert_true(nextafter(sbp_real_get_double(q, SBP_ROUND_DOWN), 4) ==
                sbp_real_get_double(q, SBP_ROUND_UP));
    mpq_t value;
    mpq_init(value);
    sbp_real_get_mpq(value, q, SBP_ROUND_NEAREST);
    assert_int_equal(mpq_cmp_si(value, 538438, 135051), 0);
    mpq_clear(value);
    sbp_penalties_free(penalties);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(a_bad_option_changes_nothing_and_names_no_flag)
{
    const char *const bad[][3] = {{"nodse", "8", "did you mean `nodes`"},
                                  {"nodes", "x", "`nodes` x"},
                                  {"wide", "maybe", "yes or no"},
                                  {"precision", "2", "from 53"},
                                  {"interval", "1", "two numbers"},
                                  {"interval", "1 0", "left end"},
                                  {"penalty-scale", "-1", "negative"},
                                  {"T1", "1/0", "`T1`"},
                                  {"sat", "bo,x", "br2"},
                                  {"rounding", "half", "single"},
                                  {"boundary-nodes", "0;1", "commas"},
                                  {"lambda", "-2", "positive"}};
    sbp_error *error = NULL;
    sbp_setup *setup = SETUP("nodes", "9", "wide", "yes", "wide", "no");
    for (slong k = 0; k < SBP_COUNT(bad); k++) {
        assert_false(sbp_setup_set(setup, bad[k][0], bad[k][1], &error));
        assert_error(&error, bad[k][2]);
    }
    sbp_result *result = result_of(sbp_run_check, "mn2004-4", sbp_setup_copy(setup));
    assert_text(sbp_result_get(result, "nodes"), "9");
    assert_text(sbp_result_get(result, "stencil"), "narrow");
    sbp_result_free(result);
    sbp_setup_free(setup);
}

TEST(a_setup_that_does_not_fit_is_an_error)
{
    const struct {
        command *function;
        const char *name, *value, *message;
    } bad[] = {{sbp_run_check, "nodes", "3", "smallest size"},
               {sbp_run_penalties, "alpha", "2", "between"},
               {sbp_run_stability, "nodes", "9+", "one size"},
               {sbp_run_converge, "sat", "bo,ldg", "one SAT"},
               {sbp_run_converge, "elements", "2,1", "rising"},
               {sbp_run_converge, "problem", "variable", "`wide`"},
               {sbp_run_matrices, "matrix", "Z", "D1"}};
    sbp_operator *op = sbp_operator_load("mn2004-4", NULL);
    for (slong k = 0; k < SBP_COUNT(bad); k++) {
        sbp_error *error = NULL;
        sbp_setup *setup = SETUP(bad[k].name, bad[k].value);
        assert_null(bad[k].function(op, setup, &error));
        assert_error(&error, bad[k].message);
        sbp_setup_free(setup);
    }
    sbp_operator_free(op);
}

static void assert_code(sbp_error **error, sbp_error_code code)
{
    assert_int_equal(sbp_error_get_code(*error), code);
    sbp_error_free(*error);
    *error = NULL;
}

TEST(errors_carry_a_code)
{
    sbp_error *error = NULL;
    assert_null(sbp_operator_load("no/such/file.sbp", &error));
    assert_code(&error, SBP_ERROR_FILE);
    assert_null(sbp_operator_load(scratch_file("bad.sbp", "[H]\nx\n"), &error));
    assert_code(&error, SBP_ERROR_INPUT);
    assert_null(sbp_mesh_load(scratch_file("bad.csv", "operator,nodes,width\nmn2004-2,x,1\n"), NULL,
                              &error));
    assert_code(&error, SBP_ERROR_INPUT);
    sbp_operator *op = sbp_operator_load("mn2004-4", NULL);
    sbp_setup *setup = SETUP("nodes", "3");
    assert_null(sbp_run_check(op, setup, &error));
    assert_code(&error, SBP_ERROR_OPTION);
    assert_true(sbp_setup_nodes(setup, "1000000", NULL));
    assert_null(sbp_task_finish(sbp_task_run_on(sbp_run_matrices, op, setup), &error));
    assert_code(&error, SBP_ERROR_LIMIT);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(a_result_says_whether_it_makes_a_claim)
{
    sbp_setup *setup = SETUP("H", scratch_file("H.csv", "0.5 0.5\n"), "D1",
                             scratch_file("D1.csv", "-1 1\n-1 1\n"));
    sbp_result *results[] = {result_of(sbp_run_check, "mn2004-2", NULL),
                             result_of(sbp_run_repair, "mn2004-2", NULL),
                             result_of(sbp_run_show, CASES "two-typos.sbp", NULL),
                             result_of(sbp_run_matrices, "mn2004-2", NULL),
                             sbp_run_list(NULL, NULL),
                             sbp_run_import(setup, NULL)};
    for (slong k = 0; k < SBP_COUNT(results); k++) {
        assert_int_equal(sbp_result_makes_claim(results[k]), k < 2);
        assert_int_equal(sbp_result_verdict(results[k]), SBP_VERDICT_CERTIFIED);
        sbp_result_free(results[k]);
    }
    sbp_setup_free(setup);
}

/* The numbers are too long for a word, so that sharing them would show under the sanitizers. */
TEST(a_copy_of_a_setup_outlives_it)
{
    sbp_setup *setup =
        SETUP("claim", "q=1", "claim", "q=8.000000000000000000000000000001", "lambda",
              "2.0000000000000000000000000000001", "alpha", "0.500000000000000000000000000001");
    sbp_setup *copy = sbp_setup_copy(setup);
    sbp_setup_free(setup);
    sbp_result *result = result_of(sbp_run_penalties, "mn2004-4", copy);
    assert_int_equal(sbp_result_verdict(result), SBP_VERDICT_CERTIFIED);
    sbp_result_free(result);
}

TEST(suspects_are_named_and_repaired)
{
    sbp_error *error = NULL;
    sbp_result *check = result_of(sbp_run_check, CASES "two-typos.sbp", NULL);
    assert_int_equal(sbp_result_verdict(check), SBP_VERDICT_REFUTED);
    assert_contains(sbp_result_reason(check), "refuted: ");
    assert_text_has(sbp_result_get(check, "suspects.1"), "\"expected\": ");
    assert_null(sbp_result_get(check, "suspects.2.row"));
    assert_null(sbp_result_operator(check));
    assert_null(sbp_result_render(check, "certificate", &error));
    assert_error(&error, "not proved");
    assert_null(sbp_result_render(check, "csv", &error));
    assert_error(&error, "junit");
    sbp_result *repair =
        result_of(sbp_run_repair, CASES "two-typos.sbp", SETUP("apply-suspects", "yes"));
    assert_string_not_equal(sbp_result_remarks(repair), "");
    sbp_result *again = sbp_run_check(sbp_result_operator(repair), NULL, NULL);
    assert_text(sbp_result_get(again, "verdict"), "certified");
    assert_string_equal(sbp_result_reason(again), "");
    char *certificate = sbp_result_render(again, "certificate", NULL);
    assert_int_equal(run(RECHECK " %s", scratch_file("proof", certificate)).status, 0);
    assert_null(sbp_results_render((const sbp_result *const[]){check, repair}, 2, "text", &error));
    assert_error(&error, "one kind");
    sbp_string_free(certificate);
    sbp_result_free(again);
    sbp_result_free(repair);
    sbp_result_free(check);
}

TEST(every_result_is_json_and_text)
{
    sbp_result *results[] = {
        result_of(sbp_run_penalties, "mn2004-4", SETUP("nodes", "8")),
        result_of(sbp_run_stability, "mn2004-2", SETUP("penalty-scale", "1/10", "precision", "64")),
        result_of(sbp_run_converge, "mn2004-2", SETUP("elements", "1,2")),
        result_of(sbp_run_matrices, "mn2004-2", SETUP("nodes", "3")),
        result_of(sbp_run_repair, "mn2004-2", NULL),
        sbp_run_list(NULL, NULL)};
    const char *const values[][2] = {
        {"q", "538438/135051"},   {"verdict", "unstable"},
        {"runs.1.elements", "2"}, {"matrices.H.entries.0", "[1, 1, \"1/2\"]"},
        {"file", "[H]"},          {"", sbp_catalogue_name(0)}};
    assert_int_equal(sbp_result_verdict(results[1]), SBP_VERDICT_REFUTED);
    assert_text_has(sbp_result_render(results[1], "svg", NULL), "growth rate");
    assert_text_has(sbp_result_render(results[2], "svg-functional", NULL), "functional error");
    assert_text_has(sbp_result_render(results[2], "markdown", NULL), "| mn2004-2 | narrow | BR2 |");
    for (slong k = 0; k < SBP_COUNT(values); k++) {
        char *text = sbp_result_render(results[k], "json", NULL);
        json_t *first = json_loads(text, JSON_DISABLE_EOF_CHECK, NULL);
        assert_true(json_is_object(first));
        assert_text_has(sbp_result_get(results[k], values[k][0]), values[k][1]);
        assert_text_has(sbp_result_render(results[k], "text", NULL), "\n");
        json_decref(first);
        sbp_string_free(text);
        sbp_result_free(results[k]);
    }
}

TEST(results_share_a_page)
{
    sbp_error *error = NULL;
    assert_null(sbp_operator_load("absent", &error));
    sbp_result *results[] = {result_of(sbp_run_check, "mn2004-2", SETUP("colour", "yes")),
                             sbp_result_from_error("absent", error),
                             result_of(sbp_run_penalties, "mn2004-2", NULL),
                             result_of(sbp_run_penalties, "lg-2", NULL),
                             result_of(sbp_run_penalties, "lg-2", SETUP("tight", "yes"))};
    const sbp_result *const *all = (const sbp_result *const *)results;
    assert_error(&error, "absent");
    assert_text_has(sbp_result_render(results[0], "text", NULL), "\033[32mcertified");
    assert_text_has(sbp_results_render(all, 2, "junit", NULL),
                    "<testsuite name=\"absent\" tests=\"1\" failures=\"0\" errors=\"1\"");
    assert_text_has(sbp_results_render(all + 2, 2, "markdown", NULL), "\n| lg-2 |");
    assert_null(sbp_results_render(all + 2, 3, "markdown", &error));
    assert_error(&error, "`tight`");
    assert_null(sbp_results_render(all, 0, "text", &error));
    assert_error(&error, "no result");
    for (slong k = 0; k < SBP_COUNT(results); k++) {
        sbp_result_free(results[k]);
    }
}

/* The copy that a solver would hold, in doubles or exactly. */
static sbp_matrix *copy_through_an_array(const sbp_matrix *matrix, bool exact)
{
    enum { MOST = 24 * 24 };
    const long columns = sbp_matrix_columns(matrix);
    const long count = sbp_matrix_rows(matrix) * columns;
    double doubles[MOST];
    mpq_t rationals[MOST];
    for (long k = 0; k < count; k++) {
        mpq_init(rationals[k]);
        sbp_matrix_get_mpq(rationals[k], matrix, k / columns, k % columns);
        doubles[k] = sbp_matrix_get_double(matrix, k / columns, k % columns);
    }
    sbp_matrix *copy =
        exact ? sbp_matrix_from_rationals(count / columns, columns, (mpq_srcptr)rationals, NULL)
              : sbp_matrix_from_doubles(count / columns, columns, doubles, NULL);
    for (long k = 0; k < count; k++) {
        mpq_clear(rationals[k]);
    }
    return copy;
}

TEST(matrices_go_out_and_come_back_as_the_exact_operator)
{
    const char *const parts[] = {"H", "D1", "D2", "Db"};
    sbp_result *grid =
        result_of(sbp_run_matrices, "mn2004-4", SETUP("nodes", "24", "interval", "0 7/10"));
    assert_string_equal(sbp_result_matrix_name(grid, 0), "x");
    assert_null(sbp_result_matrix(grid, "Z"));
    for (int exact = 0; exact < 2; exact++) {
        sbp_setup *setup = SETUP("name", "mine");
        for (slong k = 0; k < SBP_COUNT(parts); k++) {
            sbp_matrix *copy = copy_through_an_array(sbp_result_matrix(grid, parts[k]), exact);
            assert_true(sbp_setup_matrix(setup, parts[k], copy, NULL));
            sbp_matrix_free(copy);
        }
        sbp_result *imported = sbp_run_import(setup, NULL);
        assert_string_equal(sbp_operator_name(sbp_result_operator(imported)), "mine");
        assert_true(sbp_setup_nodes(setup, "8", NULL));
        sbp_result *penalties = sbp_run_penalties(sbp_result_operator(imported), setup, NULL);
        assert_text(sbp_result_get(penalties, "q"), "538438/135051");
        sbp_result_free(penalties);
        sbp_result_free(imported);
        sbp_setup_free(setup);
    }
    sbp_result_free(grid);
}

TEST(a_matrix_takes_entries_and_refuses_bad_ones)
{
    sbp_error *error = NULL;
    long first = 0;
    long end = 0;
    assert_null(sbp_matrix_from_doubles(0, 3, NULL, &error));
    assert_error(&error, "0 by 3");
    assert_null(sbp_matrix_from_doubles(1, 2, (const double[]){1, NAN}, &error));
    assert_error(&error, "column 1, counted from 0: not finite");
    sbp_matrix *matrix = sbp_matrix_from_rationals(2, 4, NULL, NULL);
    assert_true(sbp_matrix_set_text(matrix, 1, 2, "1/3", NULL));
    assert_false(sbp_matrix_set_text(matrix, 1, 2, "1/0", NULL));
    assert_false(sbp_matrix_set_double(matrix, 2, 0, 1, &error));
    assert_error(&error, "outside");
    assert_text(sbp_matrix_render(matrix, "csv", NULL), "0,0,0,0\n0,0,1/3,0\n");
    assert_true(sbp_matrix_set_double(matrix, 1, 1, 0.5, NULL));
    sbp_matrix_row_span(matrix, 1, &first, &end);
    assert_true(first == 1 && end == 3 && sbp_matrix_get_double(matrix, 7, -1) == 0);
    assert_text_has(sbp_matrix_render(matrix, "mtx", NULL),
                    "2 4 2\n2 2 0.5\n2 3 0.33333333333333333\n");
    sbp_setup *setup = sbp_setup_new();
    assert_false(sbp_setup_matrix(setup, "nodes", matrix, &error));
    assert_error(&error, "takes no matrix");
    assert_false(sbp_setup_matrix(setup, "lambda", matrix, &error));
    assert_error(&error, "one row or one column");
    assert_null(sbp_run_import(setup, &error));
    assert_error(&error, "import needs");
    sbp_setup_free(setup);
    sbp_matrix_free(matrix);
}

TEST(lambda_from_memory_is_lambda_from_a_file)
{
    sbp_error *error = NULL;
    sbp_matrix *lambda = sbp_matrix_from_doubles(5, 1, (const double[]){1, 2.5, 3, 0.25, 2}, NULL);
    sbp_setup *setup = sbp_setup_new();
    assert_true(sbp_setup_matrix(setup, "lambda", lambda, NULL));
    assert_true(sbp_matrix_set_double(lambda, 3, 0, 0, NULL));
    assert_false(sbp_setup_matrix(setup, "lambda", lambda, &error));
    assert_error(&error, "value 4 is not positive");
    sbp_result *memory = result_of(sbp_run_penalties, "m2012-2", setup);
    sbp_result *file = result_of(sbp_run_penalties, "m2012-2",
                                 SETUP("lambda", scratch_file("lambda", "1 2.5 3 1/4 2\n")));
    char *expected = sbp_result_render(file, "json", NULL);
    assert_contains(expected, "\"nodal\"");
    assert_text(sbp_result_render(memory, "json", NULL), expected);
    sbp_string_free(expected);
    sbp_result_free(file);
    sbp_result_free(memory);
    sbp_matrix_free(lambda);
}

static void *converge_and_clean_up(void *op)
{
    sbp_setup *setup = sbp_setup_new();
    sbp_setup_set(setup, "elements", "1", NULL);
    sbp_result *result = sbp_run_converge(op, setup, NULL);
    sbp_setup_free(setup);
    sbp_thread_cleanup();
    return result;
}

/* Under `make sanitize`, this fails if a thread's caches leak. */
TEST(results_outlive_the_threads_that_made_them)
{
    sbp_operator *op = sbp_operator_load("mn2004-4", NULL);
    pthread_t threads[2];
    void *results[2];
    for (int k = 0; k < 2; k++) {
        assert_int_equal(pthread_create(threads + k, NULL, converge_and_clean_up, op), 0);
    }
    for (int k = 0; k < 2; k++) {
        pthread_join(threads[k], results + k);
    }
    char *expected = sbp_result_get(results[0], "runs.0.solution_error");
    assert_text(sbp_result_get(results[1], "runs.0.solution_error"), expected);
    sbp_string_free(expected);
    sbp_result_free(results[0]);
    sbp_result_free(results[1]);
    sbp_operator_free(op);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(versions_and_strings),
        cmocka_unit_test(operators_load_write_and_parse),
        cmocka_unit_test(a_report_has_findings),
        cmocka_unit_test(penalties_round_to_the_side_asked_for),
        cmocka_unit_test(a_bad_option_changes_nothing_and_names_no_flag),
        cmocka_unit_test(a_setup_that_does_not_fit_is_an_error),
        cmocka_unit_test(errors_carry_a_code),
        cmocka_unit_test(a_result_says_whether_it_makes_a_claim),
        cmocka_unit_test(a_copy_of_a_setup_outlives_it),
        cmocka_unit_test(suspects_are_named_and_repaired),
        cmocka_unit_test(every_result_is_json_and_text),
        cmocka_unit_test(results_share_a_page),
        cmocka_unit_test(matrices_go_out_and_come_back_as_the_exact_operator),
        cmocka_unit_test(a_matrix_takes_entries_and_refuses_bad_ones),
        cmocka_unit_test(lambda_from_memory_is_lambda_from_a_file),
        cmocka_unit_test(results_outlive_the_threads_that_made_them)};
    return RUN_TESTS(tests);
}
