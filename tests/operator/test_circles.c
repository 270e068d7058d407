/* Periodic operators with a variable coefficient, and circulants of one size. */
#include "support/checking.h"
#include "support/dumps.h"
#include "support/results.h"

#include <math.h>

#define RING "periodic = yes\ndegree = 2\n[D1 interior]\n-1/2 0 1/2\n"
#define BLOCK "[M lambda interior]\n1/2 -1/2 0\n-1/2 1 -1/2\n0 -1/2 1/2\n"

static dumped_matrix *add_matrix(solver_dump *dump, const char *name, long rows, long columns)
{
    dumped_matrix *m = dump->matrices + dump->count++;
    *m = (dumped_matrix){.rows = rows,
                         .columns = columns,
                         .values = sbp_allocate(rows * columns, sizeof(double)),
                         .format = "%.17g"};
    snprintf(m->name, sizeof m->name, "%s", name);
    return m;
}

/* The derivative of the interpolant on [0, 2π), for the waves up to `last`. */
static void add_fourier(solver_dump *dump, const char *name, long n, int derivative, long last)
{
    const long double pi = acosl(-1);
    dumped_matrix *m = add_matrix(dump, name, n, n);
    for (long entry = 0; entry < n * n; entry++) {
        long double sum = 0;
        for (long k = 1; k <= last; k++) {
            const long distance = (entry / n - entry % n + n) % n;
            const long double angle =
                2 * pi * (long double)(k * distance % n) / (long double)n + derivative * pi / 2;
            sum += (2 * k == n ? 1 : 2) * powl((long double)k, derivative) * cosl(angle);
        }
        m->values[entry] = (double)(sum / (long double)n);
    }
}

/* It clears the dump. */
static void assert_report(solver_dump *dump, sbp_verdict verdict, const char *part)
{
    sbp_result *result = check_dump(dump);
    char *text = sbp_result_render(result, "text", NULL);
    assert_contains(text, part);
    assert_int_equal(sbp_result_verdict(result), verdict);
    sbp_string_free(text);
    sbp_result_free(result);
    dump_clear(dump);
}

static void assert_not_imported(solver_dump *dump, const char *message)
{
    sbp_error *error = NULL;
    assert_null(import_dump(dump, NULL, NULL, &error));
    assert_contains(sbp_error_message(error), message);
    sbp_error_free(error);
    dump_clear(dump);
}

TEST(fourier_matrices_are_exact_on_every_wave)
{
    const char *const formats[] = {"%.17g", "%.6e"};
    for (long k = 0; k < 4; k++) {
        const long n = 16 + k % 2;
        solver_dump dump = {0};
        add_fourier(&dump, "D1", n, 1, n / 2);
        add_fourier(&dump, "D2", n, 2, n / 2);
        dump_set_format(&dump, formats[k / 2]);
        assert_report(&dump, SBP_VERDICT_APPROXIMATE,
                      n == 16 ? "degree 7, periodic" : "degree 8, periodic");
    }
}

TEST(a_wrong_circulant_is_refuted)
{
    solver_dump dump = {0};
    add_fourier(&dump, "D2", 16, 2, 7);
    assert_report(&dump, SBP_VERDICT_REFUTED, "m-nullspace fails");
    dump = (solver_dump){0};
    add_fourier(&dump, "D1", 17, 1, 8);
    dump_scale(dump.matrices, -1);
    assert_report(&dump, SBP_VERDICT_REFUTED, "with k = 1, D1 u has the relative error");
    dump = (solver_dump){0};
    add_fourier(&dump, "D1", 17, 1, 8);
    *dump_entry(dump.matrices, 4, 6) *= 1.01;
    assert_not_imported(&dump, "row 4 of D1");
}

TEST(a_circulant_of_one_size_has_its_own_file)
{
#define FOUR "periodic = yes\nsize = 4\n"
    assert_verdict(
        check_of(
            parse_operator(FOUR "degree = 1\ntolerance = 1e-4\n[D1 interior]\n-0.7854 0 0.7854\n"),
            ""),
        "approximate");
    assert_fails(check_of(parse_operator(FOUR "degree = 1\n[D1 interior]\n-1/2 0 1/2\n"), ""),
                 "d1-accuracy", "relative error 0.36");
    /* The opposite node is its own mirror image. */
    assert_status(check_of(parse_operator(FOUR "degree = 0\n[D1 interior]\n1 -1 0 0 0\n"), ""),
                  "sbp-identity", "failed");
    /* The eigenvalues of this M are 0, 6, -4 and 6. */
    assert_status(check_of(parse_operator(FOUR "d2-degree = 0\n[M interior]\n-2 1 2 1 -2\n"), ""),
                  "m-semidefinite", "failed");
    const char *path = scratch_file("a.sbp", FOUR "degree = 0\n[D1 interior]\n-1/2 0 1/2\n");
    assert_rejected("fixed size 4", "check %s --nodes 5", path);
    assert_rejected("no table of fractions", "repair %s", path);
    assert_rejected("no ends", "penalties %s", path);
    assert_contains(
        run(BUILD_DIR "/sbpcert check %s --certificate %s", path, scratch_path("c")).err,
        "no circulant of one size");
}

