#include "analysis/spectrum/sampled.h"

#include <math.h>
#include <stdlib.h>

enum { STENCIL = 6 };
/* Times that were printed with few digits stray by this share of a step and are still even. */
static const double EVEN_ENOUGH = 0.02;
/* A step this many times those beside it is a gap. */
static const double GAP_STEPS = 8;
/* Resampling makes at most this many samples for each one given. */
static const double GROWTH_MAX = 16;
/* Beyond this, or below its inverse, sums of squares leave the range of a double. */
static const double LARGEST_VALUE = 1e100;

static bool is_even(const double *time, size_t count, double step) {
    for (size_t k = 0; k < count; k++)
        if (fabs(time[k] - time[0] - (double)k * step) > EVEN_ENOUGH * step)
            return false;
    return true;
}

static double secant(const double *time, const double *value, size_t count, size_t k) {
    const size_t before = k > 0 ? k - 1 : k, after = k + 1 < count ? k + 1 : k;
    return (value[after] - value[before]) / (time[after] - time[before]);
}

/* Hermite cubics on secant slopes, which stay tame where two times nearly coincide. */
static void resample(const double *time, const double *value, size_t count, Sampled onto,
                     double *even) {
    for (size_t k = 0, j = 0; k < onto.count; k++) {
        const double t = sampled_time(onto, (double)k);
        while (j + 2 < count && time[j + 1] <= t)
            j++;
        const double width = time[j + 1] - time[j], s = (t - time[j]) / width;
        const double rise = value[j + 1] - value[j];
        const double left = secant(time, value, count, j) * width - rise;
        const double right = secant(time, value, count, j + 1) * width - rise;
        even[k] = value[j] + s * rise + s * (1 - s) * ((1 - s) * left - s * right);
    }
}

static Status check_samples(const double *time, const double *value, size_t count, Error *error) {
    double largest = 0;
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(value[k]))
            return BAD_INPUT(error, "the signal has no value at time %g. Use --gaps", time[k]);
        if (k > 0 && !(time[k] > time[k - 1]))
            return BAD_INPUT(error, "the times do not rise after %g. Check --time-column",
                             time[k - 1]);
        largest = fmax(largest, fabs(value[k]));
    }
    if (largest > LARGEST_VALUE || (largest > 0 && largest < 1 / LARGEST_VALUE))
        return BAD_INPUT(error, "the signal's size, %g, is out of range. Change its units",
                         largest);
    return STATUS_OK;
}

/* The mean of the steps that are near the median, which evens out the rounding of printed times. */
static Status find_usual_step(const double *time, size_t count, double *usual, Error *error) {
    SCOPED_POOL(scratch);
    double *steps = POOL_NEW(&scratch, double, count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 1; k < count; k++)
        steps[k - 1] = time[k] - time[k - 1];
    const double median = quantile_of(steps, count - 1, 0.5);
    double sum = 0, near = 0;
    for (size_t k = 0; k + 1 < count; k++)
        if (fabs(steps[k] - median) <= 0.25 * median) {
            sum += steps[k];
            near++;
        }
    *usual = sum / near;
    return STATUS_OK;
}

static void note_resampling(const double *time, size_t count, double step, Notes *notes) {
    double shortest = INFINITY, longest = 0, gap = 0, gap_end = 0;
    for (size_t k = 1; k < count; k++) {
        const double width = time[k] - time[k - 1];
        const double beside =
            fmax(k > 1 ? time[k - 1] - time[k - 2] : 0, k + 1 < count ? time[k + 1] - time[k] : 0);
        shortest = fmin(shortest, width);
        longest = fmax(longest, width);
        if (width > fmax(gap, GAP_STEPS * fmax(beside, step))) {
            gap = width;
            gap_end = time[k];
        }
    }
    notes_add(notes, "the times are uneven, with steps from %g to %g; resampled to a step of %g",
              shortest, longest, step);
    if (gap > 0)
        notes_add(notes,
                  "warning: there are no samples between times %g and %g. The curve that bridges "
                  "the gap shifts the mean, adds false peaks and can make a cycle look aperiodic: "
                  "keep to one side with --from or --to",
                  gap_end - gap, gap_end);
}

