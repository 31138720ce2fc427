#include "analysis/spectrum/smoothing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/spectrum/fourier.h"

enum { SAMPLES_FOR_NOISE = 32, TRIPLES_MAX = 4096 };
/* White noise, averaged over seven segments, tops its median by this in one bin of 1e8. */
static const double ABOVE_FLOOR = 5;
/* A tenth of its bins lie below this share of the median. */
static const double LOWEST_TENTH = 0.57;
/* Weak content beyond this harmonic is taken for noise, such as that of markers crossing cells. */
static const double HIGHEST_HARMONIC = 24, WEAK_SHARE = 0.02;
/* Cutoffs, in cycles per sample, above this one would remove next to nothing. */
static const double HIGHEST_CUTOFF = 0.4;

/* One second-order section of a Butterworth filter, run forward and then backward. */
static void filter_section(double *values, size_t count, double cutoff, double damping) {
    const double k = tan(M_PI * cutoff), norm = 1 / (1 + damping * k + k * k);
    const double b = k * k * norm, a1 = 2 * (k * k - 1) * norm;
    const double a2 = (1 - damping * k + k * k) * norm;
    for (int backward = 0; backward < 2; backward++) {
        const double rest = values[backward ? count - 1 : 0];
        double z1 = 0, z2 = 0;
        for (size_t j = 0; j < count; j++) {
            double *value = &values[backward ? count - 1 - j : j];
            const double in = *value - rest, out = b * in + z1;
            z1 = 2 * b * in - a1 * out + z2;
            z2 = b * in - a2 * out;
            *value = out + rest;
        }
    }
}

/* The value at an end of a straight line fitted to the `count` samples next to it. */
static double end_value(const double *end, ptrdiff_t inward, size_t count) {
    const double n = (double)count;
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += (4 * n - 2 - 6 * (double)k) * end[inward * (ptrdiff_t)k];
    return sum / (n * (n + 1));
}

/* The gain is 1 / (1 + (f / cutoff)^8). Each end is continued by its image through a point. */
static Status low_pass(Sampled signal, double cutoff, double *filtered, Error *error) {
    const size_t n = signal.count, margin = (size_t)fmin(6 / cutoff, (double)n - 1);
    const size_t fitted = (size_t)fmin(1 + 0.25 / cutoff, (double)n);
    SCOPED_POOL(scratch);
    double *padded = POOL_NEW(&scratch, double, n + 2 * margin);
    TRY(pool_check(&scratch, error));
    const double *x = signal.value;
    const double head = end_value(x, 1, fitted), tail = end_value(x + n - 1, -1, fitted);
    memcpy(padded + margin, x, n * sizeof *x);
    for (size_t k = 1; k <= margin; k++) {
        padded[margin - k] = 2 * head - x[k];
        padded[margin + n - 1 + k] = 2 * tail - x[n - 1 - k];
    }
    filter_section(padded, n + 2 * margin, cutoff, 2 * cos(M_PI / 8));
    filter_section(padded, n + 2 * margin, cutoff, 2 * sin(M_PI / 8));
    memcpy(filtered, padded + margin, n * sizeof *x);
    return STATUS_OK;
}

typedef struct {
    double key, before, next;
} Triple;

static int compare_triples(const void *a, const void *b) {
    const double x = ((const Triple *)a)->key, y = ((const Triple *)b)->key;
    return (x > y) - (x < y);
}

/* How unlike the successors of neighbours in the list are, against those of strangers. */
static double successor_spread(const Triple *triples, size_t count) {
    double alike = 0, unlike = 0;
    for (size_t k = 1; k < count; k++) {
        alike += fabs(triples[k].next - triples[k - 1].next);
        unlike += fabs(triples[k].next - triples[(k + count / 3) % count].next);
    }
    return alike / unlike;
}

/* A chaotic map may have the flat spectrum of noise, but like values have like successors. Values
 * are made alike by sorting; where the spectrum is flat, also by the value before them. */
