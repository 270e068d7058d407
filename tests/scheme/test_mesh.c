/* Meshes, against a dense assembly. */
#include "exact/enclosure.h"
#include "support/dense_scheme.h"
#include "support/operators.h"
#include "support/results.h"

#if __FLINT_RELEASE >= 30000
#include <flint/arb_mat.h>
#else
#include <arb_mat.h>
#endif
#include <math.h>
#include <stdlib.h>

#define LAYERS "docs/examples/layers.csv"
#define GRADED "docs/examples/graded.csv"

static const char *const sats[] = {"br2", "ldg", "bo", "cng", "weighted"};
static const char *const boundaries[] = {"dd", "dn", "nd", "nn", "periodic"};

/* Whether sign · (A + Aᵀ)/2 + shift · H is semidefinite. */
static bool is_semidefinite(const dense_scheme *s, int sign, double shift)
{
    sbp_band sum = {0};
    sbp_band S = {0};
    arf_t binary;
    fmpq_t factor;
    arf_init(binary);
    fmpq_init(factor);
    arf_set_d(binary, shift);
    arf_get_fmpq(factor, binary);
    sbp_band_zero(&sum, s->size);
    for (slong k = 0; k < s->size * s->size; k++) {
        fmpq *entry = sbp_band_slot(&sum, k / s->size, k % s->size);
        fmpq_mul_si(entry, fmpq_mat_entry(s->A, k / s->size, k % s->size), sign);
        fmpq_addmul(entry, factor, fmpq_mat_entry(s->H, k / s->size, k % s->size));
    }
    sbp_band_symmetric_part(&S, &sum);
    const bool semidefinite = sbp_sign_is_semidefinite(sbp_band_sign(NULL, &S));
    fmpq_clear(factor);
    arf_clear(binary);
    sbp_band_clear(&S);
    sbp_band_clear(&sum);
    return semidefinite;
}

/* The spectral radius of H⁻¹A, from below by a few percent at most: the largest of the roots
 * |trace(B^p)/size|^(1/p), for B = H⁻¹A and p up to 1024. */
static double estimate_radius(const dense_scheme *s)
{
    fmpq_mat_t exact;
    arb_mat_t power;
    arb_t trace;
    fmpq_mat_init(exact, s->size, s->size);
    arb_mat_init(power, s->size, s->size);
    arb_init(trace);
    fmpq_mat_solve(exact, s->H, s->A);
    arb_mat_set_fmpq_mat(power, exact, 64);
    double radius = 0;
    for (ulong p = 2; p <= 1024; p *= 2) {
        arb_mat_approx_mul(power, power, power, 64);
        arb_mat_get_mid(power, power);
        arb_mat_trace(trace, power, 64);
        arb_abs(trace, trace);
        arb_div_si(trace, trace, s->size, 64);
        arb_root_ui(trace, trace, p, 64);
        radius = fmax(radius, arf_get_d(arb_midref(trace), ARF_RND_DOWN));
    }
    arb_clear(trace);
    arb_mat_clear(power);
    fmpq_mat_clear(exact);
    return radius;
}

static void assert_matches_dense(const json_t *found, const dense_scheme *s)
{
    const double rate = json_real_at(found, "growth_rate");
    const double radius = json_real_at(found, "spectral_radius");
    const double miss = 1e-11 * (fabs(rate) + 1);
    assert_string_equal(json_text_at(found, "verdict"), "stable");
    assert_true(is_semidefinite(s, 1, rate + miss));
    assert_false(is_semidefinite(s, 1, rate - miss));
    assert_true(is_semidefinite(s, 1, json_real_at(found, "growth_bound") + miss / 100));
    assert_near(json_real_at(found, "growth_bound"), rate, 2e-8);
    assert_true(radius >= estimate_radius(s));
    if (json_is_true(json_at(found, "symmetric"))) {
        assert_true(is_semidefinite(s, -1, radius));
        assert_false(is_semidefinite(s, -1, radius * (1 - 1e-6)));
        assert_true(json_real_at(found, "time_step.euler") <= 2 / radius * (1 + 1e-15));
        assert_near(json_real_at(found, "time_step.rk4"), 2.785 / radius, 2e-8);
    } else {
        assert_near(json_real_at(found, "time_step.rk3"), sqrt(3) / radius, 2e-8);
        assert_near(json_real_at(found, "time_step.rk4"), 2.615 / radius, 2e-8);
    }
}

