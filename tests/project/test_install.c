/* Finding libraries, installing, and the tarball. */
#include "support/testing.h"

#define MAKE "make -s BUILD=" BUILD_DIR

/* Lists the functions that a shared library exports. */
#ifdef __APPLE__
#define EXPORTS "nm -gU %s/lib/libsbpcert.dylib | sed -n 's/.* T _//p'"
#else
#define EXPORTS "nm -D --defined-only %s/lib/libsbpcert.so | sed -n 's/.* T //p'"
#endif

/* A copy of the search with a table of its own: the optional library TOY, which is under ./prefix.
 * Its installer always fails. `works` builds and runs a program with the flags that were found. */
static const char toy_system[] =
    "unset OPTIONAL ON_DEMAND CPPFLAGS LDFLAGS LIBRARY_PREFIX CONDA_PREFIX HOMEBREW_PREFIX PREFIX\n"
    "export CC=\"${CC:-cc}\"\n"
    "mkdir -p prefix/include prefix/lib\n"
    "echo 'TOY | optional | toy.h | -ltoy | toy-dev | toy-brew | toy-conda | toy-devel' > "
    "libraries\n"
    "echo 'echo asked for $* >&2; exit 1' > install-packages\n"
    "echo 'int toy(void);' > prefix/include/toy.h\n"
    "echo 'int toy(void) { return 0; }' > toy.c\n"
    "$CC -shared -fPIC toy.c -o \"$PWD/prefix/lib/libtoy.so\"\n"
    "printf '%s\\n' '#include \"support/optional.h\"' '#include <toy.h>' > main.c\n"
    "echo 'int main(void) { return SBP_CAN_CALL(toy, toy) ? SBP_FROM(toy, toy)() : 7; }' >> "
    "main.c\n"
    "echo 'int have = SBP_HAVE_TOY;' >> main.c\n"
    "find='sh ./find-libraries found'\n"
    "flags() { sed '/^missing/d; s/^[a-z]*=//' found | tr '\\n' ' '; }\n"
    "works() { eval $CC -I. main.c support/optional.c $(flags) -ldl && (cd / && $OLDPWD/a.out); "
    "}\n";

static outcome with_toy(const char *commands)
{
    const char *folder = scratch_path("toy");
    return run("rm -rf %s; mkdir %s; cp -R .ci/find-libraries src/support %s; cd %s\n%s%s", folder,
               folder, folder, folder, toy_system, commands);
}

TEST(a_library_under_a_prefix_is_found_when_building_and_running)
{
    const char *const ways[] = {
        "LIBRARY_PREFIX=$PWD/prefix $find && works", "CONDA_PREFIX=$PWD/prefix $find && works",
        "HOMEBREW_PREFIX=$PWD/prefix $find && works", "PREFIX=$PWD/prefix $find && works",
        "CPPFLAGS=-Iprefix/include LDFLAGS=-Lprefix/lib $find && works"};
    for (slong k = 0; k < SBP_COUNT(ways); k++) {
        assert_int_equal(with_toy(ways[k]).status, 0);
    }
    assert_int_equal(with_toy("$find && ! works").status, 0);
    assert_contains(with_toy("LIBRARY_PREFIX=absent $find").err, "not the full path of a folder");
}

TEST(a_build_folder_remembers_its_settings_and_sees_new_libraries)
{
    assert_int_equal(with_toy("export CONDA_PREFIX=$PWD/prefix; TOY=no $find && ! works && "
                              "unset CONDA_PREFIX && $find && ! works && TOY=yes $find && works && "
                              "TOY= OPTIONAL=no $find && ! works")
                         .status,
                     0);
    assert_int_equal(with_toy("export CONDA_PREFIX=$PWD/later; $find && ! works && "
                              "mv prefix/lib/libtoy.so . && mv prefix later && $find && "
                              "$CC -shared -fPIC toy.c -o \"$PWD/later/lib/libtoy.so\" && "
                              "$find && works")
                         .status,
                     0);
}

TEST(an_optional_library_is_loaded_only_on_demand)
{
    if (run("objdump -p " SBPCERT " | grep NEEDED").status != 0) {
        skip();
    }
    /* Without the library, the program still starts, and learns that it cannot call it. */
    assert_int_equal(
        with_toy("LIBRARY_PREFIX=$PWD/prefix $find && works && rm prefix/lib/* && ./a.out").status,
        7);
    assert_contains(
        with_toy("LIBRARY_PREFIX=$PWD/prefix ON_DEMAND=no $find && works && objdump -p a.out").out,
        "libtoy.so");
}

TEST(a_static_optional_library_is_linked)
{
    assert_int_equal(
        with_toy("rm prefix/lib/* && $CC -fPIC -c toy.c && ar rcs prefix/lib/libtoy.a toy.o && "
                 "LIBRARY_PREFIX=$PWD/prefix $find && works")
            .status,
        0);
}

