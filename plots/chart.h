/* Curves on labelled axes. Every text is shown as it is; none is read as markup or as a command. */
#ifndef IBFSI_PLOTS_CHART_H
#define IBFSI_PLOTS_CHART_H

#include <stdbool.h>
#include <stddef.h>

#include "plots/sheet.h"

typedef enum {
    CURVE_LINE,
    CURVE_DASHED,
    CURVE_POINTS,
    CURVE_DOTS, /* small points, for clouds */
    CURVE_LINE_POINTS,
    CURVE_STEMS,
    CURVE_BAND,  /* shades between low and high; y is unused */
    CURVE_THICK, /* a heavy line, for thin bodies */
    CURVE_EDGED, /* the same with white edges, to stand out on dark colours */
    CURVE_FILLED /* a closed outline */
} CurveStyle;

enum { COLOUR_GREY = -1, COLOUR_BLACK = -2, COLOUR_SHADE = -3 };

typedef struct {
    size_t count;
    const double *x, *y;      /* NaN breaks a line */
    const double *low, *high; /* a band's edges, or error bars on points; else null */
    const char *label;        /* null keeps it out of the key */
    CurveStyle style;
    int colour;   /* from 1 in the palette; 0 takes the next one; -1 is grey, for guides */
    double shade; /* with COLOUR_SHADE, the value that the panel's colour bar gives a colour to */
} Curve;

typedef struct {
    const char *label;
    bool logarithmic;
    double low, high; /* equal values let the data choose */
} Axis;

/* Both maps suit colour-blind readers. The diverging one needs low < 0 < high. */
typedef enum { COLOURS_NONE, COLOURS_DIVERGING, COLOURS_RISING } ColourMap;

typedef struct {
    ColourMap map;
    const char *label;
    double low, high;
    bool hidden; /* a neighbour's bar stands for it */
} ColourBar;

/* Pixels that fill a panel whose axes have set ranges. Rows run upward; NaN is a gap. */
typedef struct {
    size_t nx, ny;
    const float *values;
} Image;

typedef struct {
    const char *title;
    Axis x, y;
    bool equal_axes;
    const Curve *curves;
    size_t curve_count;
    Image image; /* under the curves, if it has values; needs the colour bar */
    ColourBar colours;
} Panel;

/* Call before long work: refuses an unknown extension, a missing folder or a missing gnuplot. */
Status chart_check(const char *path, Error *error);
/* Panels fill `columns` columns, row by row. The extension picks PNG, SVG or PDF. */
Status chart_draw(const char *path, const Panel *panels, size_t count, size_t columns,
                  Error *error);
/* The same, with a say in title, size and destination. */
Status chart_draw_on(const Sheet *sheet, const Panel *panels, size_t count, size_t columns,
                     Error *error);

/* Gives frame `index` of a GIF, with its arrays in `pool`. The first frame sets the size. */
typedef Status (*FrameMaker)(void *context, size_t index, Pool *pool, Panel *panel, Error *error);
Status chart_animate(const Sheet *sheet, size_t frames, FrameMaker make, void *context,
                     Error *error);
/* As many columns as are wanted, or one on a narrow sheet. */
size_t chart_columns(const Sheet *sheet, size_t wanted);
/* The most pixels across that an image can use in one of `columns` columns. */
size_t chart_image_width(const Sheet *sheet, size_t columns);

#endif
