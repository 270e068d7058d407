#include "support/operators.h"

static const char *certify(const char *arguments)
{
    const char *path = scratch_path("proof.txt");
    assert_int_equal(run(SBPCERT " %s --certificate %s", arguments, path).status, 0);
    return path;
}

static char *read_file(const char *path)
{
    return sbp_copy_string(run("cat %s", path).out);
}

/* Rechecks the text with the bytes [start, end) replaced. */
static outcome recheck_changed(const char *text, const char *start, const char *end,
                               const char *replacement)
{
    sbp_buffer changed = {0};
    sbp_buffer_printf(&changed, "%.*s%s%s", (int)(start - text), text, replacement, end);
    const outcome result = run(RECHECK " %s", scratch_file("changed.txt", changed.data));
    sbp_buffer_clear(&changed);
    assert_in_range(result.status, 0, 3);
    assert_int_equal(result.status == 0, strncmp(result.out, "verified", 8) == 0);
    return result;
}

static int status_with(const char *text, const char *part, const char *replacement)
{
    const char *start = strstr(text, part);
    assert_non_null(start);
    return recheck_changed(text, start, start + strlen(part), replacement).status;
}

TEST(every_exact_operator_has_certificates)
{
    char arguments[100];
    for (int k = 0; k < 2 * EXACT_COUNT; k++) {
        snprintf(arguments, sizeof arguments, "%s %s", k % 2 == 0 ? "check" : "penalties",
                 exact_operators[k / 2]);
        const outcome result = run(RECHECK " %s", certify(arguments));
        assert_int_equal(result.status, 0);
        assert_contains(result.out, "on every size from");
        assert_contains(result.out, k % 2 == 0 ? "every required check" : "semidefinite for q");
    }
    const char *const others[][2] = {{"check mn2004-4 --wide", "for every positive λ"},
                                     {"check mn2004-6 --nodes 1000000", "on 1000000 nodes"},
                                     {"penalties mn2004-4 --nodes 300", "on 300 nodes"},
                                     {"penalties ma2013-4 --wide --lambda 2", "for λ = 2"},
                                     {"check lgl-9", "Lobatto"},
                                     {"check " CASES "singular-db.sbp", "singular-db"},
                                     {"penalties " CASES "lopsided.sbp", "on 3 nodes"}};
    for (slong k = 0; k < SBP_COUNT(others); k++) {
        assert_contains(run(RECHECK " %s", certify(others[k][0])).out, others[k][1]);
    }
}

TEST(released_certificates_still_verify)
{
    assert_int_equal(run("for f in tests/released/*.txt; do " RECHECK " $f || exit; done").status,
                     0);
    assert_int_equal(run("printf '\\357\\273\\277' | cat - tests/released/1-checks.txt | "
                         "sed 's/$/\\r/' | " RECHECK " -")
                         .status,
                     0);
}

TEST(only_a_proved_claim_gets_a_certificate)
{
    const char *path = scratch_file("kept.txt", "kept");
    assert_int_equal(run(SBPCERT " check " CASES "two-typos.sbp --certificate %s", path).status, 1);
    assert_int_equal(
        run(SBPCERT " check maw2018-minimal-8 --nodes 14 --certificate %s", path).status, 2);
    assert_string_equal(run("cat %s", path).out, "kept");
}

/* With any one word changed, the operator is wrong or the file malformed. A changed label, size or
 * piece of evidence may still be a true claim; the next test has the false ones. */
TEST(no_corrupted_word_of_an_operator_passes)
{
    const char *const files[] = {"1-checks.txt", "1-blocks.txt", "1-fixed.txt", "2-upwind.txt",
                                 "2-periodic.txt"};
    const char *const words[] = {"", "1000003/1000002", "1/0 ?"};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        char path[64];
        snprintf(path, sizeof path, "tests/released/%s", files[k]);
        char *text = read_file(path);
        const char *label = strstr(text, "name ") + 5;
        const char *evidence = strstr(text, "\nlambda");
        slong count = 0;
        for (const char *word = text; *word != '\0'; word += strcspn(word, " \n") + 1, count++) {
            const char *end = word + strcspn(word, " \n");
            for (slong w = count % 2; w < SBP_COUNT(words); w += w == 0 ? 1 : 2) {
                const int status = recheck_changed(text, word, end, words[w]).status;
                assert_true(status != 0 || (w == 1 && (word == label || word > evidence)));
            }
        }
        for (const char *line = text; *line != '\0'; line = strchr(line, '\n') + 1) {
            char copy[400];
            const char *end = strchr(line, '\n') + 1;
            snprintf(copy, sizeof copy, "%.*s", (int)(end - line), line);
            assert_int_not_equal(recheck_changed(text, line, end, "").status, 0);
            assert_int_not_equal(recheck_changed(text, line, line, copy).status, 0);
        }
        flint_free(text);
    }
}

