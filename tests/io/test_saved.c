/* Matrices as NumPy, SciPy, Julia, Fortran, Mathematica and MATLAB print and save them. */
#include "exact/decimal.h"
#include "io/matrix_read.h"
#include "support/operators.h"

#include <locale.h>
#include <stdlib.h>

/* The rows between semicolons, or the error. It lasts until the next call. */
static const char *read_back(const char *path)
{
    static char text[400];
    sbp_matrix_file file;
    sbp_error *error = NULL;
    sbp_buffer found = {0};
    const bool read = sbp_matrix_load(&file, path, "H", &error);
    for (slong k = 0; read && k < file.table.count * file.columns; k++) {
        sbp_buffer_puts(&found, k == 0 ? "" : (k % file.columns == 0 ? "; " : " "));
        sbp_put_decimal(&found, sbp_row_get(file.table.rows + k / file.columns, k % file.columns),
                        4, SBP_ROUND_NEAREST);
    }
    snprintf(text, sizeof text, "%s", read ? found.data : sbp_error_message(error));
    sbp_error_free(error);
    sbp_buffer_clear(&found);
    sbp_matrix_file_clear(&file);
    return text;
}

#define SCIPY(kind, size)                                                                          \
    "<" kind " sparse matrix of dtype 'float64'\n\twith " size ">\n  Coords\tValues\n"

TEST(each_program_is_read)
{
    const char *const rows[][2] = {
        {"[1. 2. 3.\n 4. 5.]", "1 2 3 4 5"},
        {"array([1., 2.,\n       3.],\n      dtype=float32)", "1 2 3"},
        {"{1., 2.,\n 3., 4., 5.,\n 6.}", "1 2 3 4 5 6"},
        {"x = [0 0.5 1];", "0 0.5 1"},
        {"[1 2 3\n 4 5 6]", "1 2 3; 4 5 6"},
        {"[[1. 2.\n  3.]\n [4. 5.\n  6.]]", "1 2 3; 4 5 6"},
        {"[np.float64(0.5), np.float32(-1e-05), np.int64(3)]", "0.5 -0.00001 3"},
        {"x = [np.float64(0.5), np.float64(2.0)]", "0.5 2"},
        {"np.float64(0.5)\nnp.float64(2.0)\n", "0.5; 2"},
        {SCIPY("COOrdinate", "1 stored elements and shape (3, 2)") "  (1, 1)\t0.5\n",
         "0 0; 0 0.5; 0 0"},
        {SCIPY("DIAgonal", "2 stored elements (1 diagonals) and shape (2, 2)") "  (0, 0)\t2.0\n",
         "2 0; 0 0"},
        {"  (np.int32(0), np.int32(1))\t0.5\n  (np.int32(1), np.int32(0))\t2.0\n", "0 0.5; 2 0"},
        {"2×2 Diagonal{Rational{Int64}, Vector{Rational{Int64}}}:\n 1//4  ⋅\n  ⋅  1",
         "0.25 0; 0 1"},
        {"2×2 SparseMatrixCSC{Float64, Int64} with 2 stored entries:\n  ⋅  1.0e-5\n 0.5  ⋅ ",
         "0 0.00001; 0.5 0"},
        {"Float32[-1.5 0.0; 0.5 1.0f-5]", "-1.5 0; 0.5 0.00001"},
        {"{{1.5`, 0.},\n {2.5`20.*^3, 1.*^-5}}", "1.5 0; 2500 0.00001"},
        {" 1.5,  2*0.\n 3*-1.\n 2*0., 4.", "1.5 0 0; -1 -1 -1; 0 0 4"},
        {"2*10^3 2*10.", "2000 10 10"},
        {" 2.5000-121  -1.0000+100\n", "2.5e-121 -1e100"},
        {"%%MATRİXMARKET MATRIX ARRAY INTEGER GENERAL\n1 1\n7\n", "7"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_string_equal(read_back(scratch_file("m", rows[k][0])), rows[k][1]);
    }
}

TEST(what_only_looks_so_is_refused)
{
    const char *const rows[][2] = {
        {"[1 2 3\n 4 5\n 6 7 8]", "this row has 2 numbers"},
        {"[1 2 3;\n 4 5]", "this row has 2 numbers"},
        {"1 2 3\n4 5\n", "this row has 2 numbers"},
        {"[1 2 3\n 4 5", "never closed"},
        {"[2*0.5 1]", "expected a number"},
        {"0*5 1", "expected a number"},
        {"99999999999999999999*1.5", "limit"},
        {"1.5-12 3", "expected a number"},
        {"15-121 3", "expected a number"},
        {"1 np.float64(2", "expected a number"},
        {"np.float64(nan)", "expected a number"},
        {"H[1]\nH[2]\n", "no numbers"},
        {"9×9 Matrix{Float64}:\n 1.0  …  ⋅\n", "left out"},
        {"90×90 SparseMatrixCSC{Float64, Int64} with 90 stored entries:\n⎡⠑⢄⠀⠀⎤\n", "left out"},
        {SCIPY("COOrdinate", "2 stored elements and shape (2, 2)") "  (0, 0)\t2.0\n", "cut off"},
        {SCIPY("COOrdinate", "1 stored elements and shape (2, 2)") "  (2, 0)\t2.0\n", "outside"}};
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        assert_contains(read_back(scratch_file("m", rows[k][0])), rows[k][1]);
    }
}

/* Saves a matrix of mn2004-4 on 16 nodes through a filter, and imports it with the others. */
static const char *import_with(const char *name, const char *filter)
{
    const char *folder = scratch_path("saved");
    return run(SBPCERT
               " show mn2004-4 --nodes 16 --output-dir %s && p=$(cd " BUILD_DIR "; pwd) && "
               "cd %s && (%s) < %s.txt > new && mv new %s.txt && $p/sbpcert import --H H.txt "
               "--D1 D1.txt --D2 D2.txt --Db Db.txt --R R.txt --x x.txt",
               folder, folder, filter, name, name)
        .out;
}

