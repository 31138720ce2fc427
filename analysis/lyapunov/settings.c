#include "analysis/lyapunov/settings.h"

#include <math.h>

#include "analysis/lyapunov/prediction.h"

enum { ORBITS_LEAST = 10, SERIES_LEAST = 100, ALWAYS_ENOUGH = 500 };
/* With fewer samples in an orbit, there is no telling where the path runs between them. */
static const double FLOW_LEAST = 7;
/* More than twice this many in an orbit add cost and no information. */
static const double ORBIT_SAMPLES = 40;
/* A map's samples are so unlike that this many of them tell as much as an orbit of a flow. */
static const double MAP_ORBIT = 4;

/* Rice's mean period, 2 pi std(x) / std(dx/dt), in a form that is exact for a sampled sine. */
static double mean_period(Sampled signal, double deviation) {
    double squares = 0;
    for (size_t k = 1; k < signal.count; k++)
        squares += pow(signal.value[k] - signal.value[k - 1], 2);
    return M_PI / asin(fmin(1, sqrt(squares / (double)(signal.count - 1)) / (2 * deviation)));
}

/* The step of a converter or of printed digits, if the values have one. */
static Status find_resolution(Sampled signal, double *resolution, Error *error) {
    const size_t count = signal.count < 20000 ? signal.count : 20000;
    SCOPED_POOL(scratch);
    double *sorted = pool_copy(&scratch, signal.value, count, sizeof *sorted);
    TRY(pool_check(&scratch, error));
    sort_rising(sorted, count);
    size_t levels = 0;
    for (size_t k = 1; k < count; k++)
        if (sorted[k] > sorted[k - 1])
            sorted[levels++] = sorted[k] - sorted[k - 1];
    *resolution = levels >= 16 && 2 * levels < count ? quantile_of(sorted, levels, 0.25) : 0;
    return STATUS_OK;
}

static Status thin(Setup *setup, Pool *pool, Error *error) {
    const size_t stride = (size_t)(setup->orbit / ORBIT_SAMPLES);
    if (stride < 2)
        return STATUS_OK;
    Sampled *signal = &setup->signal;
    double *kept = POOL_NEW(pool, double, signal->count / stride);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < signal->count / stride; k++)
        kept[k] = signal->value[k * stride];
    *signal = (Sampled){signal->count / stride, signal->start, signal->step * (double)stride, kept};
    setup->orbit /= (double)stride;
    return STATUS_OK;
}

static Status prepare(const Motion *motion, Pool *pool, Setup *setup, Error *error) {
    const Sampled signal = sampled_from(motion->smoothed.signal, motion->first);
    *setup = (Setup){.signal = signal, .noise = motion->smoothed.noise};
    setup->deviation = moments_of(signal.value, signal.count).deviation;
    if (setup->deviation == 0 || (motion->regime == REGIME_STEADY && !motion->smoothed.is_noise &&
                                  motion->first >= motion->settled))
        return BAD_INPUT(error,
                         "the signal is steady from time %g on, so it has no orbits to compare "
                         "and is not chaotic. ibfsi-dmd measures a rate of decay",
                         signal.start);
    const double period = mean_period(signal, setup->deviation);
    setup->embedding.is_flow = period >= FLOW_LEAST && !motion->smoothed.is_map;
    setup->orbit = fmax(period, MAP_ORBIT);
    const double needed = fmax(ORBITS_LEAST * setup->orbit, SERIES_LEAST);
    if ((double)signal.count < fmin(needed, ALWAYS_ENOUGH))
        return BAD_INPUT(error,
                         "too little data: %zu samples from time %g on, or %.1f orbits. At least "
                         "%.0f are needed (a duration of %.3g), and about %.0f to measure chaos",
                         signal.count, signal.start, (double)signal.count / setup->orbit,
                         ceil(needed), needed * signal.step, 10 * ceil(needed));
    setup->orbit_time = setup->orbit * signal.step;
    /* A long record of few orbits, such as a random walk, can still be shown not to be chaotic. */
    setup->orbit = fmin(setup->orbit, (double)signal.count / ORBITS_LEAST);
    return thin(setup, pool, error);
}

static size_t in_samples(double time, const Setup *setup, double otherwise) {
    const double samples = time > 0 ? time / setup->signal.step : otherwise;
    return (size_t)fmax(1, fmin(round(samples), (double)setup->signal.count));
}

bool settings_fit(const Embedding *embedding, WolfRules rules) {
    const size_t points = embedding_points(embedding);
    return embedding->dimension <= DIMENSION_MAX && 3 * points >= 2 * embedding->samples &&
           points >= 5 * embedding->exclusion && points >= 16 * rules.evolve;
}

/* Too few coordinates give false neighbours, whose futures differ; too many span so long a time
 * that no neighbour is near. The smallest dimension that forecasts about as well as any is taken.
 */
