/* The area that each node of nested or stretched grids stands for. */
#ifndef IBFSI_ANALYSIS_MODAL_AREA_H
#define IBFSI_ANALYSIS_MODAL_AREA_H

#include "core/layout.h"

/* [0] is x and [1] is y. Edges may be infinite. */
typedef struct {
    double low[2], high[2];
} Rectangle;

/* The part of one grid that counts: inside `window` and outside the finer grids. */
typedef struct {
    const LayoutGrid *grid;
    Rectangle window;
    size_t hole_count;
    Rectangle *holes;
} Cover;

/* Only the grids that are `chosen` make holes in later ones. */
Status area_cover(const Layout *layout, const bool *chosen, size_t grid, Rectangle window,
                  Pool *pool, Cover *cover, Error *error);
/* A node's cell reaches halfway to its neighbours and ends at the grid's border, which makes the
 * sum over nodes the trapezoid rule. Nodes are counted in C order. */
double area_of_node(const Cover *cover, size_t node);
bool area_window_has_node(const Cover *cover, size_t node);

#endif
