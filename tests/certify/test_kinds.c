/* Upwind pairs, dissipation, D3, D4, periodic stencils, and operators that lack D1 or D2. */
#include "operator/compress.h"
#include "support/checking.h"

#define SECOND_ORDER "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n"
#define RING "periodic = yes\n"

static const json_t *check_text(const char *text, const char *options)
{
    return check_of(parse_operator(text), options);
}

TEST(the_whole_catalogue_is_decided)
{
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        const char *name = sbp_catalogue_name(k);
        sbp_operator *op = load_operator(name);
        const bool wrong = strcmp(name, "dz2015-hgtl-8") == 0 || strcmp(name, "dz2015-csbp-8") == 0;
        const bool rounded = sbp_operator_is_rounded(op);
        assert_verdict(check_of(op, ""), wrong ? "refuted" : rounded ? "approximate" : "certified");
    }
}

TEST(a_dissipation_has_its_rank_reported)
{
    assert_string_equal(json_text_at(check_of(load_operator("msn2004-6"), ""), "dissipation_rank"),
                        "n - 3");
    assert_string_equal(
        json_text_at(check_of(load_operator("msn2004-4"), "nodes 20"), "dissipation_rank"), "18");
    /* Without its first difference, the dissipation leaves the end nodes alone. */
    const char *gapped = SECOND_ORDER "[A]\n0\n0 -1 1\n[A interior]\n1 -2 1\n";
    const json_t *report = check_text(gapped, "nodes 9");
    assert_verdict(report, "certified");
    assert_fails(report, "a-rank", "A u = 0 for");
    assert_string_equal(json_text_at(report, "dissipation_rank"), "6");
}

