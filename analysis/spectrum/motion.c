/* The end of the signal is tried as rest and as a repeating pattern: first its last half, then
 * shorter parts, for signals that settle late. What is neither is aperiodic if its envelope holds
 * still, and else transient. */
#include "analysis/spectrum/motion.h"

#include <math.h>

#include "analysis/spectrum/fourier.h"
#include "analysis/spectrum/repeat.h"

enum { TAIL_LEAST = 64 };
/* Motion below this share of the signal's size is the rounding of single precision. */
static const double ROUNDING = 2e-7;

static double half_range(Sampled signal, size_t first, size_t end) {
    const Moments m = moments_of(signal.value + first, end - first);
    return (m.high - m.low) / 2;
}

/* The first sample from which the signal stays as near its final value as its end does. */
static size_t start_of_rest(Sampled signal) {
    size_t first = signal.count - (size_t)fmax(SAMPLES_LEAST, (double)signal.count / 10);
    const Moments end = moments_of(signal.value + first, signal.count - first);
    const double band = fmax(end.high - end.low, ROUNDING * fabs(end.mean));
    while (first > 0 && fabs(signal.value[first - 1] - end.mean) <= band)
        first--;
    return first;
}

/* The size of the whole motion, leaving out a spike at the start. */
static double excursion(Sampled signal) {
    return 2 * half_range(signal, signal.count / 100 + 1, signal.count);
}

static bool is_constant(Sampled signal) {
    const size_t n = signal.count;
    return half_range(signal, n - n / 4, n) <=
           fmax(ROUNDING * fabs(signal.value[n - 1]), 1e-12 * excursion(signal));
}

/* A motion that is a trace of what it was, and is either still shrinking or mere jitter. */
static bool has_died_away(const Motion *motion, double tolerance) {
    const Sampled signal = motion->smoothed.signal;
    const size_t n = signal.count, part = n / 5;
    const double last = half_range(signal, n - part, n), size = fabs(signal.value[n - 1]);
    const double before = half_range(signal, n - 2 * part, n - part);
    if (last < 0.8 * before)
        return last <= fmax(tolerance * excursion(signal), 1e-4 * size) +
                           3 * motion->smoothed.noise * (before > 10 * motion->smoothed.noise);
    return last < 1.5 * before && motion->trend != TREND_GROWING &&
           last <= fmax(0.1 * tolerance * excursion(signal), 1e-5 * size);
}

/* A solver's step-to-step sawtooth on a steady value. */
static bool is_sawtooth(const Smoothed *smoothed, size_t first) {
    const Sampled signal = smoothed->signal;
    return smoothed->frequency > 0.45 &&
           half_range(signal, first, signal.count) <
               1e-3 * fmax(excursion(signal), fabs(signal.value[first]));
}

/* Chaos and beats may look periodic for a while. So a run that is less than half of the record
 * must end a trend and stand clear of the noise, or else be long and unlike what came before. */
static bool is_convincing(const Repeat *repeat, Turns turns, const Motion *motion) {
    const double start = turns.at[turns.count - repeat->run].place;
    const double end = turns.at[turns.count - 1].place, count = (double)motion->signal.count;
    if (count - end > 1.5 * repeat->period)
        return false;
    if (start <= count / 2)
        return true;
    const bool is_clear = repeat->high - repeat->low > 40 * motion->smoothed.noise;
    return (is_clear && motion->trend != TREND_NONE) ||
           (repeat->run >= 8 * repeat->lag && 2 * repeat->revisits < repeat->run);
}

static Status adopt_repeat(const Repeat *repeat, Turns turns, Motion *motion, Error *error) {
    const double start = turns.at[turns.count - repeat->close_run].place;
    const size_t latest = motion->signal.count - SAMPLES_LEAST;
    motion->regime = REGIME_PERIODIC;
    motion->trend = TREND_NONE;
    motion->settled = (size_t)fmin(start, (double)latest);
    motion->period = repeat->period;
    motion->low = repeat->low;
    motion->high = repeat->high;
    TRY(fourier_dominant(sampled_from(motion->signal, motion->settled), &motion->frequency, error));
    motion->cycles = (size_t)fmax(1, round(motion->frequency * repeat->period));
    return STATUS_OK;
}

/* A ripple that is as tall as the swing counts as a turn in some periods only, so the pattern is
 * sought with several swings. */
static Status seek_repeat(Motion *motion, double amplitude, double tolerance, Error *error) {
    static const double swings[] = {0.2, 0.5, 1};
    const Smoothed *smoothed = &motion->smoothed;
    const Leeway leeway = {tolerance * amplitude, smoothed->noise};
    for (size_t k = 0; k < 3 && motion->regime != REGIME_PERIODIC; k++) {
        SCOPED_POOL(scratch);
        Turns turns;
        TRY(smoothing_turns(smoothed, swings[k] * amplitude, &scratch, &turns, error));
        if (motion->trend == TREND_NONE && repeat_is_nearing(turns))
            motion->trend = TREND_NEARING;
        const Repeat repeat = repeat_find(smoothed->signal, turns, leeway);
        if (repeat.lag > 0 && is_convincing(&repeat, turns, motion))
            TRY(adopt_repeat(&repeat, turns, motion, error));
    }
    return STATUS_OK;
}

