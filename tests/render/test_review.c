#include "support/results.h"
#include "support/sha256.h"

#include <sbpcert/task.h>
#include <stdlib.h>

#define CASES "tests/cases/"
/* The second-order D1, after the keys of a test. */
#define D1_TABLES "degree = 1\n[H]\n1/2\n[D1]\n-1 1\n[D1 interior]\n-1/2 0 1/2\n"
#define AWKWARD                                                                                    \
    "\\end{document} $x_1^2$ 50% #1 & {a} ~ <b> *c* [d](e) `f` | -- Þórð Ząb Łódź Ж 中 "  \
    "🙂"

static void assert_lacks(const char *text, const char *part)
{
    if (strstr(text, part) != NULL) {
        fail_msg("'%s' is in:\n%s", part, text);
    }
}

/* In the scratch folder, which has the cases, and with the programs on the path. */
static outcome run_there(const char *script)
{
    return run("PATH=$(cd " BUILD_DIR " && pwd):$PATH; ln -sfn \"$PWD/tests\" %s; cd %s && %s",
               scratch_path("tests"), scratch_path("."), script);
}

static outcome run_page(const char *format, const char *arguments)
{
    sbp_buffer script = {0};
    sbp_buffer_printf(&script,
                      "sbpcert check %s --format %s > page; status=$?; cat page; exit $status",
                      arguments, format);
    const outcome result = run_there(script.data);
    sbp_buffer_clear(&script);
    return result;
}

/* Runs the commands of the last page, up to the first that fails. Each hash that they print must be
 * on the page. */
static outcome follow_page(void)
{
    return run_there(
        "awk '/^```$|^.end.verbatim/ { on = 0 } on; /^```sh|^.begin.verbatim/ { on = 1 }' page > "
        "script;"
        "sh -e script > log; status=$?; cat log;"
        "hashes=$(grep -oE '^.?[0-9a-f]{64} ' log | grep -oE '[0-9a-f]{64}') || exit 9;"
        "for hash in $hashes; do grep -q $hash page || exit 9; done; exit $status");
}

