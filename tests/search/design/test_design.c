/* Deriving all operators of a shape, and finding the best of them. */
#include "search/design/weights.h"
#include "support/operators.h"
#include "support/results.h"

static sbp_result *derive_alone(const sbp_operator *unused, const sbp_setup *setup,
                                sbp_error **error)
{
    (void)unused;
    return sbp_run_derive(setup, error);
}

static json_t *derive(sbp_setup *setup)
{
    return ask(derive_alone, NULL, setup);
}

static slong integer_at(const json_t *root, const char *path)
{
    return (slong)json_integer_value(json_at(root, path));
}

/* Frees the result. */
static const char *file_of(json_t *result)
{
    const char *path = scratch_file("made.sbp", json_text_at(result, "file"));
    json_decref(result);
    return path;
}

static void assert_certified(const char *path)
{
    json_t *report = ask(sbp_run_check, path, NULL);
    assert_string_equal(json_text_at(report, "verdict"), "certified");
    json_decref(report);
}

/* As a reader would: P is nowhere negative on the nodes, and the moments make its sum at most 0. */
static void assert_witness(const json_t *witness)
{
    sbp_row nodes = {0}, moments = {0}, polynomial = {0};
    fmpq_t value, power;
    fmpq_init(value);
    fmpq_init(power);
    json_get_row(&nodes, json_at(witness, "nodes"));
    json_get_row(&moments, json_at(witness, "moments"));
    json_get_row(&polynomial, json_at(witness, "polynomial"));
    for (slong i = 0; i < (slong)json_array_size(json_at(witness, "nodes")); i++) {
        fmpq_zero(value);
        for (slong k = 0; k < sbp_row_end(&polynomial); k++) {
            fmpq_pow_si(power, sbp_row_get(&nodes, i), k);
            fmpq_addmul(value, power, sbp_row_get(&polynomial, k));
        }
        assert_true(fmpq_sgn(value) >= 0);
    }
    sbp_row_dot(value, &polynomial, &moments);
    assert_true(fmpq_sgn(value) < 0);
    assert_fmpq_is(value, json_text_at(witness, "sum"));
    fmpq_clear(power);
    fmpq_clear(value);
    sbp_row_clear(&polynomial);
    sbp_row_clear(&moments);
    sbp_row_clear(&nodes);
}

TEST(the_least_closures_and_their_freedom)
{
    static const slong table[][5] = {{2, 1, 0, 0, 0}, {4, 4, 0, 0, 0},     {6, 6, 0, 1, 2},
                                     {8, 8, 0, 3, 6}, {10, 11, 1, 10, 21}, {12, 14, 2, 21, 44}};
    for (slong k = 0; k < SBP_COUNT(table); k++) {
        json_t *found = derive(setup_from("order=%ld", table[k][0]));
        assert_int_equal(integer_at(found, "closure"), table[k][1]);
        assert_int_equal(integer_at(found, "freedom.H"), table[k][2]);
        assert_int_equal(integer_at(found, "freedom.Q"), table[k][3]);
        assert_int_equal(integer_at(found, "parameters"), table[k][4]);
        if (k > 0) {
            assert_int_equal(json_array_size(json_at(found, "witness.nodes")), table[k][1] - 1);
            assert_witness(json_at(found, "witness"));
        }
        assert_certified(file_of(found));
    }
}

TEST(published_operators_are_members)
{
    const char *path = file_of(derive(setup_from("order=6 name=mn2004-6")));
    json_t *ours =
        ask(sbp_run_matrices, path, setup_from("nodes=14 set=q5_6=342523/518400,m6_6=49/18"));
    json_t *theirs = ask(sbp_run_matrices, "mn2004-6", setup_from("nodes=14"));
    assert_true(json_equal(json_at(ours, "matrices"), json_at(theirs, "matrices")));
    json_decref(theirs);
    json_decref(ours);
}

