/* --coq: what is exported, what Coq accepts, and what it refuses. */
#include "coq/export.h"
#include "coq/syntax.h"
#include "judge/check.h"
#include "support/coq.h"
#include "support/operators.h"

#include <glob.h>

/* Where there is no Coq, the files have at least been written. */
static const char *finish(const char *name, sbp_buffer *all)
{
    if (!has_coq()) {
        sbp_buffer_clear(all);
        skip();
    }
    return assert_coq_accepts(name, all);
}

/* Frees the text, and returns it with the first `old` replaced. */
static char *replaced(char *text, const char *old, const char *new)
{
    sbp_buffer out = {0};
    const char *place = strstr(text, old);
    assert_non_null(place);
    sbp_buffer_printf(&out, "%.*s%s%s", (int)(place - text), text, new, place + strlen(old));
    flint_free(text);
    return sbp_buffer_release(&out);
}

/* The file with another constant, up to the theorem `borrowing`, which Coq must refuse. */
static void add_refused_borrowing(sbp_buffer *all, const char *arguments, const char *old,
                                  const char *new)
{
    char *file = replaced(export_to_coq(arguments), old, new);
    file = replaced(file, "borrowing_evidence _). Qed.",
                    "borrowing_evidence _). Fail Qed. Abort.\nPrint Assumptions");
    add_module(all, file);
    flint_free(file);
}

static void assert_has_each_required_check(const char *file, const char *arguments)
{
    const json_t *checks = json_at(run_json(0, "%s", arguments), "checks");
    for (size_t k = 0; k < json_array_size(checks); k++) {
        const json_t *check = json_array_get(checks, k);
        sbp_buffer theorem = {0};
        sbp_buffer_printf(&theorem, "Theorem %s :", json_text_at(check, "id"));
        for (char *dash = strchr(theorem.data, '-'); dash != NULL; dash = strchr(dash, '-')) {
            *dash = '_';
        }
        if (json_is_true(json_at(check, "required")) &&
            strcmp(json_text_at(check, "status"), "skipped") != 0) {
            assert_contains(file, theorem.data);
        }
        sbp_buffer_clear(&theorem);
    }
}

TEST(coq_accepts_a_sample_of_every_kind)
{
    static const struct {
        const char *arguments, *part;
    } samples[] = {
        {"check mn2004-4", "forall n, 8 <= n -> integrates op n 3"},
        {"check ma2013-4", "H_table := Corner"},
        {"check m2012-2", "positive_lambda n lambda ->\n  semidefinite n (M op n lambda)"},
        {"check msn2004-2", "gives_diffusion op n 1 (D2 op n)"},
        {"check m2017-3", "has_nullspace n (D_minus op n)"},
        {"check m2014-2", "has_nullspace n (N4 op n) (lines op n)"},
        {"check " CASES "uneven-d2-alone.sbp", "first_nodes := [0; 1#2]"},
        {"check " CASES "unequal-corners.sbp", "M_blocks"},
        {"check " CASES "irrational-zero.sbp --lambda 1", "semidefinite n (A_dissipation op n)"},
        {"check " CASES "fails-when-large.sbp --nodes 20", "forall n, n = 20 ->"},
        {"check mnw2026-2", "exact operator nearby, at the distance "},
        {"penalties mn2004-4", "(135051#538438) (135051#538438)"},
        {"penalties mn2004-2 --alpha 1/10 --nodes 3 --sat weighted", "Theorem borrowing_by_end"},
        {"penalties msn2004-4 --tight --lambda 3", "(printed (24#17) (-1#2) (-1#2) (1#2) (1#2))"},
        {"penalties m2017-3 --wide --sat ldg", "wide_borrows_ok"},
        {"penalties m2014-2 --sat br2", "borrows n (N4 op n) (Db3 op n) (2#5) (2#5)"}};
    sbp_buffer all = {0};
    for (slong k = 0; k < SBP_COUNT(samples); k++) {
        char *file = export_to_coq(samples[k].arguments);
        assert_contains(file, samples[k].part);
        if (samples[k].arguments[0] == 'c') {
            assert_has_each_required_check(file, samples[k].arguments);
        }
        add_module(&all, file);
        flint_free(file);
    }
    finish("Samples", &all);
}

TEST(the_axioms_are_those_of_the_reals_and_of_machine_integers)
{
    sbp_buffer all = {0};
    for (int k = 0; k < 2; k++) {
        char *file = export_to_coq(k == 0 ? "check m2012-2" : "penalties mn2004-2");
        sbp_buffer_printf(&all, "Module File%d.\n%sEnd File%d.\n", k, file, k);
        flint_free(file);
    }
    const char *printed = scratch_file("axioms.txt", finish("Axioms", &all));
    assert_string_equal(
        run("grep -o '^[A-Za-z][^ ]*' %s | grep -vE '^(PrimInt63|Uint63[A-Za-z]*)\\.' | sort -u",
            printed)
            .out,
        "Axioms:\nClassicalDedekindReals.sig_forall_dec\nClassicalDedekindReals.sig_not_dec\n"
        "FunctionalExtensionality.functional_extensionality_dep\n");
    assert_string_equal(
        run("grep -wE 'Admitted|admit|Axiom|Parameter|Conjecture|Unset' verify/coq/*.v").out, "");
}

