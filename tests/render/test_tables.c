/* The formats of `penalties` and `check`. */
#include "support/operators.h"

#include <stdlib.h>

static const char *awkwardly_named(void)
{
    sbp_operator *op = load_operator("mn2004-2");
    sbp_operator_set_string(&op->name, "=a*/ \"b\",<c>&|_%$ \\");
    const char *path = operator_file(op);
    sbp_operator_free(op);
    return path;
}

/* The two lines of `text` are q and the borrowing constant of mn2004-4, as doubles. */
static void assert_safe_doubles(const char *text)
{
    char *rest = NULL;
    mpq_t found, exact;
    mpq_inits(found, exact, NULL);
    mpq_set_str(exact, "538438/135051", 10);
    mpq_set_d(found, strtod(text, &rest));
    assert_true(mpq_cmp(found, exact) >= 0);
    assert_near(mpq_get_d(found), mpq_get_d(exact), 3e-16);
    mpq_inv(exact, exact);
    mpq_set_d(found, strtod(rest, NULL));
    assert_true(mpq_cmp(found, exact) <= 0);
    assert_near(mpq_get_d(found), mpq_get_d(exact), 3e-16);
    mpq_clears(found, exact, NULL);
}

TEST(the_c_header_compiles_to_safe_doubles)
{
    const char *name = awkwardly_named();
    scratch_file(
        "use.c",
        "#include <stdio.h>\n#include \"p.h\"\n#include \"p.h\"\n"
        "int main(void) { printf(\"%a %a\", SBP_MN2004_4_FROM8_Q,\n"
        "    SBP_MN2004_4_FROM8_BORROWING); return SBP_M2012_4_FROM12_THETA_NODES - 4; }\n");
    const outcome result = run(SBPCERT " penalties mn2004-4 m2012-4 lg-3 %s %s --format c > %s && "
                                       "cd %s && ${CC:-cc} -std=c11 -Wall -Werror use.c && ./a.out",
                               name, name, scratch_path("p.h"), scratch_path(""));
    assert_int_equal(result.status, 0);
    assert_safe_doubles(result.out);
}

TEST(the_fortran_module_compiles_to_safe_doubles)
{
    if (run("command -v gfortran").status != 0) {
        skip();
    }
    const char *name = awkwardly_named();
    scratch_file("use.f90", "use sbp_penalties\nprint '(2es30.20)', sbp_mn2004_4_from8_q, "
                            "sbp_mn2004_4_from8_borrowing\nend\n");
    const outcome result =
        run(SBPCERT " penalties mn2004-4 m2012-4 %s %s --format fortran > %s && cd %s && "
                    "gfortran -std=f2008 -Werror p.f90 use.f90 && ./a.out",
            name, name, scratch_path("p.f90"), scratch_path(""));
    assert_int_equal(result.status, 0);
    assert_safe_doubles(result.out);
}

TEST(each_table_says_what_it_was_proved_for)
{
    const char *const formats[][2] = {
        {"python", "# proved: mn2004-2 on every size from 5 nodes\nSBP_MN2004_2_FROM5_Q0 = 2.5\n"},
        {"julia", "const SBP_MN2004_2_N4_BR2_T2K = -0.5\n"},
        {"matlab", "% proved: mn2004-2 on 4 nodes\nsbp_mn2004_2_n4_q0 = 2.5;\n"},
        {"csv", "mn2004-2,narrow,4,1,proved,tight,2.5,2.5,0.25,2.75,0.36363636363636359,"},
        {"markdown",
         "| mn2004-2 | narrow | 4 | 1 | proved | 2.5 | 0.25 | 2.75 | 0.363636363636363 |"},
        {"latex", "mn2004-2 & narrow & 5+ & 1 & proved & 2.5 &  & 2.5 & 0.4 &"},
        {"text", "mn2004-2  narrow   5+"}};
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        const outcome result =
            run(SBPCERT " penalties mn2004-2 --nodes 4,5+ --tight --format %s", formats[k][0]);
        assert_int_equal(result.status, 0);
        assert_contains(result.out, formats[k][1]);
        assert_contains(result.out, "steady problem can be singular");
    }
}