static void judge_envelope(Motion *motion, size_t first, double amplitude, double tolerance) {
    const Smoothed *smoothed = &motion->smoothed;
    const Sampled tail = sampled_from(smoothed->signal, first);
    const size_t turns = turns_scan(tail.value, tail.count, 0.5 * amplitude, NULL);
    const double cycle =
        fmin(1 / smoothed->frequency, 2 * (double)tail.count / (double)(turns + 1));
    const Settling envelope =
        envelope_judge(smoothed->signal, cycle, 2 * tolerance * amplitude + 2 * smoothed->noise);
    motion->settled =
        (size_t)fmin((double)envelope.first, (double)(motion->signal.count - SAMPLES_LEAST));
    motion->trend = turns == 0 ? TREND_DRIFTING : envelope.trend;
}

static void adopt_rest(Motion *motion) {
    motion->regime = REGIME_STEADY;
    motion->trend = TREND_NONE;
    motion->settled = start_of_rest(motion->signal);
    /* Noise hides the end of a decay, which would still shift the mean. */
    if (motion->smoothed.is_noise && motion->settled < motion->signal.count / 2)
        motion->settled += motion->settled / 2;
}

/* Judges by the samples from `first` on. `trend` is that of the last half, if it is known. */
static Status judge(Motion *motion, size_t first, const Trend *trend, double tolerance, Pool *pool,
                    Error *error) {
    TRY(smoothing_apply(motion->signal, first, pool, &motion->smoothed, error));
    if (motion->smoothed.is_noise || is_sawtooth(&motion->smoothed, first)) {
        adopt_rest(motion);
        return STATUS_OK;
    }
    const double amplitude = half_range(motion->smoothed.signal, first, motion->signal.count);
    motion->regime = REGIME_TRANSIENT;
    if (trend)
        motion->trend = *trend;
    else
        judge_envelope(motion, first, amplitude, tolerance);
    TRY(seek_repeat(motion, amplitude, tolerance, error));
    if (motion->regime == REGIME_PERIODIC)
        return STATUS_OK;
    if (has_died_away(motion, tolerance))
        adopt_rest(motion);
    else if (motion->trend == TREND_NONE)
        motion->regime = REGIME_APERIODIC;
    return STATUS_OK;
}

static Status classify(Motion *motion, double tolerance, Pool *pool, Error *error) {
    const size_t n = motion->signal.count;
    if (is_constant(motion->signal)) {
        motion->smoothed = (Smoothed){.signal = motion->signal};
        adopt_rest(motion);
        return STATUS_OK;
    }
    const size_t tail = (size_t)fmin((double)n, fmax((double)n / 2, TAIL_LEAST));
    TRY(judge(motion, n - tail, NULL, tolerance, pool, error));
    for (size_t part = n / 4; part >= n / 8 && part >= TAIL_LEAST; part /= 2) {
        if (motion->regime != REGIME_TRANSIENT)
            break;
        Motion late = *motion;
        TRY(judge(&late, n - part, &motion->trend, tolerance, pool, error));
        if (late.regime == REGIME_PERIODIC || (late.regime == REGIME_STEADY && part == n / 4))
            *motion = late;
    }
    return STATUS_OK;
}

/* Where the whole record is a trace on a large value, only that value made it count as steady. */
static void note_faint_motion(const Motion *motion, Notes *notes) {
    const Sampled signal = motion->signal;
    const size_t n = signal.count;
    const double last = half_range(signal, n - n / 4, n), size = fabs(signal.value[n - 1]);
    if (motion->regime == REGIME_STEADY && !motion->smoothed.is_noise &&
        last > fmax(0.1 * excursion(signal), 1e-12 * size))
        notes_add(notes,
                  "the signal still swings by %.3g, which is taken for jitter because it is only "
                  "%.1g of its value. If it is motion, subtract the mean first",
                  last, last / size);
}

Status motion_find(const Series *series, TimeWindow window, double tolerance, Pool *pool,
                   Motion *motion, Notes *notes, Error *error) {
    *motion = (Motion){0};
    TRY(sampled_from_series(series, window, pool, &motion->signal, notes, error));
    TRY(classify(motion, tolerance > 0 ? tolerance : MOTION_TOLERANCE, pool, error));
    note_faint_motion(motion, notes);
    motion->first = window.has_from ? 0 : motion->settled;
    return STATUS_OK;
}

const char *regime_name(Regime regime) {
    static const char *const names[] = {"steady", "periodic", "aperiodic", "transient"};
    return names[regime];
}

const char *trend_phrase(Trend trend) {
    static const char *const phrases[] = {[TREND_NONE] = "",
                                          [TREND_GROWING] = "it is still growing at the end",
                                          [TREND_DECAYING] = "it is still decaying at the end",
                                          [TREND_DRIFTING] = "it is still drifting at the end",
                                          [TREND_NEARING] = "it is still closing in on a cycle",
                                          [TREND_TOO_SHORT] =
                                              "it has only a few cycles, and they differ"};
    return phrases[trend];
}
