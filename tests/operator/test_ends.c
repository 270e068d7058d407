/* Operators whose right closure is not the mirror image of the left. */
#include "operator/operator.h"
#include "support/checking.h"
#include "support/dumps.h"

#define LEFT "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n"
/* The last gap is 2. */
#define STRETCHED LEFT "[nodes]\n0\n[nodes right]\n0 2\n[H right]\n1 3/2\n"
#define RIGHT_D1 "[D1 right]\n1/2 -1/2\n1/3 0 -1/3\n"

static void copy_table(sbp_operator *op, slong section, const sbp_operator *from, slong source,
                       int sign)
{
    sbp_table *table = sbp_operator_table(op, section);
    sbp_table_set(table, from->sections + source);
    sbp_table_set(op->rounding + section, from->rounding + source);
    for (slong i = 0; i < table->count; i++) {
        sbp_row_scale(table->rows + i, sign < 0 ? sbp_minus_one : sbp_one);
    }
}

/* The file of an operator with the left end of one, and the right end of another. */
static const char *join(const char *left, const char *right)
{
    sbp_operator *op = load_operator(left);
    sbp_operator *other = load_operator(right);
    const slong count = sbp_operator_block_count(op);
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        sbp_table *closure = op->sections + sbp_closure_section(part);
        if (closure->count == 0 && sbp_closure(other, part)->count > 0) {
            fmpq_set_si(sbp_row_slot(sbp_table_append(closure, 0), 0), part == SBP_PART_R, 1);
        }
        copy_table(op, sbp_right_section(part), other, sbp_closure_section(sbp_parts[part].mirror),
                   sbp_parts[part].mirror_sign);
    }
    for (slong k = 0; k < sbp_operator_block_count(other); k++) {
        copy_table(op, SBP_SECTION_LAMBDA + count + k, other, SBP_SECTION_LAMBDA + k, 1);
    }
    op->right_blocks = sbp_operator_block_count(other);
    if (fmpq_cmp(other->tolerance, op->tolerance) > 0) {
        fmpq_set(op->tolerance, other->tolerance);
    }
    const char *path = operator_file(op);
    sbp_operator_free(other);
    sbp_operator_free(op);
    return path;
}

TEST(a_right_table_counts_from_the_last_row_and_column)
{
    solver_dump dump =
        dump_operator(scratch_file("a.sbp", STRETCHED RIGHT_D1), "x H D1", "6", NULL);
    assert_near(*dump_entry(dump_matrix(&dump, "x"), -1, -1), 6, 0);
    assert_near(*dump_entry(dump_matrix(&dump, "D1"), -1, -1), 0.5, 0);
    assert_near(*dump_entry(dump_matrix(&dump, "D1"), -2, -3), -1.0 / 3, 1e-15);
    dump_clear(&dump);
    const json_t *report = check_of(parse_operator(STRETCHED RIGHT_D1), "");
    assert_verdict(report, "certified");
    assert_string_equal(json_text_at(report, "nodes"), "3+");
}

TEST(each_check_looks_at_the_right_end)
{
    const json_t *report =
        check_of(parse_operator(STRETCHED "[D1 right]\n1/2 -1/2\n1/2 0 -1/2\n"), "");
    assert_fails(report, "d1-accuracy", "row 2");
    assert_status(report, "sbp-identity", "failed");
    assert_string_equal(json_text_at(report, "suspects.0.section"), "D1 right");
    /* The weights keep their sum, so that only the first moments of the two ends differ. */
    assert_fails(check_of(parse_operator(LEFT "[H right]\n1/4 5/4\n[D1 right]\n1 -1\n"), ""),
                 "quadrature", "degree 1");
    assert_fails(check_of(parse_operator(LEFT "[R]\n1\n[R right]\n2\n"), ""), "extrapolation",
                 "right end");
    assert_status(check_of(parse_operator(LEFT "[H right]\n-1/2\n[D1 right]\n1 -1\n"), ""),
                  "norm-positive", "failed");
}

TEST(joined_ends_keep_their_own_penalties)
{
    const char *const names[] = {"dz2015-csbp-4", "dz2015-hgt-4"};
    double q0[2];
    for (int k = 0; k < 2; k++) {
        q0[k] = json_real_at(run_json(0, "penalties %s --nodes 60", names[k]), "q0");
    }
    const char *path = join(names[0], names[1]);
    assert_string_equal(json_text_at(run_json(0, "check %s", path), "lambda"), "every");
    const json_t *values = run_json(0, "penalties %s --nodes 60", path);
    assert_near(json_real_at(values, "q0"), q0[0], 1e-6);
    assert_near(json_real_at(values, "q0_right"), q0[1], 1e-6);
    const double on_one_size = json_real_at(values, "q");
    assert_true(json_real_at(run_json(0, "penalties %s", path), "q") >= on_one_size);
}

