/* Constants that users claim, the sharp q of wide stencils, and the constants of a D4. */
#include "operator/element.h"
#include "operator/matrices.h"
#include "support/operators.h"
#include "support/results.h"

#include "exact/decimal.h"

static void assert_claim(const char *name, const char *options, const char *verdict, slong nodes)
{
    json_t *found = ask(sbp_run_penalties, name, setup_from("%s", options));
    assert_string_equal(json_text_at(found, "verdict"), verdict);
    assert_int_equal(json_integer_value(json_object_get(found, "failing_nodes")), nodes);
    json_decref(found);
}

TEST(the_constants_of_public_solvers_are_judged)
{
    assert_claim("mn2004-2", "claim=borrowing=0.4", "refuted", 3);
    assert_claim("mn2004-2", "claim=borrowing=0.4 nodes=4+", "refuted", 4);
    assert_claim("mn2004-2", "claim=borrowing=0.4 nodes=5+", "certified", 0);
    assert_claim("mn2004-2", "claim=q=10 nodes=5+ lambda=4", "certified", 0);
    assert_claim("mn2004-2", "claim=q=9.999 nodes=1000000 lambda=4", "refuted", 1000000);
    assert_claim("mn2004-4", "claim=borrowing=0.2508", "certified", 0);
    assert_claim("mn2004-4", "claim=q=4,borrowing=0.2508560249", "refuted", 8);
    assert_claim("m2012-2", "claim=theta_M=4/11,theta_R=1", "certified", 0);
    assert_claim("m2012-2", "claim=theta_R=1.000000538", "refuted", 3);
    assert_claim("m2012-4", "claim=theta_R=0.5776", "refuted", 12);
    assert_claim("m2012-4", "claim=theta_R=0.5776 local-nodes=6", "certified", 0);
    assert_claim("m2012-6", "claim=theta_R=0.3697 nodes=40", "refuted", 40);
    assert_claim("m2012-6", "claim=theta_R=0.36968,theta_M=0.1878", "approximate", 0);
    assert_claim(CASES "theta-small-grid.sbp", "claim=theta_M=32/103", "refuted", 4);
    assert_claim(CASES "theta-small-grid.sbp", "claim=theta_M=32/103 nodes=5+", "certified", 0);
    assert_claim(CASES "indefinite-m.sbp", "claim=borrowing=0 nodes=20", "refuted", 20);
}

/* The printed bound has 15 digits, and the limit for large grids is 3.98635033931081664474... */
TEST(a_claim_is_not_compared_with_a_rounded_bound)
{
    assert_claim("mn2004-4", "claim=q=3.98635033931081664475 nodes=100+", "certified", 0);
    assert_claim("mn2004-4", "claim=q=3.98635033931081664474 nodes=100+", "refuted", 100);
    assert_claim("mn2004-4", "claim=q=538438/135051", "certified", 0);
    assert_claim("mn2004-4", "claim=q=5384379999999999999999999999/1350510000000000000000000000",
                 "refuted", 8);
}

/* uᵀ(M - β (d_lᵀd_l + d_rᵀd_r))u, literally. */
static int sign_of_witness(const char *name, const json_t *claim, const char *beta)
{
    sbp_operator *op = load_operator(name);
    sbp_matrices m;
    sbp_element d;
    sbp_row u = {0};
    fmpq_t value, flux, factor;
    fmpq_init(value);
    fmpq_init(flux);
    fmpq_init(factor);
    parse_fmpq(factor, beta);
    sbp_matrices_init(&m, op, json_integer_value(json_at(claim, "failing_nodes")));
    sbp_element_init(&d, &m, SBP_WITH(SBP_PART_D2), NULL);
    json_get_row(&u, json_at(claim, "witness"));
    sbp_band_quadratic_form(value, &d.forms[SBP_PART_D2], &u);
    for (int side = 0; side < 2; side++) {
        sbp_row_dot(flux, d.traces[SBP_PART_DB] + side, &u);
        fmpq_mul(flux, flux, flux);
        fmpq_submul(value, flux, factor);
    }
    const int sign = fmpq_sgn(value);
    fmpq_clear(factor);
    fmpq_clear(flux);
    fmpq_clear(value);
    sbp_row_clear(&u);
    sbp_element_clear(&d);
    sbp_matrices_clear(&m);
    sbp_operator_free(op);
    return sign;
}

