/* .ci/check-dependencies and .ci/count-lines, on a small tree with one fault at a time. `make lint`
 * runs the first on ours. */
#include "support/testing.h"

static const char sound_tree[] =
    "mkdir -p include/sbpcert src/exact src/io verify/sbpcert verify/paper verify/recheck\n"
    "echo 'SBP_API int sbp_load(void);' > include/sbpcert/base.h\n"
    "touch src/exact/a.h src/exact/b.h src/exact/c.h src/io/load.h verify/recheck/recheck.h\n"
    "uses src/exact/a.c exact/a.h exact/b.h sbpcert/base.h stdio.h\n"
    "uses src/exact/b.h c.h\n"
    "uses src/io/load.c exact/a.h\n"
    "echo 'int sbp_load(void)' >> src/io/load.c\n"
    "mkdir -p src/search/rounded src/judge src/simplex\n"
    "touch src/exact/search_ldl.h src/search/rounded/nearby.h src/simplex/search_newton.h\n"
    "touch src/simplex/moments.h\n"
    "uses src/exact/witness.c exact/search_ldl.h\n"
    "uses src/judge/problem.h search/rounded/nearby.h exact/a.h\n"
    "uses src/simplex/prove_rule.c simplex/moments.h\n"
    "uses src/simplex/judge.c simplex/search_newton.h\n"
    "uses verify/sbpcert/main.c sbpcert/base.h\n"
    "uses verify/recheck/main.c recheck.h\n";

static outcome run_on_tree(const char *script, const char *change)
{
    const char *tree = scratch_path("tree");
    return run("uses() { file=$1; shift; printf '#include \"%%s\"\\n' \"$@\" >> $file; }\n"
               "(rm -rf %s; mkdir %s; cd %s\n%s%s); sh .ci/%s %s",
               tree, tree, tree, sound_tree, change, script, tree);
}

static outcome check_with(const char *change)
{
    return run_on_tree("check-dependencies", change);
}

TEST(a_sound_tree_passes)
{
    const outcome result = check_with("");
    assert_string_equal(result.out, "");
    assert_int_equal(result.status, 0);
}

TEST(each_wrong_dependency_is_named)
{
    const char *const faults[][2] = {
        {"uses src/exact/c.h io/load.h",
         "src/exact/c.h:1: src/exact may not include src/io/load.h"},
        {"uses src/exact/c.h ../io/load.h", "src/exact may not include src/io/load.h"},
        {"echo '#  include <io/load.h>' > src/exact/c.c", "may not include src/io/load.h"},
        {"echo '    sbp_load();' > src/exact/c.c", "src/exact may not call sbp_load of src/io"},
        {"uses src/exact/c.c exact/a.h",
         "src/exact/a -> src/exact/b -> src/exact/c -> src/exact/a"},
        {"uses include/sbpcert/base.h exact/c.h", "include/sbpcert may not include src/exact/c.h"},
        {"uses verify/sbpcert/main.c exact/a.h", "verify/sbpcert may not include src/exact/a.h"},
        {"uses verify/paper/paper.c ../../src/io/load.h", "verify/paper may not include src/io"},
        {"uses verify/recheck/main.c sbpcert/base.h", "verify/recheck may not include include/"},
        {"uses src/io/load.c ../../tests/x.h", "src/io may not include ../../tests/x.h"},
        {"echo 'if (op->periodic)' > src/io/load.c", "load.c:1: this file may not ask which kind"},
        {"echo 'sbp_end_count(op) == 0' > src/io/load.c", "may not ask which kind of space"},
        {"mkdir src/new; uses src/new/a.c stdio.h", "src/new has no place"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        const outcome result = check_with(faults[k][0]);
        assert_contains(result.out, faults[k][1]);
        assert_int_equal(result.status, 1);
    }
}

TEST(no_prover_rests_on_a_search)
{
    const char *const faults[][2] = {
        {"uses src/io/load.c search/rounded/nearby.h", "src/io/load -> src/search/rounded/nearby"},
        {"uses src/io/load.c judge/problem.h",
         "src/io/load -> src/judge/problem -> src/search/rounded/nearby"},
        {"uses src/io/load.c exact/search_ldl.h", "src/io/load -> src/exact/search_ldl"},
        {"uses src/exact/b.c search_ldl.h", "src/exact/b -> src/exact/search_ldl"},
        {"uses src/exact/witness.h exact/search_ldl.h",
         "src/exact/witness -> src/exact/search_ldl"},
        {"uses src/simplex/moments.c simplex/search_newton.h",
         "src/simplex/prove_rule -> src/simplex/moments -> src/simplex/search_newton"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        const outcome result = check_with(faults[k][0]);
        assert_contains(result.out, "a prover rests on a search: ");
        assert_contains(result.out, faults[k][1]);
        assert_int_equal(result.status, 1);
    }
}

TEST(every_line_is_counted_once)
{
    const outcome sound = run_on_tree("count-lines", "seq 30 > src/exact/search_ldl.c");
    assert_contains(sound.out, "    10  what the `certified` of `check` rests on");
    assert_contains(sound.out, "    30  the searches");
    assert_contains(sound.out, "    44  in all");
    assert_int_equal(sound.status, 0);
    const outcome stray = run_on_tree("count-lines", "mkdir src/new; uses src/new/a.c stdio.h");
    assert_contains(stray.out, "src/new/a.c has no row");
    assert_int_equal(stray.status, 1);
    assert_int_equal(run("sh .ci/count-lines").status, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_sound_tree_passes),
                                       cmocka_unit_test(each_wrong_dependency_is_named),
                                       cmocka_unit_test(no_prover_rests_on_a_search),
                                       cmocka_unit_test(every_line_is_counted_once)};
    return RUN_TESTS(tests);
}
