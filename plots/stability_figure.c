#include "plots/stability_figure.h"

/* A curve that is filled point by point. */
typedef struct {
    double *x, *y;
    Curve curve;
} Pen;

static Pen pen_take(Pool *pool, size_t room, const char *label, CurveStyle style, int colour) {
    double *x = POOL_NEW(pool, double, room), *y = POOL_NEW(pool, double, room);
    return (Pen){x, y, {.x = x, .y = y, .label = label, .style = style, .colour = colour}};
}

static void pen_add(Pen *pen, double x, double y) {
    pen->x[pen->curve.count] = x;
    pen->y[pen->curve.count++] = y;
}

static size_t keep_drawn(const Pen *pens, size_t count, Curve *curves) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        if (pens[k].curve.count > 0)
            curves[kept++] = pens[k].curve;
    return kept;
}

Status stability_draw_spectrum(const char *path, const Eigenpair *modes, size_t count,
                               Error *error) {
    SCOPED_POOL(scratch);
    Pen pens[3] = {pen_take(&scratch, 2, NULL, CURVE_DASHED, COLOUR_GREY),
                   pen_take(&scratch, count, "decays", CURVE_POINTS, 1),
                   pen_take(&scratch, count, "grows", CURVE_POINTS, 2)};
    TRY(pool_check(&scratch, error));
    double highest = 0, low = 0, high = 0;
    for (size_t k = 0; k < count; k++) {
        const double growth = creal(modes[k].value), frequency = mode_frequency(&modes[k]);
        pen_add(&pens[growth > 0 ? 2 : 1], frequency, growth);
        highest = fmax(highest, frequency);
        low = fmin(low, growth);
        high = fmax(high, growth);
    }
    const double span = highest > 0 ? highest : high - low, margin = 0.15 * (high - low);
    pen_add(pens, -0.05 * span, 0);
    pen_add(pens, 1.1 * span, 0);
    Curve curves[3];
    const Panel panel = {.x = {"frequency", false, pens->x[0], pens->x[1]},
                         .y = {"growth rate", false, low - margin, high + margin},
                         .curves = curves,
                         .curve_count = keep_drawn(pens, 3, curves)};
    return chart_draw(path, &panel, 1, 1, error);
}

/* Rounding would be all that a signal of zero shows. */
static double shown(double value) {
    return fabs(value) < 1e-9 ? 0 : value;
}

Status stability_branch_curves(const BranchLines *lines, Pool *pool, Curve *curves, size_t *count,
                               Error *error) {
    const size_t room = 3 * lines->count;
    Pen pens[BRANCH_CURVES] = {
        pen_take(pool, room, "stable equilibrium", CURVE_LINE, COLOUR_BLACK),
        pen_take(pool, room, "unstable equilibrium", CURVE_DASHED, COLOUR_BLACK),
        pen_take(pool, room, "fold", CURVE_POINTS, 5),
        pen_take(pool, room, "divergence", CURVE_POINTS, 3),
        pen_take(pool, room, "Hopf point", CURVE_POINTS, 4)};
    TRY(pool_check(pool, error));
    const Pen *last = NULL;
    for (size_t k = 0; k < lines->count; k++) {
        if (lines->kind[k] >= POINT_FOLD && lines->kind[k] <= POINT_HOPF)
            pen_add(&pens[1 + (size_t)lines->kind[k]], lines->parameter[k], shown(lines->value[k]));
        const bool goes_on = k + 1 < lines->count && lines->branch[k + 1] == lines->branch[k];
        Pen *pen = goes_on ? &pens[lines->unstable[k] > 0] : NULL;
        if (pen && pen != last) {
            if (pen->curve.count > 0)
                pen_add(pen, NAN, NAN);
            pen_add(pen, lines->parameter[k], shown(lines->value[k]));
        }
        if (pen)
            pen_add(pen, lines->parameter[k + 1], shown(lines->value[k + 1]));
        last = pen;
    }
    *count += keep_drawn(pens, BRANCH_CURVES, curves + *count);
    return STATUS_OK;
}

