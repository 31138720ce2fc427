#include "plots/marks.h"

#include <math.h>

#include "plots/lettering.h"
#include "plots/thin.h"

/* The colours of Okabe & Ito (2008), which colour-blind readers can tell apart. */
static const char *const PALETTE[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};
static const int POINT_TYPES[] = {7, 5, 9, 13, 11, 6, 4};
enum { PALETTE_SIZE = sizeof PALETTE / sizeof *PALETTE };

/* A plot command as it is being written. */
typedef struct {
    Gnuplot *gnuplot;
    const Scale *x, *y;
    size_t clauses;
} Plot;

static FILE *start_clause(Plot *plot, const char *name) {
    FILE *script = plot->gnuplot->script;
    fprintf(script, "%s\"%s\" ", plot->clauses++ ? ", \\\n     " : "plot ", name);
    return script;
}

static Status write_image(Plot *plot, const Image *image, Error *error) {
    FILE *file;
    const char *name;
    TRY(gnuplot_open_data(plot->gnuplot, ".float32", &file, &name, error));
    fwrite(image->values, sizeof(float), image->nx * image->ny, file);
    TRY(gnuplot_close_data(plot->gnuplot, file, error));
    const double dx = (plot->x->high - plot->x->low) / (double)image->nx;
    const double dy = (plot->y->high - plot->y->low) / (double)image->ny;
    fprintf(start_clause(plot, name),
            "binary array=(%zu,%zu) format=\"%%float32\" dx=%.15g dy=%.15g origin=(%.15g,%.15g) "
            "with image notitle",
            image->nx, image->ny, dx, dy, plot->x->low + dx / 2, plot->y->low + dy / 2);
    return STATUS_OK;
}

/* Returns how many points it wrote. An empty line breaks the curve. */
static size_t write_points(const Plot *plot, const Curve *curve, const bool *keep, FILE *file) {
    size_t written = 0;
    bool broken = false;
    for (size_t k = 0; k < curve->count; k++) {
        if (!keep[k])
            continue;
        if (!thin_can_draw(curve, k, plot->x, plot->y)) {
            broken = written > 0;
            continue;
        }
        fprintf(file, "%s%.15g", broken ? "\n" : "", curve->x[k]);
        if (curve->style != CURVE_BAND)
            fprintf(file, " %.15g", curve->y[k]);
        if (curve->low && curve->high) {
            const bool off_axis = plot->y->logarithmic && curve->low[k] <= 0;
            fprintf(file, " %.15g %.15g", off_axis ? plot->y->low : curve->low[k], curve->high[k]);
        }
        fputc('\n', file);
        broken = false;
        written++;
    }
    return written;
}

static void write_style(const Curve *curve, CurveStyle style, int colour, FILE *script) {
    const int place = colour > 0 ? colour - 1 : 0;
    const int point = POINT_TYPES[place % PALETTE_SIZE], dash = 1 + place / PALETTE_SIZE % 5;
    const double size = curve->count > 60 ? 0.25 : 0.4;
    switch (style) {
    case CURVE_LINE:
        fprintf(script, "with lines lw %g dt %d", colour == COLOUR_GREY ? 0.7 : 1, dash);
        break;
    case CURVE_DASHED:
        fputs("with lines lw 1 dt (10,10)", script);
        break;
    case CURVE_POINTS:
        fprintf(script, "with %s lw 0.7 pt %d ps %g*point",
                curve->low && curve->high ? "yerrorbars" : "points", point, size);
        break;
    case CURVE_DOTS:
        fputs("with points lw 0.3 pt 7 ps 0.13*point", script);
        break;
    case CURVE_LINE_POINTS:
        fprintf(script, "with linespoints lw 0.8 pt %d ps %g*point", point, size);
        break;
    case CURVE_STEMS:
        fputs("with impulses lw 0.9", script);
        break;
    case CURVE_BAND:
        fputs("using 1:2:3 with filledcurves fs transparent solid 0.25 noborder", script);
        break;
    case CURVE_THICK:
    case CURVE_EDGED:
        fputs("with lines lw 2", script);
        break;
    case CURVE_FILLED:
        fputs("with filledcurves closed fs solid 1 noborder", script);
        break;
    }
}

static void write_colour(const Curve *curve, int colour, FILE *script) {
    if (colour == COLOUR_SHADE)
        fprintf(script, " lc palette cb %.15g", curve->shade);
    else if (colour > 0)
        fprintf(script, " lc rgb \"%s\"", PALETTE[(colour - 1) % PALETTE_SIZE]);
    else
        fprintf(script, " lc rgb \"%s\"", colour == COLOUR_BLACK ? "#000000" : "#8c8c8c");
}

static void write_clause(Plot *plot, const char *name, const Curve *curve, CurveStyle style,
                         const char *label) {
    FILE *script = start_clause(plot, name);
    write_style(curve, style, curve->colour, script);
    write_colour(curve, curve->colour, script);
    if (label)
        fprintf(script, " title %s", gnuplot_text(plot->gnuplot, label));
    else
        fputs(" notitle", script);
}

static Status write_curve(Plot *plot, const Curve *curve, Error *error) {
    SCOPED_POOL(scratch);
    bool *keep = POOL_NEW(&scratch, bool, curve->count);
    TRY(pool_check(&scratch, error));
    TRY(thin_curve(curve, plot->x, plot->y, keep, error));
    FILE *file;
    const char *name;
    TRY(gnuplot_open_data(plot->gnuplot, ".txt", &file, &name, error));
    const size_t written = write_points(plot, curve, keep, file);
    TRY(gnuplot_close_data(plot->gnuplot, file, error));
    if (written == 0)
        return STATUS_OK;
    const bool stems = curve->style == CURVE_STEMS;
    const bool lone = written == 1 && curve->style == CURVE_LINE;
    const bool bars = curve->style == CURVE_LINE_POINTS && curve->low && curve->high;
    if (curve->style == CURVE_EDGED)
        fputs("with lines lw 3.2 lc rgb \"#ffffff\" notitle", start_clause(plot, name));
    if (stems || bars)
        write_clause(plot, name, curve, curve->style, NULL);
    write_clause(plot, name, curve, stems || bars || lone ? CURVE_POINTS : curve->style,
                 curve->label);
    return STATUS_OK;
}

Status marks_write(Gnuplot *gnuplot, const Panel *panel, const Scale *x, const Scale *y,
                   double label_width, Error *error) {
    Plot plot = {gnuplot, x, y, 0};
    if (panel->image.values)
        TRY(write_image(&plot, &panel->image, error));
    int colours_used = 0;
    for (size_t k = 0; k < panel->curve_count; k++) {
        Curve curve = panel->curves[k];
        curve.colour = curve.colour ? curve.colour : ++colours_used;
        curve.label = lettering_shortened(&gnuplot->pool, curve.label, label_width);
        TRY(write_curve(&plot, &curve, error));
    }
    fputs(plot.clauses ? "\n" : "plot NaN notitle\n", gnuplot->script);
    return STATUS_OK;
}