/* The check alone, as if it had been proved. */
static char *forge(const sbp_operator *op, const char *nodes, int id)
{
    sbp_setup *setup = make_setup(nodes, NULL, NULL);
    sbp_problem problem;
    sbp_buffer file = {0};
    assert_true(sbp_problem_init(&problem, op, setup, 1, NULL));
    sbp_report *report = sbp_check_problem(&problem);
    for (int k = 0; k < SBP_CHECK_COUNT; k++) {
        report->findings[k].status = k == id ? SBP_STATUS_PROVED : SBP_STATUS_SKIPPED;
    }
    sbp_check_proofs proofs;
    const bool written = sbp_find_check_proofs(&proofs, &problem, report, NULL) &&
                         sbp_put_check_theorems(&file, &problem, report, &proofs, NULL);
    sbp_check_proofs_clear(&proofs);
    sbp_report_free(report);
    sbp_problem_clear(&problem);
    sbp_setup_free(setup);
    return written ? sbp_buffer_release(&file) : NULL;
}

/* A false sign has no evidence, so it gets that of a sound operator on the size that fails. */
static char *forge_with_evidence(const sbp_operator *op, slong size, int id)
{
    sbp_operator *sound = load_operator("mn2004-2");
    sbp_buffer nodes = {0};
    sbp_buffer tables[2] = {{0}, {0}};
    sbp_buffer_printf(&nodes, "%ld", size);
    sbp_coq_put_operator(tables, sound);
    sbp_coq_put_operator(tables + 1, op);
    char *file = replaced(forge(sound, nodes.data, id), tables[0].data, tables[1].data);
    sbp_buffer_clear(tables);
    sbp_buffer_clear(tables + 1);
    sbp_buffer_clear(&nodes);
    sbp_operator_free(sound);
    return file;
}

TEST(coq_refuses_each_faulty_case)
{
    glob_t cases;
    sbp_buffer all = {0};
    int refused[2] = {0, 0};
    assert_int_equal(glob(CASES "*.sbp", 0, NULL, &cases), 0);
    for (size_t k = 0; k < cases.gl_pathc; k++) {
        sbp_operator *op = load_operator(cases.gl_pathv[k]);
        const bool exact = op->size == 0 && !op->periodic && !sbp_operator_is_rounded(op);
        sbp_report *report = exact ? sbp_check(op, NULL, NULL) : NULL;
        if (report != NULL && report->verdict == SBP_VERDICT_REFUTED) {
            const sbp_finding *failure = sbp_report_first_failure(report);
            const int id = (int)(failure - report->findings);
            char *file = forge(op, NULL, id);
            refused[file == NULL]++;
            file = file != NULL ? file : forge_with_evidence(op, failure->nodes, id);
            add_refused_module(&all, file);
            flint_free(file);
        }
        sbp_report_free(report);
        sbp_operator_free(op);
    }
    globfree(&cases);
    assert_true(refused[0] >= 13 && refused[1] >= 4);
    finish("Faults", &all);
}

TEST(coq_refuses_a_changed_table_and_a_constant_a_little_too_large)
{
    static const struct {
        const char *name;
        int id;
        const char *old, *new;
    } changes[] = {
        {"mn2004-4", SBP_CHECK_SBP_IDENTITY, "59#86; -4#43]", "59#86; -4000000001#43000000000]"},
        {"mn2004-4", SBP_CHECK_QUADRATURE, "[17#48; 59#48", "[18#48; 58#48"},
        {"mn2004-4", SBP_CHECK_NORM_POSITIVE, "[48#17;", "[48#19;"},
        {"m2012-2", SBP_CHECK_M_SEMIDEFINITE, "[-1#2; 1; -1#2]", "[-1#2; 99#100; -1#2]"},
        {"m2017-3", SBP_CHECK_UPWIND_DISSIPATIVE, "-1#3; -1#2; 1; -1#6]", "-2#3; 1#2; 0; 1#6]"},
        {"m2014-2", SBP_CHECK_N_SYMMETRIC, "Db3_row := [-1; 3; -3; 1]",
         "Db3_row := [1; -3; 3; -1]"}};
    sbp_buffer all = {0};
    for (slong k = 0; k < SBP_COUNT(changes); k++) {
        sbp_operator *op = load_operator(changes[k].name);
        char *file = replaced(forge(op, NULL, changes[k].id), changes[k].old, changes[k].new);
        add_refused_module(&all, file);
        flint_free(file);
        sbp_operator_free(op);
    }
    /* The first is too large by 1e-20, and the second is sbplib's, which only 3 and 4 nodes refute.
     */
    add_refused_borrowing(&all, "penalties mn2004-4", "(135051#538438)",
                          "(13505100000000000000001#53843800000000000000000)");
    add_refused_borrowing(&all, "penalties mn2004-2", "(1#4) (1#4)", "(2#5) (2#5)");
    /* Here the theorems before that of the SAT stand. */
    char *file = replaced(export_to_coq("penalties mn2004-2 --tight --sat br2"), "(printed (2)",
                          "(printed (1999999#1000000)");
    file = replaced(file, "stable_if_admissible _). Qed.\n\nDefinition theorems",
                    "stable_if_admissible _). Fail Qed. Abort.\nPrint Assumptions");
    add_module(&all, file);
    flint_free(file);
    finish("Changes", &all);
}

