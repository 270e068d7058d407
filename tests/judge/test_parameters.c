/* Parameters in files, boxes of them, and ranges. The oracle is `check` at single values. */
#include "certify/check.h"
#include "family/dependence.h"
#include "support/operators.h"
#include "support/results.h"

#define ALPHA CASES "free-parameter.sbp"

/* At t = 1, Q annihilates (0, 1, -1, 0, ...). */
static const char moving_q[] = "degree = 1\nparameters = t=0\n[H]\n1/2 1 1 1\n[Q]\n"
                               "-1/2 1/2-1/6*t 1/3*t -1/6*t\n"
                               "-1/2+1/6*t 0 1/2-1/2*t 1/3*t\n"
                               "-1/3*t -1/2+1/2*t 0 1/2-1/6*t\n"
                               "1/6*t -1/3*t -1/2+1/6*t 0 1/2\n"
                               "[Q interior]\n-1/2 0 1/2\n";

/* Both t = 0 and t = 1 are right, but H D1 is quadratic in t. */
static const char quadratic[] = "degree = 1\nparameters = t=0\n[H]\n1/2+1/4*t 1-1/2*t 1+1/4*t\n"
                                "[D1]\n-1+1/3*t 1-2/3*t 1/3*t\n-1/2 0 1/2\n"
                                "-1/5*t -1/2+3/10*t 0 1/2-1/10*t\n[D1 interior]\n-1/2 0 1/2\n";

static const char dissipation[] = "degree = 2\nperiodic = yes\na-degree = 1\nparameters = c=1/3\n"
                                  "[D1 interior]\n-1/2 0 1/2\n[A interior]\nc -2*c c\n";

static void assert_text(const json_t *root, const char *path, const char *expected)
{
    assert_string_equal(json_text_at(root, path), expected);
}

static sbp_verdict verdict_of(const char *path, sbp_setup *setup)
{
    sbp_operator *op = load_operator(path);
    sbp_report *report = sbp_check(op, setup, NULL);
    assert_non_null(report);
    const sbp_verdict verdict = sbp_report_verdict(report);
    sbp_report_free(report);
    sbp_operator_free(op);
    sbp_setup_free(setup);
    return verdict;
}

static const char *derived_file(sbp_setup *setup)
{
    sbp_result *result = sbp_run_derive(setup, NULL);
    const char *path = operator_file(sbp_result_operator(result));
    sbp_result_free(result);
    sbp_setup_free(setup);
    return path;
}

TEST(expressions_are_written_back)
{
    sbp_operator *op =
        parse_operator("degree = 1\nparameters = a=1/2, β2 = -3\n[H]\na\n1\n[D1]\n"
                       "-a-a 4+β2+0*a\n-1/2 1e-1*a-0.05 +a\n[D1 interior]\n-a 0 a\n");
    char *text = sbp_operator_write(op);
    assert_contains(text, "parameters = a=1/2 β2=-3\n\n[H]\na 1\n\n[D1]\n-2*a 4+β2\n"
                          "-1/2 -1/20+1/10*a a\n\n[D1 interior]\n-a 0 a\n");
    assert_int_equal(verdict_of(scratch_file("again.sbp", text), NULL), SBP_VERDICT_CERTIFIED);
    sbp_string_free(text);
    sbp_operator_free(op);
    json_t *shown = ask(sbp_run_show, ALPHA, setup_from("set=alpha=1/3"));
    assert_contains(json_text_at(shown, "file"), "parameters = alpha=1/3\n");
    assert_contains(json_text_at(shown, "file"), "\n-19697/12960+1/180*alpha ");
    json_decref(shown);
}