TEST(each_identity_of_the_new_kinds_can_fail)
{
    const char *const faults[][5] = {
        {"m2017-2", "[D-]\n-1 1\n-1 1", "[D-]\n-1 1\n-1/2 0 1/2", "sbp-identity", "Q+ + Q-ᵀ - E"},
        {"m2017-2", "[D-]\n-1 1", "[D-]\n-2 2", "d1-accuracy", "D- u has the residual 1"},
        {"m2017-2", "-3 5 -2", "-3 4 -1", "d1-accuracy", "D+ u has the residual 1"},
        {"msn2004-4", "a-degree = 1", "a-degree = 2", "a-accuracy", "degree 2"},
        {"msn2004-4", "-48/17 96/17 -48/17", "-1 2 -1", "a-conservative", "column"},
        {"m2014-2", "1/16 -5/8 17/16 0 -1 1/2\n", "", "d3-identity", "S + Sᵀ"},
        {"m2014-2", "d3-degree = 1", "d3-degree = 3", "d3-accuracy", "D3 u"},
        {"m2014-2", "d4-degree = 2", "d4-degree = 3", "d4-accuracy", "D4 u"},
        {"m2014-2", "8/5 -24/5 24/5 -8/5", "1 -3 3 -1", "n-symmetric", "N(1,"},
        {"m2014-2", "[Db2]\n1 -2 1", "[Db2]\n2 -4 2", "db2-accuracy", "residual 2"},
        {"m2014-2", "[Db3]\n-1 3 -3 1", "[Db3]\n1 -3 3 -1", "db3-accuracy", "residual -12"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        const json_t *report =
            check_of(changed_operator(faults[k][0], faults[k][1], faults[k][2]), "");
        assert_verdict(report, "refuted");
        assert_fails(report, faults[k][3], faults[k][4]);
    }
}

TEST(a_pair_that_is_exchanged_is_not_dissipative)
{
    const json_t *report = check_text("degree = 1\n[H]\n1/4 5/4\n[D-]\n-3 5 -2\n-1/5 -1 8/5 -2/5\n"
                                      "[D+]\n-1 1\n-1 1\n[D+ interior]\n1/2 -2 3/2 0 0\n",
                                      "");
    assert_status(report, "sbp-identity", "proved");
    assert_fails(report, "upwind-dissipative", "uᵀ(Q- - Q+)u = -");
    assert_fails(check_text(SECOND_ORDER "[A]\n2 -2\n[A interior]\n-1 2 -1\n", ""), "a-dissipative",
                 "uᵀ(-H A)u = -1");
}

/* m2014-2 with N = Σ w_i (Δ²)_iᵀ (Δ²)_i, whose first and last weight are given. */
static sbp_operator *beam_with_end_weight(slong weight)
{
    enum { SIZE = 21 };
    fmpq second[] = {{1, 1}, {-2, 1}, {1, 1}};
    const fmpq end_weight = {weight, 1};
    sbp_band N = {0};
    sbp_band_zero(&N, SIZE);
    for (slong i = 0; i + 2 < SIZE; i++) {
        const sbp_row row = {i, 3, second};
        sbp_band_add_outer(&N, &row, &row, i == 0 || i + 3 == SIZE ? &end_weight : sbp_one);
    }
    sbp_operator *op = changed_operator("m2014-2", "d4-degree = 2", "d4-degree = 1");
    op->stated_as[SBP_PART_D4] = SBP_VIEW_FORM;
    sbp_operator_set_matrix(op, SBP_PART_D4, &N);
    sbp_band_clear(&N);
    return op;
}

TEST(the_sign_and_the_nullspace_of_n_can_fail)
{
    assert_verdict(check_of(beam_with_end_weight(1), ""), "certified");
    assert_fails(check_of(beam_with_end_weight(-1), "nodes 30+"), "n-semidefinite", "uᵀNu = -");
    const json_t *report = check_of(beam_with_end_weight(0), "");
    assert_status(report, "n-semidefinite", "proved");
    assert_fails(report, "n-nullspace", "N u = 0 for");
}

/* The same matrices, given whole. */
static sbp_operator *of_fixed_size(const char *name, slong size)
{
    sbp_operator *op = load_operator(name);
    sbp_operator *whole = sbp_operator_new();
    sbp_matrices m;
    sbp_band a = {0};
    sbp_matrices_init(&m, op, size);
    whole->size = size;
    fmpq_set(whole->right, m.space.ends + 1);
    fmpq_set(whole->tolerance, op->tolerance);
    sbp_table_set_rows(whole->sections, &(const sbp_row){0, size, m.space.x}, 1);
    for (sbp_part part = SBP_PART_H; part < SBP_PART_COUNT; part++) {
        const bool at_ends = sbp_parts[part].shape == SBP_SHAPE_END_ROW;
        whole->degrees[part] = op->degrees[part];
        sbp_band_zero(&a, 2);
        for (int side = 0; at_ends && side < 2; side++) {
            sbp_matrices_get_end_row(a.rows + side, &m, part, side, NULL);
        }
        if (sbp_operator_states(op, part)) {
            if (!at_ends) {
                sbp_matrices_get(&a, &m, part, SBP_VIEW_PLAIN, NULL);
            }
            sbp_table_set_rows(whole->sections + sbp_closure_section(part), a.rows, a.size);
        }
    }
    sbp_band_clear(&a);
    sbp_matrices_clear(&m);
    sbp_operator_free(op);
    op = load_operator(operator_file(whole));
    sbp_operator_free(whole);
    return op;
}

TEST(each_kind_may_have_a_fixed_size)
{
    assert_verdict(check_of(of_fixed_size("m2017-5", 13), ""), "certified");
    assert_verdict(check_of(of_fixed_size("mnw2026-4", 12), ""), "approximate");
    assert_verdict(check_of(of_fixed_size("msn2004-4", 10), ""), "certified");
    assert_verdict(check_of(of_fixed_size("m2014-4", 15), ""), "certified");
}

TEST(a_periodic_stencil_is_decided_from_its_symbol)
{
    const json_t *report = check_text(RING "degree = 2\n[D1 interior]\n-1/2 0 1/2\n", "");
    assert_verdict(report, "certified");
    assert_fails(report, "d1-nullspace", "on 4 nodes");
    assert_verdict(check_text(RING "d2-degree = 3\n[D2 interior]\n1 -2 1\n", ""), "certified");
    assert_verdict(check_text(RING "a-degree = 3\n[A interior]\n-1 4 -6 4 -1\n", ""), "certified");
    assert_verdict(
        check_text(RING "[D4 interior]\n1 -4 6 -4 1\n[D3 interior]\n-1/2 1 0 -1 1/2\n", ""),
        "certified");
    assert_fails(check_text(RING "[D3 interior]\n1/2 -1 0 1 -1/2\n", ""), "d3-accuracy",
                 "degree 3");
    assert_fails(check_text(RING "degree = 1\n[D1 interior]\n0 -1 1\n", ""), "sbp-identity",
                 "Q + Qᵀ");
    assert_fails(check_text(RING "degree = 1\n[D+ interior]\n-1 1 0\n", ""), "upwind-dissipative",
                 "on 3 nodes");
    /* The symbol of M is s (1 - 1.001 s / 4) for s = 2 - 2 cos θ, negative only near π. */
    const char *barely = RING "degree = 1\n[D2 interior]\n0.25025 -0.001 -0.4985 -0.001 0.25025\n";
    assert_verdict(check_text(barely, "nodes 7"), "certified");
    assert_int_equal(json_integer_value(json_at(check_text(barely, "nodes 7+"), "failing_nodes")),
                     8);
    assert_verdict(check_text(barely, "nodes 49"), "certified");
    assert_verdict(check_text(barely, "nodes 51"), "refuted");
}

TEST(a_periodic_stencil_may_have_a_variable_coefficient)
{
    const char *sound =
        RING "degree = 1\n[M lambda interior]\n1/2 -1/2 0\n-1/2 1 -1/2\n0 -1/2 1/2\n";
    assert_verdict(check_text(sound, ""), "certified");
    /* The same sum for λ = 1, from a block that is indefinite. */
    const char *unsound = RING "d2-degree = 1\n[M lambda interior]\n2 -2 0\n-2 1 1\n0 1 -1\n";
    assert_verdict(check_text(unsound, "lambda 1"), "certified");
    assert_fails(check_text(unsound, ""), "m-semidefinite", "with λ = ");
}

TEST(no_alarm_is_raised_about_a_part_that_the_user_lacks)
{
    const char *d2_alone =
        "d2-degree = 2\n[H]\n1/2\n[D2]\n1 -2 1\n[D2 interior]\n1 -2 1\n[Db]\n-3/2 2 -1/2\n";
    const json_t *report = check_text(d2_alone, "");
    assert_verdict(report, "certified");
    assert_status(report, "sbp-identity", "skipped");
    assert_rejected("has no D1", "check --wide %s", scratch_file("alone.sbp", d2_alone));

    sbp_operator *block_norm = load_operator("ma2013-4");
    sbp_operator *d1_alone = sbp_operator_wide(block_norm);
    assert_verdict(check_of(sbp_operator_copy(d1_alone), ""), "refuted");
    d1_alone->no_second_derivative = true;
    report = check_of(load_operator(operator_file(d1_alone)), "");
    assert_verdict(report, "certified");
    assert_status(report, "m-semidefinite", "failed");
    assert_false(is_required(report, "m-semidefinite"));
    sbp_operator_free(d1_alone);
    sbp_operator_free(block_norm);
}

TEST(the_wide_stencil_hides_no_other_part)
{
    const char *wrong = SECOND_ORDER "[A]\n2 -2\n[A interior]\n-1 2 -1\n";
    assert_status(run_json(1, "check --wide %s", scratch_file("wrong.sbp", wrong)), "a-dissipative",
                  "failed");
    assert_contains(run(SBPCERT " check --wide m2014-2").err, "D4 is left out");
    const char *alone = scratch_file("alone.sbp", "second-derivative = none\n" SECOND_ORDER);
    assert_string_equal(json_text_at(run_json(0, "penalties %s --nodes 5", alone), "q0"), "2");
}

TEST(a_reported_check_decides_when_it_is_required)
{
    assert_verdict(check_of(load_operator("mn2004-6"), "require compatible"), "refuted");
    assert_verdict(check_of(load_operator("mn2004-4"), "require compatible,db-invertible"),
                   "certified");
    assert_verdict(check_of(load_operator("mn2004-4"), "require a-dissipative"), "undecided");
    run_json(1, "check ma2013-4 --require db-invertible --require m-symmetric");
    assert_rejected("--require", "check mn2004-4 --require compatibel");
}

TEST(a_failure_for_one_lambda_is_not_called_one_for_every_lambda)
{
    const char *last = strstr(run(SBPCERT " check ma2013-4 --wide").out, "\nrefuted: ");
    assert_non_null(last);
    assert_null(strstr(last, "every positive"));
}

TEST(a_closure_below_its_interior_order_is_remarked_on)
{
    assert_contains(json_text_at(check_of(load_operator("m2014-4"), "nodes 12"), "note"),
                    "the closure of D1 has the degree 1, below the 2 that its interior order 4");
    assert_null(json_object_get(check_of(load_operator("mn2004-8"), "nodes 16"), "note"));
    assert_null(json_object_get(check_of(load_operator("m2017-5"), "nodes 16"), "note"));
}

TEST(parts_that_do_not_go_together_are_refused)
{
    const char *const files[][2] = {
        {"degree = 1\n[H]\n1/2\n[D+]\n-1 1\n[D+ interior]\n0 -1 1\n", "[D-] is missing"},
        {SECOND_ORDER "[D+]\n-1 1\n", "does not go with an upwind pair"},
        {RING "degree = 1\n[D+ interior]\n0 -1 1\n[D- interior]\n-1 1 0\n", "follows from"},
        {RING SECOND_ORDER, "only interior sections"},
        {RING "size = 9\n[A interior]\n1 -2 1\n", "no 'size'"},
        {"periodic = maybe\n", "yes or no"},
        {"a-degree = 1\n" SECOND_ORDER, "no [A]"},
        {SECOND_ORDER "[D3]\n0\n0\n[D3 interior]\n-1/2 1 0 -1 1/2\n", "[Db] is missing"},
        {SECOND_ORDER "[D1 rounding]\n-1e-3\n", "negative rounding"},
        {SECOND_ORDER "[A rounding]\n1e-3\n", "its rounding has 1"},
        {"degree = 1\n[H]\n1/2\n[D]\n-1 1\n", "unknown section"},
        {"degree = 1\n[H]\n1/2\n[D+]\n-1 1\n[Q-]\n-1 1\n", "give either"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        sbp_error *error = NULL;
        assert_null(sbp_operator_parse(files[k][0], strlen(files[k][0]), "bad.sbp", &error));
        assert_contains(sbp_error_message(error), "bad.sbp:");
        assert_contains(sbp_error_message(error), files[k][1]);
        sbp_error_free(error);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_whole_catalogue_is_decided),
        cmocka_unit_test(a_dissipation_has_its_rank_reported),
        cmocka_unit_test(each_identity_of_the_new_kinds_can_fail),
        cmocka_unit_test(a_pair_that_is_exchanged_is_not_dissipative),
        cmocka_unit_test(the_sign_and_the_nullspace_of_n_can_fail),
        cmocka_unit_test(each_kind_may_have_a_fixed_size),
        cmocka_unit_test(a_periodic_stencil_is_decided_from_its_symbol),
        cmocka_unit_test(a_periodic_stencil_may_have_a_variable_coefficient),
        cmocka_unit_test(no_alarm_is_raised_about_a_part_that_the_user_lacks),
        cmocka_unit_test(the_wide_stencil_hides_no_other_part),
        cmocka_unit_test(a_reported_check_decides_when_it_is_required),
        cmocka_unit_test(a_failure_for_one_lambda_is_not_called_one_for_every_lambda),
        cmocka_unit_test(a_closure_below_its_interior_order_is_remarked_on),
        cmocka_unit_test(parts_that_do_not_go_together_are_refused)};
    return RUN_TESTS(tests);
}
