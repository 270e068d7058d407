/* Closures that are given as a corner, in each convention, are named and read so. */
#include "judge/problem.h"
#include "operator/compress.h"
#include "search/faults/diagnosis.h"
#include "support/operators.h"

enum { NO_TERM = 1, NO_OVERLAP = 2, UPPER = 4, LOWER = 8 };

static void leave_out(sbp_operator *op, sbp_part part, int convention)
{
    sbp_table *table = sbp_operator_table(op, sbp_closure_section(part));
    for (slong i = 0; i < table->count; i++) {
        for (slong j = 0; j < sbp_row_end(table->rows + i); j++) {
            const int place = j >= table->count ? NO_OVERLAP
                              : i > j           ? UPPER
                              : i < j           ? LOWER
                              : i == 0          ? NO_TERM
                                                : 0;
            if ((convention & place) != 0) {
                fmpq_zero(sbp_row_slot(table->rows + i, j));
            }
        }
    }
}

static void assert_named(const sbp_operator *right, sbp_part part, int convention)
{
    sbp_operator *op = sbp_operator_copy(right);
    sbp_problem scope;
    sbp_diagnosis diagnosis;
    leave_out(op, part, convention);
    assert_true(sbp_problem_init(&scope, right, NULL, 1, NULL));
    sbp_diagnose(&diagnosis, op, &scope, true);
    assert_true(diagnosis.is_convention);
    assert_int_equal(strstr(diagnosis.cause.data, "skew corner, without the -1/2") != NULL,
                     (convention & NO_TERM) != 0);
    assert_int_equal(strstr(diagnosis.cause.data, "overlap") != NULL,
                     (convention & NO_OVERLAP) != 0);
    assert_int_equal(strstr(diagnosis.cause.data, "upper triangle") != NULL,
                     (convention & UPPER) != 0);
    for (slong i = 0; i < sbp_closure(right, part)->count; i++) {
        assert_true(sbp_row_equal(sbp_closure(right, part)->rows + i,
                                  sbp_closure(diagnosis.corrected, part)->rows + i));
    }
    sbp_diagnosis_clear(&diagnosis);
    sbp_problem_clear(&scope);
    sbp_operator_free(op);
}

TEST(each_convention_is_named_at_each_order)
{
    static const char *const names[] = {"mn2004-4", "mn2004-6", "mn2004-8"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        sbp_operator *plain = load_operator(names[k]);
        sbp_operator *op = sbp_operator_restate(plain, true);
        for (int convention = 1; convention < UPPER + LOWER; convention++) {
            assert_named(op, SBP_PART_D1, convention);
            if ((convention & NO_TERM) == 0) {
                assert_named(op, SBP_PART_D2, convention);
            }
        }
        assert_named(plain, SBP_PART_D1, NO_OVERLAP);
        sbp_operator_free(op);
        sbp_operator_free(plain);
    }
}

#define HEAD "degree = 2\n[H]\n17/48 59/48 43/48 49/48\n[Q interior]\n1/12 -2/3 0 2/3 -1/12\n[Q]\n"

static void assert_repaired(const char *path, const char *cause, const char *published,
                            const char *matrix)
{
    assert_contains(json_text_at(run_json(1, "check %s", path), "cause"), cause);
    char *expected = sbp_copy_string(
        run(SBPCERT " show %s --nodes 12 --matrix %s --format csv", published, matrix).out);
    assert_true(*expected != '\0');
    assert_string_equal(run(SBPCERT " repair %s --apply-suspects | " SBPCERT
                                    " show - --nodes 12 --matrix %s --format csv",
                            path, matrix)
                            .out,
                        expected);
    flint_free(expected);
}

TEST(one_line_names_it_and_its_advice_works)
{
    const char *out = run(SBPCERT " check " CASES "skew-corner.sbp").out;
    assert_contains(
        out, "cause: [Q] is given as its skew corner, without the -1/2 of the boundary term or "
             "the stencil's overlap. 'sbpcert repair --apply-suspects' reads it so.\n");
    assert_null(strstr(out, "d1-accuracy"));
    assert_repaired(CASES "skew-corner.sbp", "skew corner", "mn2004-4", "D1");
}

TEST(so_it_does_for_other_ways_to_write_a_corner)
{
    static const char *const cases[][2] = {
        {HEAD "59/96 -1/12 -1/32\n59/96 0\n59/96\n", "upper triangle of its skew corner"},
        {HEAD "-1/2 59/96 -1/12 -1/32\n0 59/96 0\n0 59/96\n0\n", "upper triangle of its corner"},
        {HEAD "0 59/96 -1/12 -1/32\n0 0 59/96\n0 0 0 59/96\n", "upper triangle of its skew corner"},
        {HEAD "0 0.6145833333 -0.0833333333 -0.03125\n-0.6145833333 0 0.6145833333\n"
              "0.0833333333 -0.6145833333 0 0.6145833333\n0.03125 0 -0.6145833333\n",
         "skew corner"},
        {"tolerance = 1e-9\n" HEAD
         "0 0.6145833333 -0.0833333333 -0.03125\n0 0 0.6145833333\n0 0 0 0.6145833333\n",
         "skew corner"},
        {HEAD "0 59/96 -1/12 -1/32\n-59/96 0 95/96\n1/12 -59/96 0 59/96\n1/32 0 -59/96\n",
         "overlap; and row 2 of [Q] has 95/96 for 59/96"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_repaired(scratch_file("corner.sbp", cases[k][0]), cases[k][1], "mn2004-4", "D1");
    }
    assert_repaired(scratch_file("pair.sbp",
                                 "degree = 1\n[H]\n5/12 13/12\n[Q+]\n-1/12 3/4\n-5/12 -5/12\n[Q-]\n"
                                 "1/12 5/12\n-3/4 5/12\n[Q+ interior]\n0 -1/3 -1/2 1 -1/6\n"),
                    "[Q+] is given as its corner, without the -1/2", "m2017-3", "D-");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_convention_is_named_at_each_order),
        cmocka_unit_test(one_line_names_it_and_its_advice_works),
        cmocka_unit_test(so_it_does_for_other_ways_to_write_a_corner)};
    return RUN_TESTS(tests);
}
