/* What is public is tested and documented, and the programs use nothing else. */
#include "support/testing.h"

TEST(each_public_function_is_tested_and_in_the_reference)
{
    const outcome names = run(
        "cat include/sbpcert/*.h | tr '\\n' ' ' | grep -o 'SBP_API [^(;#]*(' | grep -o "
        "'sbp_[a-z0-9_]*($' | tr -d '(' | "
        "while read -r name; do echo $name >&2; "
        "grep -qw $name -r tests --include=*.c || echo $name has no test; "
        "grep -qw $name docs/reference/api.md || echo $name is not in docs/reference/api.md; done");
    assert_contains(names.err, "sbp_run_check\n");
    assert_string_equal(names.out, "");
    const outcome options =
        run("sed -n 's/^    {[A-Z]*(\"\\([^\"]*\\)\", .*/\\1/p' src/problem/option_table.c | "
            "while read -r name; do echo $name >&2; "
            "grep -qF \"\\`$name\\`\" docs/reference/api.md || echo $name is not in "
            "docs/reference/api.md; done");
    assert_contains(options.err, "nodes\n");
    assert_string_equal(options.out, "");
}

TEST(the_programs_include_only_public_headers)
{
    const outcome result =
        run("cd verify && for f in sbpcert/*.[ch] paper/*.c; do "
            "sed -n 's/^#include \"\\(.*\\.h\\)\"/\\1/p' $f | while read -r h; do "
            "test -f sbpcert/$h || echo $f $h; done; done; grep -r '<flint' sbpcert paper");
    assert_string_equal(result.out, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_public_function_is_tested_and_in_the_reference),
        cmocka_unit_test(the_programs_include_only_public_headers)};
    return RUN_TESTS(tests);
}
