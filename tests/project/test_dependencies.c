/* .ci/check-dependencies, on a small tree with one fault at a time. `make lint` runs it on ours. */
#include "support/testing.h"

static const char sound_tree[] =
    "mkdir -p include/sbpcert src/exact src/io verify/sbpcert verify/paper verify/recheck\n"
    "echo 'SBP_API int sbp_load(void);' > include/sbpcert/base.h\n"
    "touch src/exact/a.h src/exact/b.h src/exact/c.h src/io/load.h verify/recheck/recheck.h\n"
    "uses src/exact/a.c exact/a.h exact/b.h sbpcert/base.h stdio.h\n"
    "uses src/exact/b.h c.h\n"
    "uses src/io/load.c exact/a.h\n"
    "echo 'int sbp_load(void)' >> src/io/load.c\n"
    "uses verify/sbpcert/main.c sbpcert/base.h\n"
    "uses verify/recheck/main.c recheck.h\n";

static outcome check_with(const char *change)
{
    const char *tree = scratch_path("tree");
    return run("uses() { file=$1; shift; printf '#include \"%%s\"\\n' \"$@\" >> $file; }\n"
               "(rm -rf %s; mkdir %s; cd %s\n%s%s); sh .ci/check-dependencies %s",
               tree, tree, tree, sound_tree, change, tree);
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
        {"mkdir src/new; uses src/new/a.c stdio.h", "src/new has no place"}};
    for (slong k = 0; k < SBP_COUNT(faults); k++) {
        const outcome result = check_with(faults[k][0]);
        assert_contains(result.out, faults[k][1]);
        assert_int_equal(result.status, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_sound_tree_passes),
                                       cmocka_unit_test(each_wrong_dependency_is_named)};
    return RUN_TESTS(tests);
}