static const char *whole_lambda_file(uint64_t *seed, slong count)
{
    sbp_buffer text = {0};
    for (slong i = 0; i < count; i++) {
        sbp_buffer_printf(&text, "%ld\n", random_between(seed, 1, 9));
    }
    const char *path = scratch_file("whole.lambda", text.data);
    sbp_buffer_clear(&text);
    return path;
}

static void append_random(sbp_mesh *mesh, sbp_operator **op, uint64_t *seed)
{
    const char *const names[] = {"mn2004-2", "mn2004-4", "m2012-2", "lg-3",
                                 "lgl-2",    "ma2013-4", "lg-2"};
    const slong choice = random_between(seed, 0, SBP_COUNT(names) - 1);
    const bool gauss = *names[choice] == 'l';
    char width[32];
    *op = load_operator(names[choice]);
    const slong nodes = sbp_operator_smallest_size(*op) + (gauss ? 0 : random_between(seed, 0, 3));
    const bool wide = choice == 1 && random_between(seed, 0, 1) == 1;
    sbp_setup *setup = setup_from("nodes=%ld lambda=%ld %s", nodes, random_between(seed, 1, 500),
                                  wide ? "wide" : "");
    if ((gauss || wide || choice == 2) && random_between(seed, 0, 1) == 1) {
        assert_true(sbp_setup_lambda(setup, whole_lambda_file(seed, nodes), NULL));
    }
    snprintf(width, sizeof width, "%ld/70", random_between(seed, 1, 99));
    assert_true(sbp_mesh_append(mesh, *op, setup, width, NULL));
    sbp_setup_free(setup);
}

TEST(random_meshes_agree_with_a_dense_assembly)
{
    const char *const rules[] = {"", "tight", "alpha=1/3"};
    uint64_t seed = 11;
    for (int trial = 0; trial < 75; trial++) {
        const char *sat = sats[trial % 5];
        const char *boundary = boundaries[trial / 5 % 5];
        const slong count = random_between(&seed, 1, MOST_ELEMENTS);
        sbp_operator *operators[MOST_ELEMENTS];
        sbp_mesh *mesh = sbp_mesh_new();
        for (slong k = 0; k < count; k++) {
            append_random(mesh, operators + k, &seed);
        }
        sbp_setup *setup = setup_from("sat=%s boundary=%s time-step precision=96 %s", sat, boundary,
                                      rules[trial / 25]);
        json_t *penalties = json_of(sbp_run_mesh_penalties(mesh, setup, NULL));
        const slong velocity = trial % 3 == 0 ? (trial % 2 == 0 ? 3000 : -700) : 0;
        if (velocity != 0) {
            assert_true(sbp_setup_set(setup, "velocity", velocity > 0 ? "3000" : "-700", NULL));
        }
        json_t *stability = json_of(sbp_run_mesh_stability(mesh, setup, NULL));
        dense_scheme dense;
        assert_int_equal(json_array_size(json_at(penalties, "faces")), count + 1);
        dense_init(&dense, mesh, json_at(penalties, "faces"), sat, boundary);
        dense_add_advection(&dense, mesh, velocity, *boundary == 'p');
        assert_matches_dense(stability, &dense);
        dense_clear(&dense);
        json_decref(stability);
        json_decref(penalties);
        sbp_setup_free(setup);
        sbp_mesh_free(mesh);
        for (slong k = 0; k < count; k++) {
            sbp_operator_free(operators[k]);
        }
    }
}

