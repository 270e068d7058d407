/* Generated source, compiled and run in each language that is installed. */
#include "support/results.h"

#include <stdlib.h>

#define LAYERS "docs/examples/layers.csv"

typedef struct {
    const char *format, *tool, *file, *command;
    /* Each prints the weighted T1 and T2k of the first interface of LAYERS, and BR2's T1. */
    const char *from_operators, *from_mesh;
    /* What stands around a value to print it, and what follows a real argument. */
    const char *opening, *closing, *real;
} language;

/* The left element has h = 0.1 and λ = 1000, and the right one h = 0.02/13 and λ = 0.001. */
static const language languages[] = {
    {"c", "${CC:-cc}", "use.c",
     "${CC:-cc} -std=c11 -Wall -Wextra -pedantic -Werror use.c && ./a.out",
     "#include \"p.c\"\n#include \"p.c\"\n#include <stdio.h>\nint main(void) { double W[6], B[6];\n"
     "double k = SBP_MN2004_2_N14_BR2_TD * 1e4, v = SBP_MN2004_6_N14_BR2_TD * 0.65;\n"
     "sbp_weighted_face(k, v, W); sbp_br2_face(k, v, B);\n"
     "printf(\"%.17g %.17g %.17g\", W[0], W[1], B[0]); }\n",
     "#include \"p.c\"\n#include \"p.c\"\n#include <stdio.h>\nint main(void) {\n"
     "printf(\"%.17g %.17g %.17g\", SBP_MESH_WEIGHTED_T1[1], SBP_MESH_WEIGHTED_T2K[1],\n"
     "SBP_MESH_BR2_T1[SBP_MESH_FACES - 3]); }\n",
     "#include \"p.c\"\n#include \"p.c\"\n#include <stdio.h>\nint main(void) { printf(\"%.17g\", ",
     "); }\n", ".0"},
    {"fortran", "gfortran", "use.f90",
     "cp p.fortran p.f90 && gfortran -std=f2008 -Wall -Werror p.f90 use.f90 && ./a.out",
     "use sbp_penalties\nreal(real64) :: k, v, w(6), b(6)\n"
     "k = sbp_mn2004_2_n14_br2_td * 1d4\nv = sbp_mn2004_6_n14_br2_td * 0.65d0\n"
     "w = sbp_weighted_face(k, v)\nb = sbp_br2_face(k, v)\nprint '(3es30.20)', w(1:2), b(1)\nend\n",
     "use sbp_penalties\nprint '(3es30.20)', sbp_mesh_weighted_t1(2), sbp_mesh_weighted_t2k(2), &\n"
     "sbp_mesh_br2_t1(sbp_mesh_faces - 2)\nend\n",
     "use sbp_penalties\nprint '(es30.20)', ", "\nend\n", "d0"},
    {"python", "python3", "use.py", "cp p.python p.py && python3 -B use.py",
     "from p import *\nk, v = SBP_MN2004_2_N14_BR2_TD * 1e4, SBP_MN2004_6_N14_BR2_TD * 0.65\n"
     "print(*sbp_weighted_face(k, v)[:2], sbp_br2_face(k, v)[0])\n",
     "from p import *\nprint(SBP_MESH_WEIGHTED_T1[1], SBP_MESH_WEIGHTED_T2K[1],\n"
     "SBP_MESH_BR2_T1[SBP_MESH_FACES - 3])\n",
     "from p import *\nprint(", ")\n", ""},
    {"matlab", "octave-cli", "use.m", "cp p.matlab p.m && octave-cli --norc --quiet use.m",
     "p;\nk = sbp_mn2004_2_n14_br2_td * 1e4; v = sbp_mn2004_6_n14_br2_td * 0.65;\n"
     "w = sbp_weighted_face(k, v); b = sbp_br2_face(k, v); assert(numel(w) == 6);\n"
     "printf('%.17g ', w(1:2), b(1));\n",
     "p;\nprintf('%.17g ', sbp_mesh_weighted_t1(2), sbp_mesh_weighted_t2k(2), ...\n"
     "sbp_mesh_br2_t1(sbp_mesh_faces - 2));\n",
     "p;\nprintf('%.17g ', ", ");\n", " * [1 1]"},
    {"julia", "julia", "use.jl", "julia use.jl",
     "include(\"p.julia\")\nk, v = SBP_MN2004_2_N14_BR2_TD * 1e4, SBP_MN2004_6_N14_BR2_TD * 0.65\n"
     "w = sbp_weighted_face(k, v)\nprintln(w[1], \" \", w[2], \" \", sbp_br2_face(k, v)[1])\n",
     "include(\"p.julia\")\nprintln(SBP_MESH_WEIGHTED_T1[2], \" \", SBP_MESH_WEIGHTED_T2K[2], \" "
     "\",\n"
     "SBP_MESH_BR2_T1[2])\n",
     "include(\"p.julia\")\nprintln(", ")\n", ""}};

