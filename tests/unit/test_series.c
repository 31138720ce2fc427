#include <stdlib.h>

#include "analysis/bifurcation/bifurcation.h"
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/lyapunov/tree.h"
#include "analysis/spectrum/motion.h"
#include "core/random.h"
#include "tests/unit/check.h"

enum { COUNT = 600 };

static void tree_finds_what_a_full_search_finds(void **state) {
    (void)state;
    Error error;
    Random random = {5};
    double values[COUNT], target[DIMENSION_MAX], squares[COUNT];
    for (size_t dimension = 1; dimension <= 7; dimension++) {
        for (size_t k = 0; k < COUNT; k++) /* with ties in every other dimension */
            values[k] = dimension % 2 ? round(3 * random_normal(&random)) : random_normal(&random);
        const Embedding embedding = {values, COUNT, dimension, 2, 9, false};
        SCOPED_POOL(pool);
        Tree tree;
        assert_ok(tree_build(&embedding, 4, &pool, &tree, &error));
        for (size_t own = 0; own < tree.count; own += 37) {
            embedding_point(&embedding, own, target);
            for (size_t k = 0; k < tree.count; k++) {
                squares[k] = labs((long)k - (long)own) <= 9 ? INFINITY : 0;
                for (size_t axis = 0; axis < dimension; axis++)
                    squares[k] += pow(values[k + 2 * axis] - target[axis], 2);
            }
            sort_rising(squares, tree.count);
            Found found;
            tree_nearest(&tree, target, own, 10, &found);
            assert_int_equal(found.count, 10);
            for (size_t k = 0; k < found.count; k++)
                assert_near(found.squares[k], squares[k], 1e-12);
        }
    }
}

static void a_lag_along_the_path_is_no_separation(void **state) {
    (void)state;
    const double period = 40.3;
    double values[COUNT];
    for (size_t k = 0; k < COUNT; k++)
        values[k] = sin(2 * M_PI * (double)k / period);
    const Embedding embedding = {values, COUNT, 4, 7, 30, true};
    Separation separation = {.place = 100 + 3 * period + 1.5};
    assert_true(embedding_separate(&embedding, 100, 3, &separation));
    assert_near(separation.place, 100 + 3 * period, 1e-3);
    assert_below(separation.distance, 1e-4);
}

static void interpolation_is_exact_for_quintics(void **state) {
    (void)state;
    double values[SAMPLES_LEAST];
    for (int k = 0; k < SAMPLES_LEAST; k++)
        values[k] = pow(k - 2.5, 5);
    const Sampled signal = {SAMPLES_LEAST, 0, 0.5, values};
    for (int k = 0; k <= 20; k++) {
        assert_near(sampled_at(signal, 0.35 * k), pow(0.35 * k - 2.5, 5), 1e-9);
        assert_near(sampled_rate(signal, 0.35 * k), 10 * pow(0.35 * k - 2.5, 4), 0.05);
    }
}

/* Short sums of waves, trends, steps, spikes and noise, sometimes in a few levels. */
static void make_awkward(Random *random, Series *series) {
    double part[6];
    for (size_t k = 0; k < 6; k++)
        part[k] = random_below(random, 2) ? pow(10, -2 * random_uniform(random)) : 0;
    const double rate = M_PI * pow(10, -2.5 * random_uniform(random));
    const size_t event = random_below(random, series->count);
    for (size_t k = 0; k < series->count; k++) {
        const double t = series->time[k] = (double)k;
        const double x = part[0] * sin(rate * t) + part[1] * t / COUNT + part[2] * (k > event) +
                         part[3] * 50 * (k == event) + part[4] * 0.1 * random_normal(random);
        series->value[k] = part[5] > 0 ? round(4 * x) : x;
    }
}

static void awkward_signals_give_finite_answers(void **state) {
    (void)state;
    Error error;
    Random random = {11};
    double time[COUNT], value[COUNT];
    for (int trial = 0; trial < 400; trial++) {
        Series series = {
            "x", SAMPLES_LEAST + random_below(&random, trial % 2 ? 60 : COUNT - SAMPLES_LEAST),
            time, value, true};
        make_awkward(&random, &series);
        const BifurcationRequest request = {
            .rule = {.kind = (SectionKind)(trial % 6), .period = 2.5},
            .window.has_from = trial % 5 < 2};
        SCOPED_POOL(pool);
        Attractor a;
        assert_ok(bifurcation_attractor(&series, NULL, &request, &pool, &a, NULL, &error));
        const Moments all = moments_of(value, series.count);
        assert_between(a.mean, all.low - 1e-9, all.high + 1e-9);
        assert_between(a.amplitude, 0, all.high - all.low);
        assert_between(a.frequency, 0, 0.5);
        for (size_t k = 0; k < a.section.count; k++)
            assert_between(a.section.time[k], 0, (double)series.count - 1);
        Motion motion;
        Lyapunov result;
        assert_ok(motion_find(&series, request.window, 0, &pool, &motion, NULL, &error));
        if (trial % 8 == 0 && lyapunov_find(&motion, &(LyapunovSettings){0}, &pool, &result, NULL,
                                            &error) == STATUS_OK) {
            assert_between(result.exponent, result.low, result.high);
            assert_int_not_equal(result.verdict, VERDICT_CHAOTIC);
        }
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tree_finds_what_a_full_search_finds),
                                       cmocka_unit_test(a_lag_along_the_path_is_no_separation),
                                       cmocka_unit_test(interpolation_is_exact_for_quintics),
                                       cmocka_unit_test(awkward_signals_give_finite_answers)};
    return run_unit_tests(tests, argc, argv);
}