TEST(no_false_claim_passes)
{
    const char *const swaps[][3] = {
        {"penalties mn2004-2 --nodes 4+", "q 11/4", "q 27499999999/10000000000"},
        {"penalties mn2004-2 --nodes 4+", "nodes 4", "nodes 3"},
        {"penalties mn2004-2 --nodes 4+", "constant 1", "constant 1001/1000"},
        {"penalties mn2004-4 --nodes 40+", "nodes 40", "nodes 9"},
        {"penalties mn2004-2 --nodes 5", "nodes 5", "nodes 4"},
        {"penalties mn2004-4 --wide", "q 48/17", "q 47/17"},
        {"penalties lg-3", "q 10", "q 9999/1000"},
        {"penalties lgl-3", "legendre-gauss-lobatto", "legendre-gauss"},
        {"check mn2004-4", "degrees 2 3", "degrees 3 3"},
        {"check mn2004-4", "degrees 2 3", "degrees 2 4"},
        {"check mn2004-4", "nodes 8", "nodes 7"},
        {"penalties lg-3 --tight", "q 6", "q 5999/1000"},
        {"penalties m2014-2 --nodes 30", "borrowing_d2 5/4", "borrowing_d2 5001/4000"},
        {"penalties m2014-2 --nodes 30+", "borrowing_d3 2/5", "borrowing_d3 2001/5000"},
        {"check m2014-4", "d3-degree 3", "d3-degree 5"},
        {"check m2014-2", "d4-degree 2", "d4-degree 4"},
        {"check msn2004-4", "a-degree 1", "a-degree 2"},
        {"check m2017-4", "degrees 2", "degrees 3"},
        {"check " CASES "irrational-zero.sbp", "factor 3 1 -1/2 1", "factor 3 1 -1/3 1"},
        {"check " CASES "irrational-zero.sbp", "factor 3 1 -1/2 1", ""},
        {"check " CASES "periodic-parts.sbp", "1 -2 3 -4 3 -2 1", "-1 2 -3 4 -3 2 -1"},
        {"check " CASES "periodic-parts.sbp", "D2-interior 1 3\n1 -2 1",
         "D2-interior 1 5\n1 -3 4 -3 1"},
        {"check " CASES "periodic-parts.sbp", "nodes 7", "nodes 6"},
        {"check ma2013-4 --wide --lambda 1", "constant 1", "every"},
        {"check " CASES "wrong-lambda-index.sbp --lambda 1", "constant 1", "every"},
        {"check " CASES "fails-when-large.sbp --nodes 71", "nodes 71", "nodes 72"},
        {"check " CASES "fails-when-large.sbp --nodes 71", "only", "and-larger"}};
    for (slong k = 0; k < SBP_COUNT(swaps); k++) {
        char *text = read_file(certify(swaps[k][0]));
        assert_int_equal(status_with(text, swaps[k][1], swaps[k][1]), 0);
        assert_int_equal(status_with(text, swaps[k][1], swaps[k][2]), 1);
        flint_free(text);
    }
}

/* Each operator gets the evidence of the last one that was certified. */
TEST(evidence_does_not_carry_over_to_a_wrong_operator)
{
    uint64_t seed = 9;
    char *evidence = NULL;
    char arguments[200];
    int tried = 0;
    for (int trial = 0; trial < 30; trial++) {
        sbp_operator *op = random_operator(&seed);
        sbp_report *report = sbp_check(op, NULL, NULL);
        const slong failing = sbp_report_failing_nodes(report);
        snprintf(arguments, sizeof arguments, "check %s %s", operator_file(op),
                 failing > 0 ? "--nodes 10" : "");
        if (failing == 0) {
            flint_free(evidence);
            evidence = read_file(certify(arguments));
            assert_int_equal(status_with(evidence, "end", "end"), 0);
        } else if (failing > 10 && evidence != NULL) {
            char *text = read_file(certify(arguments));
            const char *claim = strstr(text, "claim");
            assert_int_equal(
                recheck_changed(text, claim, claim + strlen(claim), strstr(evidence, "claim"))
                    .status,
                1);
            flint_free(text);
            tried++;
        }
        sbp_report_free(report);
        sbp_operator_free(op);
    }
    flint_free(evidence);
    assert_true(tried >= 3);
}

