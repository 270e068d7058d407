/* The commands in the docs really run. tests/support/run-page says how. */
#include "support/testing.h"

#define RUN_PAGE "sh tests/support/run-page " BUILD_DIR

TEST(every_page_runs)
{
    const outcome result = run("for page in README.md docs/*.md docs/*/*.md; do " RUN_PAGE
                               " $page %s/$page || failed=1; done; test -z \"$failed\"",
                               scratch_path("pages"));
    fputs(result.out, stdout);
    fputs(result.err, stdout);
    assert_int_equal(result.status, 0);
}

TEST(a_page_that_is_wrong_fails)
{
    const char *const pages[] = {
        "```console\n$ sbpcert check mn2004-2\n...\ncertified: mn2004-2 ...\n```\n",
        "```console\n$ sbpcert check mn2004-2\nrefuted: mn2004-2 ...\n```\n",
        "```console\n$ sbpcert check absent\n```\n", "```sh\nsbpcert check absent\ntrue\n```\n",
        "```\nsbpcert list\n```\n"};
    for (slong k = 0; k < SBP_COUNT(pages); k++) {
        const char *page = scratch_file("page.md", pages[k]);
        assert_int_equal(run(RUN_PAGE " %s %s.%ld", page, page, k).status, k > 0);
    }
}

TEST(links_and_citations_lead_to_a_page_and_a_heading)
{
    const outcome result = run("sh tests/support/check-links .");
    assert_string_equal(result.out, "");
    assert_int_equal(result.status, 0);
}

TEST(a_broken_link_is_found)
{
    const char *folder = scratch_path("tree");
    const outcome result =
        run("mkdir -p %s/docs %s/src && check=$PWD/tests/support/check-links && cd %s && "
            "echo '# A `b`, c' > docs/README.md && echo '# D' > docs/alone.md && "
            "echo '[1](docs/README.md#a-b-c) [2](docs/README.md#d) [3](docs/e.md)' > README.md && "
            "echo docs/f.md > src/a.c && sh $check .",
            folder, folder, folder);
    assert_string_equal(result.out, "README.md: no heading for docs/README.md#d\n"
                                    "README.md: no file docs/e.md\n"
                                    "src/a.c: no file docs/f.md\n"
                                    "the index lacks alone.md\n");
    assert_int_equal(result.status, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_page_runs), cmocka_unit_test(a_page_that_is_wrong_fails),
        cmocka_unit_test(links_and_citations_lead_to_a_page_and_a_heading),
        cmocka_unit_test(a_broken_link_is_found)};
    return RUN_TESTS(tests);
}
