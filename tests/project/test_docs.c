/* The commands in the docs really run. tests/support/run-page says how. */
#include "support/testing.h"

#define RUN_PAGE "sh tests/support/run-page " BUILD_DIR

TEST(every_page_runs)
{
    const outcome result = run("for page in README.md docs/*.md; do " RUN_PAGE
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

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_page_runs),
                                       cmocka_unit_test(a_page_that_is_wrong_fails)};
    return RUN_TESTS(tests);
}
