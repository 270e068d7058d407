/* `export`: its code against `show` in each language that is installed, and what it refuses. */
#include "render/template.h"
#include "support/results.h"

#define CASES "tests/cases/"
#define OWN "tests/render/exported/"
#define FIND_PYTHON "sh tests/support/find-python "

/* One for each branch of a template. */
#define EACH_FORM                                                                                  \
    "mn2004-2 m2012-2 cell-2 mc2010-2 lg-2 " OWN "cell-centred.sbp " OWN "plain-blocks.sbp " CASES \
    "periodic-parts.sbp"

#define EACH_KIND                                                                                  \
    EACH_FORM " m2012-4 'mn2004-4 --wide' 'ma2013-4 --wide --lambda 1' ma2013-4 m2017-3 "          \
              "msn2004-2 m2014-2 "                                                                 \
              "oldn2017-2 aww2019-2-f2c maw2018-minimal-4 lg-25 'm2012-2 --lambda 1 --nodes 5+' "  \
              "'mn2004-2 --nodes 40' '" CASES "free-parameter.sbp --set alpha=491' " CASES         \
              "unequal-corners.sbp " CASES "uneven-d2-alone.sbp " CASES "upwind-fixed.sbp " CASES  \
              "lopsided.sbp " CASES "theta-right-end.sbp " CASES "theta-small-grid.sbp " CASES     \
              "staggered-with-interpolation.sbp " OWN "long-gap.sbp " OWN "circulant.sbp " OWN     \
              "periodic-blocks.sbp '" OWN "wide-trace.sbp --lambda 1 --nodes 3+' '" OWN            \
              "wide-trace.sbp --lambda 1 --nodes 3' "

#define SECOND_ORDER "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n"

/* A name and a source that would end a comment, continue one, or pass the length of a line. */
static const char *hostile_file(void)
{
    sbp_buffer text = {0};
    sbp_buffer_puts(&text, "name = 1 */ end \"\"\" ${module} ?"
                           "?/\nnote = %{ coding: none \\\nsource = & ");
    for (int k = 0; k < 150; k++) {
        sbp_buffer_puts(&text, "ö");
    }
    sbp_buffer_puts(&text, " \\\n" SECOND_ORDER);
    const char *path = scratch_file("hostile.sbp", text.data);
    sbp_buffer_clear(&text);
    return path;
}

static void compare(const char *language, const char *tool, const char *operators)
{
    const char *modules = strcmp(language, "numpy") == 0 ? "numpy scipy" : "";
    if (run("command -v %s && " FIND_PYTHON "%s", tool, modules).status != 0) {
        skip();
    }
    const outcome result =
        run("$(" FIND_PYTHON "%s) " OWN "compare.py " SBPCERT " %s %s %s %s", modules, language,
            scratch_path(language), operators, hostile_file());
    if (result.status != 0) {
        fail_msg("%s: %s", language, result.err);
    }
    assert_contains(result.out, " calls, 0 wrong");
}

TEST(c_agrees_with_show)
{
    compare("c", "sh", EACH_KIND);
}

TEST(fortran_agrees_with_show)
{
    compare("fortran", "gfortran", EACH_KIND);
}

TEST(python_agrees_with_show_on_lists_without_numpy)
{
    compare("python", "sh", EACH_KIND);
}

TEST(python_agrees_with_show_on_arrays_and_sparse_matrices)
{
    compare("numpy", "sh", EACH_KIND);
}

TEST(octave_agrees_with_show)
{
    compare("matlab", "octave-cli", EACH_KIND);
}

TEST(julia_agrees_with_show)
{
    compare("julia", "julia", EACH_FORM);
}

TEST(python_takes_complex_arrays_along_their_first_axis)
{
    if (run(FIND_PYTHON "numpy scipy").status != 0) {
        skip();
    }
    const char *program =
        "import numpy, op\nu = numpy.arange(15).reshape(5, 3) ** 3 * 1j\n"
        "lam = numpy.array([1, 0, -2, 3, 1])\n"
        "print(numpy.allclose(op.apply_d2(u, 2, lam), op.matrix('D2', 5, 2, lam) @ u))\n";
    assert_string_equal(run(SBPCERT " export m2012-2 --output %s && $(" FIND_PYTHON
                                    "numpy scipy) -B %s",
                            scratch_path("op.py"), scratch_file("axes.py", program))
                            .out,
                        "True\n");
}