TEST(import_finds_both_ends_at_any_precision)
{
    const char *const cases[][3] = {{"mac2014-4", "maw2018-minimal-4", "x H D1"},
                                    {"m2017-4", "mnw2026-4", "x H D+ D-"},
                                    {"dz2015-csbp-4", "dz2015-hgt-4", "x H R D1 Db D2"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        const char *const formats[] = {"%.17g", "%.9e"};
        solver_dump dump = dump_operator(join(cases[k][0], cases[k][1]), cases[k][2], "41", "0 1");
        for (slong f = 0; f < SBP_COUNT(formats); f++) {
            dump_set_format(&dump, formats[f]);
            sbp_result *result = check_dump(&dump);
            char *text = sbp_result_render(result, "text", NULL);
            assert_contains(text, "ends that differ");
            assert_contains(text, "on every size");
            assert_contains(text, "this is about");
            assert_true(sbp_result_verdict(result) <= SBP_VERDICT_APPROXIMATE);
            sbp_string_free(text);
            sbp_result_free(result);
        }
        dump_clear(&dump);
    }
}

TEST(a_wrong_right_end_is_kept_whole_and_located)
{
    solver_dump dump = dump_operator("mn2004-4", "H D1", "30", NULL);
    *dump_entry(dump_matrix(&dump, "D1"), -3, -2) *= 1.01;
    sbp_result *result = check_dump(&dump);
    char *text = sbp_result_render(result, "text", NULL);
    assert_int_equal(sbp_result_verdict(result), SBP_VERDICT_REFUTED);
    assert_contains(text, "row 28 of D1");
    sbp_string_free(text);
    sbp_result_free(result);
    dump_clear(&dump);
}

TEST(what_cannot_hold_a_right_closure_says_so)
{
    const char *const files[][2] = {
        {STRETCHED, "[D1 right] is missing"},
        {LEFT "[R right]\n1\n", "needs the section of the left end"},
        {LEFT "[M lambda right 1]\n1\n", "after those of the left end"},
        {"periodic = yes\ndegree = 1\n[D1 interior]\n-1/2 0 1/2\n[D1 right]\n1\n", "'periodic'"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_rejected(files[k][1], "check %s", scratch_file("b.sbp", files[k][0]));
    }
    const char *path = scratch_file("a.sbp", STRETCHED RIGHT_D1);
    const char *const options[] = {"certificate", "coq"};
    for (slong k = 0; k < SBP_COUNT(options); k++) {
        const outcome result =
            run(BUILD_DIR "/sbpcert check %s --%s %s", path, options[k], scratch_path("proof.v"));
        assert_int_equal(result.status, 2);
        assert_contains(result.err, "mirrors the left closure");
    }
}

/* R Db = 3/2 (-2/3, 1) - 1/2 (0, 1) is exact at the left end, but its second row has no mirror. */
TEST(a_flux_that_takes_rows_of_the_identity_is_checked_at_both_ends)
{
    const char *path = scratch_file("identity.sbp", "d2-degree = 1\n[nodes]\n1/2\n[H]\n1\n"
                                                    "[R]\n3/2 -1/2\n[Db]\n-2/3 1\n[M]\n3/2 -3/2\n"
                                                    "-3/2 5/2 -1\n[M interior]\n-1 2 -1\n");
    const outcome result = run(SBPCERT " check %s --nodes 6+", path);
    assert_int_equal(result.status, 1);
    assert_contains(result.out, "right end, degree 0: for u = 1, R Λ Db u has the residual -1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_right_table_counts_from_the_last_row_and_column),
        cmocka_unit_test(a_flux_that_takes_rows_of_the_identity_is_checked_at_both_ends),
        cmocka_unit_test(each_check_looks_at_the_right_end),
        cmocka_unit_test(joined_ends_keep_their_own_penalties),
        cmocka_unit_test(import_finds_both_ends_at_any_precision),
        cmocka_unit_test(a_wrong_right_end_is_kept_whole_and_located),
        cmocka_unit_test(what_cannot_hold_a_right_closure_says_so)};
    return finish_tests(cmocka_run_group_tests(tests, NULL, NULL));
}
