/* What holds for the program as a whole. */
#include "support/operators.h"

TEST(each_command_has_help_with_an_example)
{
    const char *const commands[] = {"list",     "check",  "penalties", "stability",
                                    "converge", "repair", "import",    "show"};
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        char example[40];
        snprintf(example, sizeof example, "Example:\n  sbpcert %s", commands[k]);
        assert_contains(run(SBPCERT " %s --help", commands[k]).out, example);
        assert_contains(run(SBPCERT " --help").out, commands[k]);
    }
    assert_contains(run(SBPCERT " --version").out, "FLINT");
}

TEST(the_list_shows_sources_and_known_faults)
{
    const outcome result = run("p=$PWD; cd / && $p/" SBPCERT " list");
    assert_contains(result.out, "Mattsson and Nordström");
    assert_contains(result.out, "1e-7");
    assert_null(strchr(result.out, '\033'));
}

TEST(the_list_is_grouped_and_filtered)
{
    const char *names = "| grep -o '^[^ ]*' | tr '\\n' ' '";
    assert_contains(run(SBPCERT " list %s", names).out, "lg-P lgl-P ");
    assert_string_equal(run(SBPCERT " list --kind variable --order 2 %s", names).out,
                        "name [variable] m2012-2 ");
    assert_string_equal(run(SBPCERT " list --kind gauss %s", names).out,
                        "name [gauss] lg-P lgl-P ");
    assert_rejected("upwind", "list --kind sideways");
    /* The order is measured on the stencil, and each name in the catalogue ends in it. */
    assert_string_equal(run(SBPCERT " list | awk '$1 ~ /-[0-9]+$/ && $1 !~ \"-\" $2 \"$\"'").out,
                        "");
}

#define UPWIND_RING "name = <ring>\nperiodic = yes\ndegree = 1\n[D+ interior]\n0 -1 1\n"

