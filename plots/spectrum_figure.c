#include "plots/spectrum_figure.h"

#include <math.h>

#include "plots/chart.h"

/* The density axis spans this ratio, and the frequency axis ends where the density falls below. */
static const double DEPTH = 1e-8, VISIBLE = 1e-5;

/* A spike at the start is left to run off the panel. */
static Axis signal_axis(const char *label, Sampled signal, const Spectrum *spectrum) {
    const Sampled later = sampled_from(signal, signal.count / 200 + 1);
    const Moments m = moments_of(later.value, later.count);
    const double low = fmin(m.low, spectrum->raw.low), high = fmax(m.high, spectrum->raw.high);
    return (Axis){
        .label = label, .low = low - 0.05 * (high - low), .high = high + 0.05 * (high - low)};
}

static size_t visible_bins(const Spectrum *spectrum, double tallest) {
    size_t count = spectrum->bins;
    while (count > 1 && spectrum->density[count - 1] < VISIBLE * tallest)
        count--;
    double highest = 0;
    for (size_t k = 0; k < spectrum->peak_count; k++)
        highest = fmax(highest, spectrum->peaks[k].frequency / spectrum->bin_frequency[1]);
    const double wanted =
        highest > 0 ? fmin(1.5 * (double)count, 6 * highest) : 1.5 * (double)count;
    return (size_t)fmin((double)spectrum->bins, fmax(wanted, 2.5 * highest) + 2);
}

Status spectrum_figure_draw(const Sheet *sheet, const Series *series, const Motion *motion,
                            const Spectrum *spectrum, Error *error) {
    const Sampled signal = motion->signal;
    SCOPED_POOL(scratch);
    double *time = POOL_NEW(&scratch, double, signal.count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < signal.count; k++)
        time[k] = sampled_time(signal, (double)k);
    const size_t first = signal.count - spectrum->used.count;
    const Curve history[] = {
        {.count = first + 1, .x = time, .y = signal.value, .colour = COLOUR_GREY},
        {.count = spectrum->used.count, .x = time + first, .y = spectrum->used.value, .colour = 1}};

    double frequency[PEAKS_MAX], density[PEAKS_MAX];
    for (size_t k = 0; k < spectrum->peak_count; k++) {
        frequency[k] = spectrum->peaks[k].frequency;
        density[k] = spectrum->peaks[k].density;
    }
    const Moments all = moments_of(spectrum->density, spectrum->bins);
    const size_t bins = visible_bins(spectrum, all.high);
    /* The first bin held the mean, and is empty. */
    const double lowest = fmax(moments_of(spectrum->density + 1, bins - 1).low, DEPTH * all.high);
    const Curve power[] = {{.count = bins - 1,
                            .x = spectrum->bin_frequency + 1,
                            .y = spectrum->density + 1,
                            .colour = 1},
                           {.count = spectrum->peak_count,
                            .x = frequency,
                            .y = density,
                            .style = CURVE_POINTS,
                            .colour = 2}};

    const Panel panels[] = {
        {.x = {.label = series->per_sample ? "sample" : "time"},
         .y = signal_axis(series->name, signal, spectrum),
         .curves = history,
         .curve_count = 2},
        {.x = {.label = series->per_sample ? "frequency, per sample" : "frequency",
               .high = spectrum->bin_frequency[bins - 1]},
         .y = {"power spectral density", all.high > 0, lowest, 4 * all.high},
         .curves = power,
         .curve_count = spectrum->peak_count > 0 ? 2 : 1}};
    return chart_draw_on(sheet, panels, 2, 1, error);
}