TEST(reference_values_come_out)
{
    const struct {
        const char *mesh, *sat, *boundary;
        double T1, rate, radius;
    } rows[] = {{GRADED, "br2", "dd", 1771.711262, -9.869119, 1.051401e7},
                {GRADED, "ldg", "dn", 6378.160544, -2.467387, 1.19538e7},
                {GRADED, "weighted", "dd", 637.8160544, -9.869115, 1.051401e7},
                {GRADED, "weighted", "periodic", 637.8160544, 0, 3304238},
                {LAYERS, "br2", "dd", 12501.72991, -10.48719, 2.584404e7},
                {LAYERS, "ldg", "dn", 50000, -0.1019387, 1.034417e8},
                {LAYERS, "weighted", "dd", 6.918665665, -10.48719, 666947.1},
                {LAYERS, "weighted", "periodic", 6.918665665, 0, 399814.1}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        json_t *found = ask(sbp_run_stability, NULL,
                            setup_from("mesh=%s sat=%s boundary=%s time-step", rows[k].mesh,
                                       rows[k].sat, rows[k].boundary));
        assert_near(json_real_at(found, "coefficients.T1"), rows[k].T1, 1e-9);
        assert_near(json_real_at(found, "growth_rate"), rows[k].rate, 1e-6);
        assert_near(json_real_at(found, "spectral_radius"), rows[k].radius, 1e-6);
        json_decref(found);
    }
}

TEST(faces_are_doubles_whose_weights_add_up)
{
    sbp_mesh *mesh = sbp_mesh_load(LAYERS, NULL, NULL);
    sbp_result *faces = sbp_run_mesh_penalties(mesh, NULL, NULL);
    assert_true(sbp_result_face(faces, 0, SBP_SAT_BR2, SBP_TD) == 50000);
    assert_near(sbp_result_face(faces, 1, SBP_SAT_WEIGHTED, SBP_T1), 6.918665665, 1e-9);
    for (long face = 1; face <= 2; face++) {
        const double T2k = sbp_result_face(faces, face, SBP_SAT_WEIGHTED, SBP_T2K);
        assert_true(sbp_result_face(faces, face, SBP_SAT_WEIGHTED, SBP_T3V) == -T2k);
        assert_true(sbp_result_face(faces, face, SBP_SAT_WEIGHTED, SBP_T3K) - 1 == T2k);
        assert_true(isnan(sbp_result_face(faces, face, SBP_SAT_BR2, SBP_TD)));
    }
    assert_true(isnan(sbp_result_face(faces, 3, SBP_SAT_BR2, SBP_T1)));
    assert_true(isnan(sbp_result_face(faces, 4, SBP_SAT_BR2, SBP_TD)));
    assert_null(sbp_run_mesh_matrices(mesh, 3, NULL));
    sbp_result_free(faces);
    sbp_mesh_free(mesh);
}

TEST(tight_penalties_are_sharp_on_a_mesh)
{
    scratch_file("rising.lambda", "1 2 3 4 5");
    const char *path = scratch_file("mixed.csv", "operator,nodes,width,lambda\n"
                                                 "m2012-2,5,0.3,rising.lambda\n"
                                                 "lg-3,4,0.1,7\n"
                                                 "lgl-4,5,2,rising.lambda\n");
    for (int k = 0; k < 10; k++) {
        const bool scaled = k % 2 == 1;
        json_t *found = ask(sbp_run_stability, NULL,
                            setup_from("mesh=%s tight sat=weighted boundary=%s penalty-scale=%s",
                                       path, boundaries[k / 2], scaled ? "0.9" : "1"));
        assert_string_equal(json_text_at(found, "verdict"), scaled ? "unstable" : "stable");
        if (scaled) {
            assert_string_equal(json_text_at(found, "mode_basis"), "mixed");
            assert_near(json_real_at(found, "mode_rate"), json_real_at(found, "growth_rate"), 0.2);
        }
        json_decref(found);
    }
}

