#include "operator/element.h"
#include "operator/matrices.h"
#include "support/operators.h"

#define ALL "H D1 D2 Db x R"

static void dump(const char *arguments)
{
    assert_int_equal(run("rm -rf %s && " SBPCERT " show %s --output-dir %s", scratch_path("m"),
                         arguments, scratch_path("m"))
                         .status,
                     0);
}

/* Changes the matrices with a shell command, and imports the named ones to imported.sbp. */
static outcome import(const char *change, const char *names, const char *options)
{
    return run(
        "(cd %s && %s) && " SBPCERT " import %s $(for m in %s; do echo --$m %s/$m.*; done) > %s",
        scratch_path("m"), change, options, names, scratch_path("m"), scratch_path("imported.sbp"));
}

static const json_t *check_imported(int status)
{
    return run_json(status, "check %s", scratch_path("imported.sbp"));
}

static void assert_imported_is(const char *name)
{
    sbp_operator *ops[] = {load_operator(name), load_operator(scratch_path("imported.sbp"))};
    sbp_matrices m[2];
    sbp_element d[2];
    assert_true(ops[1]->size == 0 && fmpq_is_zero(ops[1]->tolerance));
    assert_true(ops[0]->degrees[SBP_PART_D1] == ops[1]->degrees[SBP_PART_D1] &&
                ops[0]->degrees[SBP_PART_D2] == ops[1]->degrees[SBP_PART_D2]);
    assert_int_equal(sbp_operator_smallest_size(ops[0]), sbp_operator_smallest_size(ops[1]));
    for (int k = 0; k < 2; k++) {
        sbp_matrices_init(m + k, ops[k], 50);
        sbp_element_init(d + k, m + k, SBP_WITH(SBP_PART_D2), NULL);
    }
    assert_true(sbp_band_equal(&m[0].space.H, &m[1].space.H) && sbp_band_equal(&m[0].D1, &m[1].D1));
    assert_true(sbp_band_equal(&d[0].forms[SBP_PART_D2], &d[1].forms[SBP_PART_D2]) &&
                sbp_band_equal(&m[0].Db, &m[1].Db));
    for (int k = 0; k < 2; k++) {
        sbp_element_clear(d + k);
        sbp_matrices_clear(m + k);
        sbp_operator_free(ops[k]);
    }
}

TEST(show_then_import_gives_back_each_operator)
{
    char arguments[100];
    for (int k = 0; k < 2 * EXACT_CONSTANT_COUNT; k++) {
        snprintf(arguments, sizeof arguments, "%s %s", exact_operators[k / 2],
                 k % 2 == 0 ? "--format text" : "--format csv --interval -1 2/7");
        dump(arguments);
        assert_int_equal(import("true", k % 2 == 0 ? ALL : "H D1 D2", "").status, 0);
        assert_imported_is(exact_operators[k / 2]);
    }
}

TEST(fractions_come_back_from_doubles)
{
    dump("mn2004-4 --nodes 20 --interval 0 1 --digits 15 --format csv");
    assert_contains(import("true", "H D1 D2 Db", "").err, "h = 1/19");
    assert_imported_is("mn2004-4");
    dump("ma2013-4 --nodes 21 --interval 0 3.14159265358979 --format mtx");
    import("true", "H D1 D2 Db", "--interval 0 3.14159265358979");
    assert_imported_is("ma2013-4");
}

