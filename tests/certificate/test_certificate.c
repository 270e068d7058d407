/* What certificates cover, and which operators they match. test_recheck.c corrupts them. */
#include "support/operators.h"

/* The certificate of `check` or `penalties`, in a file. `option` and `kept` may be NULL. */
static const char *write_certificate(const sbp_operator *op, bool of_checks, const char *option,
                                     const char *value, sbp_result **kept)
{
    sbp_setup *setup = sbp_setup_new();
    assert_true(option == NULL || sbp_setup_set(setup, option, value, NULL));
    sbp_result *result = (of_checks ? sbp_run_check : sbp_run_penalties)(op, setup, NULL);
    char *text = sbp_result_render(result, "certificate", NULL);
    assert_non_null(text);
    const char *path = scratch_file("proof.txt", text);
    sbp_string_free(text);
    sbp_setup_free(setup);
    if (kept != NULL) {
        *kept = result;
    } else {
        sbp_result_free(result);
    }
    return path;
}

/* "" if they match, and else the difference or the error. It lasts until the next call. */
static const char *match(const sbp_operator *op, const char *path, bool wide)
{
    static char said[400];
    sbp_error *error = NULL;
    sbp_setup *setup = sbp_setup_new();
    assert_true(sbp_setup_set(setup, "with", path, NULL));
    assert_true(sbp_setup_set(setup, "wide", wide ? "yes" : "no", NULL));
    sbp_result *result = sbp_run_match(op, setup, &error);
    snprintf(said, sizeof said, "%s",
             result != NULL ? sbp_result_reason(result) : sbp_error_message(error));
    assert_true(result == NULL ||
                sbp_result_verdict(result) ==
                    (*said == '\0' ? SBP_VERDICT_CERTIFIED : SBP_VERDICT_REFUTED));
    sbp_result_free(result);
    sbp_error_free(error);
    sbp_setup_free(setup);
    return said;
}

static void assert_covers_the_required_checks(const char *name, const char *nodes)
{
    sbp_operator *op = load_operator(name);
    sbp_result *result = NULL;
    const char *path = write_certificate(op, true, nodes != NULL ? "nodes" : NULL, nodes, &result);
    const outcome verified = run(RECHECK " %s", path);
    assert_string_equal(verified.err, "");
    const char *ids = strstr(strstr(verified.out, "every required check"), ":\n") + 2;
    char listed[600];
    snprintf(listed, sizeof listed, "%.*s ", (int)strcspn(ids, "\n"), ids);
    char *text = sbp_result_render(result, "json", NULL);
    json_t *report = json_loads(text, 0, NULL);
    const json_t *checks = json_at(report, "checks");
    for (size_t k = 0; k < json_array_size(checks); k++) {
        const json_t *check = json_array_get(checks, k);
        char id[40];
        snprintf(id, sizeof id, " %s ", json_text_at(check, "id"));
        const bool skipped = strcmp(json_text_at(check, "status"), "skipped") == 0;
        const bool required = json_is_true(json_at(check, "required")) && !skipped;
        /* Where Db is singular there is no V, and its rank is that of Ms. */
        if (required != (strstr(listed, id) != NULL) && !(skipped && strcmp(id, " v-rank ") == 0)) {
            fail_msg("%s:%sis%s required", name, id, required ? "" : " not");
        }
    }
    assert_string_equal(match(op, path, false), "");
    json_decref(report);
    sbp_string_free(text);
    sbp_result_free(result);
    sbp_operator_free(op);
}

TEST(every_exact_operator_is_covered_exactly)
{
    int count = 0;
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        sbp_operator *op = load_operator(sbp_catalogue_name(k));
        if (!sbp_operator_is_rounded(op)) {
            /* Dense elimination on each small size is slow for the wide closures. */
            const bool small = sbp_operator_smallest_size(op) <= 8;
            assert_covers_the_required_checks(sbp_catalogue_name(k), small ? NULL : "100+");
            count++;
        }
        sbp_operator_free(op);
    }
    assert_true(count >= 30);
}

TEST(every_kind_is_covered_exactly)
{
    const char *const cases[][2] = {{CASES "periodic-parts.sbp", NULL},
                                    {CASES "periodic-parts.sbp", "8"},
                                    {CASES "periodic-parts.sbp", "1000000"},
                                    {CASES "uneven-d2-alone.sbp", NULL},
                                    {CASES "upwind-fixed.sbp", NULL},
                                    {CASES "unequal-corners.sbp", NULL},
                                    {CASES "irrational-zero.sbp", NULL},
                                    {"m2017-3", "20"},
                                    {"m2014-4", "5000"},
                                    {"lg-4", NULL}};
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_covers_the_required_checks(cases[k][0], cases[k][1]);
    }
}

