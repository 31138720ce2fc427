#include "plots/scene.h"

static Range shown(Range asked, Range usual, double shift) {
    return asked.low != asked.high ? asked : (Range){usual.low + shift, usual.high + shift};
}

Status scene_set_stage(Snapshot guide, const View *view, size_t pixels, Stage *stage,
                       Error *error) {
    SCOPED_POOL(scratch);
    LayeredField field;
    /* Nested grids get the same window whichever field is drawn. */
    const bool nested = guide.source->layout.grid_count > 1;
    TRY(snapshot_read_field(guide, nested ? NULL : view->field, nested ? 0 : view->slice, &scratch,
                            &field, error));
    *stage = (Stage){*view, raster_usual_window(&field), pixels};
    return STATUS_OK;
}

static Status start_line(const Stage *stage, const LayeredField *field, Pool *pool, Panel *panel,
                         Error *error) {
    const Layer *layer = field->layers;
    const bool upright = layer->ny > 1;
    const Range along = upright ? stage->view.window.y : stage->view.window.x;
    const Curve line = {.count = layer->nx * layer->ny,
                        .x = upright ? layer->y : layer->x,
                        .y = layer->values,
                        .style = layer->nx * layer->ny > 30 ? CURVE_LINE : CURVE_LINE_POINTS};
    const char *name = upright ? "y" : "x";
    *panel = (Panel){.x = {field->has_grid ? name : "point", false, along.low, along.high},
                     .y = {field->name, false, stage->view.colours.low, stage->view.colours.high},
                     .curves = pool_copy(pool, &line, 1, sizeof line),
                     .curve_count = 1};
    return pool_check(pool, error);
}

Status scene_start(const Stage *stage, Snapshot snapshot, Vec shift, Pool *pool, Panel *panel,
                   Error *error) {
    LayeredField field;
    TRY(snapshot_read_field(snapshot, stage->view.field, stage->view.slice, pool, &field, error));
    if (field.layers->nx < 2 || field.layers->ny < 2)
        return start_line(stage, &field, pool, panel, error);
    const Range x = shown(stage->view.window.x, stage->usual.x, shift.x);
    const Range y = shown(stage->view.window.y, stage->usual.y, shift.y);
    const double aspect = (y.high - y.low) / (x.high - x.low);
    /* An array's rows and columns have no lengths to keep. */
    const bool equal = field.has_grid || (aspect > 0.2 && aspect < 2);
    if (equal && !(aspect > 1e-3 && aspect < 1e3))
        return BAD_INPUT(error,
                         "a window of %g by %g is too narrow for equal axes. Choose another "
                         "with --x-range and --y-range",
                         x.high - x.low, y.high - y.low);
    *panel = (Panel){.x = {field.has_grid ? "x" : "column", false, x.low, x.high},
                     .y = {field.has_grid ? "y" : "row", false, y.low, y.high},
                     .equal_axes = equal,
                     .colours.label = field.name};
    const double shape = equal ? aspect : 0.7, across = (double)stage->pixels / fmax(shape, 1);
    const Window on_grid = {{x.low - shift.x, x.high - shift.x},
                            {y.low - shift.y, y.high - shift.y}};
    return raster_paint(&field, on_grid, (size_t)across + 2, (size_t)(across * shape) + 2, pool,
                        &panel->image, error);
}

Status scene_colour(const Stage *stage, Panel *panels, size_t count, Error *error) {
    if (!panels->image.values)
        return STATUS_OK;
    SCOPED_POOL(scratch);
    Image *images = POOL_NEW(&scratch, Image, count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++)
        images[k] = panels[k].image;
    ColourBar bar;
    TRY(raster_choose_colours(panels->colours.label, stage->view.colours, images, count, &bar,
                              error));
    for (size_t k = 0; k < count; k++)
        panels[k].colours = bar;
    return STATUS_OK;
}

void scene_share_labels(Panel *panels, size_t count, size_t columns, bool one_scale) {
    for (size_t k = 0; columns > 0 && k < count; k++) {
        if (k + columns < count)
            panels[k].x.label = NULL;
        if (k % columns > 0)
            panels[k].y.label = NULL;
        if (k % columns + 1 < columns) {
            panels[k].colours.label = NULL;
            panels[k].colours.hidden = one_scale;
        }
    }
}

Status scene_trace(const LayoutBody *body, const double *points, Pool *pool, Curve *look,
                   Error *error) {
    const size_t count = points && body->points > 0 ? body->points + body->closed : 0;
    double *x = POOL_NEW(pool, double, count), *y = POOL_NEW(pool, double, count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        x[k] = points[2 * (k % body->points)];
        y[k] = points[2 * (k % body->points) + 1];
    }
    look->count = count;
    look->x = x;
    look->y = y;
    return STATUS_OK;
}

Curve scene_body_look(const LayoutBody *body) {
    return (Curve){.style = body->closed ? CURVE_FILLED : CURVE_THICK, .colour = COLOUR_BLACK};
}

const Part *scene_moving_part(const Layout *layout, size_t body) {
    if (layout->bodies[body].type == BODY_FIXED)
        return NULL;
    return layout_find(layout, PART_BODY, body, "position");
}