static const char *exported(const char *arguments)
{
    const outcome result = run(SBPCERT " export %s", arguments);
    assert_int_equal(result.status, 0);
    return result.out;
}

TEST(the_head_says_what_was_proved)
{
    const char *text = exported("mn2004-6 --nodes 20+ --format julia");
    assert_contains(text, "exported by sbpcert " SBP_VERSION);
    assert_contains(text, "Mattsson and Nordström");
    assert_contains(text, "# certified: mn2004-6 on every size from 20 nodes\n");
    assert_contains(text, "# Not required, and not true of it: compatible.\n");
    assert_contains(text, "\nmodule sbp_mn2004_6\n");
    assert_contains(exported("maw2018-minimal-4"),
                    "for every positive λ; this is about an exact operator at the distance ");
    assert_contains(exported(CASES "free-parameter.sbp --set alpha=491"), "alpha = 491.\n");
    assert_contains(exported(OWN "circulant.sbp"), "True only to the rounding: d1-accuracy.\n");
    assert_null(strstr(exported("m2017-4 --format python"), "d2"));
}

TEST(a_rounded_table_is_exported_as_the_exact_operator)
{
    const char *path = scratch_file("rounded.sbp", "tolerance = 1e-3\ndegree = 1\n[H]\n0.5002\n"
                                                   "[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n");
    assert_contains(run(SBPCERT " export %s --format c", path).out, "out[0] = s * 0.5;");
}

/* 1 + 2⁻⁵³ is halfway between two doubles, so a digit far behind it decides. */
TEST(numbers_are_the_nearest_doubles)
{
    const char *halfway = "1.00000000000000011102230246251565404236316680908203125";
    const char *path = scratch_file("scaled.sbp", "periodic = yes\nparameters = a=1\n"
                                                  "[A interior]\na -2*a a\n");
    assert_contains(run(SBPCERT " export %s --format c --set a=%s", path, halfway).out,
                    "(1.0 * u[i - 1] - 2.0 * u[i] ");
    assert_contains(run(SBPCERT " export %s --format c --set a=%s%0400d", path, halfway, 1).out,
                    "(1.0000000000000002 * u[i - 1] - 2.0000000000000004 * u[i]");
    assert_rejected("outside the range of double", "export %s --format c --set a=1e308", path);
}

TEST(an_operator_that_is_not_proved_is_not_written)
{
    static const struct {
        const char *arguments;
        int status;
        const char *advice;
    } cases[] = {
        {CASES "d1-not-nullspace-consistent.sbp", 1, "is not exported\n"},
        {CASES "indefinite-m.sbp", 1, "; --wide exports its D1"},
        {CASES "fails-when-large.sbp", 1, "for one size from 6 to 71\n"},
        {CASES "wrong-lambda-index.sbp", 1, "; --lambda 1 exports it for constant λ"},
        {OWN "wide-trace.sbp --lambda 1", 1, "; --nodes 3+ exports it"},
        {"maw2018-minimal-8 --nodes 14", 3, "only the residuals were checked"},
        {"mn2004-6 --require compatible", 1, "compatible fails"},
    };
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        const char *path = scratch_file("old.py", "old");
        outcome result = run(SBPCERT " export %s --output %s", cases[k].arguments, path);
        assert_int_equal(result.status, cases[k].status);
        assert_contains(result.err, cases[k].advice);
        assert_string_equal(run("cat %s", scratch_path("old.py")).out, "old");
        result = run(SBPCERT " export %s --format c", cases[k].arguments);
        assert_int_equal(result.status, cases[k].status);
        assert_string_equal(result.out, "");
    }
    assert_string_equal(json_text_at(run_json(1, "export " CASES "two-typos.sbp"), "verdict"),
                        "refuted");
}

