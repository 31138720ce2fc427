/* The one place that starts gnuplot. A script and its data are written to a private folder and
 * gnuplot runs there, with no shell; so the script names no file but its own. The figure reaches
 * its path only when it is whole. */
#ifndef IBFSI_PLOTS_GNUPLOT_H
#define IBFSI_PLOTS_GNUPLOT_H

#include <stdio.h>

#include "core/pool.h"
#include "plots/sheet.h"

#define GNUPLOT_SCRIPT "figure.gp"

enum { FONT_POINTS = 9 };

typedef struct {
    FILE *script;
    Pool pool; /* lasts as long as the script */
    Sheet sheet;
    const struct Format *format;
    const char *folder;
    size_t data_files;
} Gnuplot;

/* Removes its folder when its scope ends, by any path. */
#define SCOPED_GNUPLOT(name) __attribute__((cleanup(gnuplot_release))) Gnuplot name = {0}

/* Refuses an unknown extension, a folder that cannot be written, and a missing gnuplot. */
Status gnuplot_check(const char *path, Error *error);
Status gnuplot_check_program(Error *error);
bool gnuplot_is_animated(const char *path);
/* Pixels to the point in the images of a figure with this path. */
double gnuplot_resolution(const char *path);

Status gnuplot_begin(Gnuplot *gnuplot, const Sheet *sheet, Error *error);
/* Sets the terminal and the output. Lengths are in points. */
void gnuplot_set_size(Gnuplot *gnuplot, double width, double height);
/* Any bytes as a string of the script that shows them as they are, with "noenhanced" after it. */
const char *gnuplot_text(Gnuplot *gnuplot, const char *text);
/* A new data file, and its name in the script. */
Status gnuplot_open_data(Gnuplot *gnuplot, const char *extension, FILE **file, const char **name,
                         Error *error);
Status gnuplot_close_data(const Gnuplot *gnuplot, FILE *file, Error *error);
/* Runs the script and delivers the figure. */
Status gnuplot_finish(Gnuplot *gnuplot, Error *error);
void gnuplot_release(Gnuplot *gnuplot);

#endif