static Status choose_dimension(Setup *setup, Error *error) {
    static const size_t dimensions[] = {1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20};
    enum { CHOICES = sizeof dimensions / sizeof *dimensions };
    Embedding trial = setup->embedding;
    double errors[CHOICES], least = INFINITY;
    const size_t first = trial.is_flow ? 3 : 0;
    size_t end = first;
    for (; end < CHOICES && (end == first || errors[end - 1] < 1.5 * least); end++) {
        trial.dimension = dimensions[end];
        if (!settings_fit(&trial, setup->rules))
            break;
        TRY(prediction_error(&trial, setup->horizon, &errors[end], error));
        least = fmin(least, errors[end]);
    }
    size_t best = first;
    while (best + 1 < end && errors[best] > 1.1 * least)
        best++;
    setup->embedding.dimension = dimensions[best];
    return STATUS_OK;
}

static Status choose_embedding(const LyapunovSettings *request, Setup *setup, Error *error) {
    Embedding *embedding = &setup->embedding;
    const double orbit = embedding->is_flow ? setup->orbit : 0;
    embedding->value = setup->signal.value;
    embedding->samples = setup->signal.count;
    embedding->delay = in_samples(request->delay, setup, orbit / 6);
    embedding->exclusion = in_samples(request->exclusion, setup, 0.75 * setup->orbit);
    embedding->dimension = request->dimension;
    setup->rules.evolve = in_samples(request->evolve, setup, orbit / 8);
    setup->horizon = in_samples(0, setup, orbit / 2);
    if (request->dimension > DIMENSION_MAX)
        return BAD_INPUT(error, "--dimension is at most %d", DIMENSION_MAX);
    if (request->dimension == 0)
        TRY(choose_dimension(setup, error));
    if (!settings_fit(embedding, setup->rules))
        return BAD_INPUT(error,
                         "the signal lasts %g, and must be 3 times as long as the delay times the "
                         "dimension, 8 times the exclusion window, and 24 times the time between "
                         "checks. Make those smaller, or give more data",
                         (double)embedding->samples * setup->signal.step);
    /* One coordinate has no direction across the path. */
    embedding->is_flow = embedding->is_flow && embedding->dimension > 1;
    return STATUS_OK;
}

static Status choose_distances(const Motion *motion, const LyapunovSettings *request, Setup *setup,
                               Error *error) {
    /* Both the spectrum's floor and the fits' errors hold all of the noise, and maybe more. */
    double unexplained, resolution;
    TRY(prediction_noise(&setup->embedding, &unexplained, error));
    TRY(find_resolution(sampled_from(motion->signal, motion->first), &resolution, error));
    setup->noise = setup->embedding.is_flow ? fmin(setup->noise, unexplained)
                                            : fmax(unexplained, resolution / sqrt(12));
    WolfRules *rules = &setup->rules;
    const double size = setup->deviation;
    rules->angle = (request->angle > 0 ? request->angle : 30) * M_PI / 180;
    rules->nearest = request->min_distance > 0
                         ? request->min_distance
                         : fmin(fmax(3 * setup->noise, 1e-3 * size), 0.3 * size);
    /* Pairs that start at the noise itself leave the most room for growth to show. */
    WolfRules close = *rules;
    close.nearest = fmin(close.nearest, fmax(setup->noise, close.nearest / 3));
    TRY(divergence_find(&setup->embedding, close, &setup->divergence, error));
    /* Each replacement errs a little, so a pair should grow much first; but beyond a quarter of
     * the attractor's size, it folds. */
    const double roomy = fmin(fmax(15 * exp(setup->divergence.level[0]), 0.05 * size), 0.25 * size);
    rules->farthest =
        request->max_distance > 0 ? request->max_distance : fmax(roomy, 3 * rules->nearest);
    if (rules->farthest <= rules->nearest)
        return BAD_INPUT(error,
                         "--max-distance must be above the smallest distance, which is %g. Raise "
                         "it, or lower --min-distance",
                         rules->nearest);
    return STATUS_OK;
}

Status settings_choose(const Motion *motion, const LyapunovSettings *request, Pool *pool,
                       Setup *setup, Error *error) {
    TRY(prepare(motion, pool, setup, error));
    TRY(choose_embedding(request, setup, error));
    return choose_distances(motion, request, setup, error);
}

LyapunovSettings settings_of(const Setup *setup) {
    const double step = setup->signal.step;
    return (LyapunovSettings){.delay = (double)setup->embedding.delay * step,
                              .exclusion = (double)setup->embedding.exclusion * step,
                              .evolve = (double)setup->rules.evolve * step,
                              .dimension = setup->embedding.dimension,
                              .min_distance = setup->rules.nearest,
                              .max_distance = setup->rules.farthest,
                              .angle = setup->rules.angle * 180 / M_PI};
}