/* The witness rests on moments that are found apart from the identities. */
TEST(every_member_keeps_the_identities_and_the_moments)
{
    uint64_t seed = 7;
    fmpq nodes[] = {{1, 5}, {11, 10}, {2, 1}};
    const sbp_ansatz ansatz = {.degree = 2, .closure = 7, .nodes = {0, 3, nodes}};
    sbp_operator *op = load_operator(
        file_of(derive(setup_from("order=4 closure=7 db-width=6 boundary-nodes=0.2,1.1,2"))));
    fmpq *values = _fmpq_vec_init(op->parameters.count);
    for (slong k = 0; k < op->parameters.count; k++) {
        fmpq_set_si(values + k, random_between(&seed, 1, 99), 7);
    }
    sbp_parameters_move(&op->parameters, op->sections, values);
    _fmpq_vec_clear(values, op->parameters.count);
    json_t *report = json_of(sbp_run_check(op, NULL, NULL));
    const char *const ids[] = {"quadrature",  "sbp-identity", "d1-accuracy",
                               "d2-accuracy", "db-accuracy",  "m-symmetric"};
    for (slong k = 0; k < SBP_COUNT(ids); k++) {
        assert_status(report, ids[k], "proved");
    }
    sbp_weights w;
    fmpq_t moment, power;
    fmpq_init(moment);
    fmpq_init(power);
    sbp_weights_init(&w, &ansatz);
    for (slong k = 0; k < w.moments.length; k++) {
        fmpq_zero(moment);
        for (slong i = 0; i < ansatz.closure; i++) {
            fmpq_pow_si(power, w.nodes.entries + i, k);
            fmpq_addmul(moment, power, sbp_table_get(sbp_closure(op, SBP_PART_H), 0, i));
        }
        assert_true(fmpq_equal(moment, w.moments.entries + k));
    }
    sbp_weights_clear(&w);
    fmpq_clear(power);
    fmpq_clear(moment);
    json_decref(report);
    sbp_operator_free(op);
}

TEST(shapes_without_an_operator)
{
    json_t *found = derive(setup_from("order=10 closure=10"));
    assert_string_equal(json_text_at(found, "verdict"), "refuted");
    assert_witness(json_at(found, "witness"));
    json_decref(found);
    const outcome too_short = run(SBPCERT " derive --order 6 --closure 2");
    assert_int_equal(too_short.status, 1);
    assert_string_equal(too_short.out, "");
    assert_contains(too_short.err, "it takes 3");
    assert_refused("even number", derive_alone, NULL, setup_from("order=5"));
    assert_refused("limit of 20", derive_alone, NULL, setup_from("order=22"));
    assert_refused("limit of 40", derive_alone, NULL, setup_from("order=4 closure=41"));
    assert_refused("needs 4 nodes", derive_alone, NULL, setup_from("order=4 db-width=3"));
    assert_refused("increase", derive_alone, NULL, setup_from("order=4 boundary-nodes=0,2,1"));
    assert_refused("needs `order`", derive_alone, NULL, NULL);
}

TEST(given_nodes_and_no_second_derivative)
{
    assert_certified(file_of(derive(setup_from("order=4 boundary-nodes=1/2"))));
    json_t *found = derive(setup_from("order=8 boundary-nodes=0,0.4,1.3 no-d2"));
    assert_contains(json_text_at(found, "file"), "second-derivative = none");
    assert_int_equal(integer_at(found, "freedom.M"), 0);
    assert_certified(file_of(found));
}

#ifdef SBP_HAVE_DSDP

static double figure(const json_t *found, const char *name)
{
    return json_real_at(json_at(found, "after"), name);
}

TEST(the_known_optima_are_reached)
{
    static const struct {
        int order, width;
        double radius;
        const char *name;
    } optima[] = {{4, 5, 8.660, "longstep-4"}, {6, 6, 17.566, NULL}, {6, 7, 11.462, "longstep-6"},
                  {8, 6, 55.028, NULL},        {8, 7, 32.85, NULL},  {8, 8, 22.061, "longstep-8"}};
    for (slong k = 0; k < SBP_COUNT(optima); k++) {
        const char *path =
            file_of(derive(setup_from("order=%d db-width=%d", optima[k].order, optima[k].width)));
        json_t *found = ask(sbp_run_optimize, path, NULL);
        assert_near(figure(found, "spectral_radius"), optima[k].radius, 2e-3);
        assert_true(json_real_at(found, "before.spectral_radius") > optima[k].radius);
        assert_null(strstr(json_text_at(found, "file"), "parameters"));
        assert_certified(file_of(found));
        if (optima[k].name != NULL) {
            found = ask(sbp_run_optimize, optima[k].name, NULL);
            assert_near(figure(found, "spectral_radius"), optima[k].radius, 2e-3);
            json_decref(found);
        }
    }
}

