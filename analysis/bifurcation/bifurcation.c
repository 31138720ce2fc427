#include "analysis/bifurcation/bifurcation.h"

#include <math.h>

/* A portrait of more cycles than these is a blot. */
enum { PORTRAIT_CYCLES = 40, PORTRAIT_POINTS = 6000 };
/* A motion is locked to the section's period if it slips by less than this share of a cycle. */
static const double MOST_SLIP = 0.02;

/* How many of the section's periods make a whole number of the motion's; 0 if none do. */
static size_t locked_periods(const Motion *motion, const Spectrum *spectrum, double period) {
    const double duration = (double)spectrum->used.count * spectrum->used.step;
    const double cycles = (double)motion->cycles;
    for (size_t n = 1; 2 * (double)n * period <= duration; n++) {
        const double repeats = (double)n * period * spectrum->frequency / cycles;
        const double slip = fabs(repeats - round(repeats)) * cycles;
        if (slip * duration / ((double)n * period) <= MOST_SLIP)
            return n;
    }
    return 0;
}

static void classify(const Motion *motion, const Spectrum *spectrum, SectionRule rule,
                     Attractor *attractor, Notes *notes) {
    attractor->regime = motion->regime;
    if (motion->regime != REGIME_PERIODIC)
        return;
    const bool counts_iterates = motion->smoothed.is_map && motion->signal.step == 1;
    attractor->period = counts_iterates ? (size_t)round(motion->period) : motion->cycles;
    if (rule.kind != SECTION_PERIOD)
        return;
    attractor->period = locked_periods(motion, spectrum, rule.period);
    if (attractor->period == 0) {
        attractor->regime = REGIME_APERIODIC;
        notes_add(notes, "the signal repeats, but is not locked to the section's period");
    }
}

static Status record_portrait(const Motion *motion, size_t first, Pool *pool, Portrait *portrait,
                              Error *error) {
    const Sampled signal = motion->smoothed.signal;
    const double last = (double)(signal.count - 1) - motion->smoothed.edge;
    const double cycle = 1 / fmax(motion->smoothed.frequency, 1 / (double)signal.count);
    const double span =
        fmin(fmax(0, last - fmax((double)first, motion->smoothed.edge)), PORTRAIT_CYCLES * cycle);
    const double stride = motion->smoothed.is_map ? 1 : fmax(span / PORTRAIT_POINTS, 0.25);
    const size_t count = (size_t)fmin(span / stride + 1, PORTRAIT_POINTS);
    *portrait = (Portrait){count, POOL_NEW(pool, double, count), POOL_NEW(pool, double, count)};
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        const double place = last - (double)(count - 1 - k) * stride;
        portrait->value[k] = sampled_at(signal, place);
        portrait->rate[k] = sampled_rate(signal, place);
    }
    return STATUS_OK;
}

static Status record_rest(const Motion *motion, bool records_rate, Pool *pool, Attractor *attractor,
                          Error *error) {
    const double point[] = {sampled_time(motion->signal, (double)(motion->signal.count - 1)),
                            attractor->mean, 0};
    double *kept = pool_copy(pool, point, 3, sizeof *point);
    TRY(pool_check(pool, error));
    attractor->section = (Section){1, kept, kept + (records_rate ? 2 : 1), 1};
    attractor->portrait = (Portrait){1, kept + 1, kept + 2};
    return STATUS_OK;
}

static Status smooth_trigger(const Series *trigger, const Motion *motion, TimeWindow window,
                             Pool *pool, Smoothed *smoothed, Error *error) {
    Motion other;
    TRY(motion_find(trigger, window, 0, pool, &other, NULL, error));
    if (other.signal.count != motion->signal.count || other.signal.start != motion->signal.start)
        return BAD_INPUT(error, "--trigger and --signal do not have the same times. Use --gaps "
                                "fill, or --from and --to");
    *smoothed = other.smoothed;
    return STATUS_OK;
}

Status bifurcation_attractor(const Series *signal, const Series *trigger,
                             const BifurcationRequest *request, Pool *pool, Attractor *attractor,
                             Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Motion motion;
    Spectrum spectrum;
    Smoothed watched;
    TRY(motion_find(signal, request->window, request->tolerance, &scratch, &motion, notes, error));
    TRY(spectrum_find(&motion, request->window, 0, &scratch, &spectrum,
                      request->window.has_from && motion.regime != REGIME_TRANSIENT ? notes : NULL,
                      error));
    if (trigger)
        TRY(smooth_trigger(trigger, &motion, request->window, &scratch, &watched, error));
    const bool is_open_ended = motion.regime == REGIME_TRANSIENT && !request->window.has_from;
    const size_t first = is_open_ended ? motion.signal.count / 2 : motion.first;
    *attractor = (Attractor){.from = sampled_time(motion.signal, (double)first),
                             .mean = spectrum.mean,
                             .amplitude = spectrum.amplitude,
                             .frequency = spectrum.frequency,
                             .peak_count = spectrum.peak_count};
    for (size_t k = 0; k < spectrum.peak_count; k++)
        attractor->peaks[k] = spectrum.peaks[k];
    classify(&motion, &spectrum, request->rule, attractor, notes);
    if (motion.regime == REGIME_STEADY)
        return record_rest(&motion, section_records_rate(request->rule, trigger != NULL), pool,
                           attractor, error);
    if (motion.regime == REGIME_TRANSIENT)
        notes_add(notes, "the signal has not settled: %s", trend_phrase(motion.trend));
    TRY(section_cut(&motion.smoothed, trigger ? &watched : NULL, first, request->rule, pool,
                    &attractor->section, error));
    if (attractor->section.count == 0)
        notes_add(notes, "the signal never meets the section after time %g", attractor->from);
    return record_portrait(&motion, first, pool, &attractor->portrait, error);
}