TEST(a_bad_expression_has_its_line_and_cause)
{
    static const char *const cases[][3] = {
        {"a=1", "b", ":4:1: unknown parameter"},  {"a=1", "1+2*b", ":4:5: unknown parameter"},
        {"a=1", "a*2", ":4:2: a term is"},        {"a=1", "a*a", ":4:2: a term is"},
        {"a=1", "2a", ":4:2: a term is"},         {"f=1", "2.0f", "a term is"},
        {"a=1", "a/2", ":4:2: a term is"},        {"a=1", "1 - a", ":4:3: a term is"},
        {"a=1", "1/0*a", "division by zero"},     {"", "1-a", "no line 'parameters"},
        {"a", "1", ":2:14: expected NAME=VALUE"}, {"a=1 a=2", "1", ":2:18: this parameter is"},
        {"a=b", "1", ":2:16: expected a number"}, {"a=1:2", "1", "is one number"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        sbp_buffer text = {0};
        sbp_error *error = NULL;
        sbp_buffer_printf(&text, "degree = 1\nparameters = %s\n[H]\n%s\n", cases[k][0],
                          cases[k][1]);
        assert_null(sbp_operator_parse(text.data, text.length, "bad", &error));
        assert_contains(sbp_error_message(error), cases[k][2]);
        sbp_error_free(error);
        sbp_buffer_clear(&text);
    }
    assert_refused("no parameter 'b'; it has alpha", sbp_run_check, ALPHA, setup_from("set=b=1"));
    assert_refused("it has none", sbp_run_penalties, "mn2004-4", setup_from("set=b=1"));
    assert_refused("set twice", sbp_run_check, ALPHA, setup_from("set=alpha=1,alpha=2"));
    assert_bad_value("lower value comes first", "set", "alpha=2:1");
    assert_refused("only check", sbp_run_penalties, ALPHA, setup_from("set=alpha=1:2"));
    assert_bad_value("expected NAME=VALUE", "set", "alpha");
    assert_refused("no parameter 'b'", sbp_run_range, ALPHA, setup_from("parameter=b"));
    assert_refused("needs `parameter`", sbp_run_range, "mn2004-4", NULL);
}

TEST(a_value_serves_every_command)
{
    const command_function commands[] = {sbp_run_penalties, sbp_run_stability, sbp_run_converge,
                                         sbp_run_matrices, sbp_run_repair};
    json_t *shown = ask(sbp_run_repair, ALPHA, setup_from("set=alpha=500"));
    assert_null(strstr(json_text_at(shown, "file"), "alpha"));
    const char *member = scratch_file("member.sbp", json_text_at(shown, "file"));
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        json_t *set = ask(commands[k], ALPHA, setup_from("nodes=14 elements=2 set=alpha=500"));
        json_t *unset = ask(commands[k], ALPHA, setup_from("nodes=14 elements=2"));
        json_t *literal = ask(commands[k], member, setup_from("nodes=14 elements=2"));
        assert_true(json_equal(set, literal));
        assert_false(json_equal(set, unset));
        json_decref(literal);
        json_decref(unset);
        json_decref(set);
    }
    json_decref(shown);
    sbp_operator *op = load_operator(ALPHA);
    sbp_setup *setup = setup_from("set=alpha=481");
    sbp_penalties *penalties = sbp_penalties_compute(op, setup, NULL, NULL);
    assert_int_equal(sbp_penalties_verdict(penalties), SBP_VERDICT_REFUTED);
    sbp_penalties_free(penalties);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(a_box_is_proved_or_names_its_failing_values)
{
    json_t *report = ask(sbp_run_check, ALPHA, setup_from("set=alpha=481.35:1e6"));
    assert_text(report, "verdict", "certified");
    assert_text(report, "box.alpha.high", "1000000");
    json_decref(report);
    report = ask(sbp_run_check, ALPHA, setup_from("set=alpha=481.34:500"));
    assert_status(report, "m-semidefinite", "failed");
    assert_text(report, "failing_values.alpha", "24067/50");
    json_decref(report);
    const outcome proof = run(SBPCERT " check " ALPHA " --set alpha=490:491 --certificate %s",
                              scratch_path("box.txt"));
    assert_int_equal(proof.status, 2);
    assert_contains(proof.err, "one value of each parameter");
}

TEST(right_corners_do_not_prove_a_box)
{
    const char *path = scratch_file("quadratic.sbp", quadratic);
    assert_int_equal(verdict_of(path, setup_from("set=t=0")), SBP_VERDICT_CERTIFIED);
    assert_int_equal(verdict_of(path, setup_from("set=t=1")), SBP_VERDICT_CERTIFIED);
    json_t *report = ask(sbp_run_check, path, setup_from("set=t=0:1"));
    assert_text(report, "failing_values.t", "1/2");
    json_decref(report);
    report = ask(sbp_run_range, path, NULL);
    assert_text(report, "low", "0");
    assert_text(report, "high", "0");
    json_decref(report);

    path = scratch_file("moving.sbp", moving_q);
    assert_int_equal(verdict_of(path, setup_from("set=t=0.99")), SBP_VERDICT_CERTIFIED);
    assert_int_equal(verdict_of(path, setup_from("set=t=1.02")), SBP_VERDICT_CERTIFIED);
    report = ask(sbp_run_check, path, setup_from("set=t=0.99:1.02"));
    assert_status(report, "d1-nullspace", "failed");
    assert_text(report, "failing_values.t", "1");
    json_decref(report);
    assert_int_equal(verdict_of(path, setup_from("set=t=-5:1/2")), SBP_VERDICT_CERTIFIED);
}

TEST(a_box_of_several_parameters)
{
    const char *path = derived_file(setup_from("order=6"));
    assert_int_equal(verdict_of(path, setup_from("set=q5_6=0.7:0.9,m6_6=2.7:3")),
                     SBP_VERDICT_CERTIFIED);
    json_t *report = ask(sbp_run_check, path, setup_from("set=q5_6=0.69:0.9,m6_6=2.7:3"));
    assert_status(report, "d1-nullspace", "failed");
    assert_true(json_is_true(json_at(report, "failing_values_rounded")));
    assert_near(json_real_at(report, "failing_values.q5_6"), 0.6905, 1e-3);
    json_decref(report);
    path = derived_file(setup_from("order=2 closure=8 no-d2"));
    assert_refused("limit of 1024", sbp_run_check, path,
                   setup_from("set=h3=1:2,h4=1:2,h5=1:2,h6=1:2,h7=1:2,h8=1:2,q3_4=0:1,q3_5=0:1,"
                              "q3_6=0:1,q3_7=0:1,q3_8=0:1"));
}

TEST(a_rounded_box_is_undecided)
{
    const char *path = scratch_file(
        "rounded.sbp", "degree = 1\ntolerance = 1e-3\nparameters = t=0\n[H]\n0.5001+t\n"
                       "[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n");
    assert_int_equal(verdict_of(path, setup_from("set=t=0:1e-5")), SBP_VERDICT_UNDECIDED);
    json_t *range = ask(sbp_run_range, path, NULL);
    assert_text(range, "verdict", "undecided");
    assert_null(json_object_get(range, "low"));
    json_decref(range);
}

TEST(the_range_of_eriksson_and_wang)
{
    json_t *range = ask(sbp_run_range, ALPHA, setup_from("parameter=alpha"));
    assert_text(range, "low", "481.341085182222");
    assert_text(range, "ended_by.low.check", "m-semidefinite");
    assert_int_equal(json_integer_value(json_at(range, "ended_by.low.nodes")), 12);
    assert_true(json_is_null(json_at(range, "high")));
    json_decref(range);
    range = ask(sbp_run_range, ALPHA, setup_from("nodes=24+ digits=16"));
    assert_text(range, "low", "481.3408873321107");
    json_decref(range);
    assert_int_equal(verdict_of(ALPHA, setup_from("set=alpha=481.341085182221")),
                     SBP_VERDICT_REFUTED);
    range = ask(sbp_run_range, ALPHA, setup_from("set=alpha=400"));
    assert_text(range, "verdict", "refuted");
    json_decref(range);
}

TEST(ranges_end_where_each_kind_of_check_does)
{
    json_t *range = ask(sbp_run_range, scratch_file("a.sbp", dissipation), NULL);
    assert_text(range, "low", "0");
    assert_text(range, "ended_by.low.check", "a-dissipative");
    assert_true(json_is_null(json_at(range, "high")));
    json_decref(range);
    range = ask(sbp_run_range, scratch_file("q.sbp", moving_q),
                setup_from("set=t=0.99 digits=6 nodes=8"));
    assert_text(range, "high", "0.999999");
    assert_text(range, "ended_by.high.check", "d1-nullspace");
    json_decref(range);
    /* M is ΔᵀΔ plus a times the squared second differences, whose symbol is 4 + 16 a at π. */
    range = ask(sbp_run_range,
                scratch_file("m.sbp",
                             "degree = 1\nd2-degree = 1\nparameters = a=0\n[H]\n1/2\n[Db]\n-1 1\n"
                             "[M]\n1+a -1-2*a a\n-1-2*a 2+5*a -1-4*a a\n"
                             "[M interior]\na -1-4*a 2+6*a -1-4*a a\n"),
                NULL);
    assert_text(range, "low", "-0.25");
    assert_true(json_is_null(json_at(range, "ended_by.low.nodes")));
    assert_true(json_is_null(json_at(range, "high")));
    json_decref(range);
    /* The weights are h - 1/2, 3 - 2h and h. */
    const char *path = derived_file(setup_from("order=2 closure=3 no-d2"));
    range = ask(sbp_run_range, path, setup_from("set=h3=1 digits=6"));
    /* A row of Q vanishes with the second weight, and the continuation falls short of that. */
    assert_text(range, "ended_by.high.status", "undecided");
    assert_text(range, "verdict", "undecided");
    json_decref(range);
    range = ask(sbp_run_range, path, setup_from("set=h3=1 digits=6 nodes=8"));
    assert_text(range, "verdict", "certified");
    assert_text(range, "low", "0.500001");
    assert_text(range, "high", "1.49999");
    json_decref(range);
}

/* So a new row in the table of checks is undecided between values until it says why not. */
TEST(only_a_known_sort_of_claim_is_carried_across_a_box)
{
    sbp_operator *op = load_operator(scratch_file("a.sbp", dissipation));
    sbp_dependence dependence = {0};
    sbp_dependence_add(&dependence, op, 0);
    const sbp_problem scope = {.op = op};
    sbp_check_info check = sbp_checks[SBP_CHECK_A_DISSIPATIVE];
    sbp_report report = {.findings[SBP_CHECK_A_DISSIPATIVE].check = &check};
    assert_true(sbp_follows_from_grid(&dependence, &scope, &report, SBP_CHECK_A_DISSIPATIVE));
    check.sort = SBP_CLAIM_INVERTIBLE;
    assert_false(sbp_follows_from_grid(&dependence, &scope, &report, SBP_CHECK_A_DISSIPATIVE));
    sbp_operator_free(op);
}

/* Whatever a random box is said to be, the members at random points in it must agree. */
TEST(boxes_agree_with_their_members)
{
    enum { BOXES = 12, POINTS = 4 };
    const char *path = derived_file(setup_from("order=2 closure=4"));
    uint64_t seed = 13;
    slong certified = 0;
    for (int box = 0; box < BOXES; box++) {
        const slong q = random_between(&seed, 30, 80);
        const slong m = random_between(&seed, 180, 260);
        const slong width = random_between(&seed, 1, 20);
        json_t *report = ask(sbp_run_check, path,
                             setup_from("set=h3=1,h4=1,q3_4=%lde-2:%lde-2,m4_4=%lde-2:%lde-2", q,
                                        q + width, m, m + width));
        const bool holds = strcmp(json_text_at(report, "verdict"), "certified") == 0;
        certified += holds;
        for (int k = 0; holds && k < POINTS; k++) {
            const slong inside = random_between(&seed, q, q + width);
            sbp_setup *point = setup_from("set=h3=1,h4=1,q3_4=%lde-2,m4_4=%lde-2", inside,
                                          random_between(&seed, m, m + width));
            assert_int_equal(verdict_of(path, point), SBP_VERDICT_CERTIFIED);
        }
        if (!holds && json_object_get(report, "failing_values_rounded") == NULL) {
            sbp_setup *point = setup_from("set=h3=1,h4=1,q3_4=%s,m4_4=%s",
                                          json_text_at(report, "failing_values.q3_4"),
                                          json_text_at(report, "failing_values.m4_4"));
            assert_int_equal(verdict_of(path, point), SBP_VERDICT_REFUTED);
        }
        json_decref(report);
    }
    assert_in_range(certified, 1, BOXES - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expressions_are_written_back),
        cmocka_unit_test(a_bad_expression_has_its_line_and_cause),
        cmocka_unit_test(a_value_serves_every_command),
        cmocka_unit_test(a_box_is_proved_or_names_its_failing_values),
        cmocka_unit_test(right_corners_do_not_prove_a_box),
        cmocka_unit_test(a_box_of_several_parameters),
        cmocka_unit_test(a_rounded_box_is_undecided),
        cmocka_unit_test(the_range_of_eriksson_and_wang),
        cmocka_unit_test(ranges_end_where_each_kind_of_check_does),
        cmocka_unit_test(only_a_known_sort_of_claim_is_carried_across_a_box),
        cmocka_unit_test(boxes_agree_with_their_members),
    };
    return RUN_TESTS(tests);
}
