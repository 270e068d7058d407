/* Import of Q and M, in place of D1 and D2 or beside them. */
#include "support/dumps.h"

#define PI "1 4.141592653589793238462643"

static void assert_refused(solver_dump *dump, const char *interval, const char *message)
{
    sbp_error *error = NULL;
    assert_null(import_dump(dump, interval != NULL ? "interval" : NULL, interval, &error));
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
    dump_clear(dump);
}

TEST(every_kind_of_operator_goes_back_in)
{
    const char *const cases[][3] = {{"mn2004-4", "x H R D1 D2 Db Q M", "certified"},
                                    {"mn2004-6", "H Q M Db", "certified"},
                                    {"mn2004-4", "H M Db", "certified"},
                                    {"ma2013-4", "H Q M Db", "certified"},
                                    {"mac2014-4", "x H R Q M Db", "certified"},
                                    {"m2017-5", "x H R D1 D+ D- D2 Db Q Q+ Q- M", "certified"},
                                    {"m2017-4", "H Q-", "certified"},
                                    {"m2017-4", "H Q+ D-", "certified"},
                                    {"m2014-4", "H Q M Db D3 D4 Db2 Db3", "certified"},
                                    {"tests/cases/periodic-parts.sbp", "H D1 Q M A", "certified"},
                                    {"dz2015-hgt-4", "x H R Q M Db", "approximate"},
                                    {"lg-4", "x H R Q M Db", "approximate"},
                                    {"lgl-5", "x H D1 Q", "approximate"}};
    for (slong k = 0; k < 2 * SBP_COUNT(cases); k++) {
        const char *const *c = cases[k / 2];
        solver_dump dump = dump_operator(c[0], c[1], NULL, PI);
        dump_set_format(&dump, k % 2 == 0 ? "%.17g" : "%.6f");
        const json_t *report = run_json(0, "check %s", imported_file(&dump, NULL, NULL));
        assert_string_equal(json_text_at(report, "verdict"), k % 2 == 0 ? c[2] : "approximate");
        assert_false(json_is_null(json_at(report, "distance")));
    }
}

TEST(a_typo_in_q_is_named_in_q)
{
    solver_dump dump = dump_operator("mn2004-4", "H Q", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "Q"), 2, 3) += 0.001;
    assert_contains(run(SBPCERT " check %s", imported_file(&dump, NULL, NULL)).out,
                    "row 2 of [Q] has 7387/12000 for 59/96 in column 3");
}

TEST(a_view_that_disagrees_is_refused_with_its_entry)
{
    solver_dump dump = dump_operator("mn2004-4", "H D1 Q", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "Q"), 2, 3) += 1e-9;
    assert_refused(&dump, NULL, "Q and D1 disagree: Q(2,3) is 0.614583334333333, but");
    dump = dump_operator("mn2004-4", "H D2 Db M", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "M"), -1, -3) = 0;
    assert_refused(&dump, NULL, "M and D2 disagree: M(21,19) is 0, but H, Db and D2 give 1.666");
}

TEST(the_distance_covers_a_view_beside_its_part)
{
    solver_dump dump = dump_operator("mn2004-4", "H D1 Q", "21", NULL);
    dump_matrix(&dump, "Q")->format = "%.4f";
    const json_t *report = run_json(0, "check %s", imported_file(&dump, NULL, NULL));
    assert_string_equal(json_text_at(report, "verdict"), "approximate");
    assert_contains(json_text_at(report, "distance"), "0.000075");
}

TEST(faults_of_a_whole_view_are_named)
{
    solver_dump dump = dump_operator("mn2004-4", "H M", "21", "0 1");
    assert_refused(&dump, NULL, "M needs `Db`");
    dump = dump_operator("mn2004-4", "H Q", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "Q"), 1, 1) = 0;
    *dump_entry(dump_matrix(&dump, "Q"), -1, -1) = 0;
    assert_refused(&dump, NULL, "Q lacks its boundary term");
    dump = dump_operator("mn2004-4", "H M Db", "21", "0 1");
    dump_scale(dump_matrix(&dump, "M"), -1);
    assert_refused(&dump, NULL, "M has the wrong sign");
    dump = dump_operator("mn2004-4", "H Q", "21", "0 1");
    dump_scale(dump_matrix(&dump, "H"), 20);
    assert_refused(&dump, "0 1", "H carries the wrong power of h");
    dump = dump_operator("mn2004-4", "H Q", "21", "0 1");
    *dump_entry(dump_matrix(&dump, "H"), 1, 1) = 0;
    assert_refused(&dump, NULL, "H is singular");
}

#define VARIABLE(name, rows, entries)                                                              \
    "# name: " name "\n# type: matrix\n# rows: " #rows "\n# columns: 3\n" entries "\n\n"
#define NORM(name) VARIABLE(name, 3, "0.5 0 0\n0 1 0\n0 0 0.5")
#define D1 VARIABLE("D1", 3, "-1 1 0\n-0.5 0 0.5\n0 -1 1")
#define Q(corner) VARIABLE("Q", 3, corner " 0.5 0\n-0.5 0 0.5\n0 -0.5 0.5")

TEST(an_unrelated_variable_in_a_file_is_left_out_with_a_remark)
{
    const char *const cases[][2] = {{NORM("H") D1 NORM("M"), "the file's M is left out"},
                                    {NORM("H") Q("-0.5") NORM("M"), "A mass matrix goes to --H"},
                                    {NORM("H") D1 VARIABLE("Q", 1, "1 2 3"), "Q is 1 by 3"},
                                    {NORM("H") D1 Q("0"), "Q(1,1) is 0, but H and D1 give -0.5"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        const char *path = scratch_file("saved.txt", cases[k][0]);
        assert_contains(run(SBPCERT " import --from %s", path).err, cases[k][1]);
        assert_int_equal(run(SBPCERT " import --from %s | " SBPCERT " check -", path).status, 0);
    }
    const char *path = scratch_file("saved.txt", NORM("H") NORM("M"));
    assert_int_equal(run(SBPCERT " import --from %s", path).status, 2);
}

TEST(the_folder_that_show_writes_goes_back_in)
{
    const char *folder = scratch_path("shown");
    assert_int_equal(run("mkdir %s", folder).status, 0);
    assert_rejected("no variable is named like an option", "import --from %s", folder);
    assert_int_equal(
        run(SBPCERT " show mn2004-4 --nodes 20 --format csv --output-dir %s", folder).status, 0);
    const outcome result = run(SBPCERT " import --from %s | " SBPCERT " check -", folder);
    assert_contains(result.out, "certified: imported on every size from 8 nodes");
    assert_contains(run("true | " SBPCERT " check -").err, "the input is empty");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_operator_goes_back_in),
        cmocka_unit_test(the_folder_that_show_writes_goes_back_in),
        cmocka_unit_test(a_typo_in_q_is_named_in_q),
        cmocka_unit_test(a_view_that_disagrees_is_refused_with_its_entry),
        cmocka_unit_test(the_distance_covers_a_view_beside_its_part),
        cmocka_unit_test(faults_of_a_whole_view_are_named),
        cmocka_unit_test(an_unrelated_variable_in_a_file_is_left_out_with_a_remark)};
    return RUN_TESTS(tests);
}
