#include "analysis/spectrum/fourier.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>
#include <string.h>

static bool is_fast(size_t length) {
    for (size_t factor = 2; factor <= 5; factor++)
        while (length % factor == 0)
            length /= factor;
    return length == 1;
}

size_t fourier_fast_length(size_t count) {
    while (count > 1 && !is_fast(count))
        count--;
    return count;
}

/* Estimated plans, unlike measured ones, give the same bits in every run. */
static Status make_plan(double *values, size_t count, double complex *bins, bool forward,
                        fftw_plan *plan, Error *error) {
    *plan = count > INT_MAX ? NULL
            : forward       ? fftw_plan_dft_r2c_1d((int)count, values, bins, FFTW_ESTIMATE)
                            : fftw_plan_dft_c2r_1d((int)count, bins, values, FFTW_ESTIMATE);
    return *plan ? STATUS_OK
                 : FAILURE(error, "cannot transform %zu samples. Use --from and --to", count);
}

static Status transform(double *values, size_t count, double complex *bins, bool forward,
                        Error *error) {
    fftw_plan plan;
    TRY(make_plan(values, count, bins, forward, &plan, error));
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return STATUS_OK;
}

Status fourier_forward(double *values, size_t count, double complex *bins, Error *error) {
    return transform(values, count, bins, true, error);
}

Status fourier_backward(double complex *bins, size_t count, double *values, Error *error) {
    return transform(values, count, bins, false, error);
}

static double hann(double share) {
    return 0.5 - 0.5 * cos(2 * M_PI * share);
}

/* The mean is weighted as the samples are, so that none of it leaks into the first bins. */
static void taper(const double *values, const double *window, size_t count, double *tapered) {
    double mean = 0;
    for (size_t k = 0; k < count; k++)
        mean += window[k] * (values[k] - values[0]);
    mean = values[0] + mean / (0.5 * (double)count);
    for (size_t k = 0; k < count; k++)
        tapered[k] = window[k] * (values[k] - mean);
}

Status fourier_welch(Sampled signal, size_t segment, size_t padding, Pool *pool, Power *power,
                     Error *error) {
    size_t length = segment * padding;
    while (!is_fast(length) || length % 2)
        length++;
    const size_t spare = signal.count - segment, bins = length / 2 + 1;
    const size_t segments = 1 + (2 * spare + segment - 1) / segment;
    *power = (Power){bins, 1 / (double)length, segments, POOL_NEW(pool, double, bins)};
    TRY(pool_check(pool, error));
    SCOPED_POOL(scratch);
    double *window = POOL_NEW(&scratch, double, segment);
    double complex *bin = POOL_NEW(&scratch, double complex, bins);
    double *tapered = (double *)bin;
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < segment; k++)
        window[k] = hann(((double)k + 0.5) / (double)segment);
    fftw_plan plan;
    TRY(make_plan(tapered, length, bin, true, &plan, error));
    const double scale = 2 / (0.375 * (double)segment * (double)segments);
    for (size_t s = 0; s < segments; s++) {
        memset(bin, 0, bins * sizeof *bin);
        taper(signal.value + (s ? s * spare / (segments - 1) : 0), window, segment, tapered);
        fftw_execute(plan);
        for (size_t k = 0; k < bins; k++)
            power->density[k] += scale * creal(bin[k] * conj(bin[k]));
    }
    fftw_destroy_plan(plan);
    power->density[0] /= 2;
    power->density[bins - 1] /= 2;
    return STATUS_OK;
}

/* With the two end bins, which have no mirror image to add, on the scale of the others. */
static double height(const Power *power, size_t k) {
    return (k == 0 || k + 1 == power->count ? 2 : 1) * power->density[k];
}

double power_peak(const Power *power, double low, double high) {
    const size_t last = (size_t)fmin(ceil(high / power->width), (double)power->count - 1);
    size_t top = (size_t)fmax(1, fmin(floor(low / power->width), (double)last));
    for (size_t k = top; k <= last; k++)
        top = height(power, k) > height(power, top) ? k : top;
    if (top + 1 == power->count)
        return 0.5;
    const double left = log(height(power, top) / height(power, top - 1));
    const double right = log(height(power, top) / height(power, top + 1));
    const bool is_summit = left >= 0 && right >= 0 && isnormal(left + right);
    return ((double)top + (is_summit ? 0.5 * (left - right) / (left + right) : 0)) * power->width;
}

Status fourier_dominant(Sampled signal, double *frequency, Error *error) {
    SCOPED_POOL(scratch);
    Power power;
    TRY(fourier_welch(signal, signal.count, 2, &scratch, &power, error));
    *frequency = power_peak(&power, 0, 0.5);
    return STATUS_OK;
}

static double complex coefficient(Sampled signal, double mean, double frequency, double first,
                                  double length) {
    double complex sum = 0;
    for (size_t k = (size_t)ceil(first); (double)k <= first + length && k < signal.count; k++)
        sum += hann(((double)k - first) / length) * (signal.value[k] - mean) *
               cexp(-2 * M_PI * I * frequency * (double)k);
    return sum;
}

/* A Hann window of two or more whole periods is blind to all other harmonics. So the phase in
 * such a window at the signal's start equals that at its end only at the true frequency. */
double fourier_lock(Sampled signal, double frequency, size_t cycles) {
    const double span = (double)(signal.count - 1), guess = frequency;
    const double periods = span * frequency / (double)cycles;
    if (periods < 2.4 || frequency > 0.4)
        return frequency;
    const double mean = moments_of(signal.value, signal.count).mean;
    for (int pass = 0; pass < 3; pass++) {
        const double length = fmax(2, floor(periods / 2)) * (double)cycles / frequency;
        const double complex early = coefficient(signal, mean, frequency, 0, length);
        const double complex late = coefficient(signal, mean, frequency, span - length, length);
        frequency += carg(late * conj(early)) / (2 * M_PI * (span - length));
        if (!(fabs(frequency - guess) * span < 0.25))
            return guess;
    }
    return frequency;
}
