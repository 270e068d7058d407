/* tests/released/output.jsonl holds, for each command, what release 1.0.0 gave: the exit status,
 * and the text of matrices or the JSON without its prose and witnesses. Today's JSON may have more.
 */
#include "support/testing.h"

#include <stdlib.h>

/* Checks and catalogue operators are found by name, since new ones may stand between them. */
static const json_t *counterpart(const json_t *list, const json_t *old, size_t place)
{
    const char *key = json_object_get(old, "id") != NULL ? "id" : "name";
    for (size_t k = 0; json_object_get(old, key) != NULL && k < json_array_size(list); k++) {
        if (json_equal(json_object_get(json_array_get(list, k), key), json_object_get(old, key))) {
            return json_array_get(list, k);
        }
    }
    return json_array_get(list, place);
}

/* Prints each value that is lost, and returns their number. */
static int count_lost(json_t *old, const json_t *now, const char *path) // NOLINT(misc-no-recursion)
{
    int lost = 0;
    char deeper[512];
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(old, key, value)
    {
        snprintf(deeper, sizeof deeper, "%s.%s", path, key);
        lost += count_lost(value, json_object_get(now, key), deeper);
    }
    for (size_t k = 0; k < json_array_size(old); k++) {
        snprintf(deeper, sizeof deeper, "%s.%zu", path, k);
        lost +=
            count_lost(json_array_get(old, k), counterpart(now, json_array_get(old, k), k), deeper);
    }
    const bool nested = json_is_object(old) || json_is_array(old);
    if (now == NULL || (nested ? json_typeof(old) != json_typeof(now) : !json_equal(old, now))) {
        char *texts[] = {json_dumps(old, JSON_ENCODE_ANY), json_dumps(now, JSON_ENCODE_ANY)};
        print_error("%s was %s, and is %s\n", path, texts[0],
                    texts[1] != NULL ? texts[1] : "absent");
        free(texts[0]);
        free(texts[1]);
        lost++;
    }
    return lost;
}

static json_t *parse_lines(const char *text)
{
    json_t *list = json_array();
    for (const char *end = NULL; (end = strchr(text, '\n')) != NULL; text = end + 1) {
        json_array_append_new(list, json_loadb(text, (size_t)(end - text), 0, NULL));
    }
    return list;
}

TEST(every_released_status_and_value_is_kept)
{
    json_t *records = parse_lines(run("cat tests/released/output.jsonl").out);
    assert_true(json_array_size(records) > 60);
    int lost = 0;
    for (size_t k = 0; k < json_array_size(records); k++) {
        json_t *old = json_array_get(records, k);
        const char *command = json_text_at(old, "command");
        const outcome result =
            run("T=%s; PATH=$(cd " BUILD_DIR " && pwd):$PATH; %s", scratch_path("files"), command);
        json_t *now = json_pack("{s:s, s:i, s:s, s:o}", "command", command, "status", result.status,
                                "text", result.out, "json", parse_lines(result.out));
        lost += count_lost(old, now, command);
        json_decref(now);
    }
    json_decref(records);
    assert_int_equal(lost, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_released_status_and_value_is_kept)};
    return RUN_TESTS(tests);
}
