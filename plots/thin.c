#include "plots/thin.h"

#include <math.h>

/* Columns and rows across a panel: finer than a page's width at 300 dots to the inch. */
enum { CELLS = 2000, SHORT_CURVE = 4 * CELLS };

/* From 0 to CELLS + 1; those two stand for everything beyond the edges. */
static size_t cell(const Scale *scale, double value) {
    return (size_t)fmin(fmax(scale_place(scale, value) * CELLS + 1, 0), CELLS + 1);
}

bool thin_can_draw(const Curve *curve, size_t k, const Scale *x, const Scale *y) {
    if (!isfinite(scale_place(x, curve->x[k])))
        return false;
    if (curve->style == CURVE_BAND)
        return isfinite(curve->low[k]) && isfinite(scale_place(y, curve->high[k]));
    return isfinite(scale_place(y, curve->y[k]));
}

/* Of each run of points in one column, a line needs the first, the last and the two extremes. */
static void thin_line(const Curve *curve, const Scale *x, const Scale *y, bool *keep) {
    const double *low = curve->style == CURVE_BAND ? curve->low : curve->y;
    const double *high = curve->style == CURVE_BAND ? curve->high : curve->y;
    for (size_t first = 0, end; first < curve->count; first = end) {
        end = first + 1;
        keep[first] = true;
        if (!thin_can_draw(curve, first, x, y))
            continue;
        const size_t column = cell(x, curve->x[first]);
        size_t least = first, most = first;
        for (; end < curve->count && thin_can_draw(curve, end, x, y) &&
               cell(x, curve->x[end]) == column;
             end++) {
            least = low[end] < low[least] ? end : least;
            most = high[end] > high[most] ? end : most;
        }
        keep[least] = keep[most] = keep[end - 1] = true;
    }
}

/* A cloud needs one point in each cell. */
static Status thin_cloud(const Curve *curve, const Scale *x, const Scale *y, bool *keep,
                         Error *error) {
    SCOPED_POOL(scratch);
    bool *taken = POOL_NEW(&scratch, bool, (CELLS + 2) * (CELLS + 2));
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < curve->count; k++) {
        if (!thin_can_draw(curve, k, x, y))
            continue;
        bool *place = &taken[cell(y, curve->y[k]) * (CELLS + 2) + cell(x, curve->x[k])];
        keep[k] = !*place || curve->low;
        *place = true;
    }
    return STATUS_OK;
}

Status thin_curve(const Curve *curve, const Scale *x, const Scale *y, bool *keep, Error *error) {
    if (curve->count <= SHORT_CURVE) {
        for (size_t k = 0; k < curve->count; k++)
            keep[k] = true;
        return STATUS_OK;
    }
    if (curve->style == CURVE_POINTS || curve->style == CURVE_DOTS)
        return thin_cloud(curve, x, y, keep, error);
    thin_line(curve, x, y, keep);
    return STATUS_OK;
}