/* Modes far below all leading ones would squeeze those into a line. */
static double lowest_growth(const Branches *branches) {
    double low = 0, high = 0;
    for (const BranchPoint *point = branches->points; point < branches->points + branches->count;
         point++)
        if (point->mode_count > 0) {
            low = fmin(low, creal(point->modes->value));
            high = fmax(high, creal(point->modes->value));
        }
    return low - (high - low) / 2;
}

/* The leading growth rate of each branch as a line, and the others as dots. */
static Status growth_panel(const BranchFigure *figure, Pool *pool, Panel *panel, Error *error) {
    const Branches *branches = figure->branches;
    const size_t count = 3 + branches->points[branches->count - 1].branch;
    Pen *pens = POOL_NEW(pool, Pen, count);
    Curve *curves = POOL_NEW(pool, Curve, count);
    TRY(pool_check(pool, error));
    const double lowest = lowest_growth(branches);
    pens[0] = pen_take(pool, branches->count, NULL, CURVE_LINE, COLOUR_GREY);
    pens[1] = pen_take(pool, size_min(figure->listed, EIGEN_MAX) * branches->count, "other modes",
                       CURVE_POINTS, COLOUR_GREY);
    for (size_t k = 2; k < count; k++)
        pens[k] = pen_take(pool, branches->count,
                           count > 3 ? pool_format(pool, "branch %zu", k - 1) : "least stable",
                           CURVE_LINE_POINTS, (int)k - 1);
    TRY(pool_check(pool, error));
    for (const BranchPoint *point = branches->points; point < branches->points + branches->count;
         point++) {
        pen_add(pens, point->parameter, 0);
        const size_t modes = point->kind == POINT_PLAIN ? point->mode_count : 0;
        for (size_t k = 0;
             k < size_min(modes, figure->listed) && creal(point->modes[k].value) >= lowest; k++)
            pen_add(&pens[k > 0 ? 1 : 2 + point->branch], point->parameter,
                    creal(point->modes[k].value));
    }
    *panel = (Panel){.x.label = figure->lines.key,
                     .y.label = "growth rate",
                     .curves = curves,
                     .curve_count = keep_drawn(pens, count, curves)};
    return STATUS_OK;
}

static bool spans_a_decade(const double *values, size_t count) {
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        low = fmin(low, values[k]);
        high = fmax(high, values[k]);
    }
    return low > 0 && high >= 10 * low;
}

static Status boundary_panel(const BranchFigure *figure, bool of_frequency, Pool *pool,
                             Panel *panel, Error *error) {
    const size_t count = figure->branches->boundary_count;
    Pen pens[2] = {pen_take(pool, count, "Hopf point", CURVE_LINE_POINTS, 4),
                   pen_take(pool, count, "another mode grows", CURVE_POINTS, 2)};
    Curve *curves = POOL_NEW(pool, Curve, 2);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        const BoundaryPoint point = figure->branches->boundary[k];
        for (size_t pen = 0; pen <= (point.unstable > 0); pen++)
            pen_add(&pens[pen], point.second, of_frequency ? point.frequency : point.parameter);
    }
    *panel = (Panel){
        .x = {figure->second_key, spans_a_decade(pens->x, count), 0, 0},
        .y = {of_frequency ? "frequency" : figure->lines.key, spans_a_decade(pens->y, count), 0, 0},
        .curves = curves,
        .curve_count = keep_drawn(pens, 2, curves)};
    return STATUS_OK;
}

Status stability_draw_branches(const char *path, const BranchFigure *figure, Error *error) {
    SCOPED_POOL(scratch);
    Curve curves[BRANCH_CURVES];
    Panel panels[4] = {
        {.x.label = figure->lines.key, .y.label = figure->lines.signal, .curves = curves}};
    TRY(stability_branch_curves(&figure->lines, &scratch, curves, &panels->curve_count, error));
    TRY(growth_panel(figure, &scratch, &panels[1], error));
    const size_t count = figure->branches->boundary_count > 0 ? 4 : 2;
    for (size_t k = 2; k < count; k++)
        TRY(boundary_panel(figure, k == 3, &scratch, &panels[k], error));
    return chart_draw(path, panels, count, count / 2, error);
}
