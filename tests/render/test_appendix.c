/* export --format latex, and its way back through import --table. */
#include "render/appendix.h"
#include "search/import/table.h"
#include "support/operators.h"

#include <glob.h>

static void assert_same_tables(const sbp_table *a, const sbp_table *b, bool same_rows)
{
    assert_true(!same_rows || a->count == b->count);
    for (slong i = 0; i < FLINT_MAX(a->count, b->count); i++) {
        const sbp_row none = {0};
        assert_true(
            sbp_row_equal(i < a->count ? a->rows + i : &none, i < b->count ? b->rows + i : &none));
    }
}

static void assert_round_trip(const sbp_operator *op, slong order)
{
    sbp_buffer latex = {0};
    sbp_buffer remarks = {0};
    sbp_text text;
    sbp_error *error = NULL;
    sbp_put_appendix(&latex, op, op->source);
    assert_true(sbp_text_init(&text, latex.data, latex.length, op->name, NULL));
    sbp_table_request request = {.text = &text, .order = order};
    for (sbp_part part = 0; part < SBP_PART_COUNT; part++) {
        request.degrees[part] = -1;
    }
    sbp_operator *back = sbp_import_table(&remarks, &request, &error);
    assert_string_equal(back == NULL ? sbp_error_message(error) : "", "");
    /* The keys end at the first section. */
    char *files[] = {sbp_operator_write(op), sbp_operator_write(back)};
    const char *sections = strstr(files[0], "\n[");
    if (op->parameters.count > 0 || sections == NULL) {
        assert_string_equal(files[0], files[1]);
    } else {
        assert_memory_equal(files[0], files[1], (size_t)(sections - files[0]) + 2);
    }
    assert_int_equal(op->section_count, back->section_count);
    assert_int_equal(op->right_blocks, back->right_blocks);
    assert_memory_equal(op->stated_as, back->stated_as, sizeof op->stated_as);
    for (slong s = 0; s < op->section_count; s++) {
        assert_same_tables(op->sections + s, back->sections + s, true);
        assert_same_tables(op->rounding + s, back->rounding + s, false);
    }
    sbp_string_free(files[0]);
    sbp_string_free(files[1]);
    sbp_operator_free(back);
    sbp_text_clear(&text);
    sbp_buffer_clear(&remarks);
    sbp_buffer_clear(&latex);
}

static void assert_comes_back(const char *name)
{
    sbp_operator *op = load_operator(name);
    assert_round_trip(op, 0);
    assert_round_trip(op, 4);
    sbp_operator_free(op);
}

TEST(every_operator_comes_back)
{
    for (size_t k = 0; sbp_catalogue_name(k) != NULL; k++) {
        assert_comes_back(sbp_catalogue_name(k));
    }
    assert_comes_back("lgl-4");
    glob_t cases;
    assert_int_equal(glob(CASES "*.sbp", 0, NULL, &cases), 0);
    for (size_t k = 0; k < cases.gl_pathc; k++) {
        assert_comes_back(cases.gl_pathv[k]);
    }
    globfree(&cases);
}

TEST(so_do_roundings_parameters_and_ends_that_differ)
{
    sbp_operator *op = load_operator("m2012-4");
    round_entries(op, 6);
    assert_round_trip(op, 0);
    sbp_operator_free(op);
    assert_comes_back(scratch_file("derived.sbp", run(SBPCERT " derive --order 6").out));
    assert_comes_back(scratch_file(
        "names.sbp", "degree = 1\nparameters = q12=1 x_1=-2/3 αb=0 and=2 unused=5\n[H]\n1/2\n[D1]\n"
                     "-q12 1/2-3/4*x_1+αb+and\n[D1 interior]\n-1/2 0 1/2\n"));
    assert_comes_back(scratch_file(
        "ends.sbp",
        "degree = 1\n[nodes]\n0 1/2\n[nodes right]\n0 2/3\n[H]\n1/2\n[H right]\n1/3 1\n[Db]\n-1 1\n"
        "[Db right]\n1 -1\n[M lambda 1]\n1 -1\n-1 1\n[M lambda right 1]\n2 -2\n-2 2\n"
        "[M lambda interior]\n1 -1 0\n-1 2 -1\n0 -1 1\n"));
}

static const char hostile[] =
    "name = a}\\end{document} $q_{1,2} = 5$ & 50% % sbpcert: text\n"
    "source = Nordström 中 \\input{x} ^^M h_1 = 3/4 /* "
    "0.123456789012345678901234567890123456789012345/7\n"
    "note = \\begin{align} q_{1,1} &= 1\ndegree = 1\nparameters = α_1=1/2\n"
    "[H]\n1/2\n[Q]\n-1/2 α_1\n[Q interior]\n-1/2 0 1/2\n";

TEST(the_program_writes_what_it_reads)
{
    const char *path = scratch_file("hostile.sbp", hostile);
    assert_comes_back(path);
    const outcome back =
        run(SBPCERT " export %s --format latex | " SBPCERT " import --table -", path);
    assert_string_equal(back.out + strlen(back.out) -
                            strlen("[Q]\n-1/2 α_1\n\n[Q interior]\n-1/2 0 1/2\n"),
                        "[Q]\n-1/2 α_1\n\n[Q interior]\n-1/2 0 1/2\n");
    assert_contains(run(SBPCERT " export mnw2026-4 --format latex | " SBPCERT
                                " import --table - --order 4 | " SBPCERT " check -")
                        .out,
                    "approximate: mnw2026-4");
    assert_contains(
        run(SBPCERT " export " CASES "free-parameter.sbp --set alpha=491 --format latex").out,
        "\\mathit{alpha} &= 491");
    assert_int_equal(run(SBPCERT " export " CASES "two-typos.sbp --format latex").status, 1);
}

TEST(pdflatex_sets_it)
{
    if (run("command -v pdflatex").status != 0) {
        skip();
    }
    const char *names[] = {scratch_file("hostile.sbp", hostile), "m2012-4", "aww2019-2-c2f",
                           "maw2018-minimal-4"};
    for (slong k = 0; k < SBP_COUNT(names); k++) {
        const outcome set = run(SBPCERT " export %s --format latex > %s && cd %s && "
                                        "pdflatex -halt-on-error -interaction=nonstopmode set.tex",
                                names[k], scratch_path("set.tex"), scratch_path(""));
        assert_contains(set.out, "Output written on set.pdf");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_operator_comes_back),
        cmocka_unit_test(so_do_roundings_parameters_and_ends_that_differ),
        cmocka_unit_test(the_program_writes_what_it_reads), cmocka_unit_test(pdflatex_sets_it)};
    return RUN_TESTS(tests);
}
