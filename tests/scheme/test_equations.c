/* Waves, advection and an allowed rate. test_mesh.c and tests/python hold them to dense oracles. */
#include "support/operators.h"
#include "support/results.h"

#include <math.h>
#include <stdlib.h>

#define TRANSPORT "--velocity 1 --lambda 0"

TEST(advection_and_diffusion_match_a_reference)
{
    const json_t *result = run_json(0, "stability mn2004-4 --nodes 30 --elements 1 --velocity 1 "
                                       "--lambda 0.01 --boundary nn --time-step");
    assert_near(json_real_at(result, "growth_rate"), -0.0912584782, 1e-9);
    assert_near(json_real_at(result, "growth_bound"), -0.0912584782, 1e-8);
    assert_true(json_real_at(result, "growth_bound") >= json_real_at(result, "growth_rate"));
    assert_true(json_real_at(result, "spectral_radius") >= 80.4533638);
    assert_near(json_real_at(result, "spectral_radius"), 80.4533638, 1e-7);
    assert_near(json_real_at(result, "time_step.rk3"), sqrt(3) / 80.4533638, 1e-7);
    assert_near(json_real_at(result, "time_step.rk4"), 2.615 / 80.4533638, 1e-7);
}

TEST(every_kind_of_operator_transports_stably_both_ways)
{
    const char *const names[] = {"mn2004-4", "ma2013-4", "m2017-3", "m2017-6", "msn2004-4", "lg-3"};
    for (slong k = 0; k < 2 * SBP_COUNT(names); k++) {
        double radii[2];
        for (int way = 0; way < 2; way++) {
            const json_t *result =
                run_json(0, "stability %s --velocity %d --lambda 0 --boundary %s --time-step",
                         names[k / 2], 2 * way - 1, k % 2 == 0 ? "dn" : "periodic");
            assert_string_equal(json_text_at(result, "growth_bound"), "0");
            assert_string_equal(json_text_at(result, "lambda"), "0");
            radii[way] = json_real_at(result, "spectral_radius");
        }
        assert_near(radii[0], radii[1], 1e-7);
    }
    /* Its irrational nodes are rounded, which must not look like growth. */
    run_json(0, "stability lg-3 --velocity 1 --boundary periodic --lambda %s",
             scratch_file("lambda", "1\n2\n5\n3\n"));
}

TEST(a_dissipation_or_a_pair_of_the_wrong_sign_is_unstable)
{
    const char *const texts[] = {
        "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n[A]\n2 -2\n[A interior]\n-1 "
        "2 -1\n",
        "degree = 1\n[H]\n1/2\n[Q+]\n0 0\n[Q-]\n-1 1\n[Q+ interior]\n-1 1 0\n"};
    for (slong k = 0; k < SBP_COUNT(texts); k++) {
        const json_t *result = run_json(1, "stability %s --nodes 9 " TRANSPORT " --time-step",
                                        scratch_file("wrong.sbp", texts[k]));
        assert_true(json_real_at(result, "mode_rate") > 0);
        assert_true(json_real_at(result, "mode_rate") <= json_real_at(result, "growth_bound"));
        assert_null(json_object_get(result, "time_step"));
    }
}

TEST(a_wave_needs_a_symmetric_scheme)
{
    const json_t *result =
        run_json(0, "stability mn2004-4 --nodes 30 --boundary dd --wave --time-step");
    const double root = sqrt(json_real_at(result, "spectral_radius"));
    assert_near(json_real_at(result, "growth_rate"), -M_PI * M_PI, 1e-6);
    assert_true(json_real_at(result, "time_step.leapfrog") < 2 / root);
    assert_near(json_real_at(result, "time_step.leapfrog"), 2 / root, 1e-7);
    assert_near(json_real_at(result, "time_step.rk4"), sqrt(8) / root, 1e-7);
    run_json(0, "stability --mesh docs/examples/layers.csv --wave --sat weighted");
    run_json(1, "stability mn2004-4 --wave --penalty-scale 0.4");
    run_json(0, "stability mn2004-4 --sat bo --elements 1 --wave");
    result = run_json(1, "stability mn2004-4 --sat bo --wave --time-step --growth 1e9");
    assert_int_equal(json_integer_value(json_at(result, "asymmetric_entry.0")), 7);
    assert_true(json_is_null(json_at(result, "least_stable_scale")));
    assert_null(json_object_get(result, "time_step"));
}

