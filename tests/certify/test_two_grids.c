/* Staggered and interpolation pairs, from a solver's matrices to a certificate. */
#include "identity/numbering.h"
#include "support/testing.h"

#include <stdio.h>

/* The least degrees of the rows, and the squared norm on 41 nodes from a dense eigensolver. */
static const struct {
    const char *name;
    bool staggered;
    int degrees[2];
    int least_size;
    double norm2;
} pairs[] = {
    {"oldn2017-2", true, {1, 1}, 5, 3.993124076499},
    {"oldn2017-4", true, {3, 2}, 9, 5.785253901997},
    {"oldn2017-6", true, {3, 3}, 11, 6.147964812567},
    {"mo2018-2", true, {1, 1}, 6, 4.450930550044},
    {"mo2018-4", true, {2, 2}, 8, 5.431808049464},
    {"mo2018-6", true, {3, 3}, 12, 6.146966280347},
    {"mo2018-8", true, {4, 4}, 16, 6.590390423279},
    {"mc2010-2", false, {1, 0}, 2, 1.0},
    {"mc2010-4", false, {1, 1}, 12, 1.0},
    {"mc2010-6", false, {2, 2}, 18, 1.802215335631},
    {"mc2010-8", false, {3, 3}, 24, 75.651128589},
    {"aww2019-2-c2f", false, {1, 0}, 2, 1.0},
    {"aww2019-2-f2c", false, {0, 1}, 6, 1.997766813758},
    {"aww2019-4-c2f", false, {2, 1}, 12, 1.0},
    {"aww2019-4-f2c", false, {1, 2}, 12, 26.86140294229},
    {"aww2019-6-c2f", false, {3, 2}, 18, 2.339317314764},
    {"aww2019-6-f2c", false, {2, 3}, 18, 6.281704332146},
    {"aww2019-8-c2f", false, {4, 3}, 25, 191036.816167},
    {"aww2019-8-f2c", false, {3, 4}, 25, 2003.65846329},
    {"cell-2", true, {2, 1}, 3, 4.0},
    {"cell-4", true, {2, 2}, 8, 5.48948583288},
};

static const char *const interpolation =
    "--H $d/H.txt --Hs $d/Hs.txt --prolong $d/prolong.txt --restrict $d/restrict.txt";
static const char *const staggered =
    "--H $d/H.txt --Hs $d/Hs.txt --Rs $d/Rs.txt --grad $d/grad.txt --div $d/div.txt";

static const char *status_of(const json_t *report, const char *id)
{
    const json_t *checks = json_at(report, "checks");
    for (size_t k = 0; k < json_array_size(checks); k++) {
        if (strcmp(json_text_at(json_array_get(checks, k), "id"), id) == 0) {
            return json_text_at(json_array_get(checks, k), "status");
        }
    }
    return "absent";
}

/* The file of a catalogue's operator, after a script of sed. */
static const char *edited(const char *name, const char *script)
{
    const outcome shown = run(SBPCERT " show %s | sed '%s'", name, script);
    assert_int_equal(shown.status, 0);
    return scratch_file("edited.sbp", shown.out);
}

/* Saves the matrices in $d, runs a command on them, and imports them into the file "imported". */
static outcome import_saved(const char *shown, const char *command, const char *options)
{
    return run("d=%s; rm -rf $d; " SBPCERT " show %s --output-dir $d >/dev/null && %s && " SBPCERT
               " import %s > $d/../imported",
               scratch_path("saved"), shown, command, options);
}

