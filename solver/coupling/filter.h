/* The stress filter W of Goza (2018, equation 2.17) for one body: spread the markers' forces,
 * divide by the spread arc length, and interpolate back. It keeps the total force to rounding.
 * Only neighbours along the outline share, so the two sides of a thin body do not mix. */
#ifndef IBFSI_SOLVER_COUPLING_FILTER_H
#define IBFSI_SOLVER_COUPLING_FILTER_H

#include "solver/coupling/stencil.h"

typedef struct {
    size_t points, reach; /* a marker shares with `reach` neighbours on each side */
    bool closed;
    const double *length; /* [points]: arc lengths */
    double *share;        /* [points, 2 components, 2 reach + 1] */
} Filter;

/* `spacing` is the grid's, and `width` the stencils'. Keeps `length`. */
Status filter_init(Filter *filter, Pool *pool, size_t points, bool closed, const double *length,
                   double spacing, int width, Error *error);
/* The marker in place k of marker j's neighbourhood, or `points` if there is none. */
size_t filter_neighbour(const Filter *filter, size_t j, size_t k);
void filter_place(Filter *filter, const Stencil *stencils);
/* Both are forces on markers, that is, stresses times arc lengths. */
void filter_apply(const Filter *filter, const Vec *force, Vec *filtered);

#endif