/* The usual step, unlike the mean one, keeps the samples on both sides of a dropped frame as they
 * are, and does not alias the part of a record that is sampled finely. */
static Status make_even(const double *time, Pool *pool, Sampled *signal, Notes *notes,
                        Error *error) {
    const Sampled given = *signal;
    const double span = time[given.count - 1] - time[0], steps = (double)(given.count - 1);
    double usual;
    TRY(find_usual_step(time, given.count, &usual, error));
    const double intervals = fmax(steps, fmin(round(span / usual), GROWTH_MAX * steps));
    double *even = POOL_NEW(pool, double, (size_t)intervals + 1);
    TRY(pool_check(pool, error));
    *signal = (Sampled){(size_t)intervals + 1, time[0], span / intervals, even};
    resample(time, given.value, given.count, *signal, even);
    note_resampling(time, given.count, signal->step, notes);
    if (signal->step > 2 * usual)
        notes_add(notes,
                  "warning: most steps are %g or less, so fast motion may show at a false "
                  "frequency. Choose the finely sampled part with --from and --to",
                  usual);
    return STATUS_OK;
}

Status sampled_from_series(const Series *series, TimeWindow window, Pool *pool, Sampled *sampled,
                           Notes *notes, Error *error) {
    if (series->count < SAMPLES_LEAST)
        return BAD_INPUT(error, "the signal has %zu samples, and at least %d are needed",
                         series->count, SAMPLES_LEAST);
    size_t first = 0, end = series->count;
    const double slack = 1e-6 * (series->time[end - 1] - series->time[0]) / (double)end;
    while (window.has_from && first < end && series->time[first] < window.from - slack)
        first++;
    while (window.has_to && end > first && series->time[end - 1] > window.to + slack)
        end--;
    const size_t count = end - first;
    if (count < SAMPLES_LEAST)
        return BAD_INPUT(error,
                         "--from and --to leave %zu samples, and at least %d are needed. The "
                         "signal runs from %g to %g",
                         count, SAMPLES_LEAST, series->time[0], series->time[series->count - 1]);
    const double *time = series->time + first, *value = series->value + first;
    TRY(check_samples(time, value, count, error));
    *sampled = (Sampled){count, time[0], (time[count - 1] - time[0]) / (double)(count - 1), value};
    return is_even(time, count, sampled->step) ? STATUS_OK
                                               : make_even(time, pool, sampled, notes, error);
}

Sampled sampled_from(Sampled signal, size_t first) {
    return (Sampled){signal.count - first, sampled_time(signal, (double)first), signal.step,
                     signal.value + first};
}

double sampled_time(Sampled signal, double place) {
    return signal.start + place * signal.step;
}

double sampled_at(Sampled signal, double place) {
    static const double denominator[STENCIL] = {-120, 24, -12, 12, -24, 120};
    const double first = fmax(0, fmin(floor(place) - 2, (double)(signal.count - STENCIL)));
    double sum = 0;
    for (int j = 0; j < STENCIL; j++) {
        double product = 1;
        for (int k = 0; k < STENCIL; k++)
            product *= k == j ? 1 : place - first - k;
        sum += product / denominator[j] * signal.value[(size_t)first + (size_t)j];
    }
    return sum;
}

double sampled_rate(Sampled signal, double place) {
    const double half = 0.01;
    return (sampled_at(signal, place + half) - sampled_at(signal, place - half)) /
           (2 * half * signal.step);
}

Moments moments_of(const double *values, size_t count) {
    Moments m = {values[0], values[0], 0, 0};
    for (size_t k = 0; k < count; k++) {
        m.low = values[k] < m.low ? values[k] : m.low;
        m.high = values[k] > m.high ? values[k] : m.high;
        m.mean += values[k] - values[0];
    }
    m.mean = values[0] + m.mean / (double)count;
    for (size_t k = 0; k < count; k++)
        m.deviation += (values[k] - m.mean) * (values[k] - m.mean);
    m.deviation = sqrt(m.deviation / (double)count);
    return m;
}

static int compare_doubles(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

void sort_rising(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
}

double quantile_of(double *values, size_t count, double share) {
    sort_rising(values, count);
    return values[(size_t)(share * (double)(count - 1) + 0.5)];
}
