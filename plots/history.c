#include "plots/history.h"

#include <string.h>

#include "plots/scale.h"

enum { BODIES_SHOWN = 4, FEW_POINTS = 30 };

/* "tip_y" of "flag/tip_y". */
static const char *quantity_of(const char *signal) {
    const char *slash = strrchr(signal, '/');
    return slash ? slash + 1 : signal;
}

size_t history_usual_signals(const char *const *signals, size_t count, const char **chosen) {
    static const char *const telling[HISTORY_USUAL_MAX / BODIES_SHOWN] = {"tip_y", "y", "angle",
                                                                          "cd", "cl"};
    size_t found = 0;
    for (size_t q = 0; q < sizeof telling / sizeof *telling; q++)
        for (size_t k = 0, bodies = 0; k < count && bodies < BODIES_SHOWN; k++)
            if (strcmp(quantity_of(signals[k]), telling[q]) == 0) {
                chosen[found++] = signals[k];
                bodies++;
            }
    if (found == 0)
        for (; found < count && found < BODIES_SHOWN; found++)
            chosen[found] = signals[found];
    return found;
}

bool history_group(const char *const *signals, size_t count, size_t index, Trace *trace) {
    for (size_t k = 0; k < count; k++)
        if (k != index && strcmp(quantity_of(signals[k]), quantity_of(signals[index])) == 0) {
            trace->panel = quantity_of(signals[index]);
            trace->label = signals[index];
            return true;
        }
    return false;
}

static void include(Range *range, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        *range = (Range){fmin(range->low, values[k]), fmax(range->high, values[k])};
}

/* An impulsive start gives forces that would flatten all the rest. If the first hundredth of the
 * curves dwarfs what follows, the axis is fitted to what follows. */
static void leave_out_start(Panel *panel, Notes *notes) {
    Range all = {INFINITY, -INFINITY}, later = all;
    for (size_t k = 0; k < panel->curve_count; k++) {
        const Curve *curve = &panel->curves[k];
        const size_t start = curve->style == CURVE_LINE ? curve->count / 100 + 3 : 0;
        include(&all, curve->y, curve->count);
        include(&later, curve->y + start, curve->count - start);
    }
    const double span = later.high - later.low;
    if (!(span > 0 && all.high - all.low > 3 * span))
        return;
    panel->y.low = later.low - 0.1 * span;
    panel->y.high = later.high + 0.1 * span;
    notes_add(notes, "%s reaches %.3g at its start, beyond the axis", panel->y.label,
              all.high - later.high > later.low - all.low ? all.high : all.low);
}

static void note_unshown(const Trace *trace, Notes *notes) {
    size_t count = 0;
    for (size_t k = 0; k < trace->series.count; k++)
        count += trace->series.value[k] <= 0;
    if (count > 0)
        notes_add(notes,
                  "%zu of %zu values of %s are not above 0, so a logarithmic axis leaves "
                  "them out",
                  count, trace->series.count, trace->series.name);
}

static Curve curve_of(const Trace *trace) {
    const Series *series = &trace->series;
    const CurveStyle line = series->count > FEW_POINTS ? CURVE_LINE : CURVE_LINE_POINTS;
    return (Curve){.count = series->count,
                   .x = series->time,
                   .y = series->value,
                   .label = trace->label,
                   .style = trace->is_reference ? CURVE_POINTS : line,
                   .colour = trace->colour};
}

static bool starts_panel(const Trace *traces, size_t index) {
    for (size_t k = 0; k < index; k++)
        if (strcmp(traces[k].panel, traces[index].panel) == 0)
            return false;
    return true;
}

/* Stacked panels share the time axis, and a reference that runs on longer does not stretch it. */
static Axis shared_axis(const Trace *traces, size_t count, const HistoryView *view) {
    Range range = view->window.x;
    if (range.low == range.high && !view->x_label) {
        range = (Range){INFINITY, -INFINITY};
        for (size_t k = 0; k < count; k++)
            if (!traces[k].is_reference)
                include(&range, traces[k].series.time, traces[k].series.count);
        scale_round_ends(&range.low, &range.high);
    }
    return (Axis){NULL, false, range.low, range.high};
}

Status history_draw(const Sheet *sheet, const Trace *traces, size_t count, const HistoryView *view,
                    Notes *notes, Error *error) {
    SCOPED_POOL(pool);
    Panel *panels = POOL_NEW(&pool, Panel, count);
    Curve *curves = POOL_NEW(&pool, Curve, count);
    TRY(pool_check(&pool, error));
    const Axis x = shared_axis(traces, count, view);
    const Range y = view->window.y;
    size_t used = 0;
    for (size_t first = 0; first < count; first++) {
        if (view->logarithmic)
            note_unshown(&traces[first], notes);
        if (!starts_panel(traces, first))
            continue;
        Panel *panel = &panels[used++];
        *panel = (Panel){
            .x = x, .y = {traces[first].panel, view->logarithmic, y.low, y.high}, .curves = curves};
        for (size_t k = first; k < count; k++)
            if (strcmp(traces[k].panel, traces[first].panel) == 0)
                curves[panel->curve_count++] = curve_of(&traces[k]);
        curves += panel->curve_count;
        if (y.low == y.high && !view->logarithmic && !view->x_label &&
            view->window.x.low == view->window.x.high)
            leave_out_start(panel, notes);
    }
    if (used > 0) {
        const char *time = traces->series.per_sample ? "sample" : "t";
        panels[used - 1].x.label = view->x_label ? view->x_label : time;
    }
    return chart_draw_on(sheet, panels, used, 1, error);
}
