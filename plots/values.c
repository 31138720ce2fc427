#include "plots/values.h"

#include <math.h>
#include <string.h>

#include "plots/chart.h"
#include "plots/modal_figures.h"

Status values_read_list(Result *result, const char *name, size_t count, Pool *pool,
                        const double **values, Error *error) {
    ResultArray array = {0};
    if (result_has_array(result, name))
        TRY(result_read_array(result, name, pool, &array, error));
    *values = array.count == count && !array.is_complex ? array.values : NULL;
    return STATUS_OK;
}

typedef struct {
    const Sheet *sheet;
    Result *result;
    Snapshots data; /* as far as figures need it */
    Pool *pool;
} Stored;

/* A `count` of 0 takes an array of any size but 0. */
static Status need(const Stored *stored, const char *name, size_t count, ResultArray *array,
                   Error *error) {
    *array = (ResultArray){0};
    if (result_has_array(stored->result, name))
        TRY(result_read_array(stored->result, name, stored->pool, array, error));
    if (array->count == 0 || (count > 0 && array->count != count))
        return BAD_INPUT(error,
                         "the result has no spectrum to draw: its array '%s' is missing or "
                         "of the wrong size. ibfsi-info says what it holds",
                         name);
    return STATUS_OK;
}

static Status draw_pod(Stored *stored, Error *error) {
    ResultArray kept, all, time, coefficients;
    TRY(need(stored, "energy_fraction", 0, &kept, error));
    TRY(need(stored, "spectrum", 0, &all, error));
    TRY(need(stored, "time", 0, &time, error));
    TRY(need(stored, "coefficients", kept.count * time.count, &coefficients, error));
    const double first = all.values[0];
    for (size_t k = 0; k < all.count; k++)
        all.values[k] = kept.values[0] * pow(all.values[k] / first, 2);
    const Pod pod = {.rank = size_min(kept.count, all.count),
                     .spectrum_count = all.count,
                     .energy_fraction = all.values,
                     .coefficients = {.rows = time.count,
                                      .columns = kept.count,
                                      .stride = time.count,
                                      .is_complex = coefficients.is_complex,
                                      .values = coefficients.values}};
    stored->data.count = time.count;
    stored->data.time = time.values;
    return pod_figure(stored->sheet, &stored->data, &pod, error);
}

static Status draw_dmd(Stored *stored, Error *error) {
    ResultArray frequency, growth, residual, share, margin;
    TRY(need(stored, "frequency", 0, &frequency, error));
    const size_t count = frequency.count;
    TRY(need(stored, "growth_rate", count, &growth, error));
    TRY(need(stored, "residual", count, &residual, error));
    TRY(need(stored, "energy_share", count, &share, error));
    TRY(need(stored, "growth_rate_margin", count, &margin, error));
    const Dmd dmd = {.count = count, .modes = POOL_NEW(stored->pool, DmdMode, count)};
    TRY(pool_check(stored->pool, error));
    for (size_t k = 0; k < count; k++)
        dmd.modes[k] = (DmdMode){.frequency = frequency.values[k],
                                 .growth_rate = growth.values[k],
                                 .residual = residual.values[k],
                                 .share = share.values[k],
                                 .growth_margin = margin.values[k]};
    return dmd_figure(stored->sheet, &stored->data, &dmd, error);
}

static Status draw_spod(Stored *stored, Error *error) {
    ResultArray frequency, energy, bounds;
    TRY(need(stored, "spectrum_frequency", 0, &frequency, error));
    TRY(need(stored, "spectrum", 0, &energy, error));
    const size_t rank = (energy.count - 1) / frequency.count + 1;
    TRY(need(stored, "spectrum", rank * frequency.count, &energy, error));
    TRY(need(stored, "spectrum_bounds", 2 * energy.count, &bounds, error));
    const Spod spod = {.rank = rank,
                       .bins = frequency.count,
                       .frequency = frequency.values,
                       .energy = energy.values};
    return spod_figure(stored->sheet, &stored->data, &spod, bounds.values, error);
}

static Status draw_eigenvalues(Stored *stored, Error *error) {
    ResultArray frequency, growth;
    TRY(need(stored, "frequency", 0, &frequency, error));
    const size_t count = frequency.count;
    TRY(need(stored, "growth_rate", count, &growth, error));
    double *stable = POOL_NEW(stored->pool, double, count), ends[2] = {0, 0};
    TRY(pool_check(stored->pool, error));
    for (size_t k = 0; k < count; k++) {
        stable[k] = growth.values[k] <= 0 ? growth.values[k] : NAN;
        growth.values[k] = growth.values[k] > 0 ? growth.values[k] : NAN;
        ends[0] = fmin(ends[0], frequency.values[k]);
        ends[1] = fmax(ends[1], frequency.values[k]);
    }
    const double room = ends[1] > ends[0] ? 0.05 * (ends[1] - ends[0]) : 1;
    const double across[] = {ends[0] - room, ends[1] + room}, zero[] = {0, 0};
    const Curve curves[] = {
        {2, across, zero, .style = CURVE_DASHED, .colour = COLOUR_GREY},
        {count, frequency.values, stable, .label = "stable", .style = CURVE_POINTS},
        {count, frequency.values, growth.values, .label = "unstable", .style = CURVE_POINTS}};
    const Panel panel = {.x = {modal_frequency_label(&stored->data), false, across[0], across[1]},
                         .y = {.label = "Growth rate"},
                         .curves = curves,
                         .curve_count = 3};
    return chart_draw_on(stored->sheet, &panel, 1, 1, error);
}

Status values_draw(const Sheet *sheet, Result *result, Error *error) {
    static const struct {
        const char *kind;
        Status (*draw)(Stored *stored, Error *error);
    } figures[] = {{"pod", draw_pod}, {"dmd", draw_dmd}, {"spod", draw_spod}};
    SCOPED_POOL(pool);
    const char *kind = result_text(result, "kind"), *unit = result_text(result, "time_unit");
    Stored stored = {sheet, result, {.per_sample = unit && strcmp(unit, "sample") == 0}, &pool};
    for (size_t k = 0; kind && k < sizeof figures / sizeof *figures; k++)
        if (strcmp(kind, figures[k].kind) == 0)
            return figures[k].draw(&stored, error);
    return draw_eigenvalues(&stored, error);
}

Status values_draw_singular(const Sheet *sheet, Result *result, Error *error) {
    SCOPED_POOL(pool);
    const char *kind = result_text(result, "kind");
    if (!kind || strcmp(kind, "pod") != 0)
        return BAD_INPUT(error, "only a result of ibfsi-pod has a spectrum of singular values. "
                                "Leave out --singular-values");
    const Stored stored = {.result = result, .pool = &pool};
    ResultArray kept, all;
    TRY(need(&stored, "singular_values", 0, &kept, error));
    TRY(need(&stored, "spectrum", 0, &all, error));
    return pod_singular_figure(sheet, all.values, all.count, size_min(kept.count, all.count),
                               error);
}
