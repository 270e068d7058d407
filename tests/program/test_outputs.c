/* No run loses a file, or passes a claim that it did not test. */
#include "support/operators.h"

#include <stdlib.h>

/* Each command runs in a folder that has an operator, a λ file, and a mesh that names both. */
static const char *folder(void)
{
    static bool made = false;
    const char *path = scratch_path("outputs");
    if (!made) {
        made = run("mkdir %s && " SBPCERT " show m2012-2 > %s/a.sbp && cd %s && cp a.sbp b && "
                   "sed 's,1/2,1/2x,' a.sbp > typo && printf '1\\n1\\n1000\\n1000\\n1\\n1\\n' > "
                   "M.txt && printf 'operator,nodes,width,lambda\\na.sbp,6,1,M.txt\\n' > mesh && "
                   "ln M.txt hard && ln -s M.txt soft && printf '# name: l\\n# type: matrix\\n"
                   "# rows: 1\\n# columns: 4\\n 1 2 3 4\\n' > saved && echo old > old && "
                   "printf 'operator,width,nodes\\nmn2004-2,1,3\\nmn2004-2,1,3\\n' > two",
                   path, path, path)
                   .status == 0;
    }
    assert_true(made);
    return path;
}

static outcome run_there(const char *before, const char *arguments)
{
    return run("p=$(cd " BUILD_DIR "; pwd); cd %s; %s $p/sbpcert %s", folder(), before, arguments);
}

static char *contents(void)
{
    return sbp_copy_string(run("cd %s; cksum *", folder()).out);
}

static void assert_harmless(const char *before, const char *arguments, const char *message)
{
    char *was = contents();
    const outcome result = run_there(before, arguments);
    assert_contains(result.err, message);
    assert_int_equal(result.status, 2);
    char *is = contents();
    assert_string_equal(is, was);
    flint_free(is);
    flint_free(was);
}

TEST(no_output_replaces_an_input_an_operator_or_another_output)
{
    const char *const rows[][2] = {
        {"check --plot a.sbp b", "an operator file"},
        {"check --certificate b a.sbp", "an operator file"},
        {"check --plot typo a.sbp", "an operator file"},
        {"stability --mesh mesh --plot a.sbp", "overwrite"},
        {"stability --mesh mesh --plot M.txt", "an input"},
        {"stability --mesh mesh --plot hard", "an input"},
        {"stability --mesh mesh --plot soft", "an input"},
        {"check a.sbp --lambda saved:l --certificate saved", "an input"},
        {"check a.sbp --lambda - --certificate hard < M.txt", "an input"},
        {"check a.sbp --lambda . --certificate old", "an input"},
        {"show a.sbp --lambda M.txt --output-dir .", "an input"},
        {"check a.sbp --plot new --certificate ../outputs/new", "one file"},
        {"check a.sbp --plot old --certificate ./old", "one file"},
        {"check a.sbp --plot old >> old", "what this run prints"},
        {"check a.sbp --plot old --certificate absent/proof", "No such file"},
        {"check a.sbp --plot old --certificate .", "directory"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_harmless("", rows[k][0], rows[k][1]);
    }
}

TEST(an_earlier_output_is_replaced)
{
    for (int k = 0; k < 2; k++) {
        assert_int_equal(run_there("", "check a.sbp --plot plot --certificate proof.sbp").status,
                         0);
        assert_int_equal(run_there("", "show a.sbp --output-dir ../matrices").status, 0);
    }
    assert_int_equal(run_there("", "check a.sbp --plot /dev/null --certificate /dev/null").status,
                     0);
}

/* The signal comes as soon as a temporary file is seen. */
TEST(an_interrupt_leaves_no_temporary_file)
{
    const char *path = scratch_path("interrupted");
    const outcome result =
        run(SBPCERT " show mn2004-2 --nodes 1200 --output-dir %s & "
                    "while kill -0 $! 2> /dev/null; do set -- %s/*.txt*; "
                    "[ -e \"$1\" ] && break; done; kill $!; wait; ls %s | grep -c 'txt\\.'",
            path, path, path);
    assert_string_equal(result.out, "0\n");
}

TEST(running_out_of_memory_is_said_on_standard_error)
{
    /* The sanitizers cannot start under such a limit, and macOS has none. */
    if (is_sanitized() || run("[ $(uname) = Linux ]").status != 0) {
        skip();
    }
    const outcome result = run_there("ulimit -v 150000;", "stability mn2004-8 --elements 20000");
    assert_string_equal(result.out, "");
    assert_contains(result.err, "out of memory");
    assert_int_equal(result.status, 2);
}

TEST(a_mesh_is_split_only_where_that_means_something)
{
    assert_harmless("", "stability --mesh mesh --elements 2 --time-step", "cannot be split");
    assert_harmless("", "converge --mesh mesh --elements 1,2", "cannot be split");
    assert_harmless("", "converge --mesh mesh --elements 1", "no exact solution");
    assert_int_equal(run_there("", "stability --mesh mesh --elements 1").status, 0);
    assert_harmless("", "stability --mesh two --elements 50001", "limit of 100000 elements");
    assert_harmless("", "converge --mesh two --elements 1,50001", "limit of 100000 elements");
}

TEST(what_is_left_out_is_named)
{
    assert_contains(run(SBPCERT " stability msn2004-4").err, "leaves out the dissipation A");
    assert_contains(run(SBPCERT " converge msn2004-4 --elements 1").err, "dissipation A");
    assert_string_equal(run(SBPCERT " stability mn2004-4").err, "");
    assert_contains(run(SBPCERT " penalties mn2004-2 --boundary nn").err, "--boundary is ignored");
}

TEST(the_typed_functions_take_the_wide_stencil)
{
    sbp_operator *op = load_operator(CASES "indefinite-m.sbp");
    sbp_setup *setup = sbp_setup_new();
    for (int wide = 0; wide < 2; wide++) {
        sbp_setup_set(setup, "wide", wide ? "yes" : "no", NULL);
        const sbp_verdict expected = wide ? SBP_VERDICT_CERTIFIED : SBP_VERDICT_REFUTED;
        sbp_report *report = sbp_check(op, setup, NULL);
        sbp_penalties *penalties = sbp_penalties_compute(op, setup, NULL, NULL);
        assert_int_equal(sbp_report_verdict(report), expected);
        assert_int_equal(sbp_penalties_verdict(penalties), expected);
        sbp_penalties_free(penalties);
        sbp_report_free(report);
    }
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(optimize_refutes_only_what_no_parameter_can_mend)
{
    if (strstr(run(SBPCERT " optimize mn2004-2").err, "DSDP") != NULL) {
        skip();
    }
    outcome result = run(SBPCERT " optimize " CASES "indefinite-m.sbp --nodes 16");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "m-semidefinite fails");
    const char *typo = "sed '/^\\[H\\]/{n;s,^[^ ]*,1/3,;}' " CASES "free-parameter.sbp";
    result = run("%s | " SBPCERT " optimize - --nodes 16", typo);
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "refuted");
    result =
        run(SBPCERT " optimize " CASES "free-parameter.sbp --nodes 16 --set alpha=0 --max-error 0");
    assert_int_equal(result.status, 3);
}