TEST(the_allowed_rate_decides_on_either_side_of_zero)
{
    /* The rates are 104.07603908, -2.46739443 and 0. */
    const struct {
        const char *options, *enough, *too_little;
    } rows[] = {{"--penalty-scale 0.45", "104.0760391", "104.076039"},
                {"", "-2.467394", "-2.467395"},
                {"--boundary periodic", "1e-99", "-1e-30"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        const json_t *result =
            run_json(0, "stability mn2004-4 %s --growth %s", rows[k].options, rows[k].enough);
        assert_true(json_real_at(result, "growth_rate") <= json_real_at(result, "growth_bound"));
        assert_true(json_real_at(result, "growth_bound") <= strtod(rows[k].enough, NULL));
        result =
            run_json(1, "stability mn2004-4 %s --growth %s", rows[k].options, rows[k].too_little);
        assert_true(json_real_at(result, "mode_rate") > strtod(rows[k].too_little, NULL));
    }
}

TEST(the_peak_is_at_the_penalty_that_is_too_small)
{
    const json_t *result = run_json(1, "stability mn2004-2 --nodes 9 --boundary nd --TD 0");
    assert_int_equal(json_integer_value(json_at(result, "mode_peak")), 18);
    assert_string_equal(json_text_at(result, "mode_peak_x.0"), "1");
    result = run_json(1, "stability mn2004-2 --nodes 9 --elements 1 --boundary periodic --T1 -9");
    assert_int_equal(json_integer_value(json_at(result, "mode_peak")) % 8, 1);
}

TEST(only_a_velocity_allows_no_diffusion)
{
    const char *path =
        scratch_file("m.csv", "operator,nodes,width,lambda\nmn2004-2,5,1,2\nlg-2,,1,0\n");
    run_json(0, "stability --mesh %s --velocity 1 --compare", path);
    run_json(0, "stability --mesh docs/examples/layers.csv " TRANSPORT);
    assert_rejected("m.csv:3:1: lambda 0: λ must be positive", "stability --mesh %s", path);
    assert_rejected("must be positive", "stability mn2004-4 --lambda 0 --wave");
    assert_rejected("must be positive", "stability mn2004-4 --lambda -1 --velocity 1");
    assert_refused("must be positive", sbp_run_penalties, "mn2004-4",
                   setup_from("lambda=0 velocity=1"));
    sbp_setup *setup = setup_from("velocity=1");
    sbp_mesh *mesh = sbp_mesh_load(path, setup, NULL);
    assert_non_null(mesh);
    assert_null(sbp_run_mesh_penalties(mesh, setup, NULL));
    assert_null(sbp_run_mesh_converge(mesh, setup, NULL));
    assert_null(sbp_run_mesh_stability(mesh, NULL, NULL));
    sbp_mesh_free(mesh);
    sbp_setup_free(setup);
}

TEST(what_does_not_fit_is_said)
{
    assert_rejected("does not go with --velocity", "stability mn2004-4 --wave --velocity 1");
    assert_rejected("--lambda 0 leaves diffusion out", "stability m2017-4 --velocity 1");
    assert_rejected("no first derivative", "stability " CASES "uneven-d2-alone.sbp --velocity 1");
    assert_rejected("--velocity is for a scheme that sbpcert assembles",
                    "stability --H H --L L --velocity 1");
    assert_contains(run(SBPCERT " stability mn2004-4 --tight " TRANSPORT).err, "changes nothing");
    assert_contains(run(SBPCERT " stability msn2004-4 --wave").err, "leaves out the dissipation");
    assert_string_equal(run(SBPCERT " stability msn2004-4 " TRANSPORT).err, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(advection_and_diffusion_match_a_reference),
        cmocka_unit_test(every_kind_of_operator_transports_stably_both_ways),
        cmocka_unit_test(a_dissipation_or_a_pair_of_the_wrong_sign_is_unstable),
        cmocka_unit_test(a_wave_needs_a_symmetric_scheme),
        cmocka_unit_test(the_allowed_rate_decides_on_either_side_of_zero),
        cmocka_unit_test(the_peak_is_at_the_penalty_that_is_too_small),
        cmocka_unit_test(only_a_velocity_allows_no_diffusion),
        cmocka_unit_test(what_does_not_fit_is_said)};
    return RUN_TESTS(tests);
}
