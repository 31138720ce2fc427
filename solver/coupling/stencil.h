/* A marker's rows of the interpolation matrix E, on a staggered grid: u(i, j) lies at (i, j + 1/2)
 * and v(i, j) at (i + 1/2, j), in cells from the grid's lower left corner. */
#ifndef IBFSI_SOLVER_COUPLING_STENCIL_H
#define IBFSI_SOLVER_COUPLING_STENCIL_H

#include "solver/coupling/delta.h"

/* The weights along one axis, from index `first`. */
typedef struct {
    int first;
    double weight[DELTA_WIDTH_MAX + 1];
} Taps;

typedef struct {
    Vec at; /* in cells */
    int width;
    Taps taps[2][2]; /* [component u or v][axis x or y]; a weight is the product of the two axes' */
} Stencil;

void stencil_place(Stencil *stencil, const Delta *delta, Vec at);

#endif
