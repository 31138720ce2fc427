#include "tests/unit/check.h"

#include <string.h>

#include "core/layout.h"
#include "core/random.h"
#include "core/words.h"

static void numbers_are_read_whole_or_not_at_all(void **state) {
    (void)state;
    double value;
    assert_true(words_number("-1.5D-3", &value));
    assert_near(value, -0.0015, 0);
    assert_true(words_number("010", &value));
    assert_near(value, 10, 0);
    const char *bad[] = {"", "10abc", "0x10", "nan", "inf", "1e999", "1,5", "1e", "--1", "."};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_false(words_number(bad[k], &value));
}

static void only_a_near_word_is_suggested(void **state) {
    (void)state;
    Nearest typo = {.word = "reynods"}, stranger = {.word = "colour"};
    const char *keys[] = {"velocity", "reynolds", "gravity"};
    for (size_t k = 0; k < 3; k++) {
        nearest_offer(&typo, keys[k]);
        nearest_offer(&stranger, keys[k]);
    }
    assert_string_equal(typo.best, "reynolds");
    assert_null(stranger.best);
}

static void a_pool_remembers_a_refusal(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    assert_int_equal((uintptr_t)POOL_NEW(&pool, char, 3) % 64, 0);
    assert_ok(pool_check(&pool, &error));
    assert_null(POOL_NEW(&pool, double, SIZE_MAX / 4));
    assert_non_null(POOL_NEW(&pool, double, 1));
    assert_int_equal(pool_check(&pool, &error), STATUS_FAILED);
    assert_non_null(strstr(error.message, "out of memory"));
}

static void parts_follow_each_other_in_a_layout(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Layout layout = {0};
    const double nodes[] = {0, 1, 2};
    assert_ok(layout_add_grid(&layout, &pool, &(LayoutGrid){"level0", 3, 2, nodes, nodes}, &error));
    assert_ok(layout_add_body(&layout, &pool, &(LayoutBody){.name = "flag", .points = 5}, &error));
    assert_ok(layout_add_quantity(&layout, &pool, PART_FIELD, 0, "u", &error));
    assert_ok(layout_add_quantity(&layout, &pool, PART_BODY, 0, "position", &error));
    assert_ok(layout_add_quantity(&layout, &pool, PART_BODY, 0, "pose", &error));
    const Part *pose = layout_find(&layout, PART_BODY, 0, "pose");
    assert_string_equal(pose->name, "flag/pose");
    assert_int_equal(pose->first, 6 + 10);
    assert_int_equal(layout.rows, 6 + 10 + 3);
}

static void normal_numbers_have_unit_variance(void **state) {
    (void)state;
    Random random = {1};
    double sum = 0, squares = 0;
    for (int k = 0; k < 100000; k++) {
        const double value = random_normal(&random);
        sum += value;
        squares += value * value;
    }
    assert_near(sum / 1e5, 0, 0.015);
    assert_near(squares / 1e5, 1, 0.02);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_whole_or_not_at_all),
        cmocka_unit_test(only_a_near_word_is_suggested),
        cmocka_unit_test(a_pool_remembers_a_refusal),
        cmocka_unit_test(parts_follow_each_other_in_a_layout),
        cmocka_unit_test(normal_numbers_have_unit_variance),
    };
    return run_unit_tests(tests, argc, argv);
}