static Status is_predictable(Sampled signal, bool is_flat, bool *predictable, Error *error) {
    const size_t count = signal.count < TRIPLES_MAX ? signal.count - 2 : TRIPLES_MAX - 2;
    SCOPED_POOL(scratch);
    Triple *triples = POOL_NEW(&scratch, Triple, count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++)
        triples[k] = (Triple){signal.value[k + 1], signal.value[k], signal.value[k + 2]};
    qsort(triples, count, sizeof *triples, compare_triples);
    *predictable = successor_spread(triples, count) < 0.5;
    if (*predictable || !is_flat)
        return STATUS_OK;
    const size_t strip = (size_t)sqrt((double)count);
    for (size_t k = 0; k < count; k++)
        triples[k].key = triples[k].before;
    for (size_t k = 0; k + strip <= count; k += strip)
        qsort(triples + k, strip, sizeof *triples, compare_triples);
    *predictable = successor_spread(triples, count) < fmin(0.8, 1 - 4 / (double)strip);
    return STATUS_OK;
}

/* The mean square step against twice the variance, which is 1 - the correlation of neighbours. */
static double roughness(Sampled signal) {
    const double deviation = moments_of(signal.value, signal.count).deviation;
    double sum = 0;
    for (size_t k = 1; k < signal.count; k++)
        sum += (signal.value[k] - signal.value[k - 1]) * (signal.value[k] - signal.value[k - 1]);
    return sum / (2 * deviation * deviation * (double)(signal.count - 1));
}

static Status density_quantile(const Power *power, double low, double high, double share,
                               double *density, Error *error) {
    const size_t first = (size_t)(low / power->width);
    const size_t count = (size_t)(fmin(high, 0.5) / power->width) - first + 1;
    SCOPED_POOL(scratch);
    double *copy = pool_copy(&scratch, power->density + first, count, sizeof *copy);
    TRY(pool_check(&scratch, error));
    *density = quantile_of(copy, count, share);
    return STATUS_OK;
}

/* The frequency below which this share of the variance above the noise lies; negative if nothing
 * is above the noise. */
static double content_below(const Power *power, double floor_density, double share) {
    double total = 0, beyond = 0;
    for (size_t k = 0; k < power->count; k++)
        total += power->density[k] > ABOVE_FLOOR * floor_density ? power->density[k] : 0;
    for (size_t k = power->count; k-- > 0;) {
        beyond += power->density[k] > ABOVE_FLOOR * floor_density ? power->density[k] : 0;
        if (beyond > (1 - share) * total)
            return (double)k * power->width;
    }
    return -1;
}

/* A sensor's noise is level only up to the sensor's own cutoff, and the top of the spectrum is then
 * too low a floor. Smooth motion's spectrum keeps falling, so two level octaves far above the main
 * frequency are noise, if they are weak. */
static Status raise_to_plateau(const Power *power, double frequency, double *floor_density,
                               Error *error) {
    const double variance = moments_of(power->density, power->count).mean / 2;
    double low =
        fmax(4 * fmax(frequency, content_below(power, *floor_density, 0.6)), 4 * power->width);
    while (4 * low < 0.4) {
        double lower, upper;
        TRY(density_quantile(power, low, 2 * low, 0.5, &lower, error));
        TRY(density_quantile(power, 2 * low, 4 * low, 0.5, &upper, error));
        if (upper > 0.3 * lower && upper < 2.5 * lower &&
            4 * low * upper < 0.25 * WEAK_SHARE * variance) {
            *floor_density = lower > 2 * *floor_density ? lower : *floor_density;
            break;
        }
        low *= 1.5;
    }
    return STATUS_OK;
}

