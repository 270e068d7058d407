/* The orders whose families take too long for `make test`. */
#include "support/results.h"

TEST(the_least_closures_of_high_orders)
{
    static const int table[][4] = {
        {14, 19, 5, 55}, {16, 23, 7, 91}, {18, 28, 10, 153}, {20, 34, 14, 253}};
    const char *const keys[] = {"closure", "freedom.H", "freedom.Q"};
    for (slong k = 0; k < SBP_COUNT(table); k++) {
        sbp_setup *setup = setup_from("order=%d no-d2", table[k][0]);
        json_t *found = json_of(sbp_run_derive(setup, NULL));
        for (slong j = 0; j < SBP_COUNT(keys); j++) {
            assert_int_equal(json_integer_value(json_at(found, keys[j])), table[k][j + 1]);
        }
        assert_string_equal(json_text_at(found, "default_verdict"), "certified");
        json_decref(found);
        sbp_setup_free(setup);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_least_closures_of_high_orders)};
    return RUN_TESTS(tests);
}
