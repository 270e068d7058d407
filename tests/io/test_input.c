/* Operator files as people write them, and all that must be refused. */
#include "support/operators.h"

#define HEAD "name = x\ndegree = 1\n"
#define WIDE "[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n"

TEST(a_file_reads_the_same_in_every_dialect)
{
    const char *const dialects[] = {
        "\xEF\xBB\xBF" HEAD WIDE "-1/2 0 1/2",
        "NAME = x\r\nDegree\t= 1 # Nordstr\xF6m\r\n\r\n[h]\r\n0.5\r\n[d1]\r\n-1\t1\r\n[D1 "
        "Interior]\r\n"
        "-.5 0 +5e-1\r\n",
        HEAD WIDE "\xE2\x88\x92"
                  "1//2, 0, 5.0D-1,\n",
        HEAD WIDE "-\\frac{1}{2} & 0 & \\frac{1}{2} \\\\\n",
        HEAD WIDE "[-0.5, 0, 1/2]\n",
        HEAD "[H]\n0,5\n[D1]\n-1;1\n[D1 interior]\n-0,5;0;0,5\n"};
    sbp_operator *clean = parse_operator(HEAD WIDE "-1/2 0 1/2\n");
    char *expected = sbp_operator_write(clean);
    for (slong k = 0; k < SBP_COUNT(dialects); k++) {
        sbp_operator *op = parse_operator(dialects[k]);
        char *found = sbp_operator_write(op);
        assert_string_equal(found, expected);
        sbp_string_free(found);
        sbp_operator_free(op);
    }
    assert_string_equal(
        run("iconv -f UTF-8 -t UTF-16 %s | " SBPCERT " show -", operator_file(clean)).out,
        expected);
    sbp_string_free(expected);
    sbp_operator_free(clean);
}

TEST(every_catalogue_operator_is_written_as_it_is_read)
{
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        sbp_operator *op = load_operator(sbp_catalogue_name(k));
        sbp_operator *again = load_operator(operator_file(op));
        table_entry a, b;
        assert_int_equal(count_entries(op), count_entries(again));
        for (slong index = 0; get_entry(&a, op, index) && get_entry(&b, again, index); index++) {
            assert_true(a.section == b.section && a.row == b.row && fmpq_equal(a.value, b.value));
        }
        assert_true(fmpq_equal(op->tolerance, again->tolerance) &&
                    op->degrees[SBP_PART_D2] == again->degrees[SBP_PART_D2]);
        sbp_operator_free(again);
        sbp_operator_free(op);
    }
}

TEST(a_malformed_file_gets_its_place_and_cause)
{
    const char *const files[][2] = {
        {HEAD WIDE "-1/2 0 1/0\n", "bad.sbp:8:8:"},
        {HEAD WIDE "-1/2 O 1/2\n", "bad.sbp:8:6:"},
        {HEAD WIDE "-1/2 1/2\n", "odd number"},
        {HEAD WIDE "-1/2 0 1e999999999\n", "exponent"},
        {HEAD WIDE "-1/2 0 nan\n", "bad.sbp:8:"},
        {HEAD WIDE "-1/2 0 1/2\n[H]\n1\n", "bad.sbp:9:"},
        {HEAD WIDE "-1/2 0 1/2\n[D2]\n1 -2 1\n", "is missing"},
        {HEAD "[D1 interor]\n1\n", "D1 interior"},
        {"name = x\ndegre = 1\n" WIDE "-1/2 0 1/2\n", "degree"},
        {"name = x\ndegree = 99999\n" WIDE "-1/2 0 1/2\n", "bad.sbp:2:"},
        {HEAD "[H]\n1/2\n", "is missing"},
        {"", "bad.sbp"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_rejected(files[k][1], "check %s", scratch_file("bad.sbp", files[k][0]));
    }
    assert_rejected("/dev/zero", "check /dev/zero");
    assert_rejected("directory", "check tests");
}

TEST(a_damaged_first_value_is_not_taken_for_a_title)
{
    const char *const files[] = {"n/a\n1\n2\n3\n", "#DIV/0!\n1\n2\n3\n", "about 1.5\n1\n2\n3\n"};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_rejected("lambda.csv:1:1", "penalties m2012-2 --lambda %s",
                        scratch_file("lambda.csv", files[k]));
    }
    const char *titled = scratch_file("lambda.csv", "nanowire, h = 0.5\n```\n1\n2\n3\n```\n");
    assert_string_equal(json_text_at(run_json(0, "check m2012-2 --lambda %s", titled), "nodes"),
                        "3");
}

TEST(senseless_options_are_refused)
{
    const char *const commands[][2] = {
        {"check mn2004-5", "did you mean mn2004-"},
        {"check missing.sbp", "missing.sbp: no such file"},
        {"chekc mn2004-4", "did you mean check"},
        {"check mn2004-4 --node 9", "did you mean --nodes"},
        {"check mn2004-4 --nodes 7", "smallest size of mn2004-4 is 8"},
        {"check mn2004-4 --nodes 10000000000000", "from 1 to 1000000000"},
        {"check lg-3 --nodes 5", "fixed size 4"},
        {"check lg-100000", "lg-100000"},
        {"check mn2004-4 --lambda 0", "must be positive"},
        {"check mn2004-4 --tolerance -1", "--tolerance -1"},
        {"check mn2004-4 --format xml", "expected text, json, junit, markdown or latex"},
        {"check", "needs OPERATOR"},
        {"penalties mn2004-4 --alpha 1", "between 0 and 1"},
        {"penalties mn2004-4 --alpha 1/3 --tight", "--tight"},
        {"penalties mn2004-4 --sat sipg", "br2, ldg, bo, cng or weighted"},
        {"stability mn2004-4 --nodes 8+", "one size"},
        {"stability mn2004-4 --elements 0", "--elements 0"},
        {"stability mn2004-4 --elements 2000000", "limit"},
        {"stability mn2004-4 --elements 100000 --precision 16000", "MiB"},
        {"stability mn2004-4 --precision 1000000000", "--precision"},
        {"stability mn2004-4 --boundary dx", "dd, dn, nd, nn or periodic"},
        {"stability mn2004-4 --penalty-scale -1", "negative"},
        {"converge mn2004-4 --elements 4,2", "rising"},
        {"converge mn2004-4 --elements 1,,2", "--elements"},
        {"show mn2004-4 --nodes 100000000", "matrices are given on up to"},
        {"show mn2004-4 --interval 1 0", "below the right end"},
        {"import", "needs --H"}};
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        assert_rejected(commands[k][1], "%s", commands[k][0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_reads_the_same_in_every_dialect),
        cmocka_unit_test(every_catalogue_operator_is_written_as_it_is_read),
        cmocka_unit_test(a_malformed_file_gets_its_place_and_cause),
        cmocka_unit_test(a_damaged_first_value_is_not_taken_for_a_title),
        cmocka_unit_test(senseless_options_are_refused)};
    return RUN_TESTS(tests);
}