TEST(what_stays_rounded_is_approximate)
{
    const char *const cases[][2] = {{"mn2004-6 --interval -1 1 --digits 8", "H D1 D2"},
                                    {"mn2004-8 --interval 0 1 --digits 12", ALL},
                                    {"mn2004-6 --interval 0 1 --digits 6", "H D1 D2 Db"},
                                    {"dz2015-hgt-4 --interval 0 1", ALL},
                                    {"lgl-4 --interval 100 101 --digits 10", "H D1 x"},
                                    {"lg-4 --digits 16", "H D1 D2 x R"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        dump(cases[k][0]);
        assert_contains(import("true", cases[k][1], "").err, "states the rounding of each entry");
        assert_string_equal(json_text_at(check_imported(0), "verdict"), "approximate");
    }
}

TEST(a_wrong_entry_is_still_there)
{
    const struct {
        const char *matrix;
        int row, column;
    } places[] = {{"D2", 3, 4}, {"D2", 19, 18}, {"D1", 10, 11}, {"D1", 11, 9}, {"H", 20, 20}};
    for (slong k = 0; k < SBP_COUNT(places); k++) {
        char change[200];
        snprintf(change, sizeof change,
                 "awk -v CONVFMT=%%.15g 'NR == %d { $%d *= 1.001 } 1' %s.txt > t && mv t %s.txt",
                 places[k].row, places[k].column, places[k].matrix, places[k].matrix);
        dump("mn2004-4 --nodes 20 --interval 0 1 --digits 15");
        assert_int_equal(import(change, "H D1 D2 Db", "").status, 0);
        const json_t *suspect = json_at(check_imported(1), "suspects.0");
        assert_string_equal(json_text_at(suspect, "section"), places[k].matrix);
        assert_int_equal(json_integer_value(json_at(suspect, "column")), places[k].column);
    }
}

TEST(a_typo_among_short_numbers_is_not_taken_for_rounding)
{
    const char *const typos[] = {"4096.5", "4096.25", "4096.04"};
    for (slong k = 0; k < SBP_COUNT(typos); k++) {
        char change[100];
        snprintf(change, sizeof change, "sed '33s/4096/%s/' D2.txt > t && mv t D2.txt", typos[k]);
        dump("mn2004-2 --nodes 65 --interval 0 1 --digits 17");
        assert_int_equal(import(change, ALL, "").status, 0);
        assert_string_equal(json_text_at(check_imported(1), "suspects.0.expected"), "1");
    }
}

TEST(db_is_derived_where_its_rows_overlap)
{
    dump("mn2004-2 --nodes 4");
    import("true", "H D1 D2", "");
    assert_imported_is("mn2004-2");
}

TEST(known_mistakes_are_named)
{
    const char *const mistakes[][2] = {
        {"awk 'NR == 1 { for (i = 1; i <= NF; i++) $i = -$i } 1' Db.txt > t && mv t Db.txt",
         "outward normal"},
        {"awk '{ for (i = 1; i <= NF; i++) $i /= 10 } 1' D2.txt > t && mv t D2.txt",
         "D2 carries the wrong power of h"},
        {"awk '{ for (i = 1; i <= NF; i++) $i *= 10 } 1' H.txt > t && mv t H.txt",
         "H carries the wrong power of h"},
        {"awk '{ for (i = 1; i <= NF; i++) $i /= 10 } 1' D1.txt > t && mv t D1.txt",
         "D1 carries the wrong power of h"},
        {"awk '{ for (i = 1; i <= NF; i++) $i /= 10 } 1' Db.txt > t && mv t Db.txt",
         "Db carries the wrong power of h"},
        {"sed 1d D2.txt > t && mv t D2.txt", "D2 is 10 by 11"},
        {"sed '3s/ 0$//' D1.txt > t && mv t D1.txt", "D1.txt:3"}};
    for (slong k = 0; k < SBP_COUNT(mistakes); k++) {
        dump("mn2004-2 --nodes 11 --interval 0 1 --digits 15");
        const outcome result = import(mistakes[k][0], "H D1 D2 Db", "");
        assert_contains(result.err, mistakes[k][1]);
        assert_int_equal(result.status, 2);
    }
}

TEST(matrices_read_as_people_save_them)
{
    const char *const forms[] = {
        "sed 's/,/;/g; s/\\./,/g'",
        "sed 's/,/\t/g; s/$/\r/'",
        "sed 's/-/−/g; s/$/,/'",
        "sed 's/,/ \\& /g; s/$/ \\\\\\\\/'",
        "sed 's/^/[/; 1s/^/D1 = np.array([/; s/$/],/; $s/,$/])/'",
        "sed '1s/^/D1 = [/; s/,/ /g; s/$/;/; $s/;/];/'",
        "sed 's/\\.5/.5D0/g; 1s/^/First derivative\\\n\\\n/; 3s/$/\\\n,,,/'",
        "iconv -f UTF-8 -t UTF-16"};
    dump("mn2004-2 --nodes 6 --interval 0 5 --digits 15 --format csv");
    for (slong k = 0; k < SBP_COUNT(forms); k++) {
        char change[300];
        snprintf(change, sizeof change, "cp -n D1.csv clean; %s clean > D1.csv", forms[k]);
        assert_int_equal(import(change, "H D1 D2 Db", "").status, 0);
        assert_imported_is("mn2004-2");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(show_then_import_gives_back_each_operator),
        cmocka_unit_test(fractions_come_back_from_doubles),
        cmocka_unit_test(what_stays_rounded_is_approximate),
        cmocka_unit_test(a_wrong_entry_is_still_there),
        cmocka_unit_test(a_typo_among_short_numbers_is_not_taken_for_rounding),
        cmocka_unit_test(db_is_derived_where_its_rows_overlap),
        cmocka_unit_test(known_mistakes_are_named),
        cmocka_unit_test(matrices_read_as_people_save_them)};
    return RUN_TESTS(tests);
}