TEST(the_catalogue_matches_its_reference)
{
    for (slong k = 0; k < SBP_COUNT(pairs); k++) {
        const char *const keys[2][3] = {{"degrees.prolong", "degrees.restrict", "prolong_norm2"},
                                        {"degrees.grad", "degrees.div", "grad_norm2"}};
        const char *const *key = keys[pairs[k].staggered];
        char sizes[16];
        snprintf(sizes, sizeof sizes, "%d+", pairs[k].least_size);
        const json_t *report = run_json(0, "check %s", pairs[k].name);
        assert_string_equal(json_text_at(report, "nodes"), sizes);
        assert_int_equal(json_integer_value(json_at(report, key[0])), pairs[k].degrees[0]);
        assert_int_equal(json_integer_value(json_at(report, key[1])), pairs[k].degrees[1]);
        assert_true(pairs[k].staggered || (strcmp(status_of(report, "contraction"), "failed") ==
                                           0) == (pairs[k].norm2 > 1));
        assert_near(json_real_at(run_json(0, "penalties %s --nodes 41", pairs[k].name), key[2]),
                    pairs[k].norm2, 1e-9);
        assert_true(json_real_at(run_json(0, "penalties %s", pairs[k].name), key[2]) >=
                    pairs[k].norm2 * (1 - 1e-11));
    }
    assert_rejected("the smallest size of mc2010-4 is 12", "check mc2010-4 --nodes 9");
}

TEST(a_supremum_that_no_size_attains_gives_the_time_step)
{
    const json_t *all = run_json(0, "penalties mo2018-4");
    assert_near(json_real_at(all, "grad_norm2"), 49.0 / 9, 1e-11);
    assert_near(json_real_at(all, "time_step.leapfrog"), 6.0 / 7, 1e-11);
    assert_true(json_real_at(all, "time_step.leapfrog") <= 6.0 / 7);
    assert_near(json_real_at(all, "time_step.rk4"), 1.2121830534626528, 1e-11);
    run_json(1, "penalties %s", edited("cell-4", "s,^13/12 7/8,13/12 -7/8,"));
}

