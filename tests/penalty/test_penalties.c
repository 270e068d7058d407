#include "exact/decimal.h"
#include "judge/problem.h"
#include "operator/element.h"
#include "penalty/bound.h"
#include "penalty/penalties.h"
#include "support/operators.h"

/* V⁺ = F (FᵀVF)⁻¹ Fᵀ, where the columns of F are a basis of the range of the symmetric V. */
static void pseudoinverse(fmpq_mat_t V)
{
    const slong n = fmpq_mat_nrows(V);
    fmpq_mat_t reduced, Ft, F, VF, core, solved;
    fmpq_mat_init(reduced, n, n);
    const slong rank = fmpq_mat_rref(reduced, V);
    fmpq_mat_window_init(Ft, reduced, 0, 0, rank, n);
    fmpq_mat_init(F, n, rank);
    fmpq_mat_init(VF, n, rank);
    fmpq_mat_init(core, rank, rank);
    fmpq_mat_init(solved, rank, n);
    fmpq_mat_transpose(F, Ft);
    fmpq_mat_mul(VF, V, F);
    fmpq_mat_mul(core, Ft, VF);
    assert_true(fmpq_mat_solve(solved, core, Ft));
    fmpq_mat_mul(V, F, solved);
    fmpq_mat_window_clear(Ft);
    fmpq_mat_struct *const all[] = {reduced, F, VF, core, solved};
    for (slong k = 0; k < SBP_COUNT(all); k++) {
        fmpq_mat_clear(all[k]);
    }
}