TEST(the_first_version_is_written_where_it_will_do)
{
    const char *const cases[][2] = {{"check mn2004-4", "1"},
                                    {"check mn2004-4 --wide", "1"},
                                    {"penalties mn2004-4 --wide --tight", "1"},
                                    {"penalties lg-3", "1"},
                                    {"penalties lg-3 --tight", "2"},
                                    {"penalties m2017-4 --wide", "2"},
                                    {"penalties m2014-6", "2"},
                                    {"penalties " CASES "unequal-corners.sbp", "2"},
                                    {"check " CASES "unequal-corners.sbp --nodes 12", "1"},
                                    {"check " CASES "unequal-corners.sbp", "2"}};
    const char *path = scratch_path("proof.txt");
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_int_equal(run(SBPCERT " %s --certificate %s", cases[k][0], path).status, 0);
        assert_int_equal(run("head -n 1 %s", path).out[strlen("sbpcert-certificate ")],
                         *cases[k][1]);
        assert_contains(run(RECHECK " %s", path).out, "not checked:");
    }
}

TEST(a_match_is_one_of_matrices)
{
    sbp_operator *op = load_operator("mn2004-2");
    const char *path = write_certificate(op, false, NULL, NULL, NULL);
    sbp_operator_free(op);
    op =
        parse_operator("degree = 1\n[H]\n0.5 1\n[Q]\n-.5 .5\n-.5 0 .5\n[Q interior]\n0 -.5 0 .5 0\n"
                       "[M]\n1 -1\n[M interior]\n-1 2 -1\n[Db]\n-1.5 2 -0.5\n");
    assert_string_equal(match(op, path, false), "");
    assert_contains(match(op, path, true), "only the operator has the wide stencil");
    sbp_operator_free(op);
    const char *const others[][2] = {{"mn2004-4", "degree 1 for R, not 2"},
                                     {"m2012-2", "only the operator has λ blocks"},
                                     {"msn2004-2", "wide stencil"},
                                     {"m2014-2", "only the operator has D3"},
                                     {"lg-1", "family"},
                                     {CASES "lopsided.sbp", "fixed size"}};
    for (slong k = 0; k < SBP_COUNT(others); k++) {
        op = load_operator(others[k][0]);
        assert_contains(match(op, path, false), others[k][1]);
        sbp_operator_free(op);
    }
}

TEST(no_changed_entry_matches)
{
    const char *const names[] = {"m2012-2",
                                 "m2014-2",
                                 "m2017-2",
                                 CASES "uneven-d2-alone.sbp",
                                 CASES "periodic-parts.sbp",
                                 CASES "upwind-fixed.sbp"};
    const fmpq change = {1, 1000000007};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        sbp_operator *op = load_operator(names[k]);
        const char *path = write_certificate(op, true, NULL, NULL, NULL);
        table_entry entry;
        for (slong index = 0; get_entry(&entry, op, index); index++) {
            /* A zero of a stencil may stand where the closure leaves it no room. */
            if (!fmpq_is_zero(entry.value)) {
                fmpq_add(entry.value, entry.value, &change);
                assert_contains(match(op, path, false), " in the certificate, and ");
                fmpq_sub(entry.value, entry.value, &change);
            }
        }
        sbp_operator_free(op);
    }
}

TEST(a_damaged_certificate_gets_its_line)
{
    const char *const cases[][2] = {
        {"degree = 1\n", "bad.txt:1:1: a certificate has 'sbpcert-certificate' here"},
        {"sbpcert-certificate 4\n", "the version 1, 2 or 3"},
        {"sbpcert-certificate 1\nname x\nfamily tables\ndegrees 1 2\ntable H 1 1\n0.5\n",
         "bad.txt:6:1: a certificate has a fraction"},
        {"sbpcert-certificate 1\nname x\nfamily tables\ndegrees 1 2\ntable H 1 2\n1\n",
         "bad.txt:6: the certificate ends"},
        {"sbpcert-certificate 1 name x family tables degrees 1 2 table H 1 1 1 table X",
         "next table"},
        {"sbpcert-certificate 1 name x family tables degrees 1 2 table H 1 1 1 claim",
         "[D1] is missing"}};
    sbp_operator *op = load_operator("mn2004-2");
    for (slong k = 0; k < SBP_COUNT(cases); k++) {
        assert_contains(match(op, scratch_file("bad.txt", cases[k][0]), false), cases[k][1]);
    }
    sbp_operator_free(op);
    assert_rejected("--with", "match mn2004-2");
    assert_int_equal(run(SBPCERT " match mn2004-4 --with tests/released/1-checks.txt").status, 0);
    assert_int_equal(run(SBPCERT " match mn2004-6 --with tests/released/1-checks.txt").status, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_exact_operator_is_covered_exactly),
        cmocka_unit_test(every_kind_is_covered_exactly),
        cmocka_unit_test(the_first_version_is_written_where_it_will_do),
        cmocka_unit_test(a_match_is_one_of_matrices),
        cmocka_unit_test(no_changed_entry_matches),
        cmocka_unit_test(a_damaged_certificate_gets_its_line)};
    return RUN_TESTS(tests);
}