TEST(the_use_of_a_matrix_decides_how_it_is_laid_out)
{
    const char *wrap = "| xargs -n 4 | sed '1s/^/[/; $s/$/]/'";
    const char *columns = "awk 'NR == 1 { split($0, a) } { n = split($0, b) } "
                          "END { for (k = 1; k <= n; k++) print a[k], b[k] }'";
    char filter[100];
    char *expected = sbp_copy_string(import_with("Db", "sed -n '1p; $p'"));
    assert_contains(expected, "[Db]\n-11/6 3 -3/2 1/3\n");
    assert_string_equal(import_with("Db", columns), expected);
    assert_string_equal(import_with("R", columns), expected);
    snprintf(filter, sizeof filter, "awk '{ print $NR }' %s", wrap);
    assert_string_equal(import_with("H", filter), expected);
    snprintf(filter, sizeof filter, "cat %s", wrap);
    assert_string_equal(import_with("x", filter), expected);
    assert_string_equal(import_with("H", "sed '1s/^/[/; $s/$/]/'"), expected);
    flint_free(expected);

    char *q = sbp_copy_string(json_text_at(
        run_json(0, "penalties m2012-2 --lambda %s", scratch_file("l", "1 2 3 4 5 6")), "q"));
    assert_string_equal(json_text_at(run_json(0, "penalties m2012-2 --lambda %s",
                                              scratch_file("l", "[1 2 3\n 4 5 6]")),
                                     "q"),
                        q);
    assert_rejected("not 2 by 3", "check m2012-2 --lambda %s", scratch_file("l", "[1 2 3; 4 5 6]"));
    flint_free(q);
}

/* There, the capital of i is İ, and I is not. */
TEST(a_turkish_locale_changes_nothing)
{
    const char *folder = scratch_path("locales");
    run("mkdir %s && localedef -i tr_TR -f UTF-8 %s/tr", folder, folder);
    setenv("LOCPATH", folder, 1);
    /* glibc leaks its copy of that path. */
    const bool turkish = !is_sanitized() && setlocale(LC_CTYPE, "tr") != NULL;
    unsetenv("LOCPATH");
    if (!turkish) {
        skip();
    }
    sbp_mesh *mesh = sbp_mesh_load(scratch_file("m", "OPERATOR,WIDTH\nlg-2,1\n"), NULL, NULL);
    sbp_operator *op =
        parse_operator("NAME = a\nPERIODIC = YES\nDEGREE = 1\n[D1 İNTERİOR]\n-1/2 0 1/2\n");
    sbp_setup *setup = sbp_setup_new();
    const bool chosen = sbp_setup_set(setup, "boundary", "PERIODIC", NULL);
    const char *found = read_back(
        scratch_file("m", "%%MatrixMarket MATRIX COORDINATE REAL SYMMETRIC\n2 2 1\n2 1 3\n"));
    setlocale(LC_CTYPE, "C");
    assert_true(mesh != NULL && chosen);
    assert_string_equal(found, "0 3; 3 0");
    sbp_setup_free(setup);
    sbp_operator_free(op);
    sbp_mesh_free(mesh);
}

TEST(a_function_handle_hides_no_variable)
{
#define FILE_73 "tests/matrices/handles-v73.mat"
#ifdef SBP_HAVE_HDF5
    const char *const rows[][2] = {{"x", "1 2 3; 4 5 6"},
                                   {"ops.H", "0.5 1.5"},
                                   {"sparse", "0 7; 0 0; 8 0"},
                                   {"whole", "-1 2"},
                                   {"zeros", "0 0; 0 0; 0 0"}};
    const char *const refused[][2] = {{"f", "expected a matrix"},
                                      {"ops.D2", "expected a matrix"},
                                      {"title", "expected a matrix"},
                                      {"cube", "expected a matrix"},
                                      {"none", "empty"},
                                      {"z", "complex"},
                                      {"y", "it has cube, f, none, ops.D2, ops.H, sparse"}};
    char path[100];
    for (slong k = 0; k < SBP_COUNT(rows); k++) {
        snprintf(path, sizeof path, FILE_73 ":%s", rows[k][0]);
        assert_string_equal(read_back(path), rows[k][1]);
    }
    for (slong k = 0; k < SBP_COUNT(refused); k++) {
        snprintf(path, sizeof path, FILE_73 ":%s", refused[k][0]);
        assert_contains(read_back(path), refused[k][1]);
    }
    run("head -c 3000 " FILE_73 " > %s", scratch_path("cut.mat"));
    const outcome result = run(SBPCERT " import --from %s", scratch_path("cut.mat"));
    assert_contains(result.err, "damaged");
    assert_null(strstr(result.err, "HDF5"));
#else
    assert_contains(read_back(FILE_73), "this build has no HDF5");
#endif
}

TEST(weights_of_zero_are_refuted)
{
    assert_string_equal(json_text_at(run_json(1, "check " CASES "zero-weight.sbp"), "verdict"),
                        "refuted");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_program_is_read),
        cmocka_unit_test(what_only_looks_so_is_refused),
        cmocka_unit_test(the_use_of_a_matrix_decides_how_it_is_laid_out),
        cmocka_unit_test(a_turkish_locale_changes_nothing),
        cmocka_unit_test(a_function_handle_hides_no_variable),
        cmocka_unit_test(weights_of_zero_are_refuted)};
    return RUN_TESTS(tests);
}