/* The paper's definition: 2 R Λ V⁺ Λ Rᵀ, with V = Db⁻ᵀ (M + Mᵀ) Db⁻¹ and R on the end nodes. */
static void assert_literal(const char *name, slong n, const char *lambda_file)
{
    char nodes[24];
    snprintf(nodes, sizeof nodes, "%ld", n);
    sbp_operator *op = load_operator(name);
    sbp_setup *setup = make_setup(nodes, lambda_file, NULL);
    const sbp_row *lambda = lambda_file != NULL ? &setup->lambda.values : NULL;
    sbp_matrices m;
    sbp_element d;
    fmpq_mat_t V, inverse, other, product;
    sbp_matrices_init(&m, op, n);
    sbp_element_init(&d, &m, SBP_WITH(SBP_PART_D2), lambda);
    sbp_band_get_dense(V, &d.forms[SBP_PART_D2]);
    sbp_band_get_dense(other, &m.Db);
    fmpq_mat_init(inverse, n, n);
    fmpq_mat_init(product, n, n);
    assert_true(fmpq_mat_inv(inverse, other));
    fmpq_mat_transpose(other, V);
    fmpq_mat_add(V, V, other);
    fmpq_mat_mul(product, V, inverse);
    fmpq_mat_transpose(other, inverse);
    fmpq_mat_mul(V, other, product);
    pseudoinverse(V);
    sbp_penalties *penalties = sbp_penalties_compute(op, setup, NULL, NULL);
    const slong places[][2] = {{0, 0}, {n - 1, n - 1}, {0, n - 1}};
    for (int k = 0; k < 3; k++) {
        fmpq *expected = fmpq_mat_entry(V, places[k][0], places[k][1]);
        fmpq_mul_si(expected, expected, 2);
        for (int side = 0; lambda != NULL && side < 2; side++) {
            fmpq_mul(expected, expected, sbp_row_get(lambda, places[k][side]));
        }
        const sbp_real *found = sbp_penalties_constant(penalties, (sbp_constant)k);
        assert_true(sbp_real_is_exact(found) && fmpq_equal(found->lower, expected));
    }
    sbp_penalties_free(penalties);
    fmpq_mat_struct *const all[] = {V, inverse, other, product};
    for (slong k = 0; k < SBP_COUNT(all); k++) {
        fmpq_mat_clear(all[k]);
    }
    sbp_element_clear(&d);
    sbp_matrices_clear(&m);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(corner_values_equal_the_literal_definition)
{
    uint64_t seed = 2;
    for (int k = 0; k < EXACT_COUNT; k++) {
        assert_literal(exact_operators[k], random_between(&seed, 16, 20), NULL);
    }
    assert_literal("mn2004-4", 41, NULL);
    assert_literal("ma2013-4", 40, NULL);
    for (int trial = 0; trial < 10; trial++) {
        const slong n = random_between(&seed, 12, 20);
        assert_literal(trial % 2 == 0 ? "m2012-2" : "m2012-4", n, random_lambda_file(&seed, n));
    }
}

TEST(transfer_matrices_agree_with_elimination)
{
    uint64_t seed = 3;
    for (int k = 0; k < 2 * EXACT_COUNT; k++) {
        sbp_operator *op = load_operator(exact_operators[k / 2]);
        sbp_problem problem;
        sbp_corner_values fast, slow;
        sbp_problem_init(&problem, op, NULL, 1, NULL);
        problem.and_larger = false;
        problem.nodes = 2 * random_between(&seed, 25, 45) + k % 2;
        sbp_corner_values_init(&fast);
        sbp_corner_values_init(&slow);
        sbp_corner_values_compute(&fast, &problem, SBP_PENCIL_ENERGY);
        sbp_corner_values_solve_at(&slow, &problem, SBP_PENCIL_ENERGY, problem.nodes);
        assert_true(sbp_real_is_exact(&fast.q) && fmpq_equal(fast.q.lower, slow.q.lower));
        assert_true(fmpq_equal(fast.qc.lower, slow.qc.lower));
        sbp_corner_values_clear(&slow);
        sbp_corner_values_clear(&fast);
        sbp_operator_free(op);
    }
}

TEST(known_values_come_out)
{
    const char *const exact[][3] = {{"mn2004-2 --nodes 3", "qc", "-3/2"},
                                    {"mn2004-2 --nodes 4", "borrowing", "4/11"},
                                    {"mn2004-2 --nodes 5 --lambda 4", "q", "10"},
                                    {"mn2004-4 --wide", "q0", "48/17"},
                                    {CASES "singular-db.sbp --nodes 12", "q0", "17/2"},
                                    {CASES "lopsided.sbp", "q0_right", "1/2"},
                                    {"lg-6", "q0", "49/2"},
                                    {"lgl-64", "q0", "2080"},
                                    {"m2012-2", "theta_M", "4/11"},
                                    {"m2012-2", "theta_R", "1"},
                                    {"m2012-4", "theta_M", "153540199281/612747591026"},
                                    {"m2012-4", "theta_R", "7000695916941/12120580753172"}};
    for (slong k = 0; k < SBP_COUNT(exact); k++) {
        assert_string_equal(json_text_at(run_json(0, "penalties %s", exact[k][0]), exact[k][1]),
                            exact[k][2]);
    }
    const json_t *sixth = run_json(0, "penalties m2012-6");
    assert_int_equal(json_integer_value(json_at(sixth, "theta_nodes")), 7);
    assert_near(json_real_at(sixth, "theta_M"), 0.18786870805, 1e-10);
    assert_near(json_real_at(sixth, "theta_R"), 0.3696848, 1e-6);
    assert_string_equal(json_text_at(sixth, "verdict"), "approximate");
    assert_near(json_real_at(run_json(0, "penalties dz2015-hgt-6 --nodes 18"), "q0"), 4.8270704418,
                1e-10);
    assert_near(json_real_at(run_json(0, "penalties dz2015-hgt-8 --nodes 24"), "q0"), 16.0545493972,
                1e-10);
}

TEST(sats_follow_their_rule)
{
    const char *const rows[][6] = {{"", "5/2", "5", "0", "5/8", "5"},
                                   {"--tight", "11/8", "11/4", "0", "11/32", "11/4"},
                                   {"--alpha 1/4", "10/3", "10", "0", "5/6", "10"}};
    const char *const keys[] = {"sats.br2.T1", "sats.ldg.T1", "sats.bo.T1", "sats.cng.T1",
                                "sats.cng.TD"};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        const json_t *table = run_json(0, "penalties mn2004-2 --nodes 4 %s", rows[k][0]);
        for (slong j = 0; j < SBP_COUNT(keys); j++) {
            assert_string_equal(json_text_at(table, keys[j]), rows[k][j + 1]);
        }
        assert_string_equal(json_text_at(table, "sats.ldg.T2k"), "-1");
        assert_string_equal(json_text_at(table, "sats.ldg.T3v"), "1");
        assert_true(json_is_true(json_at(table, "sats.br2.adjoint_consistent")));
        assert_true(json_is_false(json_at(table, "sats.cng.adjoint_consistent")));
    }
    const json_t *table = run_json(0, "penalties ma2013-4");
    assert_true(json_is_false(json_at(table, "sats.br2.adjoint_consistent")));
    assert_true(json_is_true(json_at(table, "sats.br2.conservative")));
}

