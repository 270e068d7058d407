/* The benchmark's machinery, on rows of its own. No assertion depends on a time. */
#include "support/testing.h"

#define BENCH "UNIT=1000 TABLE=%s sh tests/bench/run " BUILD_DIR

TEST(a_row_fails_where_it_misses_a_bound)
{
    const char *table = scratch_file(
        "rows", "good | time=1 memory=9999 | 4 40 | sbpcert check mn2004-2 --nodes $N\n"
                "bad-memory | memory=0.1 output=1 | | generate size=9 && sbpcert show large.sbp\n"
                "bad-status | time=1 | absent | sbpcert check $N\n");
    outcome result = run(BENCH " good", table);
    assert_int_equal(result.status, 0);
    assert_contains(result.out, "| time 1, memory 9999 MiB | met |\n");
    assert_null(strstr(result.out, "bad"));
    result = run(BENCH " bad", table);
    assert_int_equal(result.status, 1);
    assert_contains(result.out, "| **missed**: memory; output 0.00");
    assert_contains(result.out, "| **missed**: exit status 2 for absent |");
    table = scratch_file("rows", "slow | rival=1 | | echo 1000 > rival && sbpcert list\n"
                                 "absent | rival=1 | | sbpcert list\n");
    result = run(BENCH, table);
    assert_contains(result.out, "| rival 1 | met; ");
    assert_contains(result.out, "| **missed**: rival; no rival was timed |");
    assert_int_equal(run(BENCH " unknown", table).status, 2);
}

TEST(the_generated_operators_are_right)
{
    const char *const shapes[][2] = {{"closure=9 digits=20", "certified"},
                                     {"differences=6 closure=12", "certified"},
                                     {"size=12", "certified"},
                                     {"closure=9 digits=30 rounded=1", "approximate"}};
    for (slong k = 0; k < SBP_COUNT(shapes); k++) {
        const char *path = scratch_path("large.sbp");
        run(BUILD_DIR "/tests/bench/generate %s > %s", shapes[k][0], path);
        assert_string_equal(json_text_at(run_json(0, "check %s", path), "verdict"), shapes[k][1]);
    }
}

TEST(the_page_keeps_the_rows_that_were_not_run)
{
    const char *results = scratch_file("results", "The unit was 2 s\n\n| row | command |\n| --- |\n"
                                                  "| repair-6 | new |\n| q-one-size | new |\n");
    const char *page = scratch_file("page", "The unit was 1 s\n| row | command |\n| --- |\n"
                                            "| repair-6 | old |\n| repair-8 | old |\n\nMore.\n");
    assert_string_equal(run("sh tests/bench/update-page %s %s; cat %s", results, page, page).out,
                        "The unit was 2 s\n| row | command |\n| --- |\n| q-one-size | new |\n"
                        "| repair-6 | new |\n| repair-8 | old |\n\nMore.\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_row_fails_where_it_misses_a_bound),
                                       cmocka_unit_test(the_generated_operators_are_right),
                                       cmocka_unit_test(the_page_keeps_the_rows_that_were_not_run)};
    return RUN_TESTS(tests);
}
