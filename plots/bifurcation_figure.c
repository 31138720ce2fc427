#include "plots/bifurcation_figure.h"

#include <math.h>
#include <string.h>

enum { REGIMES = REGIME_TRANSIENT + 1, PANELS_MAX = 24, CROWD = 500, MANY_RUNS = 120 };
/* As in Goza (2018), figure 8.3: an aperiodic run shows every peak with this share of the energy.
 */
static const double MAIN_PEAK_SHARE = 0.2;

static double abscissa(const Diagram *diagram, double parameter) {
    return diagram->inverse ? 1 / parameter : parameter;
}

static const char *parameter_label(const Diagram *diagram, Pool *pool) {
    return pool_format(pool, "%s%s", diagram->inverse ? "1 / " : "", diagram->parameter_name);
}

static const char *rate_label(const Diagram *diagram, Pool *pool) {
    return pool_format(pool, "rate of %s", diagram->signal_name);
}

static const char *section_label(const Diagram *diagram, Pool *pool) {
    return diagram->records_rate ? rate_label(diagram, pool) : diagram->signal_name;
}

static int regime_colour(Regime regime) {
    static const int colours[REGIMES] = {COLOUR_BLACK, 1, 2, COLOUR_GREY};
    return colours[regime];
}

/* Stores a run's ordinates and returns how many there are. */
static size_t ordinates(const Attractor *attractor, DiagramFigure figure, double *y) {
    size_t count = 0;
    for (size_t k = 0; figure == FIGURE_DIAGRAM && k < attractor->section.count; k++)
        y[count++] = attractor->section.value[k];
    for (size_t k = 0; figure == FIGURE_FREQUENCY && k < attractor->peak_count; k++)
        if (k == 0 ||
            (attractor->regime == REGIME_APERIODIC && attractor->peaks[k].share >= MAIN_PEAK_SHARE))
            y[count++] = attractor->peaks[k].frequency;
    return count;
}

/* The points of one regime, or of one group. */
static Status gather(const Diagram *diagram, DiagramFigure figure, size_t which, Pool *pool,
                     Curve *curve, Error *error) {
    const bool by_group = diagram->group_count > 1;
    size_t room = 0;
    for (size_t r = 0; r < diagram->run_count; r++)
        room += diagram->runs[r].attractor.section.count + PEAKS_MAX;
    double *x = POOL_NEW(pool, double, room), *y = POOL_NEW(pool, double, room);
    TRY(pool_check(pool, error));
    size_t count = 0;
    for (size_t r = 0; r < diagram->run_count; r++) {
        const DiagramRun *run = &diagram->runs[r];
        if ((by_group ? run->group : (size_t)run->attractor.regime) != which)
            continue;
        for (size_t k = ordinates(&run->attractor, figure, y + count); k > 0; k--)
            x[count++] = abscissa(diagram, run->parameter);
    }
    const bool is_cloud = !by_group && which == REGIME_APERIODIC && count > CROWD;
    *curve =
        (Curve){.count = count,
                .x = x,
                .y = y,
                .label = by_group ? diagram->groups[which] : regime_name((Regime)which),
                .style = is_cloud || diagram->run_count > MANY_RUNS ? CURVE_DOTS : CURVE_POINTS,
                .colour = by_group ? (int)which + 1 : regime_colour((Regime)which)};
    return STATUS_OK;
}

static Status place_underlay(const Diagram *diagram, const Curve *given, Pool *pool, Curve *curve,
                             Error *error) {
    double *x = POOL_NEW(pool, double, given->count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < given->count; k++)
        x[k] = abscissa(diagram, given->x[k]);
    *curve = *given;
    curve->x = x;
    return STATUS_OK;
}

static Status draw_against_parameter(const Sheet *sheet, const Diagram *diagram,
                                     DiagramFigure figure, Error *error) {
    SCOPED_POOL(scratch);
    const size_t sets = diagram->group_count > 1 ? diagram->group_count : REGIMES;
    Curve *curves = POOL_NEW(&scratch, Curve, diagram->underlay_count + sets);
    Panel panel = {.x.label = parameter_label(diagram, &scratch),
                   .y.label = figure == FIGURE_DIAGRAM ? section_label(diagram, &scratch)
                              : diagram->per_sample    ? "peak frequency, per sample"
                                                       : "peak frequency",
                   .curves = curves};
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; figure == FIGURE_DIAGRAM && k < diagram->underlay_count; k++)
        TRY(place_underlay(diagram, &diagram->underlay[k], &scratch, &curves[panel.curve_count++],
                           error));
    for (size_t k = 0; k < sets; k++) {
        TRY(gather(diagram, figure, k, &scratch, &curves[panel.curve_count], error));
        panel.curve_count += curves[panel.curve_count].count > 0;
    }
    if (panel.curve_count == 0)
        return BAD_INPUT(error, "there is nothing to draw: no run %s",
                         figure == FIGURE_DIAGRAM ? "meets the section" : "oscillates");
    return chart_draw_on(sheet, &panel, 1, 1, error);
}

