/* Curves on labelled axes. Every text is shown as it is; none is read as markup or as a command. */
#ifndef IBFSI_PLOTS_CHART_H
#define IBFSI_PLOTS_CHART_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

typedef enum {
    CURVE_LINE,
    CURVE_DASHED,
    CURVE_POINTS,
    CURVE_DOTS, /* small points, for clouds */
    CURVE_LINE_POINTS,
    CURVE_STEMS,
    CURVE_BAND /* shades between low and high; y is unused */
} CurveStyle;

typedef struct {
    size_t count;
    const double *x, *y;      /* NaN breaks a line */
    const double *low, *high; /* a band's edges, or error bars on points; else null */
    const char *label;        /* null keeps it out of the key */
    CurveStyle style;
    int colour; /* from 1 in the palette; 0 takes the next one; -1 is grey, for guides */
} Curve;

typedef struct {
    const char *label;
    bool logarithmic;
    double low, high; /* equal values let the data choose */
} Axis;

typedef struct {
    const char *title;
    Axis x, y;
    bool equal_axes;
    const Curve *curves;
    size_t curve_count;
} Panel;

/* Call before long work: refuses an unknown extension, a missing folder or a missing gnuplot. */
Status chart_check(const char *path, Error *error);
/* Panels fill `columns` columns, row by row. The extension picks PNG, SVG or PDF. */
Status chart_draw(const char *path, const Panel *panels, size_t count, size_t columns,
                  Error *error);

#endif