TEST(the_library_renders_only_what_is_proved)
{
    sbp_operator *op = load_operator(CASES "two-typos.sbp");
    sbp_result *result = sbp_task_finish(sbp_task_run_on(sbp_run_export, op, NULL), NULL);
    sbp_error *error = NULL;
    assert_int_equal(sbp_result_verdict(result), SBP_VERDICT_REFUTED);
    assert_null(sbp_result_render(result, "Python", &error));
    assert_contains(sbp_error_message(error), "refuted, and so is not exported");
    sbp_error_free(error);
    sbp_result_free(result);
    sbp_operator_free(op);
}

TEST(bad_requests_are_refused)
{
    assert_rejected("takes λ when it runs", "export m2012-2 --lambda 2");
    assert_rejected("one value of each", "export " CASES "free-parameter.sbp --set alpha=490:491");
    assert_rejected("starts with a letter", "export mn2004-2 --name a-b");
    assert_rejected("has a meaning", "export mn2004-2 --name end --format julia");
    assert_rejected("has a meaning", "export mn2004-2 --name Weights --format fortran");
    assert_rejected("has a meaning", "export mn2004-2 --name apply_d1 --format fortran");
    assert_rejected("has a meaning", "export mn2004-2 --output %s", scratch_path("zeros.m"));
    assert_rejected("give --format", "export mn2004-2 --output %s", scratch_path("a.txt"));
    assert_rejected("an identifier", "export mn2004-2 --output %s", scratch_path("mn2004-2.m"));
    assert_rejected("the --name", "export mn2004-2 --name a --output %s", scratch_path("b.m"));
    const char *path = scratch_file("input.sbp", SECOND_ORDER);
    assert_rejected("input", "export %s --format c --output %s", path, path);
}

TEST(a_users_name_becomes_an_identifier)
{
    assert_contains(run(SBPCERT " export %s --wide --format fortran", hostile_file()).out,
                    "\nmodule sbp_1_end_module_wide\n");
    assert_contains(run(SBPCERT " export mn2004-2 --output %s && cat %s", scratch_path("d2.m"),
                        scratch_path("d2.m"))
                        .out,
                    "function op = d2()\n");
}

TEST(a_template_has_values_conditions_and_lists)
{
    json_t *values = json_loads("{\"a\": \"1\\n\\n${n}\\n\", \"no\": false, \"n\": 7, "
                                "\"list\": [{\"no\": true}, {\"n\": 8}]}",
                                0, NULL);
    sbp_buffer out = {0};
    sbp_fill_template(&out,
                      "# ${a}\n@each list\n@if no\n@if missing\nx\n@else\ny${n}\n@end\n@else\n"
                      "${no?x}${no!z}${n}\n@end\n@next\n${n}",
                      values);
    assert_string_equal(out.data, "# 1\n#\n# ${n}\ny7\nz8\n7");
    sbp_buffer_clear(&out);
    json_decref(values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(c_agrees_with_show),
        cmocka_unit_test(fortran_agrees_with_show),
        cmocka_unit_test(python_agrees_with_show_on_lists_without_numpy),
        cmocka_unit_test(python_agrees_with_show_on_arrays_and_sparse_matrices),
        cmocka_unit_test(python_takes_complex_arrays_along_their_first_axis),
        cmocka_unit_test(octave_agrees_with_show),
        cmocka_unit_test(julia_agrees_with_show),
        cmocka_unit_test(the_head_says_what_was_proved),
        cmocka_unit_test(a_rounded_table_is_exported_as_the_exact_operator),
        cmocka_unit_test(numbers_are_the_nearest_doubles),
        cmocka_unit_test(an_operator_that_is_not_proved_is_not_written),
        cmocka_unit_test(the_library_renders_only_what_is_proved),
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(a_users_name_becomes_an_identifier),
        cmocka_unit_test(a_template_has_values_conditions_and_lists)};
    return RUN_TESTS(tests);
}
