/* The Python package and the function for MATLAB and Octave, where their interpreters are there. */
#include "support/testing.h"

#define FIND_PYTHON "sh tests/support/find-python "

/* Python cannot load a library that was built with the sanitizers. */
static bool has_python(const char *modules)
{
    return !is_sanitized() && run(FIND_PYTHON "%s", modules).status == 0;
}

static void assert_says(outcome result, const char *part)
{
    if (result.status != 0) {
        printf("%s%s", result.out, result.err);
    }
    assert_int_equal(result.status, 0);
    assert_contains(result.out, part);
}

TEST(the_python_package_passes_its_tests)
{
    if (!has_python("numpy scipy pytest")) {
        skip();
    }
    assert_says(run("export PYTHONPATH=$PWD/verify/python PYTHONDONTWRITEBYTECODE=1; "
                    "export SBPCERT_LIBRARY=$(cd " BUILD_DIR
                    " && ls $PWD/libsbpcert.so $PWD/libsbpcert.dylib); "
                    "$(" FIND_PYTHON
                    "numpy scipy pytest) -m pytest -q -p no:cacheprovider tests/python"),
                " passed");
}

TEST(pip_installs_it_from_the_checkout)
{
    if (!has_python("pip setuptools wheel")) {
        skip();
    }
    assert_says(run("BUILD=" BUILD_DIR " sh tests/python/install ./verify/python"), "certified");
}

TEST(the_octave_function_passes_its_tests)
{
    if (run("command -v octave-cli").status != 0) {
        skip();
    }
    assert_says(run("SBPCERT=" SBPCERT " octave-cli --norc --quiet tests/matlab/test_sbpcert.m"),
                "passed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_python_package_passes_its_tests),
                                       cmocka_unit_test(pip_installs_it_from_the_checkout),
                                       cmocka_unit_test(the_octave_function_passes_its_tests)};
    return RUN_TESTS(tests);
}
