#include "analysis/lyapunov/lyapunov.h"

#include <math.h>

#include "analysis/lyapunov/prediction.h"

enum { COSINES = 10, NOISE_SAMPLES = 20000, VARIATION_CHECKS = 100000 };
/* Student's t at 97.5 %, for COSINES degrees of freedom. */
static const double STUDENT = 2.23;
/* Fewer orbits than this can show neither chaos nor its absence in an irregular signal. */
static const double ORBITS_FOR_VERDICT = 30, ORBITS_ADVISED = 100;
/* Forecast errors, as shares of those of surrogates. */
static const double DETERMINISTIC_BELOW = 0.7, NOISE_ABOVE = 0.85;

/* The variance of a sum is the spectrum of its terms at frequency zero, which their slowest
 * cosines estimate. Unlike sums over batches, those ignore growth that the next orbit undoes.
 * One e-fold in the whole record is as little as can be told from none. */
static double sampling_error(const WolfRun *run) {
    double squares = 0;
    for (int wave = 1; wave <= COSINES; wave++) {
        double coefficient = 0, before = 0;
        for (int k = 0; k < WOLF_MARKS; k++) {
            const double excess = run->mark_sum[k] - run->exponent * run->mark_place[k];
            coefficient += (excess - before) * cos(M_PI * wave * (k + 0.5) / WOLF_MARKS);
            before = excess;
        }
        squares += 2 * coefficient * coefficient / COSINES;
    }
    return fmax(STUDENT * sqrt(squares), 1) / run->mark_place[WOLF_MARKS - 1];
}

typedef struct {
    double delay;
    size_t added_dimensions;
    double nearest, farthest, angle;
} Variation;

/* Other settings that a careful user might have chosen, as factors on ours. */
static const Variation VARIATIONS[] = {
    {1, 0, 1, 0.5, 1},   {1, 0, 1, 2, 1},   {1, 0, 2, 1.4, 0.5}, {1, 1, 1, 1, 1},
    {1, 2, 0.7, 1, 1.5}, {0.7, 1, 1, 1, 1}, {1.4, 0, 1, 1, 1},
};

/* Two standard deviations over them; a change holds the errors of two estimates, so its mean
 * square is twice the variance. In a very long record, its first part shows
 * that as well as the whole. */
static Status settings_error(const Setup *setup, const Tree *tree, const WolfRun *ours,
                             double *margin, Error *error) {
    size_t mark = WOLF_MARKS - 1;
    while (mark > 0 &&
           ours->mark_place[mark - 1] > (double)(VARIATION_CHECKS * setup->rules.evolve))
        mark--;
    const double exponent = ours->mark_sum[mark] / ours->mark_place[mark];
    const size_t points = (mark + 1) * embedding_points(&setup->embedding) / WOLF_MARKS;
    double squares = 0, count = 0;
    for (size_t k = 0; k < sizeof VARIATIONS / sizeof *VARIATIONS; k++) {
        const Variation *v = &VARIATIONS[k];
        Embedding embedding = setup->embedding;
        embedding.delay = (size_t)round(v->delay * (double)embedding.delay);
        embedding.dimension += v->added_dimensions;
        WolfRules rules = setup->rules;
        rules.nearest *= v->nearest;
        rules.farthest = fmax(v->farthest * rules.farthest, 2 * rules.nearest);
        rules.angle *= v->angle;
        const bool is_same_space =
            embedding.delay == setup->embedding.delay && !v->added_dimensions;
        if (!settings_fit(&embedding, rules) || (is_same_space && v->delay != 1))
            continue;
        SCOPED_POOL(scratch);
        Tree other = *tree;
        if (!is_same_space)
            TRY(tree_build(&embedding, rules.evolve, &scratch, &other, error));
        WolfRun run;
        wolf_follow(&other, rules, points, &run);
        squares += run.checks > 0 ? pow(run.exponent - exponent, 2) : 0;
        count += run.checks > 0;
    }
    *margin = 2 * sqrt(squares / fmax(2 * count, 1));
    return STATUS_OK;
}

/* Neighbours stay about as near as they start, and far nearer than two points taken at random. */
static bool is_regular(const Motion *motion, const Setup *setup) {
    const Divergence *divergence = &setup->divergence;
    if (motion->regime == REGIME_PERIODIC && divergence->growth < 1)
        return true;
    const double near =
        fmin(fmax(0.25 * setup->deviation, 2 * setup->noise), 0.5 * setup->deviation);
    return divergence->growth < 0.5 && divergence->final_level < log(near);
}

static Verdict because(Lyapunov *result, Verdict verdict, const char *reason) {
    result->reason = reason;
    return verdict;
}

static Verdict decide(const Motion *motion, const Setup *setup, Lyapunov *r) {
    if (motion->smoothed.is_noise)
        return because(r, VERDICT_NOISE, "the spectrum is flat and no sample foretells the next");
    if (is_regular(motion, setup))
        return because(r, VERDICT_REGULAR, "neighbouring orbits stay together");
    if ((double)setup->signal.count < ORBITS_FOR_VERDICT * setup->orbit)
        return because(r, VERDICT_UNDECIDED, "there are too few orbits to tell chaos from noise");
    if (r->prediction_ratio > NOISE_ABOVE)
        return because(r, VERDICT_NOISE,
                       "the signal is no easier to forecast than noise with the same spectrum");
    if (motion->regime == REGIME_TRANSIENT || motion->regime == REGIME_STEADY)
        return because(r, VERDICT_UNDECIDED, "the signal's transient is among the data");
    if (r->prediction_ratio > DETERMINISTIC_BELOW)
        return because(r, VERDICT_UNDECIDED,
                       "the signal is only a little easier to forecast than noise");
    if (r->low <= 0)
        return because(r, VERDICT_UNDECIDED, "the interval includes zero");
    if (setup->divergence.growth < 1 || r->rosenstein < 0.4 * r->low ||
        r->rosenstein > 2.5 * r->high)
        return because(r, VERDICT_UNDECIDED, "Rosenstein's method does not confirm the growth");
    return because(r, VERDICT_CHAOTIC,
                   "neighbouring orbits part exponentially, and the signal is deterministic");
}