/* Noise is spread over the record; what a filter takes from corners and jumps is not. */
static bool removed_only_noise(Sampled signal, const double *filtered, size_t first,
                               double cutoff) {
    const size_t edge = (size_t)(1 / cutoff);
    double largest = 0, squares = 0, count = 0;
    for (size_t k = first + edge; k + edge < signal.count; k++) {
        const double removed = fabs(signal.value[k] - filtered[k]);
        largest = fmax(largest, removed);
        squares += removed * removed;
        count++;
    }
    return largest * largest * count <= 36 * squares;
}

static Status filter_noise(Sampled signal, size_t first, const Power *power, double floor_density,
                           Pool *pool, Smoothed *smoothed, Error *error) {
    double *filtered = POOL_NEW(pool, double, signal.count);
    TRY(pool_check(pool, error));
    const double content = content_below(power, floor_density, 1);
    const double cap =
        HIGHEST_HARMONIC * fmax(smoothed->frequency, content_below(power, floor_density, 0.6));
    const bool is_capped =
        content > cap && content_below(power, floor_density, 1 - WEAK_SHARE) < cap;
    double cutoff = fmax(2 * (is_capped ? cap : content), 4 * smoothed->frequency);
    while (cutoff < HIGHEST_CUTOFF) {
        TRY(low_pass(signal, cutoff, filtered, error));
        if (!is_capped || removed_only_noise(signal, filtered, first, cutoff)) {
            double density;
            TRY(density_quantile(power, cutoff, fmax(2 * cutoff, cutoff + 40 * power->width), 0.5,
                                 &density, error));
            smoothed->signal.value = filtered;
            smoothed->edge = 0.7 / cutoff;
            smoothed->noise = sqrt(fmax(density, floor_density) * cutoff);
            break;
        }
        cutoff *= 2;
    }
    return STATUS_OK;
}

Status smoothing_apply(Sampled signal, size_t first, Pool *pool, Smoothed *smoothed, Error *error) {
    const Sampled tail = sampled_from(signal, first);
    *smoothed = (Smoothed){.signal = signal};
    TRY(fourier_dominant(tail, &smoothed->frequency, error));
    const bool is_rough = roughness(tail) > 0.5;
    smoothed->is_map = is_rough && smoothed->frequency > 0.3;
    if (tail.count < SAMPLES_FOR_NOISE)
        return STATUS_OK;
    SCOPED_POOL(scratch);
    Power power;
    double floor_density, lowest_density;
    TRY(fourier_welch(tail, tail.count / 4, 1, &scratch, &power, error));
    TRY(density_quantile(&power, 0.2, 0.5, 0.5, &floor_density, error));
    TRY(density_quantile(&power, 0, 0.5, 0.1, &lowest_density, error));
    const bool is_flat = content_below(&power, floor_density, 1) < 0;
    if (is_rough)
        TRY(is_predictable(tail, is_flat, &smoothed->is_map, error));
    if (smoothed->is_map)
        return STATUS_OK;
    /* A floor that is far from level is a coarsely sampled signal's own spectrum, not noise. */
    if (!is_flat && power.count >= 40 && lowest_density < 0.6 * LOWEST_TENTH * floor_density)
        floor_density = lowest_density / LOWEST_TENTH;
    if (!is_flat)
        TRY(raise_to_plateau(&power, smoothed->frequency, &floor_density, error));
    smoothed->noise = sqrt(floor_density / 2);
    smoothed->is_noise = is_flat;
    return smoothed->is_noise
               ? STATUS_OK
               : filter_noise(signal, first, &power, floor_density, pool, smoothed, error);
}

Status smoothing_turns(const Smoothed *smoothed, double swing, Pool *pool, Turns *turns,
                       Error *error) {
    const Sampled signal = smoothed->signal;
    TRY(turns_find(signal, fmax(swing, 6 * smoothed->noise), smoothed->is_map, pool, turns, error));
    const double last = (double)(signal.count - 1) - smoothed->edge;
    while (turns->count > 0 && turns->at[turns->count - 1].place > last)
        turns->count--;
    for (; turns->count > 0 && turns->at->place < smoothed->edge; turns->count--)
        turns->at++;
    return STATUS_OK;
}