TEST(sha256_has_the_standard_values)
{
    enum { MILLION = 1000000 };
    const char *const vectors[][2] = {
        {"", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"},
        {"abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"},
        {"abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq",
         "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1"}};
    for (slong k = 0; k < SBP_COUNT(vectors); k++) {
        const sbp_hash hash = sbp_sha256(vectors[k][0], strlen(vectors[k][0]));
        assert_string_equal(hash.hex, vectors[k][1]);
    }
    char *letters = sbp_allocate(MILLION, 1);
    memset(letters, 'a', MILLION);
    const sbp_hash hash = sbp_sha256(letters, MILLION);
    assert_string_equal(hash.hex,
                        "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
    flint_free(letters);
}

TEST(sha256_agrees_with_sha256sum_at_each_padding)
{
    uint64_t seed = 1;
    char bytes[131] = {0};
    for (size_t length = 1; length < sizeof bytes; length++) {
        bytes[length - 1] = (char)random_between(&seed, 1, 255);
        const sbp_hash hash = sbp_sha256(bytes, length);
        assert_contains(run("sha256sum %s", scratch_file("bytes", bytes)).out, hash.hex);
    }
}

TEST(the_commands_repeat_the_check_and_recheck_its_certificate)
{
    const struct {
        const char *arguments;
        int status;
        const char *on_page, *in_log;
    } cases[] = {
        {"mn2004-4", 0, "the given numbers themselves", "match: "},
        {"lg-3 --lambda 0.5", 0, "--lambda 1/2", "match: "},
        {"cell-2 --nodes 9+", 0, "every size from 9 nodes", "match: "},
        {"mn2004-2 --wide --require compatible", 0, "leaves out compatible", "wide stencil of"},
        {"maw2018-minimal-4", 0, "an exact operator near the given numbers", "match: "},
        {"maw2018-minimal-8 --nodes 14", 0, "nothing else is proved", "only the residuals"},
        {"m2012-2 --lambda 'λ values'", 0, "(1, 2, 3, 4)", "for the given λ"},
        {"marked.sbp", 0, "the file marked.sbp", "match: "},
        {CASES "rounded-entry.sbp --tolerance 1e-15", 0, "1e-15, as was asked", "match: "},
        {CASES "free-parameter.sbp --set alpha=485 --nodes 12", 0, "alpha = 485", "match: "},
        {CASES "free-parameter.sbp --set alpha=485:490 --nodes 12", 0, "There is no certificate",
         "alpha from 485 to 490"},
        {CASES "free-parameter.sbp --set alpha=0:490 --nodes 12", 1, "at alpha = 0", "refuted: "},
        {CASES "two-typos.sbp", 1, "should be 59/43 (line ", "refuted: "},
        {CASES "rounded-indefinite.sbp", 1, "larger than their rounding", "refuted: "},
        {"m2017-2 --require a-rank", 3, "undecided; there is no A", "undecided: "}};
    scratch_file("λ values", "1 2 3 4\n");
    scratch_file("marked.sbp", "\xEF\xBB\xBF# The hash is of the bytes.\r\n" D1_TABLES);
    for (slong k = 0; k < 2 * SBP_COUNT(cases); k++) {
        const outcome page = run_page(k % 2 == 0 ? "markdown" : "latex", cases[k / 2].arguments);
        assert_int_equal(page.status, cases[k / 2].status);
        assert_contains(page.out, "sbpcert " SBP_VERSION);
        assert_contains(page.out, cases[k / 2].on_page);
        const outcome followed = follow_page();
        assert_int_equal(followed.status, cases[k / 2].status);
        assert_contains(followed.out, cases[k / 2].in_log);
    }
}

TEST(any_path_is_quoted)
{
    const char *const names[] = {
        "it's a $(touch harm) `touch harm`; \"x\" *.sbp",
        "-dash.sbp",
        "\\end{verbatim}%s\\n",
        "two\nlines\377",
        "оператор с очень длинным именем, которое не помещается в одну строку.sbp",
        "a-name-that-fills-a-line-of-the-page-and-has-no-space-at-which-it-could-be-broken.sbp"};
    for (slong k = 0; k < 2 * SBP_COUNT(names); k++) {
        scratch_file(names[k / 2], D1_TABLES);
        setenv("OPERATOR", names[k / 2], 1);
        const outcome page =
            run_there(k % 2 == 0 ? "sbpcert check --format markdown -- \"$OPERATOR\" > page"
                                 : "sbpcert check --format latex -- \"$OPERATOR\" > page");
        assert_int_equal(page.status, 0);
        assert_int_equal(follow_page().status, 0);
    }
    assert_int_equal(run_there("test -e harm").status, 1);
}

TEST(standard_input_is_hashed_and_then_saved)
{
    scratch_file("piped", D1_TABLES);
    const char *page = run_page("markdown", "- < piped").out;
    const sbp_hash hash = sbp_sha256(D1_TABLES, strlen(D1_TABLES));
    char saved[32];
    snprintf(saved, sizeof saved, "operator-%.8s.sbp", hash.hex);
    assert_contains(page, hash.hex);
    assert_contains(page, saved);
    scratch_file(saved, D1_TABLES);
    assert_int_equal(follow_page().status, 0);
}

/* A repaired operator still knows its file's name, but is no longer what that file holds. */
TEST(an_operator_in_memory_has_the_hash_of_its_own_text)
{
    sbp_operator *op = load_operator(CASES "two-typos.sbp");
    sbp_setup *setup = setup_from("apply-suspects");
    sbp_result *repaired = sbp_run_repair(op, setup, NULL);
    const sbp_operator *const operators[] = {op, sbp_result_operator(repaired)};
    char *text = sbp_operator_write(operators[1]);
    const sbp_hash hash = sbp_sha256(text, strlen(text));
    char saved[32];
    snprintf(saved, sizeof saved, "operator-%.8s.sbp", hash.hex);
    scratch_file(saved, text);
    for (int k = 0; k < 2; k++) {
        sbp_result *result =
            sbp_task_finish(sbp_task_run_on(sbp_run_check, operators[k], NULL), NULL);
        char *page = sbp_result_render(result, "markdown", NULL);
        assert_contains(page, k == 0 ? "the file " CASES "two-typos.sbp" : "an operator in memory");
        scratch_file("page", page);
        assert_int_equal(follow_page().status, 1 - k);
        sbp_string_free(page);
        sbp_result_free(result);
    }
    sbp_string_free(text);
    sbp_result_free(repaired);
    sbp_setup_free(setup);
    sbp_operator_free(op);
}

TEST(bad_input_keeps_its_place_among_several)
{
    scratch_file("bad.sbp", "[H]\n1/0\n");
    const outcome result = run_page("markdown", "mn2004-2 bad.sbp mn2004-2");
    assert_int_equal(result.status, 2);
    assert_contains(
        result.out,
        "- **certified:** mn2004-2\n- **bad input:** bad.sbp\n- **certified:** mn2004-2 \\#2\n");
    assert_contains(result.out, "- **Error:** bad.sbp:2:1: ");
    assert_rejected("no such file", "check absent --format latex");
}

TEST(a_name_stays_text)
{
    scratch_file("<b>#.sbp", "name = *a* [b](c) `d` | $e$\n" D1_TABLES);
    const char *page = run_page("markdown", "'<b>#.sbp'").out;
    assert_contains(page, "\n## \\*a\\* \\[b\\](c) \\`d\\` \\| \\$e\\$\n");
    assert_contains(page, "the file \\<b\\>\\#.sbp\n");
}

TEST(the_latex_compiles_and_stays_on_the_page)
{
    if (run("command -v pdflatex").status != 0) {
        skip();
    }
    sbp_buffer file = {0};
    sbp_buffer_puts(&file, "source = ");
    for (int code = 0xA0; code < 0x400; code++) {
        sbp_buffer_printf(&file, "%c%c", 0xC0 | code >> 6, 0x80 | (code & 0x3F));
    }
    sbp_buffer_printf(
        &file, "\ndegree = 1\n[H]\n1/2\n[D1]\n-1 1%0300d/3%0300d\n[D1 interior]\n-1/2 0 1/2\n", 1,
        1);
    scratch_file(AWKWARD, file.data);
    sbp_buffer_clear(&file);
    setenv("OPERATOR", AWKWARD, 1);
    const char *page = run_page("latex", "\"$OPERATOR\" absent lg-2 m2014-2 m2017-2 " CASES
                                         "staggered-with-interpolation.sbp")
                           .out;
    assert_contains(page, "\\textless{}U+4E2D\\textgreater{}");
    assert_contains(page, "Łódź");
    assert_int_equal(
        run_there("mv page page.tex; pdflatex -halt-on-error -interaction=batchmode page.tex")
            .status,
        0);
    assert_string_equal(run_there("grep -a -e Overfull -e 'Missing character' page.log").out, "");
    assert_lacks(run_page("latex", CASES "*.sbp --nodes 24").out, "U+");
}

TEST(no_report_has_a_line_about_an_absent_matrix)
{
    const char *const formats[] = {"text", "markdown", "latex", "junit"};
    const struct {
        const char *arguments, *shown, *absent[5];
    } cases[] = {
        {"d1.sbp", "d1-nullspace", {"D2", "Db", "m-semidefinite", "compatible", "λ"}},
        {"d1.sbp --require m-nullspace", "m-nullspace", {"Db", "m-symmetric"}},
        {"mac2014-4", "m-nullspace", {"db-invertible", "v-rank"}},
        {"m2017-2", "Q+ + Q-", {"D1", "D2", "Db", "v-rank", "λ"}},
        {CASES "uneven-d2-alone.sbp", "db-invertible", {"D1", "sbp-identity", "compatible"}},
        {CASES "d4-on-uneven-nodes.sbp", "n-nullspace", {"D1", "D2", "v-rank", "m-semidefinite"}},
        {CASES "periodic-parts.sbp", "m-nullspace", {"Db", "extrapolation", "v-rank"}},
        {CASES "staggered-with-interpolation.sbp", "extrapolation", {"D2", "Db", "m-nullspace"}},
        {"mc2010-2", "adjoint", {"D1", "D2", "Db", "extrapolation"}},
        {"mc2010-2 --require v-rank", "v-rank", {"D1"}}};
    scratch_file("d1.sbp", "second-derivative = none\n" D1_TABLES);
    for (slong k = 0; k < SBP_COUNT(cases) * SBP_COUNT(formats); k++) {
        const slong c = k / SBP_COUNT(formats);
        const char *page = run_page(formats[k % SBP_COUNT(formats)], cases[c].arguments).out;
        assert_contains(page, cases[c].shown);
        for (slong j = 0; j < SBP_COUNT(cases[c].absent) && cases[c].absent[j] != NULL; j++) {
            assert_lacks(page, cases[c].absent[j]);
        }
    }
    assert_string_equal(run_there("sbpcert check d1.sbp --coq Alone.v").err, "");
    const json_t *json = run_json(0, "check %s", scratch_path("d1.sbp"));
    assert_string_equal(json_text_at(json, "checks.12.id"), "db-invertible");
    assert_true(json_is_false(json_at(json, "checks.12.shown")));
    assert_true(json_is_true(json_at(json, "checks.0.shown")));
    assert_contains(run_page("text", "d1.sbp --require m-nullspace").out, "for every positive λ");
}

TEST(several_operators_share_the_panels_of_a_plot)
{
    const char *svg =
        run_there("sbpcert check mn2004-2 m2017-3 mn2004-2 --plot waves.svg >&2 && cat waves.svg")
            .out;
    assert_contains(svg, ">mn2004-2: D2<");
    assert_contains(svg, ">m2017-3: D+ and D-<");
    assert_contains(svg, ">mn2004-2 #2: D1<");
    assert_string_equal(run_there("grep -c '<g ' waves.svg").out, "2\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sha256_has_the_standard_values),
        cmocka_unit_test(sha256_agrees_with_sha256sum_at_each_padding),
        cmocka_unit_test(the_commands_repeat_the_check_and_recheck_its_certificate),
        cmocka_unit_test(any_path_is_quoted),
        cmocka_unit_test(standard_input_is_hashed_and_then_saved),
        cmocka_unit_test(an_operator_in_memory_has_the_hash_of_its_own_text),
        cmocka_unit_test(bad_input_keeps_its_place_among_several),
        cmocka_unit_test(a_name_stays_text),
        cmocka_unit_test(the_latex_compiles_and_stays_on_the_page),
        cmocka_unit_test(no_report_has_a_line_about_an_absent_matrix),
        cmocka_unit_test(several_operators_share_the_panels_of_a_plot)};
    return RUN_TESTS(tests);
}
