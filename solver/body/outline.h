/* A shape as a row of evenly spaced markers. */
#ifndef IBFSI_SOLVER_BODY_OUTLINE_H
#define IBFSI_SOLVER_BODY_OUTLINE_H

#include "solver/case.h"

typedef struct {
    size_t count;
    Vec *points;
    double *length; /* the arc length that each point stands for */
    double *arc;    /* from the first point */
    bool closed;    /* then it runs counter-clockwise */
    /* Of the true shape, not of the markers' polygon. An open one has no area, and its centroid
     * is that of its line. The polar moment is about the centroid. */
    double area, polar_moment;
    Vec centroid;
    double size; /* the longer side of the box around it */
} Outline;

/* A polygon or a polyline, resampled with its corners kept. */
Status outline_from_points(Outline *outline, Pool *pool, const Vec *points, size_t count,
                           bool closed, double spacing, Error *error);
Status outline_from_shape(Outline *outline, Pool *pool, const ShapeSpec *shape, double spacing,
                          Error *error);

#endif