/* Every identity still holds after these changes, so only the proof of a sign can object. */
TEST(a_wrong_sign_is_found_in_every_kind)
{
    const char *const swaps[][4] = {
        {"check msn2004-2 --nodes 9", "table A 1 2\n-2 2", "table A 2 3\n2 -2 0\n-1 0 1",
         "a-dissipative"},
        {"check m2014-2",
         "8/5 -24/5 24/5 -8/5 0 0\n-2/5 6/5 -6/5 2/5 0 0\n2/5 -11/5 21/5 -17/5 1 0\n1/5 2/5 -17/5 "
         "29/5",
         "-2/5 6/5 -6/5 2/5 0 0\n13/5 -39/5 39/5 -13/5 0 0\n-13/5 34/5 -24/5 -2/5 1 0\n6/5 -13/5 "
         "-2/5 24/5",
         "n-semidefinite"},
        {"check " CASES "upwind-fixed.sbp",
         "Q+ 3 3\n-3/4 1 -1/4\n0 -1 1\n-1/4 0 1/4\ntable Q- 3 3\n-1/4 0 1/4\n-1 1 0\n1/4 -1 3/4",
         "Q+ 3 3\n-1/4 0 1/4\n-1 1 0\n1/4 -1 3/4\ntable Q- 3 3\n-3/4 1 -1/4\n0 -1 1\n-1/4 0 1/4",
         "upwind-dissipative"}};
    for (slong k = 0; k < SBP_COUNT(swaps); k++) {
        char *text = read_file(certify(swaps[k][0]));
        const char *start = strstr(text, swaps[k][1]);
        assert_non_null(start);
        const outcome result =
            recheck_changed(text, start, start + strlen(swaps[k][1]), swaps[k][2]);
        assert_int_equal(result.status, 1);
        assert_contains(result.err, swaps[k][3]);
        flint_free(text);
    }
}

/* From a size on which no matrix is tested, so that only the floors speak. */
TEST(a_floor_does_not_serve_a_wrong_corner)
{
    const char *const swaps[][3] = {
        {"table A 1 2\n-2 2", "table A 2 3\n2 -2 0\n-1 0 1", "negative pivot"},
        {"floor A", "floor N", "each form has its floor"},
        {"end", "floor A 0 1 0 end", "each floor has its form"}};
    char *text = read_file(certify("check msn2004-2 --nodes 1000+"));
    for (slong k = 0; k < SBP_COUNT(swaps); k++) {
        const char *start = strstr(text, swaps[k][0]);
        assert_non_null(start);
        assert_contains(recheck_changed(text, start, start + strlen(swaps[k][0]), swaps[k][1]).err,
                        swaps[k][2]);
    }
    flint_free(text);
}

TEST(the_rechecker_stands_alone)
{
    const outcome symbols = run("nm -u " RECHECK);
    assert_contains(symbols.out, "gmpq_");
    assert_null(strstr(symbols.out, "fmp"));
    assert_null(strstr(symbols.out, "mpfr"));
    assert_string_equal(run("grep -h '#include \"' verify/recheck/* | sort -u").out,
                        "#include \"recheck.h\"\n");
    assert_in_range(strtol(run("cat verify/recheck/* | wc -l").out, NULL, 10), 1, 1800);
    assert_int_equal(run(RECHECK " missing.txt").status, 2);
    assert_contains(run("echo sbpcert-certificate 4 | " RECHECK " -").err,
                    "-:1: expected the format version 1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_exact_operator_has_certificates),
        cmocka_unit_test(released_certificates_still_verify),
        cmocka_unit_test(only_a_proved_claim_gets_a_certificate),
        cmocka_unit_test(no_corrupted_word_of_an_operator_passes),
        cmocka_unit_test(no_false_claim_passes),
        cmocka_unit_test(evidence_does_not_carry_over_to_a_wrong_operator),
        cmocka_unit_test(a_wrong_sign_is_found_in_every_kind),
        cmocka_unit_test(a_floor_does_not_serve_a_wrong_corner),
        cmocka_unit_test(the_rechecker_stands_alone)};
    return RUN_TESTS(tests);
}