/* A long name does not fit over each panel, and heads the sheet instead. */
static bool has_short_name(const Diagram *diagram) {
    return strlen(diagram->parameter_name) <= 4;
}

static const char *run_title(const Diagram *diagram, const DiagramRun *run, Pool *pool) {
    const Attractor *a = &run->attractor;
    const char *name = has_short_name(diagram) ? parameter_label(diagram, pool) : NULL;
    /* A precision of 0 prints nothing for a period of 0. */
    return pool_format(pool, "%s%s%.4g: %s%.0zu", name ? name : "", name ? " = " : "",
                       abscissa(diagram, run->parameter),
                       a->period > 0 ? "period-" : regime_name(a->regime), a->period);
}

/* Panels share their ranges, so that sizes can be compared and a cycle's dust stays one point. */
static void widen(Axis *axis, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++) {
        axis->low = fmin(axis->low, values[k]);
        axis->high = fmax(axis->high, values[k]);
    }
}

static Axis with_margin(Axis axis) {
    const double margin = 0.06 * (axis.high - axis.low);
    return margin > 0 ? (Axis){axis.label, false, axis.low - margin, axis.high + margin}
                      : (Axis){.label = axis.label};
}

static Curve run_curve(const Attractor *a, DiagramFigure figure) {
    const Section s = a->section;
    Curve curve = {.colour = regime_colour(a->regime), .style = CURVE_POINTS};
    if (figure == FIGURE_PORTRAITS) {
        curve.count = a->portrait.count;
        curve.x = a->portrait.value;
        curve.y = a->portrait.rate;
        curve.style = curve.count > 1 ? CURVE_LINE : CURVE_POINTS;
    } else {
        const size_t shift = a->regime == REGIME_STEADY || s.count < s.stride ? 0 : s.stride;
        curve.count = s.count - shift;
        curve.x = s.value;
        curve.y = s.value + shift;
        curve.style = a->regime == REGIME_APERIODIC && s.count > 100 ? CURVE_DOTS : CURVE_POINTS;
    }
    return curve;
}

static Status draw_each_run(const Sheet *sheet, const Diagram *diagram, DiagramFigure figure,
                            Error *error) {
    const size_t count = diagram->run_count;
    if (count > PANELS_MAX)
        return BAD_INPUT(error,
                         "this figure has a panel for each run, and room for %d, not %zu. "
                         "Name fewer files",
                         PANELS_MAX, count);
    SCOPED_POOL(scratch);
    const bool is_map = figure == FIGURE_RETURNS;
    const char *name = is_map ? section_label(diagram, &scratch) : diagram->signal_name;
    Axis x = {name, false, INFINITY, -INFINITY}, y = x;
    y.label = is_map ? "at the next return" : rate_label(diagram, &scratch);
    Curve curves[PANELS_MAX][2];
    for (size_t r = 0; r < count; r++) {
        const Curve curve = curves[r][1] = run_curve(&diagram->runs[r].attractor, figure);
        widen(&x, curve.x, curve.count);
        widen(is_map ? &x : &y, curve.y, curve.count);
    }
    x = with_margin(x);
    y = is_map ? (Axis){y.label, false, x.low, x.high} : with_margin(y);
    const double diagonal[] = {x.low, x.high};
    const bool has_guide = is_map && x.low < x.high;
    Panel panels[PANELS_MAX];
    for (size_t r = 0; r < count; r++) {
        curves[r][0] = (Curve){2, diagonal, diagonal, .style = CURVE_DASHED, .colour = COLOUR_GREY};
        panels[r] = (Panel){run_title(diagram, &diagram->runs[r], &scratch), x, y,
                            .curves = curves[r] + !has_guide, .curve_count = has_guide ? 2 : 1};
    }
    Sheet titled = *sheet;
    if (!titled.title && !has_short_name(diagram))
        titled.title = parameter_label(diagram, &scratch);
    TRY(pool_check(&scratch, error));
    return chart_draw_on(&titled, panels, count, count == 1 ? 1 : count <= 4 ? 2 : 3, error);
}

Status bifurcation_figure_draw(const Sheet *sheet, const Diagram *diagram, DiagramFigure figure,
                               Error *error) {
    return figure == FIGURE_DIAGRAM || figure == FIGURE_FREQUENCY
               ? draw_against_parameter(sheet, diagram, figure, error)
               : draw_each_run(sheet, diagram, figure, error);
}
