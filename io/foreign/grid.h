/* Rectilinear grids in lists of points, and quadrature on them. */
#ifndef IBFSI_IO_FOREIGN_GRID_H
#define IBFSI_IO_FOREIGN_GRID_H

#include "core/layout.h"

/* True if the points, in any order, are different nodes of one grid and fill most of it.
 * Point k is at x[k * stride], y[k * stride]. */
bool grid_find(const double *x, const double *y, size_t stride, size_t points, Pool *pool,
               LayoutGrid *grid);
/* The index of the node at (x, y), in [ny, nx], or SIZE_MAX if there is none. */
size_t grid_node(const LayoutGrid *grid, double x, double y);
/* 0, 1, 2 ... Null if there is no memory. */
double *grid_counting(Pool *pool, size_t count);
/* The trapezoidal rule's weight for node k of an axis. */
double grid_width(const double *axis, size_t count, size_t k);
/* 1 if the values rise, -1 if they fall, else 0. */
int grid_direction(const double *axis, size_t count);

#endif
