/* The choice of threads, on made-up timings. */
#include "tests/unit/check.h"

#include "solver/pace.h"

/* The time of many steps over that of the better choice, after one very slow step. */
static double overhead(double alone, double together) {
    enum { STEPS = 20000 };
    Pace pace = pace_start(2);
    double total = 0;
    pace_record(&pace, 1000);
    for (int k = 0; k < STEPS; k++) {
        const double seconds = pace_threads(&pace) == 1 ? alone : together;
        pace_record(&pace, seconds);
        total += seconds;
    }
    return total / (STEPS * fmin(alone, together));
}

static void the_faster_choice_wins_at_little_cost(void **state) {
    (void)state;
    assert_below(overhead(1, 0.6), 1.03);
    assert_below(overhead(1, 1.2), 1.03);
    assert_below(overhead(1, 40), 1.03); /* other programs hold the cores */
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_faster_choice_wins_at_little_cost)};
    return run_unit_tests(tests, argc, argv);
}