TEST(compatibility_is_kept_where_it_is_required)
{
    static const struct {
        const char *shape;
        double radius;
    } optima[] = {{"order=6 db-width=7", 11.462}, {"order=8 db-width=8", 22.061}};
    for (slong k = 0; k < SBP_COUNT(optima); k++) {
        const char *path = file_of(derive(setup_from("%s", optima[k].shape)));
        json_t *found = ask(sbp_run_optimize, path, setup_from("require=compatible"));
        assert_near(figure(found, "spectral_radius"), optima[k].radius, 2e-3);
        run_json(0, "check %s --require compatible", file_of(found));
        run_json(0, "check compatible-%ld --require compatible", 6 + 2 * k);
        run_json(1, "check longstep-%ld --require compatible", 6 + 2 * k);
    }
    const char *path = file_of(derive(setup_from("order=4 closure=5 boundary-nodes=0,0.7")));
    run_json(0, "check %s --require compatible",
             file_of(ask(sbp_run_optimize, path, setup_from("require=compatible"))));
    run_json(1, "optimize longstep-6 --require compatible");
    assert_rejected("expected", "optimize longstep-6 --require compatibel");
}

TEST(the_radius_is_traded_for_the_error)
{
    const char *path = file_of(derive(setup_from("order=6 db-width=7")));
    json_t *fastest = ask(sbp_run_optimize, path, NULL);
    json_t *weighted = ask(sbp_run_optimize, path, setup_from("error-weight=10"));
    json_t *bounded = ask(sbp_run_optimize, path, setup_from("max-error=0.5"));
    assert_true(figure(weighted, "truncation_error") < 0.8 * figure(fastest, "truncation_error"));
    assert_true(figure(weighted, "spectral_radius") > figure(fastest, "spectral_radius"));
    assert_true(figure(bounded, "truncation_error") <= 0.5);
    assert_near(figure(bounded, "truncation_error"), 0.5, 1e-2);
    json_decref(bounded);
    json_decref(weighted);
    json_decref(fastest);
}

TEST(the_weights_and_other_sizes_join_the_search)
{
    json_t *found = ask(sbp_run_optimize, file_of(derive(setup_from("order=4 closure=5"))), NULL);
    assert_true(figure(found, "spectral_radius") < 16);
    assert_certified(file_of(found));
    /* On 48 nodes alone, the optimum would be indefinite on 12. */
    found = ask(sbp_run_optimize, CASES "free-parameter.sbp", setup_from("floor=0"));
    assert_certified(file_of(found));
}

TEST(optimize_prints_nothing_that_is_not_certified)
{
    const outcome none = run(SBPCERT " optimize " CASES "free-parameter.sbp --max-error 1e-3");
    assert_int_equal(none.status, 3);
    assert_string_equal(none.out, "");
    assert_contains(none.err, "no member was found");
    assert_string_equal(run(SBPCERT " optimize " CASES "d1-not-nullspace-consistent.sbp").out, "");
    assert_int_equal(run(SBPCERT " optimize " CASES "indefinite-m.sbp").status, 1);
    assert_refused("block norm", sbp_run_optimize, "ma2013-4", NULL);
    assert_refused("tables of a D2", sbp_run_optimize, "lgl-4", NULL);
    assert_refused("below 1", sbp_run_optimize, "mn2004-4", setup_from("floor=1"));
    assert_refused("limit of 128", sbp_run_optimize, "mn2004-4", setup_from("nodes=129"));
}

#else

TEST(optimize_says_what_is_missing)
{
    assert_refused("DSDP", sbp_run_optimize, "mn2004-4", NULL);
}

#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_closures_and_their_freedom),
        cmocka_unit_test(published_operators_are_members),
        cmocka_unit_test(every_member_keeps_the_identities_and_the_moments),
        cmocka_unit_test(shapes_without_an_operator),
        cmocka_unit_test(given_nodes_and_no_second_derivative),
#ifdef SBP_HAVE_DSDP
        cmocka_unit_test(the_known_optima_are_reached),
        cmocka_unit_test(compatibility_is_kept_where_it_is_required),
        cmocka_unit_test(the_radius_is_traded_for_the_error),
        cmocka_unit_test(the_weights_and_other_sizes_join_the_search),
        cmocka_unit_test(optimize_prints_nothing_that_is_not_certified),
#else
        cmocka_unit_test(optimize_says_what_is_missing),
#endif
    };
    return RUN_TESTS(tests);
}
