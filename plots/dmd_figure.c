#include <math.h>

#include "plots/chart.h"
#include "plots/modal_figures.h"

/* Modes with a larger residual are drawn in grey. */
static const double TRUSTED_RESIDUAL = 0.1;
/* Weaker modes than this against the strongest would only stretch the axis. */
static const double FAINTEST = 1e-16;

enum { FREQUENCY, SHARE, GROWTH, LOW, HIGH, QUANTITIES };

/* One column for each quantity, of the modes that are trusted or of the others. */
static Status tabulate(const Dmd *dmd, bool trusted, Pool *pool, Matrix *table, Error *error) {
    TRY(matrix_new(dmd->count, QUANTITIES, false, pool, table, error));
    table->rows = 0;
    for (size_t k = 0; k < dmd->count; k++) {
        const DmdMode *mode = &dmd->modes[k];
        if ((mode->residual <= TRUSTED_RESIDUAL) != trusted ||
            mode->share < FAINTEST * dmd->modes[0].share)
            continue;
        const double margin = isfinite(mode->growth_margin) ? mode->growth_margin : 0;
        const double row[QUANTITIES] = {mode->frequency, mode->share, mode->growth_rate,
                                        mode->growth_rate - margin, mode->growth_rate + margin};
        for (size_t q = 0; q < QUANTITIES; q++)
            *matrix_at(*table, table->rows, q) = row[q];
        table->rows++;
    }
    return STATUS_OK;
}

Status dmd_figure(const Sheet *sheet, const Snapshots *data, const Dmd *dmd, Error *error) {
    SCOPED_POOL(pool);
    Curve shares[2], growths[2];
    size_t count = 0;
    for (int trusted = 1; trusted >= 0; trusted--) {
        Matrix table;
        TRY(tabulate(dmd, trusted, &pool, &table, error));
        if (table.rows == 0)
            continue;
        shares[count] = growths[count] = (Curve){
            .count = table.rows,
            .x = matrix_at(table, 0, FREQUENCY),
            .y = matrix_at(table, 0, SHARE),
            .label = pool_format(&pool, "residual %s %g", trusted ? "≤" : ">", TRUSTED_RESIDUAL),
            .style = CURVE_STEMS,
            .colour = trusted ? 1 : COLOUR_GREY};
        Curve *growth = &growths[count++];
        growth->style = CURVE_POINTS;
        growth->y = matrix_at(table, 0, GROWTH);
        growth->low = trusted ? matrix_at(table, 0, LOW) : NULL;
        growth->high = trusted ? matrix_at(table, 0, HIGH) : NULL;
    }
    TRY(pool_check(&pool, error));
    const Axis frequency = {.label = modal_frequency_label(data)};
    const Panel panels[] = {
        {.x = frequency,
         .y = {.label = "Share of the energy", .logarithmic = true},
         .curves = shares,
         .curve_count = count},
        {.x = frequency,
         .y = {.label = data->per_sample ? "Growth rate (per sample)" : "Growth rate"},
         .curves = growths,
         .curve_count = count}};
    return chart_draw_on(sheet, panels, 2, 2, error);
}
