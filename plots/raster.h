/* Turns a field on nested grids into one image, and chooses its window and its colours. */
#ifndef IBFSI_PLOTS_RASTER_H
#define IBFSI_PLOTS_RASTER_H

#include "plots/chart.h"
#include "plots/snapshot.h"
#include "solver/case.h"

typedef struct {
    Range x, y;
} Window;

/* All of a single grid. Of nested ones, the finest and the near wake, on whichever side it lies. */
Window raster_usual_window(const LayeredField *field);
/* Each pixel takes its value from the finest layer that holds it, by bilinear interpolation. */
Status raster_paint(const LayeredField *field, Window window, size_t nx, size_t ny, Pool *pool,
                    Image *image, Error *error);
/* A bar that suits all of these images. `range` is the user's; equal ends leave it open. */
Status raster_choose_colours(const char *name, Range range, const Image *images, size_t count,
                             ColourBar *bar, Error *error);

#endif
