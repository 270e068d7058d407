#include "exact/ldl.h"
#include "judge/problem.h"
#include "operator/element.h"
#include "penalty/bound.h"
#include "penalty/solve.h"
#include "support/operators.h"

enum { LARGEST = 70 };

/* Plain elimination on that size, with the last unknown pinned. */
static bool is_definite_on(const sbp_operator *op, slong nodes)
{
    sbp_matrices m;
    sbp_element d;
    sbp_band pinned = {0};
    sbp_ldl ldl;
    sbp_matrices_init(&m, op, nodes);
    sbp_element_init(&d, &m, SBP_WITH(SBP_PART_D2), NULL);
    sbp_band_window(&pinned, &d.forms[SBP_PART_D2], 0, nodes - 1);
    sbp_ldl_init(&ldl, &pinned);
    const bool definite = ldl.sign == SBP_SIGN_DEFINITE;
    sbp_ldl_clear(&ldl);
    sbp_band_clear(&pinned);
    sbp_element_clear(&d);
    sbp_matrices_clear(&m);
    return definite;
}

static void assert_bound_covers_each_size(const sbp_operator *op)
{
    sbp_problem problem;
    sbp_corner_values bound;
    fmpq_t largest;
    fmpq_init(largest);
    sbp_problem_init(&problem, op, NULL, 1, NULL);
    sbp_corner_values_init(&bound);
    sbp_corner_values_compute(&bound, &problem, sbp_pencil_kind_of(op));
    assert_int_equal(bound.verdict, SBP_VERDICT_CERTIFIED);
    for (slong n = problem.nodes; n <= 4 * LARGEST; n += n < LARGEST / 2 ? 1 : LARGEST + 1) {
        sbp_corner_values exact;
        sbp_corner_values_init(&exact);
        sbp_corner_values_solve_at(&exact, &problem, sbp_pencil_kind_of(op), n);
        assert_true(sbp_real_is_exact(&exact.q));
        assert_true(fmpq_cmp(exact.q0->upper, bound.q0->upper) <= 0);
        sbp_raise_to(largest, exact.q.upper);
        sbp_corner_values_clear(&exact);
    }
    assert_true(fmpq_cmp(largest, bound.q.upper) <= 0);
    assert_near(fmpq_get_d(bound.q.upper), fmpq_get_d(bound.q.lower), 1e-12);
    assert_near(fmpq_get_d(bound.q.upper), fmpq_get_d(largest), 1e-9);
    sbp_corner_values_clear(&bound);
    fmpq_clear(largest);
}

TEST(every_size_agrees_with_one_size_at_a_time)
{
    uint64_t seed = 4;
    int certified = 0;
    int refuted_late = 0;
    for (int trial = 0; trial < 40; trial++) {
        sbp_operator *op = random_operator(&seed);
        sbp_report *report = sbp_check(op, NULL, NULL);
        const slong failing = sbp_report_failing_nodes(report);
        assert_int_not_equal(sbp_report_verdict(report), SBP_VERDICT_UNDECIDED);
        for (slong n = sbp_operator_smallest_size(op); n <= (failing > 0 ? failing : LARGEST);
             n++) {
            assert_int_equal(is_definite_on(op, n), n != failing);
        }
        if (failing == 0) {
            assert_bound_covers_each_size(op);
        }
        certified += failing == 0;
        refuted_late += failing > sbp_operator_separated_size(op);
        sbp_report_free(report);
        sbp_operator_free(op);
    }
    assert_true(certified >= 5 && refuted_late >= 3);
}

TEST(the_least_failing_size_is_found)
{
    run_json(0, "check " CASES "fails-when-large.sbp --nodes 71");
    run_json(1, "check " CASES "fails-when-large.sbp --nodes 72");
    run_json(1, "check " CASES "fails-when-large.sbp --nodes 100000000");
    const json_t *report = run_json(1, "check " CASES "fails-when-large.sbp --nodes 6+");
    assert_int_equal(json_integer_value(json_at(report, "failing_nodes")), 72);
    assert_contains(json_text_at(run_json(1, "penalties " CASES "fails-when-large.sbp"), "reason"),
                    "indefinite on 72 nodes");
}

TEST(corners_may_differ)
{
    run_json(0, "check " CASES "unequal-corners.sbp");
}

TEST(bounds_on_q_are_sharp)
{
    assert_string_equal(json_text_at(run_json(0, "penalties mn2004-2 --nodes 3+"), "q"), "4");
    assert_string_equal(json_text_at(run_json(0, "penalties mn2004-2 --nodes 5+"), "q"), "5/2");
    const struct {
        const char *name;
        double limit;
    } limits[] = {{"mn2004-4", 3.98635033931081661507},
                  {"mn2004-6", 5.32278704336326047297},
                  {"mn2004-8", 633.62283640349141933257},
                  {"ma2013-4", 5.41516535371464424742}};
    for (slong k = 0; k < SBP_COUNT(limits); k++) {
        const double q =
            json_real_at(run_json(0, "penalties %s --nodes 200+", limits[k].name), "q");
        assert_true(q >= limits[k].limit * (1 - 3e-16));
        assert_near(q, limits[k].limit, 1e-12);
    }
}

TEST(wide_stencils_hold_on_every_size)
{
    for (int k = 0; k < EXACT_COUNT; k++) {
        const char *lambda = exact_operators[k][1] == 'a' ? "--lambda 1" : "";
        const json_t *report = run_json(0, "check %s --wide %s", exact_operators[k], lambda);
        assert_string_equal(json_text_at(report, "verdict"), "certified");
    }
    /* HΛ is not definite for every λ if H is dense. */
    assert_status(run_json(1, "check ma2013-4 --wide"), "m-semidefinite", "failed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_size_agrees_with_one_size_at_a_time),
                                       cmocka_unit_test(the_least_failing_size_is_found),
                                       cmocka_unit_test(corners_may_differ),
                                       cmocka_unit_test(bounds_on_q_are_sharp),
                                       cmocka_unit_test(wide_stencils_hold_on_every_size)};
    return RUN_TESTS(tests);
}
