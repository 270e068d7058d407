/* The readers of matrices, on files that Octave, NumPy, SciPy and pandas wrote (tests/matrices). */
#include "exact/decimal.h"
#include "io/matrix_read.h"
#include "support/testing.h"

#define FOLDER "tests/matrices/"

/* As doubles, the same file must give the same entries. */
static void assert_same_as_doubles(const sbp_matrix_file *exact, const char *path)
{
    sbp_matrix_file large;
    sbp_table rest = {0};
    fmpq_t value;
    fmpq_init(value);
    assert_true(sbp_matrix_load_as(&large, path, "H", SBP_AS_DOUBLES, NULL));
    assert_true(large.table.count == exact->table.count && large.columns == exact->columns);
    assert_true(sbp_entries_are_known(&large.list));
    sbp_table_set(&rest, &exact->table);
    for (slong k = 0; k < large.list.count; k++) {
        const sbp_entry *entry = large.list.items + k;
        fmpq *slot = sbp_row_slot(rest.rows + entry->row, entry->column);
        sbp_entries_get_exact(value, &large.list, k);
        assert_near(entry->value, fmpq_get_d(value), 3e-16);
        fmpq_sub(slot, slot, value);
    }
    assert_int_equal(sbp_table_width(&rest), 0);
    fmpq_clear(value);
    sbp_table_clear(&rest);
    sbp_matrix_file_clear(&large);
}

static sbp_matrix_file load(const char *path)
{
    sbp_matrix_file file;
    sbp_error *error = NULL;
    if (!sbp_matrix_load(&file, path, "H", &error)) {
        fail_msg("%s", sbp_error_message(error));
    }
    assert_same_as_doubles(&file, path);
    return file;
}

/* It lasts until the next call. */
static const char *variable(const char *path, const char *name)
{
    static char text[200];
    snprintf(text, sizeof text, "%s:%s", path, name);
    return text;
}

/* `expected` has the rows between semicolons. */
static void assert_reads_as(const char *path, const char *expected)
{
    sbp_matrix_file file = load(path);
    sbp_buffer found = {0};
    for (slong k = 0; k < file.table.count * file.columns; k++) {
        sbp_buffer_puts(&found, k == 0 ? "" : (k % file.columns == 0 ? "; " : " "));
        sbp_put_decimal(&found, sbp_row_get(file.table.rows + k / file.columns, k % file.columns),
                        4, SBP_ROUND_NEAREST);
    }
    assert_string_equal(found.data, expected);
    sbp_buffer_clear(&found);
    sbp_matrix_file_clear(&file);
}

static void assert_refused(const char *path, const char *message)
{
    sbp_matrix_file file;
    sbp_error *error = NULL;
    assert_false(sbp_matrix_load(&file, path, "H", &error));
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
    sbp_matrix_file_clear(&file);
}

static sbp_precision assert_precision(const sbp_matrix_file *file, const char *expected)
{
    const sbp_precision precision =
        sbp_find_precision(file->table.rows, file->table.count, &file->notation);
    sbp_buffer name = {0};
    sbp_put_precision(&name, &precision);
    if (strcmp(name.data, expected) != 0) {
        fail_msg("%s: %s, not %s", file->origin, name.data, expected);
    }
    sbp_buffer_clear(&name);
    return precision;
}

/* Each entry of the matrix A of write.m is within its rounding of the one that is read. */
static void assert_holds_a(const char *path, const char *precision_name)
{
    sbp_matrix_file file = load(path);
    assert_true(file.table.count == 4 && file.columns == 10);
    const sbp_precision precision = assert_precision(&file, precision_name);
    fmpq_t miss, rounding;
    fmpq_init(miss);
    fmpq_init(rounding);
    for (slong i = 1; i <= 4; i++) {
        for (slong j = 1; j <= 10; j++) {
            const fmpq *entry = sbp_row_get(file.table.rows + i - 1, j - 1);
            fmpq_set_si(miss, j == i ? -1000 * i : (j == i + 3 ? 300 : (j == i + 6) * 50),
                        j == i ? 7 : (j == i + 3 ? (ulong)i + 10 : 1));
            fmpq_sub(miss, miss, entry);
            fmpq_abs(miss, miss);
            sbp_precision_get_rounding(rounding, &precision, entry);
            if (fmpq_cmp(miss, rounding) > 0) {
                fail_msg("%s: (%ld, %ld) is off by %g", path, i, j, fmpq_get_d(miss));
            }
        }
    }
    fmpq_clear(miss);
    fmpq_clear(rounding);
    sbp_matrix_file_clear(&file);
}

