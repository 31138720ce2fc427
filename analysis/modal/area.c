#include "analysis/modal/area.h"

#include <math.h>

/* What is left of a covered cell by rounding, as a share of the cell. */
static const double SLIVER = 1e-9;

/* The interval from halfway before node `from` to halfway after node `to`, whichever way the
 * coordinates run. A single line of nodes has unit thickness. */
static void set_side(Rectangle *box, int axis, const double *at, size_t count, size_t from,
                     size_t to) {
    const double start = count == 1 ? at[0] - 0.5 : (at[from] + at[from ? from - 1 : 0]) / 2;
    const double end = count == 1 ? at[0] + 0.5 : (at[to] + at[to + 1 < count ? to + 1 : to]) / 2;
    box->low[axis] = fmin(start, end);
    box->high[axis] = fmax(start, end);
}

static Rectangle extent(const LayoutGrid *grid) {
    Rectangle box;
    set_side(&box, 0, grid->x, grid->nx, 0, grid->nx - 1);
    set_side(&box, 1, grid->y, grid->ny, 0, grid->ny - 1);
    return box;
}

static Rectangle overlap(Rectangle a, Rectangle b) {
    for (int axis = 0; axis < 2; axis++) {
        a.low[axis] = fmax(a.low[axis], b.low[axis]);
        a.high[axis] = fmax(a.low[axis], fmin(a.high[axis], b.high[axis]));
    }
    return a;
}

static double area(Rectangle box) {
    return (box.high[0] - box.low[0]) * (box.high[1] - box.low[1]);
}

/* The area of `box` outside all the holes, by inclusion and exclusion. */
static double area_outside(Rectangle box, const Rectangle *holes, size_t count) {
    double left = area(box);
    for (size_t k = 0; k < count && left > 0; k++)
        left -= area_outside(overlap(box, holes[k]), holes, k);
    return left;
}

Status area_cover(const Layout *layout, const bool *chosen, size_t grid, Rectangle window,
                  Pool *pool, Cover *cover, Error *error) {
    *cover = (Cover){&layout->grids[grid], window, 0, POOL_NEW(pool, Rectangle, grid)};
    TRY(pool_check(pool, error));
    for (size_t k = grid; k-- > 0;) {
        const Rectangle hole = extent(&layout->grids[k]);
        if (chosen[k] && area_outside(hole, cover->holes, cover->hole_count) > SLIVER * area(hole))
            cover->holes[cover->hole_count++] = hole;
    }
    return STATUS_OK;
}

double area_of_node(const Cover *cover, size_t node) {
    const LayoutGrid *grid = cover->grid;
    const size_t i = node % grid->nx, j = node / grid->nx;
    Rectangle cell;
    set_side(&cell, 0, grid->x, grid->nx, i, i);
    set_side(&cell, 1, grid->y, grid->ny, j, j);
    const double left = area_outside(overlap(cell, cover->window), cover->holes, cover->hole_count);
    return left > SLIVER * area(cell) ? left : 0;
}

bool area_window_has_node(const Cover *cover, size_t node) {
    const LayoutGrid *grid = cover->grid;
    const double at[2] = {grid->x[node % grid->nx], grid->y[node / grid->nx]};
    const Rectangle whole = extent(grid);
    for (int axis = 0; axis < 2; axis++) {
        const double margin = SLIVER * (whole.high[axis] - whole.low[axis]);
        if (at[axis] < cover->window.low[axis] - margin ||
            at[axis] > cover->window.high[axis] + margin)
            return false;
    }
    return true;
}