TEST(what_is_left_out_is_named_in_the_file_and_on_standard_error)
{
    const char *path = scratch_path("named.v");
    const outcome result = run(
        SBPCERT " check mn2004-4 --require compatible --coq %s > /dev/null && cat %s", path, path);
    assert_int_equal(result.status, 0);
    assert_contains(result.out, "(* Not exported: compatible: the specification does not have it");
    assert_string_equal(
        result.err, "sbpcert: not exported to Coq: compatible: the specification does not have it\n"
                    "sbpcert: not exported to Coq: db-invertible: reported, and not required\n");
    /* This stencil annihilates a wave that is neither the constant nor the sawtooth. */
    const char *wave = scratch_file(
        "wave.sbp", "degree = 1\nsecond-derivative = none\n[H]\n7/8 5/8\n[Q]\n"
                    "-1/2 1/8 3/8\n-1/8 0 -1/4 3/8\n[Q interior]\n-3/8 1/4 0 -1/4 3/8\n");
    assert_contains(run(SBPCERT " check %s --coq %s", wave, path).err,
                    "to Coq: d1-nullspace: its proof");
    assert_int_equal(run("grep -q sbp_identity %s && ! grep d1_nullspace %s", path, path).status,
                     0);
    assert_contains(run(SBPCERT " penalties m2012-2 --claim q=5 --coq %s", path).err,
                    "the values of --claim");
    assert_contains(run(SBPCERT " check mn2004-2 --coq %s", scratch_path("mn2004-2.v")).err,
                    "renamed");
}

TEST(no_file_is_written_for_what_has_no_theorem)
{
    static const struct {
        const char *arguments;
        int status;
        const char *message;
    } runs[] = {{"check " CASES "two-typos.sbp", 1, "the claim is not proved"},
                {"penalties mn2004-2 --claim borrowing=0.4", 1, "the claim is not proved"},
                {"check lgl-3", 2, "one fixed size"},
                {"check " CASES "periodic-parts.sbp", 2, "is periodic"},
                {"check mn2004-2 --nodes 1000", 2, "past 128 nodes"},
                {"check " CASES "free-parameter.sbp --set alpha=490:491", 2, "one value"},
                {"check mn2004-2 mn2004-4", 2, "one operator"},
                {"penalties --mesh docs/examples/layers.csv", 2, "coq"}};
    const char *path = scratch_path("none.v");
    for (slong k = 0; k < SBP_COUNT(runs); k++) {
        const outcome result = run(SBPCERT " %s --coq %s", runs[k].arguments, path);
        assert_int_equal(result.status, runs[k].status);
        assert_contains(result.err, runs[k].message);
        assert_int_equal(run("test -e %s", path).status, 1);
    }
    const outcome result = run(
        "sed 's|^1/2$|-1/2|' " CASES "singular-db.sbp | " SBPCERT " penalties - --coq %s", path);
    assert_int_equal(result.status, 2);
    assert_contains(result.err, "gives no energy");
}

TEST(a_name_stays_inside_its_comment)
{
    sbp_buffer all = {0};
    const char *path = scratch_path("named.sbp");
    run("sed 's/^name.*/name = *) Axiom no : False. (* (* \" (/' data/mn2004-2.sbp > %s", path);
    sbp_buffer_printf(&all, "penalties %s", path);
    char *file = export_to_coq(all.data);
    sbp_buffer_clear(&all);
    assert_contains(file, "(* Theorems on * ) Axiom no : False. ( *  ( *  ' (, for");
    flint_free(file);
}

TEST(the_library_is_installed_where_it_was_built)
{
    const char *prefix = scratch_path("prefix");
    const char *file = scratch_file("Installed.v", "From SBP Require Stability.\n");
    assert_int_equal(run("make -s BUILD=" BUILD_DIR " install-coq PREFIX=%s", prefix).status, 0);
    assert_int_equal(run("coqc -R %s/share/sbpcert/coq SBP %s", prefix, file).status == 0,
                     has_coq());
    assert_int_equal(
        run("make -s uninstall PREFIX=%s && test ! -e %s/share/sbpcert", prefix, prefix).status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(coq_accepts_a_sample_of_every_kind),
        cmocka_unit_test(the_axioms_are_those_of_the_reals_and_of_machine_integers),
        cmocka_unit_test(coq_refuses_each_faulty_case),
        cmocka_unit_test(coq_refuses_a_changed_table_and_a_constant_a_little_too_large),
        cmocka_unit_test(what_is_left_out_is_named_in_the_file_and_on_standard_error),
        cmocka_unit_test(no_file_is_written_for_what_has_no_theorem),
        cmocka_unit_test(a_name_stays_inside_its_comment),
        cmocka_unit_test(the_library_is_installed_where_it_was_built)};
    return RUN_TESTS(tests);
}
