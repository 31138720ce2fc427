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

/* A value for each mode, with those beyond the rank in grey. */
static Status rank_panel(const char *label, const double *values, size_t count, size_t rank,
                         Pool *pool, Panel *panel, Error *error) {
    double *number = POOL_NEW(pool, double, count);
    Curve *curves = POOL_NEW(pool, Curve, 2);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++)
        number[k] = (double)k + 1;
    const size_t rest = count - rank;
    curves[0] = (Curve){rank, number, values, .label = rest ? "kept" : NULL, .style = CURVE_POINTS};
    curves[1] = (Curve){rest,
                        number + rank,
                        values + rank,
                        .label = "left out",
                        .style = CURVE_POINTS,
                        .colour = COLOUR_GREY};
    *panel = (Panel){.x = {.label = "Mode", .high = (double)count + 1},
                     .y = {.label = label, .logarithmic = true},
                     .curves = curves,
                     .curve_count = rest ? 2 : 1};
    return STATUS_OK;
}

Status pod_figure(const Sheet *sheet, const Snapshots *data, const Pod *pod, Error *error) {
    SCOPED_POOL(pool);
    const size_t count = size_min(pod->spectrum_count, pod->rank + SPECTRUM_BEYOND);
    const size_t shown = size_min(pod->rank, SERIES_SHOWN);
    Curve series[SERIES_SHOWN];
    Panel panels[2];
    TRY(list_series(data, pod, shown, &pool, series, error));
    TRY(rank_panel("Share of the energy", pod->energy_fraction, count, pod->rank, &pool, panels,
                   error));
    panels[1] = (Panel){
        .x = {.label = data->per_sample ? "Sample" : "Time"},
        .y = {.label = pod->coefficients.is_complex ? "Coefficient, real part" : "Coefficient"},
        .curves = series,
        .curve_count = shown};
    return chart_draw_on(sheet, panels, 2, 2, error);
}

Status pod_singular_figure(const Sheet *sheet, const double *values, size_t count, size_t rank,
                           Error *error) {
    SCOPED_POOL(pool);
    Panel panel;
    TRY(rank_panel("Singular value", values, count, rank, &pool, &panel, error));
    return chart_draw_on(sheet, &panel, 1, 1, error);
}