TEST(each_check_can_fail)
{
    static const char *const cases[][3] = {
        {"cell-4", "s,^13/12 7/8,13/12 -7/8,", "norm-positive"},
        {"cell-4", "s,^15/8,17/8,", "rs-accuracy"},
        {"cell-4", "s,^13/12 7/8,13/12 7/9,", "staggered-identity"},
        {"cell-4", "s,grad-degree = 2,grad-degree = 3,", "grad-accuracy"},
        {"cell-4", "s,div-degree = 2,div-degree = 3,", "div-accuracy"},
        {"cell-2", "/^.grad interior/{n;s/.*/0 0/;}", "grad-nullspace"},
        {"mc2010-2", "s,^1/4$,1/3,", "adjoint"},
        {"mc2010-4", "s,prolong-degree = 1,prolong-degree = 2,", "prolong-accuracy"},
        {"mc2010-4", "s,restrict-degree = 1,restrict-degree = 2,", "restrict-accuracy"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_string_equal(
            status_of(run_json(1, "check %s", edited(cases[k][0], cases[k][1])), cases[k][2]),
            "failed");
    }
    run_json(1, "check mc2010-6 --require contraction");
    run_json(0, "check mc2010-4 --require contraction");
}

TEST(a_wrong_entry_is_named_and_undone)
{
    enum { TRIALS = 12 };
    static const char *const names[] = {"cell-4", "oldn2017-4", "mc2010-4"};
    uint64_t seed = 22;
    for (slong k = 0; k < TRIALS * SBP_COUNT(names); k++) {
        sbp_operator *op = load_operator(names[k / TRIALS]);
        sbp_numbering entries;
        sbp_numbering_init(&entries, op);
        const sbp_position at = entries.positions[random_between(&seed, 0, entries.count - 1)];
        fmpq_t right;
        fmpq_init(right);
        fmpq_set(right, sbp_slot_at(op, at));
        fmpq_add(sbp_slot_at(op, at), right, &(const fmpq){1, 97});
        char *text = sbp_operator_write(op);
        const char *path = scratch_file("typo.sbp", text);
        const json_t *suspects = json_at(run_json(1, "check %s", path), "suspects");
        assert_int_equal(json_array_size(suspects), 1);
        assert_fmpq_is(right, json_text_at(suspects, "0.expected"));
        assert_int_equal(
            run(SBPCERT " repair %s --apply-suspects | " SBPCERT " check -", path).status, 0);
        sbp_string_free(text);
        fmpq_clear(right);
        sbp_numbering_clear(&entries);
        sbp_operator_free(op);
    }
}

TEST(doubles_on_any_interval_give_back_the_tables)
{
    static const char *const cases[][3] = {
        {"cell-4", "--digits 17 --interval -1 2.7182818", "certified"},
        {"oldn2017-4", "--digits 17 --interval 0 1", "certified"},
        {"mo2018-4", "--digits 7 --interval 3 5", "approximate"},
        {"mc2010-6", "--digits 17 --interval 0 1e-3", "certified"},
        {"aww2019-4-f2c", "--digits 9", "approximate"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        char shown[100];
        char options[200];
        snprintf(shown, sizeof shown, "%s --nodes 37 %s", cases[k][0], cases[k][1]);
        snprintf(options, sizeof options, "%s %s", k < 3 ? staggered : interpolation,
                 k % 2 == 0 ? "--x $d/x.txt --xs $d/xs.txt" : "");
        assert_int_equal(import_saved(shown, "true", options).status, 0);
        const json_t *report = run_json(0, "check %s", scratch_path("imported"));
        assert_string_equal(json_text_at(report, "verdict"), cases[k][2]);
        assert_contains(json_text_at(report, "nodes"), "+");
        assert_false(json_is_null(json_at(report, "distance")));
    }
}

TEST(a_fault_at_one_end_is_kept_whole_and_located)
{
    assert_int_equal(import_saved("mc2010-4 --nodes 20",
                                  "{ sed '$d' $d/prolong.txt; head -n 1 $d/prolong.txt; } > $d/p "
                                  "&& mv $d/p $d/prolong.txt",
                                  interpolation)
                         .status,
                     0);
    const json_t *report = run_json(1, "check %s", scratch_path("imported"));
    assert_string_equal(json_text_at(report, "nodes"), "20");
    assert_contains(json_text_at(report, "cause"), "the right boundary row of [prolong]");
}

/* Both maps doubled keep the adjoint identity exactly. */
TEST(an_inconsistent_pair_is_refuted_although_it_has_the_identity)
{
    assert_int_equal(import_saved("mc2010-2 --nodes 12 --digits 5",
                                  "for m in prolong restrict; do awk '{for (j = 1; j <= NF; j++) "
                                  "$j *= 2; print}' $d/$m.txt > $d/p && mv $d/p $d/$m.txt; done",
                                  interpolation)
                         .status,
                     0);
    const json_t *report = run_json(1, "check %s", scratch_path("imported"));
    assert_string_not_equal(status_of(report, "adjoint"), "failed");
    assert_string_equal(status_of(report, "prolong-accuracy"), "failed");
}

TEST(both_pairs_go_together_and_beside_a_square_part)
{
    const json_t *report = run_json(0, "check tests/cases/staggered-with-interpolation.sbp");
    static const char *const ids[] = {"sbp-identity", "staggered-identity", "adjoint"};
    for (slong k = 0; k < SBP_COUNT(ids); k++) {
        assert_string_equal(status_of(report, ids[k]), "proved");
    }
}

/* H restrict = (Hs prolong)ᵀ holds for a = 0 and for a = 1, but is quadratic in a between them. */
TEST(a_parameter_in_both_norm_and_map_is_tried_between_its_ends)
{
    const char *path = scratch_file(
        "box.sbp", "parameters = a=0\nsecond-grid = midpoints\nsize = 2\n[H]\n1+2*a "
                   "1\n[Hs]\n2+2*a\n[prolong]\n1/2+1/4*a 1/2-1/4*a\n[restrict]\n1\n1\n");
    run_json(0, "check %s --set a=0", path);
    run_json(0, "check %s --set a=1", path);
    assert_string_equal(status_of(run_json(1, "check %s --set a=0:1", path), "adjoint"), "failed");
}

TEST(a_closure_below_its_promise_gets_a_note)
{
    const char *path =
        edited("cell-2", "s,^3/2 -1/2,1,; s,div-degree = 1,div-degree = 0,; /^.div]/{n;s/.*/0/;}");
    assert_contains(json_text_at(run_json(0, "check %s", path), "note"),
                    "the closure of div has the degree 0, below the 1");
}

TEST(bad_input_is_explained)
{
    static const char *const imports[][3] = {
        {"sed 1d $d/grad.txt > $d/p && mv $d/p $d/grad.txt", "",
         "19 by 20 (midpoints), or 21 by 20 (midpoints-and-ends), or 39 by 20"},
        {"cp $d/grad.txt $d/div.txt", "", "it must be 20 by 19"},
        {"cp $d/H.txt $d/Hs.txt", "", "on 19 nodes"},
        {"sed s,1/2,1/3, $d/xs.txt > $d/p", "--x $d/x.txt --xs $d/p", "node 1 is at 0.333"},
        {"true", "--xs $d/xs.txt", "--xs needs --x"}};
    for (slong k = 0; k < SBP_COUNT(imports); k++) {
        char options[200];
        snprintf(options, sizeof options, "%s %s", staggered, imports[k][1]);
        const outcome result = import_saved("cell-4 --nodes 20", imports[k][0], options);
        assert_int_equal(result.status, 2);
        assert_contains(result.err, imports[k][2]);
    }
    static const char *const files[][3] = {
        {"cell-2", "/^second-grid/d", "needs the key 'second-grid'"},
        {"cell-2", "s/= midpoints/= thirds/", "expected midpoints"},
        {"cell-2", "/^.Rs/,/^$/d", "[Rs] is missing"},
        {"cell-2", "/^.grad interior/{n;s/.*/-1 0 1/;}", "an even number of entries"},
        {"cell-2", "/^.grad interior/{n;s/.*/1 0 0 0 0 -1/;}", "reaches past the end"},
        {"mc2010-2", "/^.prolong interior/{n;d;}", "is two rows"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_rejected(files[k][2], "check %s", edited(files[k][0], files[k][1]));
    }
}

static int recheck_after(const char *script)
{
    return run("sed '%s' %s | " RECHECK " -", script, scratch_path("proof")).status;
}

TEST(certificates_hold_and_forgeries_do_not)
{
    static const char *const cases[][3] = {
        {"check", "cell-4", "s,^15/8,17/8,"},
        {"check", "cell-4", "s,div-degree 2,div-degree 3,"},
        {"check", "oldn2017-4 --nodes 15", "s,-and-ends,,"},
        {"check", "mc2010-4", "s,^nodes 12,nodes 9,"},
        {"check", "mc2010-4", "s,^-1/16 9/16 9/16 -1/16,0 1/2 1/2 0,"},
        {"check", "tests/cases/staggered-with-interpolation.sbp",
         "s,prolong-degree 1,prolong-degree 2,"},
        {"penalties", "mo2018-4", "s,grad_norm2 49/9,grad_norm2 48999/9000,"},
        {"penalties", "aww2019-2-f2c --nodes 30",
         "s,claim prolong_norm2 .*,claim prolong_norm2 1,"}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        const char *proof = scratch_path("proof");
        assert_int_equal(
            run(SBPCERT " %s %s --certificate %s", cases[k][0], cases[k][1], proof).status, 0);
        assert_int_equal(recheck_after(""), 0);
        assert_int_equal(recheck_after(cases[k][2]), 1);
    }
    assert_int_equal(run(SBPCERT " match aww2019-2-f2c --with %s", scratch_path("proof")).status,
                     0);
    assert_int_equal(run(SBPCERT " match mc2010-2 --with %s", scratch_path("proof")).status, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_catalogue_matches_its_reference),
        cmocka_unit_test(a_supremum_that_no_size_attains_gives_the_time_step),
        cmocka_unit_test(each_check_can_fail),
        cmocka_unit_test(a_wrong_entry_is_named_and_undone),
        cmocka_unit_test(doubles_on_any_interval_give_back_the_tables),
        cmocka_unit_test(a_fault_at_one_end_is_kept_whole_and_located),
        cmocka_unit_test(an_inconsistent_pair_is_refuted_although_it_has_the_identity),
        cmocka_unit_test(both_pairs_go_together_and_beside_a_square_part),
        cmocka_unit_test(a_parameter_in_both_norm_and_map_is_tried_between_its_ends),
        cmocka_unit_test(a_closure_below_its_promise_gets_a_note),
        cmocka_unit_test(bad_input_is_explained),
        cmocka_unit_test(certificates_hold_and_forgeries_do_not)};
    return RUN_TESTS(tests);
}