TEST(a_periodic_mode_is_given_from_left_to_right)
{
    json_t *found = ask(sbp_run_stability, "mn2004-2",
                        setup_from("nodes=9 elements=1 boundary=periodic penalty-scale=0.2"));
    const json_t *mode = json_at(found, "mode");
    assert_true(json_real_at(mode, "0") * json_real_at(mode, "8") < 0);
    assert_true(fabs(json_real_at(mode, "8")) > 10 * fabs(json_real_at(mode, "4")));
    assert_near(json_real_at(mode, "1"), -json_real_at(mode, "7"), 1e-9);
    json_decref(found);
}

TEST(equal_elements_are_a_special_case)
{
    const char *path =
        scratch_file("equal.csv", "operator,nodes,width\nmn2004-4,11,1/2\nmn2004-4,11,0.5\n");
    json_t *plain = ask(sbp_run_penalties, "mn2004-4", setup_from("nodes=11 lambda=20 sat=br2"));
    json_t *mesh = ask(sbp_run_penalties, NULL, setup_from("mesh=%s", path));
    assert_string_equal(json_text_at(mesh, "faces.0.TD"), json_text_at(plain, "TD"));
    assert_true(
        json_equal(json_at(mesh, "faces.1.sats.weighted"), json_at(mesh, "faces.1.sats.br2")));
    assert_string_equal(json_text_at(mesh, "faces.1.sats.br2.T1"),
                        json_text_at(plain, "sats.br2.T1"));
    json_decref(mesh);
    json_decref(plain);
    plain = ask(sbp_run_stability, "mn2004-4", setup_from("nodes=11 elements=4 time-step"));
    mesh = ask(sbp_run_stability, NULL, setup_from("mesh=%s elements=2 time-step", path));
    assert_near(json_real_at(mesh, "growth_rate"), json_real_at(plain, "growth_rate"), 1e-15);
    assert_near(json_real_at(mesh, "time_step.euler"), json_real_at(plain, "time_step.euler"),
                1e-7);
    json_decref(mesh);
    json_decref(plain);
    plain = ask(sbp_run_converge, "mn2004-4", setup_from("nodes=11 elements=6"));
    mesh = ask(sbp_run_converge, NULL, setup_from("mesh=%s elements=3", path));
    assert_int_equal(json_integer_value(json_at(mesh, "runs.0.elements")), 6);
    assert_string_equal(json_text_at(mesh, "runs.0.functional_error"),
                        json_text_at(plain, "runs.0.functional_error"));
    json_decref(mesh);
    json_decref(plain);
}

TEST(jumps_in_lambda_keep_the_rates)
{
    const char *path = scratch_file(
        "jumps.csv",
        "operator,nodes,width,lambda\nm2012-4,12,0.4,5\nlg-2,,0.15,0.1\nlgl-2,,0.2,1\n");
    sbp_mesh *mesh = sbp_mesh_load(path, NULL, NULL);
    for (int k = 0; k < 2; k++) {
        sbp_setup *setup =
            setup_from("sat=weighted elements=48,96 problem=%s", k == 0 ? "paper" : "variable");
        json_t *study = json_of(sbp_run_mesh_converge(mesh, setup, NULL));
        assert_near(json_real_at(study, "runs.1.solution_rate"), 3, 0.02);
        assert_near(json_real_at(study, "runs.1.functional_rate"), 4, 0.02);
        assert_int_equal(json_integer_value(json_at(study, "expected_rates.solution")), 3);
        assert_true(json_real_at(study, "runs.1.dual_gap") < 1e-60);
        json_decref(study);
        sbp_setup_free(setup);
    }
    sbp_mesh_free(mesh);
    assert_refused("would not be unique", sbp_run_converge, "lg-2", setup_from("boundary=nn"));
}

TEST(the_sats_are_compared_by_their_time_steps)
{
    sbp_setup *setup = setup_from("mesh=" LAYERS " boundary=dd compare");
    sbp_result *result = sbp_run_stability(NULL, setup, NULL);
    char *steps[] = {sbp_result_get(result, "0.time_step.rk4"),
                     sbp_result_get(result, "4.time_step.rk4")};
    assert_near(strtod(steps[1], NULL) / strtod(steps[0], NULL), 38.75, 1e-3);
    assert_null(sbp_result_get(result, "2.time_step.euler"));
    sbp_string_free(steps[0]);
    sbp_string_free(steps[1]);
    sbp_result_free(result);
    sbp_setup_free(setup);
}

