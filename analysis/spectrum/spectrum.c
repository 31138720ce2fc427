#include "analysis/spectrum/spectrum.h"

#include <float.h>
#include <math.h>

#include "analysis/spectrum/fourier.h"
#include "analysis/spectrum/turns.h"

/* Segments hold this many dominant cycles where the record allows it. */
static const double SEGMENT_CYCLES = 16;
/* What describes a signal that has not settled is its last cycles. */
static const double LAST_CYCLES = 3;
static const double LEAST_SHARE = 0.001;
/* Peaks at over this many times the main frequency draw a note if they hold this share. */
static const double FAST = 8, FAST_SHARE = 0.03;

static size_t first_to_use(const Motion *motion, TimeWindow window) {
    if (window.has_from || motion->regime != REGIME_TRANSIENT)
        return motion->first;
    const double n = (double)motion->signal.count;
    const double last = motion->trend == TREND_DRIFTING ? n / 10 : 0;
    const double cycles = LAST_CYCLES / motion->smoothed.frequency;
    const double count = last > 0 && cycles > n / 2 ? last : cycles;
    return (size_t)fmin(n - SAMPLES_LEAST, fmax((double)motion->first, n - count));
}

static void offer_peak(Spectrum *spectrum, Peak peak) {
    size_t k = spectrum->peak_count < PEAKS_MAX ? spectrum->peak_count++ : PEAKS_MAX;
    for (; k > 0 && spectrum->peaks[k - 1].density < peak.density; k--)
        if (k < PEAKS_MAX)
            spectrum->peaks[k] = spectrum->peaks[k - 1];
    if (k < PEAKS_MAX)
        spectrum->peaks[k] = peak;
}

static double sum_of(const double *values, size_t first, size_t end) {
    double sum = 0;
    for (size_t k = first; k < end; k++)
        sum += values[k];
    return sum;
}

/* A peak stands four times above the valleys on both sides. Welch's spectrum finds it, and the
 * finer periodogram of the whole record places it. */
static Status find_peaks(const Power *welch, Spectrum *spectrum, Error *error) {
    SCOPED_POOL(scratch);
    const size_t n = welch->count;
    double *level = POOL_NEW(&scratch, double, n + 2);
    TRY(pool_check(&scratch, error));
    const double total = sum_of(welch->density, 0, n), step = spectrum->used.step;
    level[0] = level[n + 1] = 2 * log(DBL_MIN);
    for (size_t k = 0; k < n; k++)
        level[k + 1] = log(welch->density[k] + DBL_MIN);
    Turns turns;
    Power fine;
    TRY(turns_find((Sampled){n + 2, 0, 1, level}, log(4), true, &scratch, &turns, error));
    TRY(fourier_welch(spectrum->used, spectrum->used.count, 2, &scratch, &fine, error));
    for (size_t k = 0; k < turns.count && total > 0; k += 2) {
        const size_t top = (size_t)turns.at[k].place - 1;
        const double sum = sum_of(welch->density, k > 0 ? (size_t)turns.at[k - 1].place : 0,
                                  k + 1 < turns.count ? (size_t)turns.at[k + 1].place : n);
        if (sum < LEAST_SHARE * total)
            continue;
        const double near = (double)top * welch->width;
        const double frequency = power_peak(&fine, near - welch->width, near + welch->width);
        offer_peak(spectrum, (Peak){frequency / step, sum / total, sqrt(2 * sum * welch->width),
                                    welch->density[top] * step});
    }
    return STATUS_OK;
}

static Status choose_segment(const Motion *motion, Sampled used, double duration, size_t *segment,
                             Error *error) {
    const double n = (double)used.count, samples = round(duration / used.step);
    if (duration > 0 && (samples < SAMPLES_LEAST || samples > n))
        return BAD_INPUT(error,
                         "--segment must lie between %g and %g, which is all of the signal that "
                         "is used",
                         SAMPLES_LEAST * used.step, n * used.step);
    const double cycles = motion->regime == REGIME_STEADY
                              ? SAMPLES_LEAST
                              : SEGMENT_CYCLES / motion->smoothed.frequency;
    *segment = (size_t)(duration > 0 ? samples : fmin(n, fmax(n / 4, cycles)));
    return STATUS_OK;
}

static Status find_power(const Motion *motion, double duration, bool has_peaks, Pool *pool,
                         Spectrum *spectrum, Error *error) {
    const double step = spectrum->used.step;
    size_t segment;
    Power welch;
    TRY(choose_segment(motion, spectrum->used, duration, &segment, error));
    /* Padding keeps a line that falls between two bins from losing to a weaker one. With few
     * cycles, more of it shows the shape of the broad peaks. */
    const bool is_short = segment == spectrum->used.count && segment < 100000;
    TRY(fourier_welch(spectrum->used, segment, is_short ? 8 : 2, pool, &welch, error));
    if (has_peaks)
        TRY(find_peaks(&welch, spectrum, error));
    spectrum->bins = welch.count;
    spectrum->segments = welch.segments;
    spectrum->segment = (double)segment * step;
    spectrum->density = welch.density;
    spectrum->bin_frequency = POOL_NEW(pool, double, welch.count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < welch.count; k++) {
        spectrum->bin_frequency[k] = (double)k * welch.width / step;
        spectrum->density[k] *= step;
    }
    return STATUS_OK;
}