TEST(each_text_file_gives_the_matrix_and_its_precision)
{
    const char *const files[][2] = {{FOLDER "octave-sparse.txt", "double precision"},
                                    {FOLDER "octave-single.txt", "single precision"},
                                    {FOLDER "octave-ascii.txt", "9 digits"},
                                    {FOLDER "octave-display.txt", "4 places"},
                                    {FOLDER "octave-display-scaled.txt", "2 places"},
                                    {FOLDER "octave-display-sparse.txt", "5 digits"},
                                    {FOLDER "numpy-g.txt", "6 digits"},
                                    {FOLDER "numpy-f.txt", "4 places"},
                                    {FOLDER "numpy-e.txt", "4 digits"},
                                    {FOLDER "numpy-single.txt", "single precision"},
                                    {FOLDER "numpy-round.txt", "6 digits or 3 places"},
                                    {FOLDER "numpy-print.txt", "11 digits or 8 places"},
                                    {FOLDER "numpy-repr-single.txt", "single precision"},
                                    {FOLDER "scipy-print.txt", "double precision"},
                                    {FOLDER "pandas.csv", "double precision"},
                                    {FOLDER "pandas-single.csv", "single precision"},
                                    {FOLDER "pandas-print.txt", "9 digits or 6 places"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_holds_a(files[k][0], files[k][1]);
    }
}

TEST(ranges_diagonals_series_and_repeated_entries)
{
    assert_reads_as(FOLDER "octave-range.txt", "1 1.25 1.5 1.75 2 2.25 2.5 2.75 3");
    assert_reads_as(FOLDER "octave-diagonal.txt", "0.3333 0 0; 0 0.6667 0; 0 0 1");
    assert_reads_as(FOLDER "octave-display-diagonal.txt", "0.3333 0 0; 0 0.6667 0; 0 0 1");
    assert_reads_as(FOLDER "pandas-series.csv", "1; 1.5; 2");
    assert_reads_as(FOLDER "scipy-repeated.mtx", "1.75 0; 0 2");
}

TEST(what_other_programs_print_is_read)
{
    const char *const files[][2] = {
        {">> D\n\nD =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n   -1.5000    2.0000\n"
         "    0.0010         0\n\n  Column 3\n\n    0.2500\n   -0.0000\n",
         "-1500 2000 250; 1 0 0"},
        {"S =\n\n  2×3 sparse double matrix (2 nonzeros)\n\n   1.0e-02 *\n\n   (2,1)  -0.5000\n"
         "   (1,3)   2.0000\n",
         "0 0 0.02; -0.005 0 0"},
        {"real(wp), parameter :: h(3) = (/ 17.0_wp/48.0_wp, & ! weights\n  & 1.5e0_dp, 2._8 /)\n",
         "0.3542 1.5 2"},
        {"h = [ &\n 1.0d0, 2_int64, &\n 0.5q0 ]\n", "1 2 0.5"},
        {"h = (/1.0, 2.0/)\n", "1 2"},
        {"{0.5f, 1.5L, 2.5f-1}\n", "0.5 1.5 0.25"},
        {"\"\",\"V1\",\"V2\"\n\"1\",0.5,2\n\"2\",3,4\n", "0.5 2; 3 4"},
        {", 0.0, 1.0\n0.0, 0.5, 2\n1.0, 3, 4\n", "0.5 2; 3 4"},
        {"0,1,2,3\n-1.0,1.0,0.0,0.0\n0.0,0.0,-1.0,1.0\n", "-1 1 0 0; 0 0 -1 1"},
        {"0    1.0\n1    0.5\n2    2.0\nName: lam, dtype: float64\n", "1; 0.5; 2"},
        {"# name: r\n# type: range\n# base, limit, increment\n3 1 -1\n", "3 2 1"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_reads_as(scratch_file("m.txt", files[k][0]), files[k][1]);
    }
}

TEST(a_damaged_file_gets_its_place_and_cause)
{
    const char *const files[][2] = {
        {"Columns 1 and 2:\n1 2\n3 4\nColumn 4:\n5\n6\n", "m.txt:4:1: these columns do not follow"},
        {"Columns 1 and 2:\n1 2\n3 4\nColumn 3:\n5\n", "not as many rows"},
        {"  (0, 0)\t1.0\n  :\t:\n  (9, 9)\t1.0\n", "left out"},
        {"Compressed Column Sparse (rows = 2, cols = 2, nnz = 2 [50%])\n(1, 1) -> 1\n", "cut off"},
        {",0\n0,1.0\n1,\n2,2.0\n", "m.txt:3:1: the cell after this row's label is empty"},
        {",1.5,2\n3,4,5\n", "an empty cell"},
        {"lambda\nabout 1\n2\n", "m.txt:2:1: expected a number"},
        {"1_000 2\n", "expected a number"},
        {"# name: r\n# type: double_range\n1 1e99 1e-99\n", "limit"},
        {"# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n1 2\n", "cut off"},
        {"%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", "outside the matrix"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_refused(scratch_file("m.txt", files[k][0]), files[k][1]);
    }
}

TEST(an_empty_cell_in_a_column_of_lambda_is_refused)
{
    const char *const paths[] = {FOLDER "pandas-empty-cell.csv",
                                 scratch_file("gap.csv", "lambda\n1\n\n2\n3\n")};
    sbp_row values = {0};
    for (slong k = 0; k < SBP_COUNT(paths); k++) {
        sbp_error *error = NULL;
        assert_false(sbp_read_lambda(&values, paths[k], &error));
        assert_contains(sbp_error_message(error), ":3: this cell in the column of λ is empty");
        sbp_error_free(error);
    }
    assert_true(sbp_read_lambda(&values, scratch_file("spaced.csv", "\n1\n\n2\n\n3\n\n"), NULL));
    assert_int_equal(values.length, 3);
    sbp_row_clear(&values);
}

TEST(one_long_number_shows_no_format_of_fewer_than_six_digits)
{
    const char *const files[][2] = {
        {"-0.5 0 0.5001\n-0.5 0 0.5\n-0.5001 0 0.5\n", "6 digits"},
        {"4096 -8192 4096.25\n", "6 digits"},
        {"4096 -8192 4096\n", "exact"},
        {"0.0785 0.1571 0.1571 0.0785\n", "4 places"},
        {"17/48 59/48\n", "exact"},
        {"0.0654498 0.1309 0.1309 0.1309 0.1309 0.0654498\n", "6 digits"},
        {"-36.6667 60 -30 6.66667 20 20 20 20 20 20\n", "6 digits or 5 places"},
        {"0.5 1 1.0000001 1 1 1 1.0000001 1 0.5\n", "single precision"},
        {"5.00000100e-01 1.00000000e+00 1.00000000e+00 5.00000100e-01\n", "9 digits"},
        {"5.00000119e-01 1.00000000e+00 1.00000000e+00 5.00000119e-01\n", "single precision"},
        {"0.0250000000 0.0500000100 0.0500000000 0.0250000000\n", "9 digits or 10 places"},
        {"0.0166666675 0.0333333351 0.0333333351 0.0166666675\n", "single precision"},
        {"0.050000001 0.1 0.1 0.1 0.1 0.050000001\n", "single precision"},
        {"0.05000001 0.1 0.1 0.1 0.1 0.05000001\n", "7 digits"},
        {"-1.8333334 3 -1.5 0.33333334 1 1 1 1 1 1\n", "single precision"}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        sbp_matrix_file file = load(scratch_file("m.txt", files[k][0]));
        assert_precision(&file, files[k][1]);
        sbp_matrix_file_clear(&file);
    }
}

TEST(a_variable_is_read_by_its_name)
{
    const char *const files[] = {FOLDER "octave-all.txt", FOLDER "octave-all.bin",
#ifdef SBP_HAVE_MATIO
                                 FOLDER "octave-v7.mat"
#endif
    };
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        assert_holds_a(variable(files[k], "A"), "double precision");
        assert_holds_a(variable(files[k], "S"), "double precision");
        assert_holds_a(variable(files[k], "F"), "single precision");
        assert_reads_as(files[k], "0.3333 0 0; 0 0.6667 0; 0 0 1");
        assert_reads_as(variable(files[k], "K"), "1 2 3; 4 5 6");
        assert_refused(variable(files[k], "Z"), "complex");
        assert_refused(variable(files[k], "N"), k == 0 ? "two dimensions" : "expected a matrix");
        assert_refused(variable(files[k], "title"), "expected a matrix");
        assert_refused(variable(files[k], "D1"), "no variable D1; it has A, S, F, H, K");
    }
    assert_reads_as(FOLDER "octave-all.txt:P", "0 0 1; 1 0 0; 0 1 0");
    assert_reads_as(FOLDER "octave-all.txt:tenths", "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
    assert_reads_as(FOLDER "octave-all.bin:tenths", "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
}

TEST(binary_files_are_read_in_every_storage)
{
    assert_holds_a(FOLDER "c-order.npy", "double precision");
    assert_holds_a(FOLDER "fortran-order.npy", "double precision");
    assert_holds_a(FOLDER "big-endian-single.npy", "single precision");
    assert_refused(FOLDER "complex.npy", "complex");
#ifdef SBP_HAVE_LIBZIP
    const char *const archives[] = {FOLDER "several.npz:A", FOLDER "scipy-csr.npz",
                                    FOLDER "scipy-csc.npz", FOLDER "scipy-coo.npz",
                                    FOLDER "scipy-dia.npz", FOLDER "scipy-bsr.npz"};
    for (slong k = 0; k < SBP_COUNT(archives); k++) {
        assert_holds_a(archives[k], "double precision");
    }
    assert_reads_as(FOLDER "several.npz:v", "1; 1.5; 2");
    assert_refused(FOLDER "several.npz", "several.npz:NAME; it has A, F, K, v");
#else
    assert_refused(FOLDER "several.npz", "this build has no libzip");
#endif
#ifdef SBP_HAVE_MATIO
    assert_holds_a(FOLDER "octave-v4.mat:A", "double precision");
    assert_holds_a(FOLDER "octave-v4.mat:S", "double precision");
    assert_holds_a(FOLDER "scipy.mat:S", "double precision");
    assert_holds_a(FOLDER "scipy.mat:ops.F", "single precision");
    assert_holds_a(FOLDER "scipy.mat:F", "single precision");
#else
    assert_refused(FOLDER "scipy.mat", "this build has no matio");
#endif
}

static const char *write_bytes(const char *bytes, size_t length)
{
    const char *path = scratch_path("damaged.mat");
    FILE *file = fopen(path, "wb");
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    fclose(file);
    return path;
}

TEST(a_binary_file_that_is_cut_off_or_oversized_is_refused)
{
    const char *const files[] = {FOLDER "c-order.npy",   FOLDER "octave-all.bin",
#ifdef SBP_HAVE_LIBZIP
                                 FOLDER "scipy-csr.npz",
#endif
#ifdef SBP_HAVE_MATIO
                                 FOLDER "octave-v7.mat", FOLDER "octave-v4.mat",
                                 FOLDER "scipy.mat"
#endif
    };
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        sbp_buffer bytes = {0};
        assert_true(sbp_read_bytes(&bytes, files[k], NULL));
        assert_refused(write_bytes(bytes.data, bytes.length - 9), "damaged or cut off");
        assert_refused(write_bytes(bytes.data, 150), "damaged or cut off");
        sbp_buffer_clear(&bytes);
    }
    const char huge[] = "\x93NUMPY\x01\x00\x2b\x00{'descr': '<f8', 'shape': (100000, 100000)}";
    assert_refused(write_bytes(huge, sizeof huge), "more than the limit");
}

/* Past its first entries, such a file is read without fractions. */
TEST(a_long_text_gives_the_nearest_doubles)
{
    enum { COUNT = 100000 };
    const char *const forms[][4] = {
        {"%%MatrixMarket matrix coordinate real general\n100000 100000 100000\n", "", " ", " "},
        {"# name: H\n# type: sparse matrix\n# nnz: 100000\n# rows: 100000\n# columns: 100000\n", "",
         " ", " "},
        {"", "  (", ", ", ")\t"}};
    for (slong form = 0; form < SBP_COUNT(forms); form++) {
        const char *const *f = forms[form];
        sbp_buffer text = {0};
        sbp_matrix_file file;
        sbp_buffer_puts(&text, f[0]);
        for (int k = 1; k < COUNT; k++) {
            sbp_buffer_printf(&text, "%s%d%s%d%s%.17g\n", f[1], k, f[2], COUNT - k, f[3], -1.0 / k);
        }
        sbp_buffer_printf(&text, "%s%d%s%d%s1/3\n", f[1], COUNT, f[2], COUNT, f[3]);
        assert_true(sbp_matrix_load_as(&file, scratch_file("long.txt", text.data), "H",
                                       SBP_AS_DOUBLES, NULL));
        assert_true(file.list.count == COUNT && !sbp_entries_are_known(&file.list));
        for (int k = 1; k <= COUNT; k++) {
            const sbp_entry *entry = file.list.items + k - 1;
            assert_true(entry->row == k - 1 && entry->column == (k < COUNT ? COUNT - k : k) - 1);
            assert_true(entry->value == (k < COUNT ? -1.0 / k : 1.0 / 3));
        }
        sbp_matrix_file_clear(&file);
        sbp_buffer_clear(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_text_file_gives_the_matrix_and_its_precision),
        cmocka_unit_test(ranges_diagonals_series_and_repeated_entries),
        cmocka_unit_test(what_other_programs_print_is_read),
        cmocka_unit_test(a_damaged_file_gets_its_place_and_cause),
        cmocka_unit_test(an_empty_cell_in_a_column_of_lambda_is_refused),
        cmocka_unit_test(one_long_number_shows_no_format_of_fewer_than_six_digits),
        cmocka_unit_test(a_long_text_gives_the_nearest_doubles),
        cmocka_unit_test(a_variable_is_read_by_its_name),
        cmocka_unit_test(binary_files_are_read_in_every_storage),
        cmocka_unit_test(a_binary_file_that_is_cut_off_or_oversized_is_refused)};
    return RUN_TESTS(tests);
}