TEST(an_unstable_scheme_has_a_radius_but_no_step)
{
    json_t *found = ask(sbp_run_stability, "mn2004-2",
                        setup_from("nodes=6 elements=1 boundary=dd TD=-1000 time-step"));
    assert_near(json_real_at(found, "spectral_radius"), json_real_at(found, "growth_rate"), 1e-6);
    assert_null(json_object_get(found, "time_step"));
    json_decref(found);
}

TEST(a_large_periodic_mesh_stays_banded)
{
    json_t *found =
        ask(sbp_run_stability, NULL, setup_from("mesh=" GRADED " elements=700 boundary=periodic"));
    assert_string_equal(json_text_at(found, "growth_rate"), "0");
    json_decref(found);
}

TEST(an_element_without_penalties_is_named)
{
    const char *path = scratch_file("bad.csv", "operator,nodes,width\nlg-2,3,1\nbad.sbp,20,1\n");
    scratch_file("bad.sbp", run("cat " CASES "indefinite-m.sbp").out);
    json_t *found = ask(sbp_run_penalties, NULL, setup_from("mesh=%s", path));
    assert_string_equal(json_text_at(found, "verdict"), "refuted");
    assert_int_equal(json_integer_value(json_at(found, "element")), 2);
    assert_null(json_object_get(found, "faces"));
    json_decref(found);
    found = ask(sbp_run_stability, NULL, setup_from("mesh=%s", path));
    assert_string_equal(json_text_at(found, "verdict"), "unstable");
    json_decref(found);
}

static void assert_either_order(const char *one, const char *other)
{
    const char *const rows[] = {one, other};
    double ends[2][2];
    for (int first = 0; first < 2; first++) {
        sbp_buffer text = {0};
        sbp_buffer_printf(&text, "operator,nodes,width,lambda\n%s\n%s\n", rows[first],
                          rows[1 - first]);
        sbp_mesh *mesh = sbp_mesh_load(scratch_file("order.csv", text.data), NULL, NULL);
        assert_non_null(mesh);
        sbp_result *result = sbp_run_mesh_penalties(mesh, NULL, NULL);
        ends[first][first] = sbp_result_face(result, 0, SBP_SAT_BR2, SBP_TD);
        ends[first][1 - first] = sbp_result_face(result, 2, SBP_SAT_BR2, SBP_TD);
        sbp_result_free(result);
        sbp_mesh_free(mesh);
        sbp_buffer_clear(&text);
    }
    assert_true(ends[0][0] == ends[1][0] && ends[0][1] == ends[1][1]);
}

TEST(an_element_does_not_depend_on_those_before_it)
{
    /* The exact operator near this table needs 16 nodes, and a farther one serves 14. */
    assert_either_order("maw2018-minimal-8,14,1,1", "maw2018-minimal-8,16,1,1");
    /* This one has another for a constant λ than for all. */
    assert_either_order("dz2015-csbp-8,24,1,1", "dz2015-csbp-8,24,1,");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_element_does_not_depend_on_those_before_it),
        cmocka_unit_test(random_meshes_agree_with_a_dense_assembly),
        cmocka_unit_test(reference_values_come_out),
        cmocka_unit_test(faces_are_doubles_whose_weights_add_up),
        cmocka_unit_test(tight_penalties_are_sharp_on_a_mesh),
        cmocka_unit_test(a_periodic_mode_is_given_from_left_to_right),
        cmocka_unit_test(equal_elements_are_a_special_case),
        cmocka_unit_test(jumps_in_lambda_keep_the_rates),
        cmocka_unit_test(the_sats_are_compared_by_their_time_steps),
        cmocka_unit_test(an_unstable_scheme_has_a_radius_but_no_step),
        cmocka_unit_test(a_large_periodic_mesh_stays_banded),
        cmocka_unit_test(an_element_without_penalties_is_named)};
    return RUN_TESTS(tests);
}