/* The trapezoid rule over as many whole periods as fit before the end. */
static double mean_over_periods(Sampled signal, double period) {
    const double span = (double)(signal.count - 1), length = floor(span / period + 1e-9) * period;
    if (length <= 0)
        return moments_of(signal.value, signal.count).mean;
    const double start = fmax(0, span - length), *x = signal.value;
    const size_t first = (size_t)ceil(start);
    const double sliver = ((double)first - start) * (sampled_at(signal, start) + x[first]) / 2;
    return (sum_of(x, first, signal.count) - (x[first] + x[signal.count - 1]) / 2 + sliver) /
           length;
}

/* The frequency is that of the cycle even where the window takes in some of the transient. */
static void measure_cycle(const Motion *motion, bool is_settled, Spectrum *spectrum) {
    const Sampled cycle =
        is_settled ? spectrum->used : sampled_from(motion->signal, motion->settled);
    const double frequency = fourier_lock(cycle, motion->frequency, motion->cycles);
    spectrum->frequency = frequency / cycle.step;
    if (!is_settled)
        return;
    if (fabs(spectrum->peaks[0].frequency * cycle.step - frequency) * (double)cycle.count < 0.5)
        spectrum->peaks[0].frequency = spectrum->frequency;
    spectrum->mean = mean_over_periods(cycle, (double)motion->cycles / frequency);
    spectrum->amplitude = (motion->high - motion->low) / 2;
}

static void measure_range(const Motion *motion, size_t first, Spectrum *spectrum) {
    const Sampled smooth = sampled_from(motion->smoothed.signal, first);
    const Moments m = moments_of(smooth.value, smooth.count);
    spectrum->mean = spectrum->raw.mean;
    spectrum->amplitude = (fmin(m.high, spectrum->raw.high) - fmax(m.low, spectrum->raw.low)) / 2;
}

/* True unless the window opens more than a cycle before the transient ends, or on a spike. */
static bool is_all_settled(const Motion *motion, const Spectrum *spectrum) {
    if (motion->first >= motion->settled)
        return true;
    const Sampled rest = sampled_from(motion->signal, motion->settled);
    const Moments m = moments_of(rest.value, rest.count);
    const double margin = 0.1 * (m.high - m.low);
    const bool is_within =
        spectrum->raw.high <= m.high + margin && spectrum->raw.low >= m.low - margin;
    return is_within &&
           (motion->regime != REGIME_PERIODIC || (double)motion->settled <= motion->period);
}

static bool oscillates(const Motion *motion, size_t first) {
    if (motion->regime != REGIME_TRANSIENT)
        return motion->regime != REGIME_STEADY;
    const Sampled smooth = sampled_from(motion->smoothed.signal, first);
    const Moments m = moments_of(smooth.value, smooth.count);
    return turns_scan(smooth.value, smooth.count, 0.02 * (m.high - m.low), NULL) >= 2;
}

static void note_fast_peaks(const Spectrum *spectrum, Notes *notes) {
    double share = 0;
    for (size_t k = 1; k < spectrum->peak_count; k++)
        if (spectrum->peaks[k].frequency > FAST * spectrum->peaks[0].frequency)
            share += spectrum->peaks[k].share;
    if (share > FAST_SHARE)
        notes_add(notes,
                  "peaks above %g times the main frequency hold %.0f %% of the variance, and count "
                  "in the amplitude; the main peak's is %.4g. In the force on a body that moves, "
                  "they come from markers that cross cells: a finer grid or grid.delta = "
                  "roma-smooth lessens them",
                  FAST, 100 * share, spectrum->peaks[0].amplitude);
}

static void add_notes(const Motion *motion, const Spectrum *spectrum, bool is_settled,
                      Notes *notes) {
    const double raw_amplitude = (spectrum->raw.high - spectrum->raw.low) / 2;
    if (motion->regime == REGIME_TRANSIENT)
        notes_add(notes, "the signal has not settled: %s. The figures are for times from %g on",
                  trend_phrase(motion->trend), spectrum->used.start);
    else if (!is_settled)
        notes_add(notes, "the window includes some of the transient, which ends near time %g",
                  sampled_time(motion->signal, (double)motion->settled));
    if (motion->smoothed.is_noise && is_settled)
        notes_add(notes, "the signal is steady but for white noise, which is all of its amplitude");
    else if (raw_amplitude > 1.02 * spectrum->amplitude)
        notes_add(notes,
                  "noise and fast ripple are left out of the amplitude; with them it is %.4g",
                  raw_amplitude);
}

Status spectrum_find(const Motion *motion, TimeWindow window, double segment, Pool *pool,
                     Spectrum *spectrum, Notes *notes, Error *error) {
    const size_t first = first_to_use(motion, window);
    *spectrum = (Spectrum){.used = sampled_from(motion->signal, first)};
    spectrum->raw = moments_of(spectrum->used.value, spectrum->used.count);
    TRY(find_power(motion, segment, oscillates(motion, first), pool, spectrum, error));
    spectrum->frequency = spectrum->peaks[0].frequency;
    measure_range(motion, first, spectrum);
    const bool is_settled = is_all_settled(motion, spectrum);
    if (motion->regime == REGIME_PERIODIC)
        measure_cycle(motion, is_settled, spectrum);
    add_notes(motion, spectrum, is_settled, notes);
    note_fast_peaks(spectrum, notes);
    return STATUS_OK;
}