static Status new_trace(size_t count, Pool *pool, Trace *trace, Error *error) {
    *trace = (Trace){count, POOL_NEW(pool, double, count), POOL_NEW(pool, double, count)};
    return pool_check(pool, error);
}

static Status record_traces(const WolfRun *run, const Setup *setup, Pool *pool, Lyapunov *r,
                            Error *error) {
    const Divergence *d = &setup->divergence;
    const double step = setup->signal.step;
    size_t first = 0;
    while (run->mark_place[first] == 0)
        first++;
    TRY(new_trace(WOLF_MARKS - first, pool, &r->running, error));
    TRY(new_trace(d->count, pool, &r->divergence, error));
    TRY(new_trace(2, pool, &r->fit, error));
    for (size_t k = first; k < WOLF_MARKS; k++) {
        r->running.time[k - first] = sampled_time(setup->signal, run->mark_place[k]);
        r->running.value[k - first] = run->mark_sum[k] / (run->mark_place[k] * step);
    }
    for (size_t k = 0; k < d->count; k++) {
        r->divergence.time[k] = (double)k * r->settings.evolve;
        r->divergence.value[k] = d->level[k];
    }
    for (size_t k = 0; k < 2; k++) {
        r->fit.time[k] = r->divergence.time[k ? d->fit_last : d->fit_first];
        r->fit.value[k] = d->intercept + r->rosenstein * r->fit.time[k];
    }
    return STATUS_OK;
}

static Status estimate(const Setup *setup, WolfRun *run, Lyapunov *r, Error *error) {
    SCOPED_POOL(scratch);
    Tree tree;
    TRY(tree_build(&setup->embedding, setup->rules.evolve, &scratch, &tree, error));
    wolf_follow(&tree, setup->rules, setup->signal.count, run);
    if (run->checks == 0 || setup->divergence.count == 0)
        return BAD_INPUT(error, "no orbit has a neighbour. Give more data, or lower --exclusion");
    TRY(settings_error(setup, &tree, run, &r->settings_error, error));
    const double step = setup->signal.step;
    r->exponent = run->exponent / step;
    r->settings_error /= step;
    r->sampling_error = sampling_error(run) / step;
    r->low = r->exponent - hypot(r->sampling_error, r->settings_error);
    r->high = r->exponent + hypot(r->sampling_error, r->settings_error);
    r->replaced_share = (double)run->replacements / (double)run->checks;
    return STATUS_OK;
}

static void advise(const Motion *motion, const Lyapunov *r, Notes *notes) {
    const double duration = (double)r->used.count * r->used.step;
    if (motion->regime == REGIME_TRANSIENT)
        notes_add(notes, "the signal has not settled: %s", trend_phrase(motion->trend));
    if (r->verdict == VERDICT_NOISE)
        notes_add(notes, "the exponent of noise depends on the settings and has no meaning");
    if (r->verdict != VERDICT_REGULAR && duration < ORBITS_ADVISED * r->orbit)
        notes_add(notes,
                  "the data hold %.0f orbits. Measuring chaos takes %.0f or more, which is a "
                  "duration of %.3g after the transient",
                  duration / r->orbit, ORBITS_ADVISED, ORBITS_ADVISED * r->orbit);
}

Status lyapunov_find(const Motion *motion, const LyapunovSettings *request, Pool *pool,
                     Lyapunov *result, Notes *notes, Error *error) {
    Setup setup;
    TRY(settings_choose(motion, request, pool, &setup, error));
    *result = (Lyapunov){.settings = settings_of(&setup),
                         .used = sampled_from(motion->signal, motion->first),
                         .orbit = setup.orbit_time,
                         .noise = setup.noise};
    TRY(prediction_against_noise(&setup.embedding, setup.horizon, &result->prediction_ratio,
                                 error));
    /* In noise every check needs a search, and more data would not make the answer mean more. */
    Embedding part = setup.embedding;
    part.samples = NOISE_SAMPLES;
    if (result->prediction_ratio > NOISE_ABOVE && motion->regime != REGIME_PERIODIC &&
        setup.signal.count > NOISE_SAMPLES && settings_fit(&part, setup.rules)) {
        setup.signal.count = setup.embedding.samples = NOISE_SAMPLES;
        result->used.count = (size_t)(NOISE_SAMPLES * setup.signal.step / result->used.step);
    }
    WolfRun run;
    TRY(estimate(&setup, &run, result, error));
    result->rosenstein = setup.divergence.exponent / setup.signal.step;
    result->verdict = decide(motion, &setup, result);
    advise(motion, result, notes);
    return record_traces(&run, &setup, pool, result, error);
}

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {"chaotic", "regular", "noise", "undecided"};
    return names[verdict];
}
