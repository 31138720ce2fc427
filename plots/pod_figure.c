#include "plots/chart.h"
#include "plots/modal_figures.h"

enum { SERIES_SHOWN = 4, SPECTRUM_BEYOND = 20 };

static Status list_series(const Snapshots *data, const Pod *pod, size_t count, Pool *pool,
                          Curve *curves, Error *error) {
    Matrix real;
    TRY(matrix_clone(matrix_columns(pod->coefficients, 0, count), false, pool, &real, error));
    for (size_t k = 0; k < count; k++)
        curves[k] = (Curve){.count = data->count,
                            .x = data->time,
                            .y = matrix_at(real, 0, k),
                            .label = pool_format(pool, "%zu", k + 1),
                            .style = k < 2 ? CURVE_LINE : CURVE_DASHED};
    return pool_check(pool, error);
}

Status pod_figure(const Sheet *sheet, const Snapshots *data, const Pod *pod, Error *error) {
    SCOPED_POOL(pool);
    const size_t count = size_min(pod->spectrum_count, pod->rank + SPECTRUM_BEYOND);
    const size_t shown = size_min(pod->rank, SERIES_SHOWN), rest = count - pod->rank;
    double *number = POOL_NEW(&pool, double, count);
    Curve series[SERIES_SHOWN];
    TRY(list_series(data, pod, shown, &pool, series, error));
    for (size_t k = 0; k < count; k++)
        number[k] = (double)k + 1;
    const Curve spectrum[] = {{.count = pod->rank,
                               .x = number,
                               .y = pod->energy_fraction,
                               .label = rest ? "kept" : NULL,
                               .style = CURVE_POINTS},
                              {.count = rest,
                               .x = number + pod->rank,
                               .y = pod->energy_fraction + pod->rank,
                               .label = "left out",
                               .style = CURVE_POINTS,
                               .colour = COLOUR_GREY}};
    const Panel panels[] = {
        {.x = {.label = "Mode", .high = (double)count + 1},
         .y = {.label = "Share of the energy", .logarithmic = true},
         .curves = spectrum,
         .curve_count = rest ? 2 : 1},
        {.x = {.label = data->per_sample ? "Sample" : "Time"},
         .y = {.label = pod->coefficients.is_complex ? "Coefficient, real part" : "Coefficient"},
         .curves = series,
         .curve_count = shown}};
    return chart_draw_on(sheet, panels, 2, 2, error);
}
