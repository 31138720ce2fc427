/* Takes from a source what a figure needs: one field of one snapshot, on every grid. */
#ifndef IBFSI_PLOTS_SNAPSHOT_H
#define IBFSI_PLOTS_SNAPSHOT_H

#include "analysis/source.h"
#include "core/vector.h"

typedef struct {
    Source *source;
    size_t index;
    bool imaginary; /* which part of complex values */
} Snapshot;

typedef struct {
    size_t nx, ny;
    const double *x, *y;  /* rising or falling */
    const double *values; /* [ny, nx]; NaN in gaps */
} Layer;

typedef struct {
    const char *name;
    Layer *layers; /* the finest first */
    size_t layer_count;
    bool has_grid; /* else x and y count an array's columns and rows, from 0 */
} LayeredField;

/* Data with no time count their samples from 0. */
double snapshot_time(Snapshot snapshot);
Status snapshot_read_part(Snapshot snapshot, const Part *part, Pool *pool, double **values,
                          Error *error);
/* A null name takes the vorticity of a flow, and otherwise the first field. Vorticity and speed
 * come from u and v if they are not stored. `slice`, from 0, picks a plane of a larger array. */
Status snapshot_read_field(Snapshot snapshot, const char *name, size_t slice, Pool *pool,
                           LayeredField *field, Error *error);
/* How far a grid that follows a body has moved; zero for other grids and for a null source. */
Status snapshot_read_shift(Snapshot snapshot, Vec *shift, Error *error);
/* Where a body's points are: its rest shape if the snapshot does not say, or has no source. */
Status snapshot_read_shape(Snapshot snapshot, const Layout *layout, size_t body, Pool *pool,
                           const double **points, Error *error);

#endif
