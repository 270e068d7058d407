#include "support/operators.h"

#include <stdlib.h>

/* It lasts until the next call. */
static const sbp_result *result_of(sbp_result *(*command)(const sbp_operator *, const sbp_setup *,
                                                          sbp_error **),
                                   const sbp_operator *op, const char *option, const char *value)
{
    static sbp_result *last;
    sbp_result_free(last);
    last = NULL;
    if (op != NULL) {
        sbp_setup *setup = sbp_setup_new();
        assert_true(option == NULL || sbp_setup_set(setup, option, value, NULL));
        last = command(op, setup, NULL);
        assert_non_null(last);
        sbp_setup_free(setup);
    }
    return last;
}

/* A published operator with the first `old` of its file replaced. */
static sbp_operator *edited(const char *name, const char *old, const char *replacement)
{
    sbp_operator *published = load_operator(name);
    char *text = sbp_operator_write(published);
    const char *place = strstr(text, old);
    assert_non_null(place);
    sbp_buffer changed = {0};
    sbp_buffer_printf(&changed, "%.*s%s%s", (int)(place - text), text, replacement,
                      place + strlen(old));
    sbp_operator *op = parse_operator(changed.data);
    sbp_buffer_clear(&changed);
    sbp_string_free(text);
    sbp_operator_free(published);
    return op;
}

static void assert_cause(const sbp_operator *op, const char *cause)
{
    char *found = sbp_result_get(result_of(sbp_run_check, op, NULL, NULL), "cause");
    assert_non_null(found);
    assert_string_equal(found, cause);
    sbp_string_free(found);
}

/* Takes over the operator. */
static void assert_named_and_undone(sbp_operator *op, const char *name, const char *cause)
{
    assert_cause(op, cause);
    const sbp_result *repair = result_of(sbp_run_repair, op, "apply-suspects", "yes");
    assert_int_equal(sbp_result_verdict(repair), SBP_VERDICT_CERTIFIED);
    sbp_operator *published = load_operator(name);
    char *expected = sbp_operator_write(published);
    char *found = sbp_operator_write(sbp_result_operator(repair));
    assert_string_equal(strstr(found, "\n["), strstr(expected, "\n["));
    sbp_string_free(found);
    sbp_string_free(expected);
    sbp_operator_free(published);
    sbp_operator_free(op);
}