/* (λ u')' by the means of λ on the edges, for λ = 1 and for the λ that import asks for. */
static solver_dump dump_diffusion(long n, long period)
{
    solver_dump dump = {0};
    dumped_matrix *constant = add_matrix(&dump, "D2", n, n);
    dumped_matrix *stacked = add_matrix(&dump, "D2-lambda", period * n, n);
    for (long row = -n; row < period * n; row++) {
        const long i = (row + n) % n;
        const long raised = row < 0 ? -1 : row / n;
        double *entries = row < 0 ? constant->values + i * n : stacked->values + row * n;
        for (long step = -1; step <= 1; step += 2) {
            const long j = (i + step + n) % n;
            const double mean = 1 + 0.5 * (i % period == raised) + 0.5 * (j % period == raised);
            entries[j] += mean * (double)(n * n) / 7;
            entries[i] -= mean * (double)(n * n) / 7;
        }
    }
    return dump;
}

TEST(a_periodic_block_is_found_wherever_the_seam_falls)
{
    for (long n = 12; n <= 14; n++) {
        solver_dump dump = dump_diffusion(n, 3);
        assert_report(&dump, SBP_VERDICT_CERTIFIED,
                      "on every size from 5 nodes, for every positive λ");
    }
    solver_dump dump = dump_diffusion(13, 4);
    dump_set_format(&dump, "%.6e");
    assert_report(&dump, SBP_VERDICT_APPROXIMATE, "for every positive λ");
}

TEST(a_coefficient_that_does_not_wrap_is_named)
{
    solver_dump dump = dump_diffusion(12, 3);
    dumped_matrix *stacked = dump_matrix(&dump, "D2-lambda");
    /* Row 1 takes λ from node 2 where it should from node 12. */
    const double half = 0.5 * 144 / 7;
    *dump_entry(stacked, 13, 12) += half;
    *dump_entry(stacked, 25, 12) -= half;
    assert_not_imported(&dump, "matrix 2 differs in (1,12)");
}

TEST(a_periodic_block_has_a_certificate)
{
    const char *path = scratch_file("a.sbp", RING BLOCK);
    const outcome result =
        run(BUILD_DIR "/sbpcert check %s --certificate %s.c && " BUILD_DIR "/sbpcert-recheck %s.c",
            path, path, path);
    assert_int_equal(result.status, 0);
    assert_contains(result.out, "at unit spacing, for every positive λ");
}

/* The symbol 2i sin θ (1/2 - 2a + 2a cos θ) vanishes at θ = 8π/9 for a = 1/(4 - 4 cos θ). */
TEST(the_range_on_a_circle_ends_at_a_root)
{
    const char *path = scratch_file(
        "family.sbp",
        "periodic = yes\ndegree = 2\nparameters = a=0\n[D1 interior]\n-a -1/2+2*a 0 1/2-2*a a\n");
    const json_t *range =
        run_json(0, "range %s --parameter a --require d1-nullspace --nodes 9", path);
    assert_true(json_is_null(json_object_get(range, "low")));
    assert_near(json_real_at(range, "high"), 1 / (4 + 4 * cos(acos(-1) / 9)), 1e-12);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fourier_matrices_are_exact_on_every_wave),
        cmocka_unit_test(a_wrong_circulant_is_refuted),
        cmocka_unit_test(the_range_on_a_circle_ends_at_a_root),
        cmocka_unit_test(a_circulant_of_one_size_has_its_own_file),
        cmocka_unit_test(a_periodic_block_is_found_wherever_the_seam_falls),
        cmocka_unit_test(a_coefficient_that_does_not_wrap_is_named),
        cmocka_unit_test(a_periodic_block_has_a_certificate)};
    return finish_tests(cmocka_run_group_tests(tests, NULL, NULL));
}
