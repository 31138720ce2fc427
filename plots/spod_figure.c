#include <math.h>

#include "plots/chart.h"
#include "plots/modal_figures.h"

enum { ORDERS_SHOWN = 5 };
/* Lower energies than this against the peak are rounding, and would only stretch the axis. */
static const double FAINTEST = 1e-14;

/* Leaves gaps where a curve is too faint. */
static const double *visible(const double *energy, size_t count, double peak, Pool *pool) {
    double *copy = pool_copy(pool, energy, count, sizeof *energy);
    for (size_t k = 0; copy && k < count; k++)
        if (copy[k] < FAINTEST * peak)
            copy[k] = NAN;
    return copy;
}

Status spod_figure(const Sheet *sheet, const Snapshots *data, const Spod *spod,
                   const double *bounds, Error *error) {
    SCOPED_POOL(pool);
    const size_t bins = spod->bins, shown = size_min(spod->rank, ORDERS_SHOWN);
    double peak = 0;
    for (size_t bin = 0; bin < bins; bin++)
        peak = fmax(peak, spod->energy[bin]);
    Curve curves[ORDERS_SHOWN + 1] = {
        {.count = bins,
         .x = spod->frequency,
         .low = visible(bounds, bins, peak, &pool),
         .high = visible(bounds + spod->rank * bins, bins, peak, &pool),
         .label = "95 % bounds",
         .style = CURVE_BAND,
         .colour = 1}};
    for (size_t k = 0; k < shown; k++)
        curves[k + 1] = (Curve){.count = bins,
                                .x = spod->frequency,
                                .y = visible(spod->energy + k * bins, bins, peak, &pool),
                                .label = pool_format(&pool, "mode %zu", k + 1),
                                .colour = (int)k + 1};
    TRY(pool_check(&pool, error));
    const Panel panel = {.x = {.label = modal_frequency_label(data)},
                         .y = {.label = "Energy per unit frequency", .logarithmic = true},
                         .curves = curves,
                         .curve_count = shown + 1};
    return chart_draw_on(sheet, &panel, 1, 1, error);
}
