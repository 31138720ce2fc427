#include "plots/lyapunov_figure.h"

#include <math.h>

#include "plots/chart.h"

/* From zero to the estimate, without the wild swings of its first few checks. */
static Axis exponent_axis(const Lyapunov *result) {
    const size_t skipped = result->running.count / 20;
    const Moments m = moments_of(result->running.value + skipped, result->running.count - skipped);
    const double low = fmin(0, fmin(m.low, result->low)),
                 high = fmax(0, fmax(m.high, result->high));
    const double margin = 0.1 * (high - low);
    return (Axis){"Lyapunov exponent", false, low < 0 ? low - margin : 0, high + margin};
}

Status lyapunov_figure_draw(const Sheet *sheet, const Lyapunov *result, bool per_sample,
                            Error *error) {
    const Trace running = result->running, divergence = result->divergence, fit = result->fit;
    const double ends[] = {result->used.start, running.time[running.count - 1]};
    const double low[] = {result->low, result->low}, high[] = {result->high, result->high};
    const Curve wolf[] = {{.count = 2,
                           .x = ends,
                           .low = low,
                           .high = high,
                           .label = "95 % range",
                           .style = CURVE_BAND,
                           .colour = 1},
                          {.count = running.count,
                           .x = running.time,
                           .y = running.value,
                           .label = "estimate",
                           .colour = 1}};
    size_t shown = 1;
    while (shown < divergence.count && divergence.time[shown] <= 3 * fit.time[1])
        shown++;
    const Curve rosenstein[] = {{.count = shown,
                                 .x = divergence.time,
                                 .y = divergence.value,
                                 .label = "neighbours",
                                 .colour = 1},
                                {.count = 2,
                                 .x = fit.time,
                                 .y = fit.value,
                                 .label = "fit",
                                 .style = CURVE_THICK,
                                 .colour = 2}};
    const Panel panels[] = {
        {.title = "Wolf's method",
         .x = {.label = per_sample ? "sample" : "time"},
         .y = exponent_axis(result),
         .curves = wolf,
         .curve_count = 2},
        {.title = "Rosenstein's method",
         .x = {.label = per_sample ? "samples since pairing" : "time since pairing"},
         .y = {.label = "mean of ln(distance)"},
         .curves = rosenstein,
         .curve_count = 2}};
    return chart_draw_on(sheet, panels, 2, 2, error);
}