TEST(decimals_are_rounded_to_the_safe_side)
{
    const outcome result = run(SBPCERT " penalties mn2004-4 --nodes 8 --digits 4");
    assert_contains(result.out, "q          3.987 ");
    assert_contains(result.out, "borrowing  0.2508 ");
    assert_contains(result.out, "T1, CNG    0.9966 ");
    assert_contains(run(SBPCERT " penalties mn2004-8 --nodes 1000").out, "digits)");
    assert_rejected("range of double", "penalties mn2004-2 --lambda 1e400 --format c");
}

TEST(a_name_stays_text)
{
    const char *name = awkwardly_named();
    assert_contains(run(SBPCERT " penalties %s --format csv", name).out,
                    "\n\"'=a*/ \"\"b\"\",<c>&|_%$ \\\",narrow");
    assert_contains(run(SBPCERT " penalties %s --format markdown", name).out,
                    "| =a\\*/ \"b\",\\<c\\>\\&\\|\\_%\\$ \\\\ |");
    assert_contains(run(SBPCERT " penalties %s --format latex", name).out,
                    "\\&\\textbar{}\\_\\%\\$ \\textbackslash{} &");
    assert_contains(run(SBPCERT " check %s --format junit", name).out,
                    "name=\"=a*/ &quot;b&quot;,&lt;c&gt;&amp;|");
    assert_contains(run(SBPCERT " converge %s --elements 1,2 --plot %s >&2 && cat %s", name,
                        scratch_path("named.svg"), scratch_path("named.svg"))
                        .out,
                    "&lt;c&gt;&amp;|");
    assert_contains(json_text_at(run_json(0, "check %s", name), "operator"), "\"b\"");
}

TEST(junit_counts_failures_and_bad_input)
{
    const outcome result =
        run(SBPCERT " check mn2004-6 " CASES "two-typos.sbp missing.sbp --format junit");
    assert_int_equal(result.status, 2);
    assert_contains(result.out, "name=\"mn2004-6\" tests=\"15\" failures=\"0\" errors=\"0\"");
    assert_contains(result.out, "name=\"d2-accuracy\"><failure");
    assert_contains(result.out, "should be 59/43");
    assert_contains(result.out, "name=\"input\"><error");
    assert_contains(result.out, "</testsuites>\n");
}

TEST(the_catalogue_table_in_the_docs_is_current)
{
    const outcome result =
        run("make -s BUILD=" BUILD_DIR " " BUILD_DIR "/penalty-table.md && "
            "diff " BUILD_DIR "/penalty-table.md docs/reference/penalty-table.md");
    assert_string_equal(result.out, "");
    assert_int_equal(result.status, 0);
}

TEST(a_wide_latex_table_is_cut_and_each_part_names_its_rows)
{
    const outcome result = run(SBPCERT " penalties mn2004-4 --format latex");
    assert_contains(result.out, "standing & q0 & q \\\\");
    assert_contains(result.out, "mn2004-4 & narrow & 8+ & 1 & proved & 0.250819964415587 & "
                                "7.97270087164136 \\\\");
    assert_contains(result.out, "adjoint consistent \\\\");
}

TEST(a_long_integer_shows_its_ends_and_its_length)
{
    for (int nodes = 30; nodes < 300; nodes += 17) {
        const char *q = json_text_at(run_json(0, "penalties mn2004-6 --nodes %d", nodes), "q0");
        const size_t digits = strcspn(q, "/");
        char expected[64];
        snprintf(expected, sizeof expected, " %.6s…%.3s (%zu digits)/", q, q + digits - 3, digits);
        assert_contains(run(SBPCERT " penalties mn2004-6 --nodes %d", nodes).out, expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_latex_table_is_cut_and_each_part_names_its_rows),
        cmocka_unit_test(the_c_header_compiles_to_safe_doubles),
        cmocka_unit_test(the_fortran_module_compiles_to_safe_doubles),
        cmocka_unit_test(each_table_says_what_it_was_proved_for),
        cmocka_unit_test(decimals_are_rounded_to_the_safe_side),
        cmocka_unit_test(a_long_integer_shows_its_ends_and_its_length),
        cmocka_unit_test(a_name_stays_text),
        cmocka_unit_test(junit_counts_failures_and_bad_input),
        cmocka_unit_test(the_catalogue_table_in_the_docs_is_current)};
    return RUN_TESTS(tests);
}
