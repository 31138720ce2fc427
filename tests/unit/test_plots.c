#include "tests/unit/check.h"

#include <string.h>

#include "core/random.h"
#include "plots/lettering.h"
#include "plots/raster.h"
#include "plots/thin.h"

/* Whatever the walk, each stretch of it has its extremes among the points kept about it. */
static void thinning_keeps_extremes_and_breaks(void **state) {
    (void)state;
    enum { COUNT = 100000, STRETCH = 500, GAP = 54321 };
    static double x[COUNT], y[COUNT];
    static bool keep[COUNT];
    Random random = {7};
    for (size_t k = 0; k < COUNT; k++) {
        x[k] = (double)k;
        y[k] = k == GAP ? NAN : random_normal(&random);
    }
    const Curve curve = {.count = COUNT, .x = x, .y = y};
    const Scale across = {.low = -0.5, .high = COUNT - 0.5}, up = {.low = -6, .high = 6};
    Error error;
    assert_ok(thin_curve(&curve, &across, &up, keep, &error));
    size_t kept = 0;
    for (size_t first = 0; first < COUNT; first += STRETCH) {
        size_t least = first, most = first;
        for (size_t k = first; k < first + STRETCH; k++) {
            least = y[k] < y[least] ? k : least;
            most = y[k] > y[most] ? k : most;
            kept += keep[k];
        }
        assert_true(keep[least] && keep[most]);
    }
    assert_true(keep[GAP - 1] && keep[GAP] && keep[GAP + 1]);
    assert_below((double)kept, 8010);
}

static void any_range_gets_a_few_round_ticks(void **state) {
    (void)state;
    Random random = {3};
    for (int trial = 0; trial < 2000; trial++) {
        const double size = pow(10, 40 * random_uniform(&random) - 20);
        Scale scale = {.low = size * random_normal(&random)};
        scale.high = scale.low + size * pow(10, -3 * random_uniform(&random));
        scale_choose_ticks(&scale, 20 + 25 * random_uniform(&random), false);
        assert_between(floor(scale.high / scale.step) - ceil(scale.low / scale.step) + 1, 3, 11);
        const double lead = scale.step / pow(10, floor(log10(scale.step) + 1e-9));
        assert_near(fmin(fabs(lead - 1), fmin(fabs(lead - 2), fabs(lead - 5))), 0, 1e-9);
    }
}

static void uneven_and_falling_grids_are_painted_exactly(void **state) {
    (void)state;
    const double x[] = {0, 0.1, 0.5, 2}, y[] = {3, 2.5, 0};
    double values[3][4];
    for (size_t j = 0; j < 3; j++)
        for (size_t i = 0; i < 4; i++)
            values[j][i] = (1 + x[i]) * (2 - y[j]);
    Layer layer = {4, 3, x, y, values[0]};
    const LayeredField field = {"q", &layer, 1, true};
    SCOPED_POOL(pool);
    Image image;
    Error error;
    assert_ok(raster_paint(&field, (Window){{0, 3}, {0, 3}}, 30, 30, &pool, &image, &error));
    for (size_t j = 0; j < 30; j++)
        for (size_t i = 0; i < 30; i++) {
            const double exact = (1.05 + 0.1 * (double)i) * (1.95 - 0.1 * (double)j);
            if (i < 20)
                assert_near(image.values[30 * j + i], exact, 1e-6);
            else
                assert_true(isnan(image.values[30 * j + i]));
        }
}

static void text_is_mended_and_cut_between_letters(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    assert_string_equal(lettering_clean(&pool, "\xe9\x01ρ\xed\xa0\x80\xcf"), "é ρí\u00a0 Ï");
    const char *cut = lettering_shortened(&pool, "ρρρρρρρρρρρρρρρρρρρρω", 7);
    assert_string_equal(cut, lettering_clean(&pool, cut));
    assert_non_null(strstr(cut, "ρ…ρ"));
    assert_non_null(strstr(cut, "ω"));
    assert_below(lettering_width(cut), 7);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thinning_keeps_extremes_and_breaks),
        cmocka_unit_test(any_range_gets_a_few_round_ticks),
        cmocka_unit_test(uneven_and_falling_grids_are_painted_exactly),
        cmocka_unit_test(text_is_mended_and_cut_between_letters)};
    return run_unit_tests(tests, argc, argv);
}
