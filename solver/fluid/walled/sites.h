/* Where the unknowns of one quantity lie on the staggered grid, and how it goes on past each side.
 * Everything is told axis by axis. All arrays have one shape, with a rim of ghosts: along an axis
 * of n cells, indexes run from -1 to n + 1. Cell k lies between faces k and k + 1. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_SITES_H
#define IBFSI_SOLVER_FLUID_WALLED_SITES_H

#include <stdbool.h>

#include "solver/case.h"

typedef ptrdiff_t Index;

/* How a quantity is reflected in a side. */
enum { ODD = -1, WRAPPED = 0, EVEN = 1 };

typedef struct {
    Index cells;
    bool on_faces;
    int parity[2];     /* at the low and the high end */
    Index first, last; /* the unknowns; first - 1 and last are ghosts, or faces on a side */
} Line;

typedef struct {
    Line line[AXES];
    Index step[AXES]; /* in memory; 1 along x */
} Sites;

/* The indexes low <= k < high. All zeros is empty. */
typedef struct {
    Index low[AXES], high[AXES];
} Region;

/* The unknown that an index anywhere along a line stands for, and the factor on it. */
typedef struct {
    Index index;
    double sign;
} Folded;

Line line_make(Index cells, bool on_faces, int low_parity, int high_parity);
Folded line_fold(const Line *line, Index index);

static inline bool line_wraps(const Line *line) {
    return line->parity[0] == WRAPPED;
}

Sites sites_make(const Line line[AXES]);
/* Zeros. The pointer is to index 0 on every axis, and null if the pool refuses. */
double *sites_array(const Sites *sites, Pool *pool);
/* The array's doubles start at array - sites_lead. */
size_t sites_lead(const Sites *sites);
size_t sites_size(const Sites *sites);
Region sites_all(const Sites *sites);
/* Stops at a side, and takes the whole of an axis along which it would wrap. */
Region sites_widen(const Sites *sites, Region region, Index margin);
/* Sets the ghosts at those ends of one axis that the region reaches. */
void sites_reflect_axis(const Sites *sites, double *array, Region region, int axis);
void sites_reflect(const Sites *sites, double *array, Region region);
/* Zeroes the region and the ring around it. */
void sites_clear(const Sites *sites, double *array, Region region);

static inline Index region_count(Region region) {
    return (region.high[0] - region.low[0]) * (region.high[1] - region.low[1]);
}

Region region_union(Region a, Region b);
/* How many of these threads are worth waking. No result depends on it. */
int sites_threads(const Sites *sites, Region region, int threads);

#endif
