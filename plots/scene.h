/* A panel that shows a field, with bodies on it. */
#ifndef IBFSI_PLOTS_SCENE_H
#define IBFSI_PLOTS_SCENE_H

#include "plots/raster.h"

/* What the user asked to see. All zeros asks for the usual. */
typedef struct {
    const char *field;
    size_t slice; /* from 0 */
    Window window;
    Range colours;
} View;

/* What the panels of one figure share. */
typedef struct {
    View view;
    Window usual;  /* in the grid's own coordinates, for the axes that the view leaves open */
    size_t pixels; /* across */
} Stage;

/* `guide` is the snapshot whose wake sets the usual window. */
Status scene_set_stage(Snapshot guide, const View *view, size_t pixels, Stage *stage, Error *error);
/* Axes and an image, or a curve for a field of one row. The colour bar gets only its label. */
Status scene_start(const Stage *stage, Snapshot snapshot, Vec shift, Pool *pool, Panel *panel,
                   Error *error);
/* Gives the panels one colour bar that suits them all. */
Status scene_colour(const Stage *stage, Panel *panels, size_t count, Error *error);
/* Labels the axes only along the bottom and the left of a table of panels, and the colour bars only
 * down its right. Where each row has one colour scale, it keeps one bar. */
void scene_share_labels(Panel *panels, size_t count, size_t columns, bool one_scale);
/* Gives `look` the points of an outline, [points, 2], and closes a closed one. */
Status scene_trace(const LayoutBody *body, const double *points, Pool *pool, Curve *look,
                   Error *error);
/* A body as it looks on a field: filled if closed, else a heavy line. */
Curve scene_body_look(const LayoutBody *body);
/* The positions of a body that can move; else null. */
const Part *scene_moving_part(const Layout *layout, size_t body);

#endif
