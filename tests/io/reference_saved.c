/* The files in saved/, which come from the programs themselves. */
#include "io/matrix_read.h"
#include "support/testing.h"

TEST(each_file_has_its_shape)
{
    const struct {
        const char *name;
        slong rows, columns;
    } files[] = {{"saved/numpy-wrapped.txt", 1, 20}, {"saved/scipy-print.txt", 20, 20},
                 {"saved/julia-diagonal.txt", 3, 3}, {"saved/julia-singles.txt", 3, 3},
                 {"saved/julia-sparse.txt", 3, 3},   {"saved/fortran-long-exponent.txt", 3, 3},
                 {"saved/fortran-repeat.txt", 3, 3}, {"saved/mathematica.txt", 3, 3}};
    for (slong k = 0; k < SBP_COUNT(files); k++) {
        sbp_matrix_file file;
        assert_true(sbp_matrix_load(&file, reference_path(files[k].name), "H", NULL));
        assert_int_equal(file.table.count, files[k].rows);
        assert_int_equal(file.columns, files[k].columns);
        sbp_matrix_file_clear(&file);
    }
    sbp_row lambda = {0};
    assert_true(sbp_read_lambda(&lambda, reference_path("saved/numpy-repr-wrapped.txt"), NULL));
    assert_int_equal(lambda.length, 20);
    sbp_row_clear(&lambda);
}

TEST(the_variable_after_a_handle_is_read)
{
#ifndef SBP_HAVE_HDF5
    skip();
#endif
    assert_contains(
        run(SBPCERT " import --from %s", reference_path("saved/handle-before-x.mat")).err,
        "the file gives x, H, D1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_file_has_its_shape),
                                       cmocka_unit_test(the_variable_after_a_handle_is_read)};
    return RUN_TESTS(tests);
}
