/* Whole tables and dumps that others computed, from the folder $REFERENCE. */
#include "support/operators.h"

#include <math.h>
#include <stdlib.h>

/* Calls `compare` with the fields of each row under the heading. Returns the number of rows. */
static int for_each_row(const char *name, void (*compare)(char **fields))
{
    FILE *file = fopen(reference_path(name), "r");
    char *line = NULL;
    size_t capacity = 0;
    int rows = -1;
    assert_non_null(file);
    while (getline(&line, &capacity, file) > 0) {
        char *fields[8] = {0};
        char *rest = line;
        line[strcspn(line, "\r\n")] = '\0';
        for (slong k = 0; k < SBP_COUNT(fields); k++) {
            fields[k] = strsep(&rest, ",");
        }
        if (++rows > 0) {
            compare(fields);
        }
    }
    free(line);
    fclose(file);
    return rows;
}

static void compare_corner(char **fields)
{
    const json_t *table = run_json(0, "penalties %s --nodes %s", fields[0], fields[1]);
    assert_string_equal(json_text_at(table, "q0"), fields[2]);
    assert_string_equal(json_text_at(table, "qc"), fields[3]);
}

static void compare_growth(char **f)
{
    const json_t *result =
        run_json(strcmp(f[6], "stable") != 0,
                 "stability %s --nodes %s --elements %s --sat %s --boundary %s --penalty-scale %s",
                 f[0], f[1], f[2], f[3], f[4], f[5]);
    fmpq *rates = _fmpq_vec_init(2);
    assert_string_equal(json_text_at(result, "verdict"), f[6]);
    parse_fmpq(rates, json_text_at(result, "growth_rate"));
    parse_fmpq(rates + 1, f[7]);
    fmpq_sub(rates, rates, rates + 1);
    assert_true(fabs(fmpq_get_d(rates)) <= 1e-30 * fabs(fmpq_get_d(rates + 1)));
    _fmpq_vec_clear(rates, 2);
}

static void compare_errors(char **f)
{
    const json_t *study = run_json(0, "converge %s %s --sat %s --elements %s", f[0],
                                   strcmp(f[1], "wide") == 0 ? "--wide" : "", f[2], f[4]);
    const char *const keys[] = {"runs.0.solution_error", "runs.0.functional_error"};
    assert_string_equal(json_text_at(study, "nodes"), f[3]);
    for (int k = 0; k < 2; k++) {
        if (*f[5 + k] != '\0') {
            assert_near(json_real_at(study, keys[k]), strtod(f[5 + k], NULL), 1e-4);
        }
    }
}

TEST(corner_values)
{
    assert_true(for_each_row("reference/corner-values.csv", compare_corner) > 0);
}

TEST(growth_rates)
{
    assert_true(for_each_row("reference/growth-rates.csv", compare_growth) > 0);
}

TEST(poisson_errors)
{
    assert_true(for_each_row("reference/poisson-errors.csv", compare_errors) >= 418);
}

TEST(dumps)
{
    const char *const dumps[][3] = {{"dumps/order4-csv", "mn2004-4", "certified"},
                                    {"dumps/blocknorm-mtx", "ma2013-4", "certified"},
                                    {"dumps/order6-ascii", "mn2004-6", "approximate"}};
    const char *path = scratch_path("imported.sbp");
    for (slong k = 0; k < SBP_COUNT(dumps); k++) {
        run(SBPCERT " import $(for f in %s/*; do n=${f##*/}; echo --${n%%.*} $f; done) > %s",
            reference_path(dumps[k][0]), path);
        assert_string_equal(json_text_at(run_json(0, "check %s", path), "verdict"), dumps[k][2]);
        const json_t *table = run_json(0, "penalties %s", dumps[k][1]);
        const double q = json_real_at(table, "q");
        char *exact = sbp_copy_string(json_text_at(table, "q"));
        table = run_json(0, "penalties %s", path);
        assert_near(json_real_at(table, "q"), q, 1e-10);
        assert_true(k == 2 || strcmp(json_text_at(table, "q"), exact) == 0);
        flint_free(exact);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(corner_values),
                                       cmocka_unit_test(growth_rates),
                                       cmocka_unit_test(poisson_errors), cmocka_unit_test(dumps)};
    return RUN_TESTS(tests);
}
