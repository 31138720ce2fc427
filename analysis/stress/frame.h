/* One snapshot of a run, with its pressure: as stored, or else found again by the solver from the
 * stored vorticity and stresses. */
#ifndef IBFSI_ANALYSIS_STRESS_FRAME_H
#define IBFSI_ANALYSIS_STRESS_FRAME_H

#include "analysis/source.h"
#include "solver/fluid/fluid.h"

typedef struct {
    Fluid stored; /* first, so that the solver can sample the snapshot as it would a fluid */
    Source *archive;
    Case spec;
    double *values; /* the snapshot */
    Vec offset;
    const double *pressure, *vorticity; /* on the finest level; null if there is none to be had */

    Fluid *solver; /* null unless pressure must be found again */
    double *found;
    Stencil *stencils;
    Vec *force;
} Frame;

/* frame_release follows, even on failure. */
Status frame_init(Frame *frame, Pool *pool, Source *archive, const Case *spec, Error *error);
void frame_release(Frame *frame);
Status frame_read(Frame *frame, size_t snapshot, bool with_fields, Error *error);
/* Null if the archive has no such part. */
const double *frame_part(const Frame *frame, PartKind kind, size_t owner, const char *quantity);
/* A body's stencils, and the forces on its markers. */
Status frame_markers(const Frame *frame, size_t body, Stencil *stencils, Vec *force, Error *error);
/* A field of the finest level at a point, bilinearly. */
double frame_value(const Frame *frame, const double *field, Vec point);

#endif