TEST(deps_names_the_packages_that_it_cannot_install)
{
    outcome result = with_toy("LIBRARY_PREFIX=$PWD/prefix $find --install");
    assert_int_equal(result.status, 0);
    assert_string_equal(result.err, "");
    result = with_toy("$find --install");
    assert_int_equal(result.status, 0);
    assert_contains(result.err, "asked for toy-dev\nsbpcert can be built, without: TOY");
    result = with_toy("TOY=yes $find --install");
    assert_int_equal(result.status, 1);
    assert_contains(result.err, "brew install toy-brew\n");
    assert_contains(result.err, "conda-forge toy-conda\n");
    assert_contains(result.err, "dnf install toy-devel\n");
}

TEST(darwin_gets_a_dylib_with_an_install_name)
{
    const outcome result = run("make -n install SYSTEM=Darwin BUILD=%s", scratch_path("darwin"));
    assert_contains(result.out, "-dynamiclib -install_name @rpath/libsbpcert.1.dylib");
    assert_contains(result.out, "-D_DARWIN_C_SOURCE");
    assert_null(strstr(result.out, "soname"));
    assert_null(strstr(result.out, "libsbpcert.so"));
}

TEST(an_installed_library_serves_the_example)
{
    if (run("command -v pkg-config").status != 0) {
        skip();
    }
    const char *prefix = scratch_path("prefix");
    assert_int_equal(run(MAKE " install PREFIX=%s", prefix).status, 0);
    const outcome example = run(
        "cp docs/example.c %s && cd %s && export PKG_CONFIG_PATH=lib/pkgconfig && "
        "${CC:-cc} $TEST_CFLAGS example.c $(pkg-config --cflags --libs sbpcert) && ./a.out && "
        "${CC:-cc} $TEST_CFLAGS example.c "
        "$(pkg-config --static --cflags --libs sbpcert | sed 's|-lsbpcert|lib/libsbpcert.a|') && "
        "./a.out && bin/sbpcert check mn2004-2 --certificate proof && "
        "bin/sbpcert-recheck proof && pkg-config --libs sbpcert && rm -r example.c a.out* proof",
        prefix, prefix);
    assert_int_equal(example.status, 0);
    assert_contains(example.out, "mn2004-4 is certified\nq = 538438/135051");
    assert_contains(example.out, "-lsbpcert -lgmp");
    assert_contains(run(EXPORTS, prefix).out, "sbp_version\n");
    assert_string_equal(
        run("for s in $(" EXPORTS "); do grep -qw $s include/sbpcert/*.h || echo $s; done", prefix)
            .out,
        "");
    assert_contains(run("cat %s/share/man/man1/sbpcert.1", prefix).out, "penalty\\-scale");
    assert_string_equal(run("bash -c '. %s/share/bash-completion/completions/sbpcert; "
                            "COMP_WORDS=(sbpcert check mn2004-); COMP_CWORD=2; _sbpcert " SBPCERT
                            "; echo ${COMPREPLY[0]}; COMP_WORDS[2]=--cert; _sbpcert " SBPCERT
                            "; echo ${COMPREPLY[0]}'",
                            prefix)
                            .out,
                        "mn2004-2\n--certificate\n");
    assert_string_equal(run(MAKE " uninstall PREFIX=%s; find %s ! -type d", prefix, prefix).out,
                        "");
}

TEST(destdir_stages_the_installation)
{
    const char *staged = scratch_path("staged");
    assert_contains(run(MAKE
                        " install DESTDIR=%s PREFIX=/usr && cat %s/usr/lib/pkgconfig/sbpcert.pc",
                        staged, staged)
                        .out,
                    "prefix=/usr\n");
}

/* `make distcheck` builds, tests and installs it. */
TEST(the_tarball_has_the_sources_and_nothing_built)
{
    const outcome result = run("tar -tzf $(make -s dist BUILD=%s)", scratch_path("dist"));
    assert_contains(result.out, "sbpcert-" SBP_VERSION "/.ci/libraries\n");
    assert_contains(result.out, "/tests/project/test_install.c\n");
    assert_null(strstr(result.out, "/build/"));
    assert_null(strstr(result.out, "egg-info"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_library_under_a_prefix_is_found_when_building_and_running),
        cmocka_unit_test(a_build_folder_remembers_its_settings_and_sees_new_libraries),
        cmocka_unit_test(an_optional_library_is_loaded_only_on_demand),
        cmocka_unit_test(a_static_optional_library_is_linked),
        cmocka_unit_test(deps_names_the_packages_that_it_cannot_install),
        cmocka_unit_test(darwin_gets_a_dylib_with_an_install_name),
        cmocka_unit_test(an_installed_library_serves_the_example),
        cmocka_unit_test(destdir_stages_the_installation),
        cmocka_unit_test(the_tarball_has_the_sources_and_nothing_built)};
    return RUN_TESTS(tests);
}