TEST(show_gives_every_part_with_its_power_of_the_spacing)
{
    const char *ring =
        scratch_file("ring.sbp", UPWIND_RING "[A interior]\n1 -2 1\n[D4 interior]\n1 -4 6 -4 1\n");
    const char *const rows[][2] = {
        {"x", "0 1/5 2/5 3/5 4/5\n"}, {"D+", "-5 5 0 0 0\n"}, {"D-", "5 0 0 0 -5\n"},
        {"Q-", "1 0 0 0 -1\n"},       {"A", "-10 5 0 0 5\n"}, {"D4", "3750 -2500 625 625 -2500\n"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_string_equal(
            run(SBPCERT " show %s --nodes 5 --interval 0 1 --matrix %s | head -1", ring, rows[k][0])
                .out,
            rows[k][1]);
    }
    assert_rejected("expected x, H, D1, D+", "show %s --matrix R", ring);
    assert_contains(run(SBPCERT " show %s --format matlab", ring).out, "\nDm = spconvert([");
}

TEST(the_plot_of_check_draws_the_symbols)
{
    const char *ring = scratch_file("ring.sbp", UPWIND_RING);
    const char *svg =
        run(SBPCERT " check %s --plot %s.svg > /dev/null; cat %s.svg", ring, ring, ring).out;
    assert_contains(svg, "&lt;ring&gt;: dissipation in the interior");
    /* At θ = π/2, sin θ is 1/π on an axis up to 1, and 1 - cos θ half of its largest value. */
    assert_contains(svg, "L263.0 228.4L");
    assert_contains(svg, "L263.0 179.0L");
    assert_contains(run(SBPCERT " check lg-2 --plot %s.svg", ring).err, "no interior stencil");
}

TEST(parallel_checks_keep_their_order)
{
    const char *names = "mn2004-8 mn2004-2 " CASES "two-typos.sbp lg-2 ma2013-4";
    char *serial = sbp_copy_string(run(SBPCERT " check %s --jobs 1", names).out);
    const outcome parallel = run(SBPCERT " check %s --jobs 4", names);
    assert_string_equal(parallel.out, serial);
    assert_int_equal(parallel.status, 1);
    flint_free(serial);
}

/* Standard output is open for reading only, so each write to it fails. */
TEST(a_failed_write_is_an_error_and_harms_nothing)
{
    assert_int_equal(run(SBPCERT " check mn2004-2 1< /dev/null").status, 2);
    assert_int_equal(run(RECHECK " tests/released/1-bound.txt 1< /dev/null").status, 2);
    assert_contains(run("(" SBPCERT " show mn2004-2 --nodes 500; echo status $? >&2) | true").err,
                    "status 2");
    const char *path = scratch_file("old.svg", "old");
    assert_int_equal(
        run("ulimit -f 1; " SBPCERT " converge mn2004-2 --plot %s > /dev/null", path).status, 2);
    assert_string_equal(run("cat %s*", path).out, "old");
}

TEST(an_unknown_or_abbreviated_option_is_an_error)
{
    const char *const words[] = {"--h 0.05",    "--he",       "--hel",   "-hx",
                                 "-xh",         "--help=1",   "--nod 9", "--nod",
                                 "--form json", "--tight=no", "-nodes 9"};
    for (slong k = 0; k < SBP_COUNT(words); k++) {
        const outcome result = run(SBPCERT " penalties mn2004-2 %s", words[k]);
        assert_int_equal(result.status, 2);
        assert_string_equal(result.out, "");
    }
    assert_rejected("did you mean --nodes?", "check mn2004-2 --node 9");
    assert_rejected("--nodes needs a value", "check mn2004-2 --nodes");
    assert_rejected("--nodes 1: the smallest size", "check mn2004-2 --nodes 1");
    assert_contains(run(SBPCERT " penalties mn2004-2 -h").out, "Usage");
}

TEST(a_failed_run_sets_an_old_certificate_aside)
{
    const char *const failures[] = {"check " CASES "two-typos.sbp", "check absent",
                                    "check mn2004-2 --typo", "penalties " CASES "indefinite-m.sbp",
                                    "check mn2004-2 1< /dev/null"};
    const char *path = scratch_path("proof");
    for (slong k = 0; k < SBP_COUNT(failures); k++) {
        assert_int_equal(
            run(SBPCERT " check mn2004-2 --nodes %ld --certificate %s", k + 3, path).status, 0);
        assert_contains(run(SBPCERT " %s --certificate %s", failures[k], path).err, "earlier run");
        assert_int_equal(run("test -e %s", path).status, 1);
    }
    assert_string_equal(
        run("for f in %s.old*; do " RECHECK " $f > /dev/null && printf .; done", path).out,
        ".....");
    path = scratch_file("notes", "not a certificate");
    assert_int_equal(run(SBPCERT " %s --certificate %s", failures[0], path).status, 1);
    assert_string_equal(run("cat %s*", path).out, "not a certificate");
}

TEST(no_output_overwrites_an_input)
{
    const char *path = scratch_path("mine.sbp");
    run(SBPCERT " show m2012-2 > %s; ln -s %s %s.link; echo 1 2 3 4 > %s.lambda", path, path, path,
        path);
    assert_rejected("overwrite an input", "check %s --certificate %s.link", path, path);
    assert_rejected("overwrite an input", "stability %s --plot %s", path, path);
    assert_rejected("overwrite an input", "check %s --lambda %s.lambda --certificate %s.lambda",
                    path, path, path);
    assert_int_equal(run(SBPCERT " check - --certificate %s < %s", path, path).status, 2);
    assert_int_equal(run(SBPCERT " check %s --lambda %s.lambda", path, path).status, 0);
}

TEST(junit_gives_reasons_and_distinct_suites)
{
    const char *path = scratch_path("copy.sbp");
    const outcome result =
        run(SBPCERT " show mn2004-2 > %s; " SBPCERT " check mn2004-2 mn2004-2 %s " CASES
                    "indefinite-m.sbp --format junit",
            path, path);
    assert_int_equal(result.status, 1);
    assert_contains(result.out, "<testsuite name=\"mn2004-2\" ");
    assert_contains(result.out, "<testsuite name=\"mn2004-2 #2\" ");
    assert_contains(result.out, "copy.sbp)\" tests=");
    assert_contains(result.err, "m-semidefinite failed: ");
    const char *body = strstr(strstr(result.out, "name=\"m-semidefinite\"><failure"), "\">M");
    assert_true(body != NULL && strstr(body, "u = (") < strstr(body, "</failure>"));
}

TEST(fractions_in_csv_come_with_a_warning)
{
    outcome result = run(SBPCERT " show mn2004-2 --nodes 3 --matrix H --format csv");
    assert_string_equal(result.out, "1/2,0,0\n0,1,0\n0,0,1/2\n");
    assert_contains(result.err, "--digits 17");
    assert_contains(
        run(SBPCERT " show mn2004-2 --format csv --output-dir %s", scratch_path("csv")).err,
        "Octave");
    result = run(SBPCERT " show mn2004-2 --nodes 3 --matrix H --format csv --digits 17");
    assert_string_equal(result.out, "0.5,0,0\n0,1,0\n0,0,0.5\n");
    assert_string_equal(result.err, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_has_help_with_an_example),
        cmocka_unit_test(the_list_shows_sources_and_known_faults),
        cmocka_unit_test(the_list_is_grouped_and_filtered),
        cmocka_unit_test(show_gives_every_part_with_its_power_of_the_spacing),
        cmocka_unit_test(the_plot_of_check_draws_the_symbols),
        cmocka_unit_test(parallel_checks_keep_their_order),
        cmocka_unit_test(a_failed_write_is_an_error_and_harms_nothing),
        cmocka_unit_test(an_unknown_or_abbreviated_option_is_an_error),
        cmocka_unit_test(a_failed_run_sets_an_old_certificate_aside),
        cmocka_unit_test(no_output_overwrites_an_input),
        cmocka_unit_test(junit_gives_reasons_and_distinct_suites),
        cmocka_unit_test(fractions_in_csv_come_with_a_warning)};
    return RUN_TESTS(tests);
}