TEST(faults_of_public_solvers_are_named_and_undone)
{
    static const char *const cases[][3] = {
        {CASES "db-negated.sbp", "mn2004-4", "[Db] has the wrong sign"},
        {CASES "stencil-negated.sbp", "mn2004-6", "the stencil [D2 interior] has the wrong sign"},
        {CASES "stencil-shifted.sbp", "mn2004-4",
         "the stencil [D1 interior] is shifted 1 column too far right"},
        {CASES "row-shifted.sbp", "mn2004-4", "row 4 of [D2] is shifted 1 column too far right"},
        {CASES "rows-swapped.sbp", "mn2004-6", "rows 3 and 4 of [D1] are exchanged"},
        {CASES "blocks-swapped.sbp", "m2012-4", "[M lambda 2] and [M lambda 3] are exchanged"},
        {CASES "several-in-a-row.sbp", "mn2004-6",
         "row 2 of [D1] has 3 wrong entries, in columns 1, 3 and 4"},
        {CASES "closure-too-short.sbp", "m2014-2",
         "[D3] needs a fourth closure row, 1/16 -5/8 17/16 0 -1 1/2"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_named_and_undone(load_operator(cases[k][0]), cases[k][1], cases[k][2]);
    }
}

TEST(each_kind_of_fault_has_its_sentence)
{
    static const char *const cases[][4] = {
        {"mn2004-4", "17/48 59/48 43/48 49/48", "48/17 48/59 48/43 48/49",
         "[H] is the inverse of the norm"},
        {"mn2004-4", "17/48 59/48 43/48 49/48", "49/48 43/48 59/48 17/48", "[H] is reversed"},
        {"mn2004-4", "2 -5 4 -1", "-54/17 59/17 -4/17 -1/17", "the boundary term of D2 is missing"},
        {"mn2004-4", "-11/6 3 -3/2 1/3", "-11 18 -9 2", "[Db] is 6 times what it should be"},
        {"mn2004-4", "1/12 -2/3 0 2/3 -1/12", "1/21 -2/3 0 2/3 -1/21",
         "the stencil [D1 interior] has 1/21 for 1/12 at offset -2 and -1/21 for -1/12 at offset "
         "2"},
        {"mn2004-4", "-1/2 0 1/2\n", "", "[D1] lacks its closure row 2, -1/2 0 1/2"},
        {"mn2004-2", "-1 1\n", "-1/2 1/2\n", "Q is given for D1"},
        {"m2017-3", "0 -1/3 -1/2 1 -1/6", "1/6 -1 1/2 1/3 0",
         "the stencil [D+ interior] is the mirror image of the right one, and so leans the wrong "
         "way"},
        {"m2014-2", "[Db3]\n-1 3 -3 1", "[Db3]\n1 -3 3 -1", "[Db3] has the wrong sign"},
        {"dz2015-hgtl-4", "0 12/13 2", "0 9/10 2", "[nodes] has 9/10 for 12/13 in column 2"}};
    for (slong k = 0; k < SBP_COUNT(cases) - 1; k++) {
        assert_named_and_undone(edited(cases[k][0], cases[k][1], cases[k][2]), cases[k][0],
                                cases[k][3]);
    }
    const char *const *node = cases[SBP_COUNT(cases) - 1];
    sbp_operator *op = edited(node[0], node[1], node[2]);
    assert_cause(op, node[3]);
    sbp_operator_free(op);
}

TEST(a_wrong_power_of_h_is_named)
{
    sbp_operator *op = parse_operator("degree = 1\nsize = 4\ninterval = 0 1\n[H]\n1/6 1/3 1/3 1/6\n"
                                      "[D1]\n-1 1\n-1/2 0 1/2\n0 -1/2 0 1/2\n0 0 -1 1\n");
    assert_cause(op, "[D1] has the wrong power of h: it is h^1 = 1/3 times what it should be");
    sbp_operator_free(op);
}

TEST(a_dissipation_of_the_wrong_sign_is_named)
{
    sbp_operator *op = load_operator("msn2004-4");
    for (slong s = sbp_closure_section(SBP_PART_A); s <= sbp_stencil_section(SBP_PART_A); s++) {
        for (slong i = 0; i < op->sections[s].count; i++) {
            sbp_row_scale(op->sections[s].rows + i, sbp_minus_one);
        }
    }
    assert_named_and_undone(op, "msn2004-4", "all of A has the wrong sign");
    assert_named_and_undone(
        parse_operator("degree = 1\n[H]\n5/12 13/12\n[D-]\n-7/5 9/5 -2/5\n-5/13 -5/13 12/13 -2/13\n"
                       "[D+]\n-1 1\n-9/13 5/13 4/13\n[D+ interior]\n1/6 -1 1/2 1/3 0\n"),
        "m2017-3", "[D+] and [D-] are exchanged");
}

TEST(suspects_keep_their_shape_and_follow_the_cause)
{
    const json_t *report = run_json(1, "check " CASES "two-typos.sbp --nodes 12");
    char *found = json_dumps(json_at(report, "suspects"), JSON_COMPACT);
    assert_int_equal(json_array_size(json_at(report, "suspects")), 2);
    assert_contains(found,
                    "\"D2\",\"row\":3,\"column\":4,\"found\":\"9/43\",\"expected\":\"59/43\"");
    assert_contains(found, "\"row\":4,\"column\":4,\"found\":\"118/49\",\"expected\":\"-118/49\"");
    free(found);
    const char *text = run(SBPCERT " check " CASES "two-typos.sbp").out;
    assert_contains(text, "cause: row 3 of [D2] has 9/43 for 59/43 in column 4; and row 4");
    assert_true(strstr(text, "cause:") < strstr(text, "norm-positive"));
    assert_contains(text, "20:21: suspect: [D2] row 3, column 4 is 9/43, and should be 59/43");
}

TEST(what_has_no_simple_cause_gets_none)
{
    sbp_operator *ops[] = {load_operator(CASES "indefinite-m.sbp"),
                           edited("mn2004-4", "degree = 2", "degree = 3")};
    for (slong k = 0; k < SBP_COUNT(ops); k++) {
        const sbp_result *check = result_of(sbp_run_check, ops[k], NULL, NULL);
        assert_int_equal(sbp_result_verdict(check), SBP_VERDICT_REFUTED);
        assert_null(sbp_result_get(check, "suspects.0"));
        sbp_operator_free(ops[k]);
    }
    assert_rejected("or it is shifted too far", "check %s",
                    scratch_file("shifted.sbp", "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n"
                                                "[D1 interior]\n0 0 -1/2 0 1/2\n"));
}

static void assert_repaired(const sbp_operator *op, const char *lambda, const char *remark)
{
    const sbp_result *repair = result_of(sbp_run_repair, op, lambda ? "lambda" : NULL, lambda);
    assert_int_equal(sbp_result_verdict(repair), SBP_VERDICT_CERTIFIED);
    assert_contains(sbp_result_remarks(repair), remark);
    char *text = sbp_operator_write(sbp_result_operator(repair));
    sbp_operator *exact = parse_operator(text);
    assert_false(sbp_operator_is_rounded(exact));
    assert_int_equal(sbp_operator_has_blocks(exact), sbp_operator_has_blocks(op) && lambda == NULL);
    assert_int_equal(sbp_result_verdict(result_of(sbp_run_check, exact, NULL, NULL)),
                     SBP_VERDICT_CERTIFIED);
    sbp_operator_free(exact);
    sbp_string_free(text);
}

TEST(rounded_operators_are_repaired)
{
    static const char *const cases[][3] = {{CASES "rounded-entry.sbp", NULL, "1 simple fraction"},
                                           {"ddst2007-6", NULL, "the largest change is"},
                                           {"dz2015-hgt-4", "1", "the largest change is"},
                                           {"dz2015-hgt-4", NULL, "the largest change is"},
                                           {"dz2015-csbp-4", NULL, "the largest change is"},
                                           {"maw2018-accurate-4", NULL, "the largest change is"},
                                           {"maw2018-minimal-4", NULL, "it has 1 more row"},
                                           {"mnw2026-4", NULL, "the largest change is"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        sbp_operator *op = load_operator(cases[k][0]);
        assert_repaired(op, cases[k][1], cases[k][2]);
        sbp_operator_free(op);
    }
}

TEST(tables_with_the_rounding_of_each_entry_are_repaired)
{
    const char *const names[] = {"mn2004-6", "ma2013-4", "m2012-4",   "m2017-5",
                                 "m2017-6",  "m2014-4",  "msn2004-6", "mnw2026-4"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        sbp_operator *op = load_operator(names[k]);
        round_entries(op, 7);
        assert_repaired(op, NULL, "the largest change is");
        sbp_operator_free(op);
    }
}

TEST(repair_leaves_an_exact_operator_and_refuses_a_wrong_one)
{
    char *shown = sbp_copy_string(run(SBPCERT " show m2012-4").out);
    assert_string_equal(run(SBPCERT " repair m2012-4").out, shown);
    flint_free(shown);
    const outcome refused = run(SBPCERT " repair " CASES "two-typos.sbp");
    assert_int_equal(refused.status, 1);
    assert_string_equal(refused.out, "");
    assert_contains(refused.err, "rounding cannot explain");
    assert_int_equal(run(SBPCERT " repair " CASES "indefinite-m.sbp").status, 1);
    const char *gauss =
        scratch_file("gauss.sbp", "degree = 1\nsize = 2\ninterval = -1 1\ntolerance = 1e-8\n"
                                  "[nodes]\n-0.5773502692 0.5773502692\n[H]\n1 1\n"
                                  "[R]\n1.3660254038 -0.3660254038\n-0.3660254038 1.3660254038\n"
                                  "[D1]\n-0.8660254038 0.8660254038\n-0.8660254038 0.8660254038\n");
    assert_int_equal(run(SBPCERT " repair %s", gauss).status, 0);
    const char *lobatto = scratch_file(
        "lobatto.sbp",
        "degree = 3\nsize = 4\ninterval = -1 1\ntolerance = 1e-8\n"
        "[nodes]\n-1 -0.4472135955 0.4472135955 1\n[H]\n1/6 5/6 5/6 1/6\n[D1]\n"
        "-3 4.0450849719 -1.5450849719 1/2\n-0.8090169944 0 1.1180339887 -0.3090169944\n"
        "0.3090169944 -1.1180339887 0 0.8090169944\n-1/2 1.5450849719 -4.0450849719 3\n");
    const outcome irrational = run(SBPCERT " repair %s", lobatto);
    assert_int_equal(irrational.status, 0);
    assert_contains(irrational.out, "family = legendre-gauss-lobatto");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faults_of_public_solvers_are_named_and_undone),
        cmocka_unit_test(each_kind_of_fault_has_its_sentence),
        cmocka_unit_test(a_wrong_power_of_h_is_named),
        cmocka_unit_test(a_dissipation_of_the_wrong_sign_is_named),
        cmocka_unit_test(suspects_keep_their_shape_and_follow_the_cause),
        cmocka_unit_test(what_has_no_simple_cause_gets_none),
        cmocka_unit_test(rounded_operators_are_repaired),
        cmocka_unit_test(tables_with_the_rounding_of_each_entry_are_repaired),
        cmocka_unit_test(repair_leaves_an_exact_operator_and_refuses_a_wrong_one)};
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    result_of(sbp_run_check, NULL, NULL, NULL);
    return finish_tests(failures);
}