TEST(junit_has_a_time_in_every_element)
{
    assert_string_equal(
        run(SBPCERT " check mn2004-2 absent --format junit | grep '<test' | grep -vc ' time=\"0\"'")
            .out,
        "0\n");
}

TEST(a_task_gives_what_its_function_gives)
{
    sbp_operator *op = load_operator("mn2004-2");
    sbp_error *error = NULL;
    sbp_result *result = sbp_task_finish(sbp_task_run_on(sbp_run_check, op, NULL), &error);
    assert_int_equal(sbp_result_verdict(result), SBP_VERDICT_CERTIFIED);
    sbp_task *task = sbp_task_render((const sbp_result *const *)&result, 1, "text");
    while (!sbp_task_wait(task, 1500)) {
    }
    sbp_task_stop(task);
    assert_null(sbp_task_finish(sbp_task_run(sbp_run_import, NULL), &error));
    assert_contains(sbp_error_message(error), "import needs");
    sbp_error_free(error);
    sbp_result_free(result);
    sbp_operator_free(op);
}

static void note_input(void *list, const char *path)
{
    sbp_buffer_printf(list, "%s", strrchr(path, '/'));
}

TEST(a_front_end_learns_of_inputs_and_of_ignored_options)
{
    sbp_buffer inputs = {0};
    sbp_setup *setup = sbp_setup_new();
    sbp_setup_inputs(setup, note_input, &inputs);
    folder();
    sbp_mesh_free(sbp_mesh_load(scratch_path("outputs/mesh"), setup, NULL));
    assert_string_equal(inputs.data, "/M.txt/a.sbp");
    assert_true(sbp_is_operator_file(scratch_path("outputs/typo")));
    assert_false(sbp_is_operator_file(scratch_path("outputs/mesh")));
    sbp_setup_set(setup, "claim", "q=1", NULL);
    sbp_setup_set(setup, "no-d2", "yes", NULL);
    assert_null(sbp_setup_ignored(setup, "import,check", NULL));
    char *warnings = sbp_setup_ignored(setup, "import,penalties", NULL);
    assert_string_equal(warnings, "penalties ignores `no-d2`, which is for derive\n");
    sbp_string_free(warnings);
    sbp_buffer_clear(&inputs);
    sbp_setup_free(setup);
}

static size_t last_size;

static void *allocate_noted(size_t size)
{
    last_size = size;
    return malloc(size);
}

TEST(gmp_takes_the_memory_function)
{
    sbp_set_memory_functions(allocate_noted, calloc, realloc);
    mpz_t number;
    mpz_init2(number, 8192);
    assert_int_equal(last_size, 1024);
    mpz_clear(number);
    sbp_set_memory_functions(malloc, calloc, realloc);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_output_replaces_an_input_an_operator_or_another_output),
        cmocka_unit_test(an_earlier_output_is_replaced),
        cmocka_unit_test(an_interrupt_leaves_no_temporary_file),
        cmocka_unit_test(running_out_of_memory_is_said_on_standard_error),
        cmocka_unit_test(a_mesh_is_split_only_where_that_means_something),
        cmocka_unit_test(what_is_left_out_is_named),
        cmocka_unit_test(the_typed_functions_take_the_wide_stencil),
        cmocka_unit_test(optimize_refutes_only_what_no_parameter_can_mend),
        cmocka_unit_test(junit_has_a_time_in_every_element),
        cmocka_unit_test(a_front_end_learns_of_inputs_and_of_ignored_options),
        cmocka_unit_test(gmp_takes_the_memory_function),
        cmocka_unit_test(a_task_gives_what_its_function_gives)};
    return RUN_TESTS(tests);
}