TEST(a_property_is_that_of_the_operator_that_was_judged)
{
    const json_t *table = run_json(0, "penalties dz2015-hgtl-8 --nodes 24");
    assert_true(json_is_true(json_at(table, "sats.br2.conservative")));
    assert_true(json_real_at(table, "distance") > 1e-9);
    table = run_json(0, "penalties dz2015-hgt-4 --nodes 24");
    assert_true(json_is_true(json_at(table, "sats.br2.adjoint_consistent")));
    sbp_operator *op = load_operator("mn2004-2");
    fmpq_set_si(
        sbp_row_slot(sbp_table_append(op->sections + sbp_closure_section(SBP_PART_R), 0), 0), 2, 1);
    sbp_penalties *penalties = sbp_penalties_compute(op, NULL, NULL, NULL);
    assert_non_null(penalties->paper.properties.not_conservative);
    sbp_penalties_free(penalties);
    sbp_operator_free(op);
}

TEST(an_indefinite_m_has_no_penalties)
{
    const json_t *table = run_json(1, "penalties " CASES "indefinite-m.sbp --nodes 20");
    assert_null(json_object_get(table, "q"));
    assert_contains(json_text_at(table, "reason"), "indefinite");
    const outcome source = run(SBPCERT " penalties " CASES "indefinite-m.sbp --format c");
    assert_int_equal(source.status, 1);
    assert_string_equal(source.out, "");
}

/* For m2012-2, M is a chain of conductances, so q0 depends on the first three values alone. */
TEST(a_long_lambda_file_gives_a_safe_enclosure)
{
    uint64_t seed = 5;
    fmpq *q0 = _fmpq_vec_init(2);
    for (int k = 0; k < 2; k++) {
        seed = 5;
        const char *path = random_lambda_file(&seed, k == 0 ? 8 : 100000);
        parse_fmpq(q0 + k, json_text_at(run_json(0, "penalties m2012-2 --lambda %s", path), "q0"));
    }
    assert_true(fmpq_cmp(q0 + 1, q0) >= 0);
    assert_near(fmpq_get_d(q0 + 1), fmpq_get_d(q0), 1e-15);
    _fmpq_vec_clear(q0, 2);
}

TEST(local_constants_hold_at_both_ends_and_on_each_size)
{
    const char *const rows[][3] = {{"theta-small-grid.sbp --nodes 4", "2/29", "1/13"},
                                   {"theta-small-grid.sbp", "2/29", "1/13"},
                                   {"theta-small-grid.sbp --nodes 5+", "32/103", "9/17"},
                                   {"theta-small-grid.sbp --nodes 1000", "32/103", "9/17"},
                                   {"theta-right-end.sbp", "2/81", "1/41"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        const json_t *result = run_json(0, "penalties " CASES "%s", rows[k][0]);
        assert_int_equal(json_integer_value(json_at(result, "theta_nodes")), 3);
        assert_string_equal(json_text_at(result, "theta_M"), rows[k][1]);
        assert_string_equal(json_text_at(result, "theta_R"), rows[k][2]);
    }
    const json_t *result = run_json(0, "penalties " CASES "theta-right-end.sbp --local-nodes 2");
    assert_null(json_object_get(result, "theta_M"));
}

TEST(a_wide_stencil_needs_only_a_semidefinite_energy)
{
    const json_t *result = run_json(0, "penalties ma2013-4 --wide --lambda %s",
                                    scratch_file("wide.lambda", "15 1 1 1 1 1 1 1"));
    assert_near(json_real_at(result, "decimals.q0"), 651.44287, 1e-8);
    assert_near(json_real_at(result, "decimals.qc"), 27.768286, 1e-8);
    result = run_json(1, "penalties ma2013-4 --wide --lambda %s",
                      scratch_file("steep.lambda", "1000 1 1 1 1 1 1 1"));
    assert_contains(json_text_at(result, "reason"), "M is indefinite on 8 nodes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(corner_values_equal_the_literal_definition),
        cmocka_unit_test(transfer_matrices_agree_with_elimination),
        cmocka_unit_test(known_values_come_out),
        cmocka_unit_test(sats_follow_their_rule),
        cmocka_unit_test(a_property_is_that_of_the_operator_that_was_judged),
        cmocka_unit_test(an_indefinite_m_has_no_penalties),
        cmocka_unit_test(a_long_lambda_file_gives_a_safe_enclosure),
        cmocka_unit_test(local_constants_hold_at_both_ends_and_on_each_size),
        cmocka_unit_test(a_wide_stencil_needs_only_a_semidefinite_energy)};
    return RUN_TESTS(tests);
}
