#include "plots/stress_figure.h"

#include "plots/chart.h"

Status stress_figure_draw(const Sheet *sheet, const char *title, const StressProfile *raw,
                          const StressProfile *filtered, Error *error) {
    static const char *const labels[STRESS_COLUMNS] = {
        [STRESS_NORMAL] = "normal stress",  [STRESS_TANGENTIAL] = "tangential stress",
        [STRESS_CP] = "Cp, outer side",     [STRESS_CF] = "Cf, outer side",
        [STRESS_MOMENT] = "bending moment", [STRESS_ENERGY] = "strain energy per length"};
    Curve curves[STRESS_COLUMNS][2];
    Panel panels[STRESS_COLUMNS];
    size_t count = 0;
    for (int c = STRESS_NORMAL; c < STRESS_COLUMNS; c++) {
        if (!raw->column[c])
            continue;
        const bool filters = c < STRESS_MOMENT;
        const Curve line = {.count = raw->points,
                            .x = raw->column[STRESS_S],
                            .y = filtered->column[c],
                            .colour = 1};
        curves[c][0] = curves[c][1] = line;
        curves[c][0].y = raw->column[c];
        curves[c][0].colour = -1;
        curves[c][0].label = count == 0 ? "raw" : NULL;
        curves[c][1].label = count == 0 ? "filtered" : NULL;
        panels[count] = (Panel){.title = count == 0 ? title : NULL,
                                .x.label = "arc length s",
                                .y.label = labels[c],
                                .curves = curves[c] + !filters,
                                .curve_count = filters ? 2 : 1};
        count++;
    }
    return chart_draw_on(sheet, panels, count, 2, error);
}