TEST(a_refuted_claim_has_a_witness)
{
    const char *const rows[][3] = {{"mn2004-4", "8+", "0.2508560249"},
                                   {"mn2004-6", "50+", "0.18788"},
                                   {"ma2013-4", "31", "0.185"},
                                   {"lg-3", "4", "0.167"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        json_t *found = ask(sbp_run_penalties, rows[k][0],
                            setup_from("nodes=%s claim=borrowing=%s", rows[k][1], rows[k][2]));
        assert_int_equal(sign_of_witness(rows[k][0], json_at(found, "claims.0"), rows[k][2]), -1);
        json_decref(found);
    }
    json_t *found = ask(sbp_run_penalties, CASES "theta-right-end.sbp",
                        setup_from("claim=theta_M=4/11 local-nodes=2"));
    assert_contains(json_text_at(found, "claims.0.reason"), "at the right end");
    assert_string_equal(json_text_at(found, "claims.0.witness.0"), "0");
    json_decref(found);
    const outcome result = run(SBPCERT " penalties mn2004-2 --claim q=4 --claim q=3 --format csv");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "q = 3 is not safe: on 3 nodes");
}

TEST(a_claim_that_means_nothing_is_refused)
{
    const char *const rows[][2] = {{"q=0", "q is positive"},
                                   {"borrowing=-1", "negative"},
                                   {"theta_M=1", "λ blocks"},
                                   {"borrowing_d2=1", "only a D4"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_refused(rows[k][1], sbp_run_penalties, "mn2004-4",
                       setup_from("claim=%s", rows[k][0]));
    }
    assert_bad_value("expected NAME=VALUE", "claim", "q");
    assert_bad_value("expected q, borrowing", "claim", "p=1");
    assert_bad_value("expected a number", "claim", "q=x");
}

TEST(a_tight_wide_stencil_has_the_sharp_q)
{
    const char *const rows[][3] = {{"lg-3", "8", "6"},
                                   {"lg-8", "81/2", "36"},
                                   {"lgl-5", "15", "15"},
                                   {"mn2004-4", "48/17", "48/17"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        json_t *found = ask(sbp_run_penalties, rows[k][0], setup_from("wide tight"));
        assert_string_equal(json_text_at(found, "q0"), rows[k][1]);
        assert_string_equal(json_text_at(found, "q"), rows[k][2]);
        assert_string_equal(json_text_at(found, "TD"), rows[k][2]);
        json_decref(found);
    }
    assert_claim("lg-3", "claim=q=6", "certified", 0);
    assert_claim("lg-3", "claim=q=5.999999", "refuted", 4);
    assert_claim("mn2004-4", "wide claim=q=2.8235 nodes=500+", "refuted", 500);
}

/* The enclosure for irrational nodes, against elimination on the matrices at those nodes. */
TEST(the_sharp_q_holds_for_a_lambda_that_varies)
{
    uint64_t seed = 12;
    for (int p = 1; p <= 8; p++) {
        char name[16];
        snprintf(name, sizeof name, "%s-%d", p % 4 < 2 ? "lg" : "lgl", p);
        const char *lambda = random_lambda_file(&seed, p + 1);
        json_t *found = ask(sbp_run_penalties, name, setup_from("tight lambda=%s", lambda));
        const double q = json_real_at(found, "q");
        json_decref(found);
        found = ask(sbp_run_stability, name, setup_from("tight boundary=dd lambda=%s", lambda));
        assert_near(json_real_at(found, "coefficients.TD"), q, 1e-14);
        json_decref(found);
        for (int side = -1; side <= 1; side += 2) {
            found = ask(sbp_run_penalties, name,
                        setup_from("lambda=%s claim=q=%.17g", lambda, q * (1 + side * 1e-13)));
            assert_string_equal(json_text_at(found, "verdict"), side < 0 ? "refuted" : "certified");
            json_decref(found);
        }
    }
}

TEST(a_d4_has_two_borrowing_constants)
{
    const struct {
        const char *name;
        double d2, d3;
    } rows[] = {{"m2014-2", 1.25, 0.4},
                {"m2014-4", 0.5484773537, 1.0882160964},
                {"m2014-6", 0.3226963171, 0.1568121331}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        json_t *found = ask(sbp_run_penalties, rows[k].name, setup_from("nodes=30 lambda=7"));
        assert_near(json_real_at(found, "decimals.borrowing_d2"), rows[k].d2, 3e-10);
        assert_near(json_real_at(found, "decimals.borrowing_d3"), rows[k].d3, 3e-10);
        assert_non_null(strchr(json_text_at(found, "borrowing_d3"), '/'));
        json_decref(found);
    }
    assert_contains(run(SBPCERT " penalties m2014-2 --format c").out, "_BORROWING_D2 (1.25)");
    assert_contains(run(SBPCERT " penalties m2014-2 --format csv").out,
                    ",1.25,0.39999999999999996");
}

/* A claim is decided on N itself, and so confirms the elimination and the transfer matrices. */
TEST(the_constants_of_a_d4_are_sharp_on_one_size_and_safe_on_all)
{
    const char *const names[] = {"borrowing_d2", "borrowing_d3"};
    json_t *all = ask(sbp_run_penalties, "m2014-4", NULL);
    sbp_buffer above = {0};
    fmpq_t bound, exact, nudge;
    fmpq_init(bound);
    fmpq_init(exact);
    fmpq_init(nudge);
    sbp_power_of_ten(nudge, -80);
    for (slong n = 12; n < 60; n += 5) {
        json_t *one = ask(sbp_run_penalties, "m2014-4", setup_from("nodes=%ld", n));
        for (int k = 0; k < 2; k++) {
            parse_fmpq(bound, json_text_at(all, names[k]));
            parse_fmpq(exact, json_text_at(one, names[k]));
            assert_true(fmpq_cmp(bound, exact) <= 0);
            fmpq_add(exact, exact, nudge);
            sbp_buffer_printf(&above, "nodes=%ld claim=%s=", n, names[k]);
            sbp_put_fraction(&above, exact);
            assert_claim("m2014-4", above.data, "refuted", n);
            sbp_buffer_clear(&above);
        }
        json_decref(one);
    }
    fmpq_clear(nudge);
    fmpq_clear(exact);
    fmpq_clear(bound);
    json_decref(all);
}

TEST(a_d4_may_stand_alone_on_uneven_nodes)
{
    const char *const sizes[] = {"9", "40", "8+", "10000000"};
    for (slong k = 0; k < SBP_COUNT(sizes); k++) {
        json_t *found = ask(sbp_run_penalties, CASES "d4-on-uneven-nodes.sbp",
                            setup_from("nodes=%s", sizes[k]));
        assert_near(json_real_at(found, "decimals.borrowing_d2"), 1, 1e-13);
        assert_near(json_real_at(found, "decimals.borrowing_d3"), 121.0 / 288, 1e-13);
        assert_null(json_object_get(found, "sats"));
        json_decref(found);
    }
    assert_claim(CASES "d4-on-uneven-nodes.sbp", "claim=borrowing_d2=1.0001 nodes=50+", "refuted",
                 50);
    assert_refused("no second derivative", sbp_run_stability, CASES "d4-on-uneven-nodes.sbp", NULL);
}

TEST(ends_that_do_not_mirror_get_a_bound_on_any_size)
{
    const char *const sizes[] = {"5", "50", "8+", "1000000"};
    for (slong k = 0; k < SBP_COUNT(sizes); k++) {
        json_t *found =
            ask(sbp_run_penalties, CASES "skew-block.sbp", setup_from("nodes=%s", sizes[k]));
        assert_string_equal(json_text_at(found, "q"), "13/4");
        assert_string_equal(json_text_at(found, "theta_M"), "3/10");
        json_decref(found);
    }
}

TEST(a_wrong_d4_lends_nothing)
{
    sbp_operator *op = load_operator("m2014-2");
    sbp_row *stencil = op->sections[sbp_stencil_section(SBP_PART_D4)].rows;
    sbp_row_scale(stencil, sbp_minus_one);
    json_t *found = json_of(sbp_run_penalties(op, NULL, NULL));
    assert_string_equal(json_text_at(found, "verdict"), "refuted");
    assert_contains(json_text_at(found, "reason"), "N is indefinite");
    json_decref(found);
    sbp_operator_free(op);
}

TEST(a_kind_without_penalties_says_why)
{
    const command_function commands[] = {sbp_run_penalties, sbp_run_stability, sbp_run_converge};
    const char *const rows[][3] = {
        {"name = p\ndegree = 2\nperiodic = yes\n[D1 interior]\n-1/2 0 1/2\n", "", "is periodic"},
        {"name = n\ndegree = 1\n[H]\n1/2\n[D+]\n-1 1\n[D-]\n-1 1\n[D+ interior]\n0 -1 1\n", "",
         "no second derivative"},
        {"name = d\ndegree = 1\n[H]\n1/2\n[D2]\n1 -2 1\n[D2 interior]\n1 -2 1\n[Db]\n-3/2 2 -1/2\n",
         "wide", "D1"}};
    for (slong k = 0; k < SBP_COUNT(rows) * SBP_COUNT(commands); k++) {
        assert_refused(rows[k / 3][2], commands[k % 3], scratch_file("kind.sbp", rows[k / 3][0]),
                       setup_from("%s", rows[k / 3][1]));
    }
    for (slong k = 0; k < SBP_COUNT(commands); k++) {
        json_decref(ask(commands[k], scratch_file("kind.sbp", rows[1][0]), setup_from("wide")));
        json_decref(ask(commands[k], scratch_file("kind.sbp", rows[2][0]), NULL));
    }
}

TEST(theta_h_is_what_the_norm_lends)
{
    const char *const rows[][2] = {{"m2012-4", "17/48"},
                                   {"mn2004-2", "1/2"},
                                   {"lgl-3", "1/6"},
                                   {"lg-3", "1/8"},
                                   {"ma2013-4", "4443181/27661779"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        sbp_buffer options = {0};
        assert_string_equal(json_text_at(run_json(0, "penalties %s", rows[k][0]), "theta_H"),
                            rows[k][1]);
        sbp_buffer_printf(&options, "claim=theta_H=%s", rows[k][1]);
        assert_claim(rows[k][0], options.data, "certified", 0);
        sbp_buffer_clear(&options);
    }
    assert_claim("m2012-4", "claim=theta_H=0.35416667", "refuted", 12);
    assert_claim("lg-3", "claim=theta_H=0.12500001", "refuted", 4);
    /* A block norm lends less than its first entry. */
    assert_claim("ma2013-4", "claim=theta_H=0.1607 nodes=1000", "refuted", 1000);
}

TEST(an_operator_that_is_not_compatible_gets_a_warning)
{
    const char *const formats[] = {"text", "json", "csv", "markdown", "c"};
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        assert_contains(run(SBPCERT " penalties longstep-8 --format %s", formats[k]).out,
                        "is not compatible");
        assert_null(strstr(run(SBPCERT " penalties compatible-8 --format %s", formats[k]).out,
                           "cross terms"));
    }
    assert_true(json_is_true(json_at(run_json(0, "penalties m2012-4"), "curvilinear")));
    assert_true(json_is_false(json_at(run_json(0, "penalties mn2004-4"), "curvilinear")));
    assert_true(json_is_false(json_at(run_json(0, "penalties ma2013-4 --wide"), "curvilinear")));
    assert_true(json_is_false(json_at(run_json(0, "penalties dz2015-csbp-8"), "curvilinear")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(theta_h_is_what_the_norm_lends),
        cmocka_unit_test(an_operator_that_is_not_compatible_gets_a_warning),
        cmocka_unit_test(the_constants_of_public_solvers_are_judged),
        cmocka_unit_test(a_claim_is_not_compared_with_a_rounded_bound),
        cmocka_unit_test(a_refuted_claim_has_a_witness),
        cmocka_unit_test(a_claim_that_means_nothing_is_refused),
        cmocka_unit_test(a_tight_wide_stencil_has_the_sharp_q),
        cmocka_unit_test(the_sharp_q_holds_for_a_lambda_that_varies),
        cmocka_unit_test(a_d4_has_two_borrowing_constants),
        cmocka_unit_test(the_constants_of_a_d4_are_sharp_on_one_size_and_safe_on_all),
        cmocka_unit_test(a_d4_may_stand_alone_on_uneven_nodes),
        cmocka_unit_test(ends_that_do_not_mirror_get_a_bound_on_any_size),
        cmocka_unit_test(a_wrong_d4_lends_nothing),
        cmocka_unit_test(a_kind_without_penalties_says_why)};
    return RUN_TESTS(tests);
}
