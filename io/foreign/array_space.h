/* Where the values of an array lie in space. */
#ifndef IBFSI_IO_FOREIGN_ARRAY_SPACE_H
#define IBFSI_IO_FOREIGN_ARRAY_SPACE_H

#include "io/foreign/view.h"

typedef struct {
    /* For each axis of the view: its coordinates, rising, or null; and whether the file has them
     * falling. */
    double *along[PART_RANK_MAX];
    bool falls[PART_RANK_MAX];
    size_t axis_of[3]; /* the axes that are x, y and z, or SIZE_MAX */
    /* A plane has one axis for y, one for x, and maybe one for a few components. */
    bool is_plane, has_coordinates;
    size_t order[3]; /* the plane's axes as [component,] y, x */
} Space;

/* From the coordinates in the file; without any, a matrix is a plane of counted nodes. */
Status space_find(Store *store, const View *view, Space *space, Error *error);
/* Turns a view that has the same axes as the one above to the plane's order and directions. */
void space_arrange(const Space *space, View *view);
/* True if the file has vectors x and y that fit the view's axes. */
bool space_fits_vectors(const Store *store, const View *view);
/* The trapezoidal rule's weight for each row of the arranged view. False without coordinates. */
bool space_weigh(const Space *space, const View *arranged, double *weights);

#endif