static void assert_runs(const language *l, const char *arguments, const char *program)
{
    const char *const paths[] = {"faces.1.sats.weighted.decimals.T1",
                                 "faces.1.sats.weighted.decimals.T2k",
                                 "faces.1.sats.br2.decimals.T1"};
    json_t *exact = ask(sbp_run_penalties, NULL, setup_from("mesh=" LAYERS));
    scratch_file(l->file, program);
    const outcome result =
        run(SBPCERT " penalties %s --format %s > %s.%s && cd %s && %s", arguments, l->format,
            scratch_path("p"), l->format, scratch_path(""), l->command);
    if (result.status != 0) {
        fail_msg("%s: %s", l->format, result.err);
    }
    const char *cursor = result.out;
    for (slong k = 0; k < SBP_COUNT(paths); k++) {
        char *end = NULL;
        const double value = strtod(cursor, &end);
        assert_near(value, json_real_at(exact, paths[k]), k == 1 ? 1e-12 : 3e-15);
        assert_true(k == 1 || value >= json_real_at(exact, paths[k]));
        cursor = end;
    }
    json_decref(exact);
}

TEST(each_language_gives_the_penalty_between_unequal_sides)
{
    for (const language *l = languages; l < languages + SBP_COUNT(languages); l++) {
        if (run("command -v %s", l->tool).status == 0) {
            assert_runs(l, "mn2004-2 mn2004-6 --nodes 14", l->from_operators);
            assert_runs(l, "--mesh " LAYERS, l->from_mesh);
        }
    }
}

/* For a_nn = 3, a_min = 2, h = 4 and m = 2. */
static void assert_curvilinear(const language *l, const char *arguments, const char *prefix,
                               double expected)
{
    sbp_buffer program = {0};
    sbp_buffer_printf(&program, "%ssbp_%s_curvilinear_td(3%s, 2%s, 4%s, 2)%s", l->opening, prefix,
                      l->real, l->real, l->real, l->closing);
    scratch_file(l->file, program.data);
    sbp_buffer_clear(&program);
    const outcome result =
        run(SBPCERT " penalties %s --format %s > %s.%s && cd %s && %s", arguments, l->format,
            scratch_path("p"), l->format, scratch_path(""), l->command);
    if (result.status != 0) {
        fail_msg("%s: %s", l->format, result.err);
    }
    assert_near(strtod(result.out, NULL), expected, 3e-15);
    assert_true(strtod(result.out, NULL) >= expected);
}

TEST(each_language_gives_the_curvilinear_penalty)
{
    for (const language *l = languages; l < languages + SBP_COUNT(languages); l++) {
        if (run("command -v %s", l->tool).status == 0) {
            assert_curvilinear(l, "m2012-4 mn2004-6", "m2012_4_from12",
                               1.5 * 48 / 17 + 1.125 * 12120580753172 / 7000695916941);
            /* On three nodes, the ends share θ_R = 1. */
            assert_curvilinear(l, "m2012-2", "m2012_2_from3", 3 + 2.25);
            assert_curvilinear(l, "mn2004-2 --wide --nodes 5", "mn2004_2_n5", 3);
        }
    }
}

TEST(source_says_how_to_use_its_numbers)
{
    const char *text = run(SBPCERT " penalties mn2004-4 --format python").out;
    assert_contains(text, "SAT = (TD R' - D') (R u - g)");
    assert_contains(text, "SAT_v = R_v' (-T1 j + T3v s) + D_v' (-T2v j + T4 s)");
    assert_contains(text, "multiply T1 and TD by c/h");
}

TEST(a_mesh_has_every_table_format)
{
    const char *const formats[][2] = {
        {"text", "  3     1     149.488137724252\n"},
        {"csv", "\n0,0,proved,1/2,,,,,,,,50000,\n1,0.5,proved,1/2,br2,12501.7299057"},
        {"markdown", "| 1 | 0.5 |  | 12501.7299057891 | 50000 | 0 |"},
        {"latex", "0 & 0 & 50000 &"}};
    for (slong k = 0; k < SBP_COUNT(formats); k++) {
        assert_contains(run(SBPCERT " penalties --mesh " LAYERS " --format %s", formats[k][0]).out,
                        formats[k][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_language_gives_the_curvilinear_penalty),
        cmocka_unit_test(each_language_gives_the_penalty_between_unequal_sides),
        cmocka_unit_test(source_says_how_to_use_its_numbers),
        cmocka_unit_test(a_mesh_has_every_table_format)};
    return RUN_TESTS(tests);
}
